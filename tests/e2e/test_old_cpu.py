"""The program on an emulated CPU without AVX, as on a compute node older than the login node."""

import json
import os
import platform
import shutil
import subprocess

import h5py
import pytest


@pytest.fixture
def emulated(dcsweep, give_up):
    if platform.machine() != "x86_64":
        pytest.skip("AVX is a matter of x86-64")
    if not shutil.which("qemu-x86_64"):
        give_up("qemu-user is missing")

    def run(*arguments):
        command = ["qemu-x86_64", "-cpu", "core2duo", *dcsweep.command(*arguments)]
        # A kernel that was forced for this machine's CPU would not suit the emulated one.
        env = {key: value for key, value in os.environ.items() if key != "OPENBLAS_CORETYPE"}
        return subprocess.run(command, capture_output=True, check=True, timeout=120, env=env)

    return run


def test_an_old_cpu_generates_the_same_instance_and_solves_it(dcsweep, emulated, tmp_path):
    dcsweep("generate", "hard", 40, "--seed", 3, "-o", tmp_path / "new.h5")
    emulated("generate", "hard", 40, "--seed", 3, "-o", tmp_path / "old.h5")
    with h5py.File(tmp_path / "new.h5") as new, h5py.File(tmp_path / "old.h5") as old:
        assert {k: v[()].tobytes() for k, v in new.items()} == {
            k: v[()].tobytes() for k, v in old.items()}

    dcsweep("generate", "qap", 10, "--seed", 1, "-o", tmp_path / "qap.dat")
    for name in "new.h5", "qap.dat":
        words = ["solve", tmp_path / name, "--variant", "DCA-FW", "--max-outer", 2,
                 "--max-inner", 30, "--json"]
        expected = json.loads(dcsweep(*words).stdout)["objective"]
        assert json.loads(emulated(*words).stdout)["objective"] == pytest.approx(expected, rel=1e-3)
    assert json.loads(emulated("solve", tmp_path / "qap.dat", "--json").stdout)["status"] == (
        "converged")
