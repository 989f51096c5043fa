"""The package of the build under test, and a way to run scripts against it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(os.environ.get("DCSWEEP", ROOT / "build/dcsweep")).resolve().parent / "python"

sys.path.insert(0, str(FOLDER))
if os.environ.get("CI") != "true" and not FOLDER.is_dir():
    pytest.skip("dcsweep was built without Python", allow_module_level=True)

import dcsweep as ds  # noqa: E402, F401

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(FOLDER)}


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True,
                          env=ENVIRONMENT, timeout=120, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
