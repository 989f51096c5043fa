"""The releases' programs, built from git's history, once, in the build folder."""

import os
import subprocess
import sys
from pathlib import Path

from solver_harness import ROOT
from sweep_harness import PROGRAM

FIRST, LAST = "86117b2", "69b60ca"
# The last release's quickest build, in which each folder is one unit.
BY_FOLDERS = ["-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"]


def check_out(commit: str, folder: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
    if subprocess.run(["git", "-C", folder, "checkout", "--quiet", "--detach", commit]).returncode:
        sys.exit(f"git does not have {commit}: fetch the whole history")


def release_folder(commit: str) -> Path:
    return PROGRAM.parent / f"release-{commit}"


def release_program(commit: str) -> Path:
    if given := os.environ.get("DCSWEEP_RELEASE"):
        return Path(given)
    folder = release_folder(commit)
    program = folder / "build" / "dcsweep"
    if not folder.exists():
        check_out(commit, folder)
    if not program.exists():
        subprocess.run([folder / "scripts" / "build", "-DDCSWEEP_TESTS=OFF"], check=True,
                       env={**os.environ, "DCSWEEP_BUILD": str(program.parent)})
    return program
