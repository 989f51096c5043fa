"""pip installs the package offline, into fresh environments, from the build under test."""

import os
import shutil
import subprocess
import sys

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
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "build*", "tests", "report"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in ["init"], ["add", "."], ["commit", "-m", "All files"]:
        run("git", *identity, *words, cwd=folder)
    return folder


@pytest.mark.parametrize("source", ["checkout", "git URL", "wheel"])
def test_pip_gives_the_module_and_the_command(checkout, tmp_path, source):
    # The system's packages supply pip, setuptools and NumPy.
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "env",
        cwd=tmp_path)
    python, command = tmp_path / "env/bin/python", tmp_path / "env/bin/dcsweep"
    target = f"git+file://{checkout}" if source == "git URL" else checkout
    if source == "wheel":
        run(python, "-m", "pip", "wheel", *OFFLINE, checkout, cwd=tmp_path)
        target, = tmp_path.glob("dcsweep-*.whl")
    run(python, "-m", "pip", "install", *OFFLINE, target, cwd=tmp_path)

    place = run(python, "-c", "import dcsweep; print(dcsweep._core.__file__)", cwd=tmp_path).strip()
    assert place.startswith(str(tmp_path / "env"))
    assert str(FOLDER.parent) not in run("readelf", "-d", place, cwd=tmp_path)
    assert "4 done" in run(command, "run", plugin_job(tmp_path, seeds="1"), "-j", 1, cwd=tmp_path)
    script = run(command, "submit", "job.toml", "--dry-run", cwd=tmp_path)
    assert f"dcsweep={command}\n" in script
