"""pip installs the package offline, into fresh environments, from the build under test.

scripts/test-conda has pip compile it.
"""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from python_package import FOLDER, ROOT
from test_plugins import plugin_job

OFFLINE = ["--no-build-isolation", "--no-index", "--no-cache-dir", "--no-deps", "--quiet"]


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, cwd=cwd,
                          env={**environment, "DCSWEEP_PREBUILT": str(FOLDER.parent)})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of the files as they are, committed or not."""
    folder = tmp_path_factory.mktemp("pip") / "checkout"
    anywhere = shutil.ignore_patterns(".*", "__pycache__", "*.so")
    at_the_top = shutil.ignore_patterns(".*", "build*", "tests", "report", "dist", "*.egg-info")
    shutil.copytree(ROOT, folder, ignore=lambda place, names: (
        at_the_top if Path(place) == ROOT else anywhere)(place, names))
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in ["init"], ["add", "."], ["commit", "-m", "All files"]:
        run("git", *identity, *words, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def archive(checkout):
    """The source distribution, of a checkout in which the examples were run."""
    (checkout / "examples/build").mkdir(exist_ok=True)
    for name in "left.h5", "left.h5.log", "build/left":
        (checkout / "examples" / name).touch()
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_sdist('..')",
        cwd=checkout)
    return next(checkout.parent.glob("dcsweep-*.tar.gz"))


def test_the_source_distribution_has_all_that_the_build_reads(checkout, archive):
    with tarfile.open(archive) as packed:
        names = {name.partition("/")[2] for name in packed.getnames()}
    needed = run("git", "ls-files", "CMakeLists.txt", "cmake", "include", "src", "analysis",
                 "python", "slurm", "scripts", cwd=checkout).split()
    assert len(needed) > 300 and set(needed) <= names
    assert not [name for name in names if ".h5" in name or name.startswith("examples/build")]


def test_the_source_distribution_knows_its_commit(checkout, archive, tmp_path):
    run("tar", "-xf", archive, "--strip-components=1", cwd=tmp_path)
    run("cmake", f"-DSOURCE_DIR={tmp_path}", "-DOUTPUT=version.cpp", "-P",
        "cmake/WriteVersion.cmake", cwd=tmp_path)
    commit = run("git", "rev-parse", "HEAD", cwd=checkout)[:10]
    assert f"(commit {commit}," in (tmp_path / "version.cpp").read_text()
    assert not run("git", "diff", cwd=checkout)


@pytest.mark.parametrize("source", ["checkout", "git URL", "editable", "wheel"])
def test_pip_gives_the_module_and_the_command(checkout, archive, tmp_path, source):
    # The system's packages supply pip, setuptools and NumPy.
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "env",
        cwd=tmp_path)
    python, command = tmp_path / "env/bin/python", tmp_path / "env/bin/dcsweep"
    target = {"git URL": [f"git+file://{checkout}"], "editable": ["-e", checkout]}.get(
        source, [checkout])
    if source == "wheel":
        run(python, "-m", "pip", "wheel", *OFFLINE, archive, cwd=tmp_path)
        target = list(tmp_path.glob("dcsweep-*.whl"))
    run(python, "-m", "pip", "install", *OFFLINE, *target, cwd=tmp_path)

    place = run(python, "-c", "import dcsweep; print(dcsweep._core.__file__)", cwd=tmp_path).strip()
    assert place.startswith(str(checkout if source == "editable" else tmp_path / "env"))
    assert Path(place).with_name("py.typed").exists()
    assert str(FOLDER.parent) not in run("readelf", "-d", place, cwd=tmp_path)
    assert "4 done" in run(command, "run", plugin_job(tmp_path, seeds="1"), "-j", 1, cwd=tmp_path)
    script = run(command, "submit", "job.toml", "--dry-run", cwd=tmp_path)
    assert f"dcsweep={command}\n" in script
