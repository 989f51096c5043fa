"""Records wrong rows of the release 69b60ca, for tests/e2e/test_corrections.py.

    record.py DCSWEEP

DCSWEEP is that commit's program. Never record with a later build.
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent


def write_instances(folder):
    for c in 1, 10000:
        np.savez(folder / f"units-{c}.npz", Q=np.diag([-c**2, c**-2]), q=[0, -0.3 / c], lower=0,
                 upper=[1 / c, c], x0=[0.5 / c, 0.9 * c])
    # Two triangles, in units of 1e-8 and of 1e8. The optimum is -4.
    np.savez(folder / "blocks.npz", Q=np.zeros((4, 4)), q=[-1e8, -2e8, -1e-8, -2e-8], lower=0,
             A_ub=[[1.0, 1, 0, 0], [0, 0, 1, 1]], b_ub=[1e-8, 1e8])


def record(program, folder):
    write_instances(folder)
    for name in "job.toml", "plugin.py":
        shutil.copy(HERE / name, folder)
    subprocess.run([program, "run", "job.toml"], cwd=folder, check=True)
    with tarfile.open(HERE / "recorded.tar.xz", "w:xz") as archive:
        for path in folder / "job.h5", *sorted(folder.glob("*.npz")):
            archive.add(path, path.name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(sys.argv[1]).resolve(), Path(scratch))
