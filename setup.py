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
from setuptools.command.sdist import sdist

ROOT = Path(__file__).resolve().parent


def build_jobs() -> str:
    common = ROOT / "scripts/common.sh"
    return subprocess.check_output(["bash", "-c", 'source "$1" && build_jobs', "bash", str(common)],
                                   text=True).strip()


def compile_package(build: Path) -> None:
    if not shutil.which("cmake"):
        sys.exit("Compiling dcsweep needs CMake and several libraries; see docs/install.md.")
    options = ["-DDCSWEEP_TESTS=OFF", f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's.
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    generator = {"CMAKE_GENERATOR": "Ninja"} if shutil.which("ninja") else {}
    subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *options], check=True,
                   env={**generator, **os.environ})
    if not (build / "python").is_dir():
        sys.exit("The package needs Python's headers and pybind11 (python3-dev, pybind11-dev).")
    subprocess.run(["cmake", "--build", str(build), "--target", "dcsweep_python",
                    "--parallel", build_jobs()], check=True)


class BuildWithCMake(build_ext):
    """For an editable install, setuptools then copies the module into python/dcsweep."""

    def build_extension(self, extension: Extension) -> None:
        scratch = Path(self.build_temp).resolve()
        prebuilt = os.environ.get("DCSWEEP_PREBUILT")
        build = Path(prebuilt or os.environ.get("DCSWEEP_PIP_BUILD") or scratch / "cmake")
        if not prebuilt:
            compile_package(build)
        module = "_core" + sysconfig.get_config_var("EXT_SUFFIX")
        if not (build / "python/dcsweep" / module).exists():
            sys.exit(f"{build} has no package that was built for {sys.executable}")
        subprocess.run(["cmake", "--install", str(build), "--component", "python", "--strip",
                        "--prefix", str(scratch / "prefix")], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(scratch / "prefix/lib/python3/dist-packages/dcsweep" / module, target)


class SourceWithCommit(sdist):
    """Writes the commit where `git archive` would, as the distribution has no repository."""

    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        if not (ROOT / ".git").exists() or not shutil.which("git"):
            return
        commit = subprocess.run(["git", "describe", "--always", "--dirty", "--abbrev=10",
                                 "--exclude=*"], cwd=ROOT, stdout=subprocess.PIPE, text=True).stdout
        script = Path(base_dir, "cmake/WriteVersion.cmake")
        text = script.read_text()
        script.unlink()  # It may be a hard link to the checkout's file.
        script.write_text(text.replace("$Format:%h$", commit.strip()))


# Left to itself, setuptools would work in build/, which is CMake's.
with tempfile.TemporaryDirectory() as folder:
    setup(version=re.findall(r"dcsweep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
          ext_modules=[Extension("dcsweep._core", [])],
          cmdclass={"build_ext": BuildWithCMake, "sdist": SourceWithCommit},
          options={"build": {"build_base": folder}})
