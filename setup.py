"""For pip: CMake builds the package, and setuptools makes a wheel of it. See docs/install.md."""

import importlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def compile_package(build: Path) -> None:
    options = ["-DDCSWEEP_TESTS=OFF", f"-DPython_EXECUTABLE={sys.executable}",
               "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]
    try:
        options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's.
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *options], check=True)
    if not (build / "python").is_dir():
        sys.exit("The package needs Python's headers and pybind11 (python3-dev, pybind11-dev).")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(os.cpu_count() or 1, 4))
    subprocess.run(["cmake", "--build", str(build), "--target", "dcsweep_python", "-j", jobs],
                   check=True)


class BuildWithCMake(build_ext):
    def run(self) -> None:
        scratch = Path(self.build_temp).resolve()
        prebuilt = os.environ.get("DCSWEEP_PREBUILT")
        build = Path(prebuilt) if prebuilt else scratch / "cmake"
        if not prebuilt:
            compile_package(build)
        module = "_core" + sysconfig.get_config_var("EXT_SUFFIX")
        if not (build / "python/dcsweep" / module).exists():
            sys.exit(f"{build} has no package that was built for {sys.executable}")
        subprocess.run(["cmake", "--install", str(build), "--component", "python", "--strip",
                        "--prefix", str(scratch / "prefix")], check=True)
        shutil.copytree(scratch / "prefix/lib/python3/dist-packages", self.build_lib,
                        dirs_exist_ok=True)


# Left to itself, setuptools would work in build/, which is CMake's.
with tempfile.TemporaryDirectory() as folder:
    setup(version=re.findall(r"dcsweep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
          ext_modules=[Extension("dcsweep._core", [])], cmdclass={"build_ext": BuildWithCMake},
          options={"build": {"build_base": folder}})
