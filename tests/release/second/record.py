"""Records what the release 69b60ca does, for tests/e2e/test_second_release.py.

    record.py PROGRAM DCSWEEP

PROGRAM is program.cpp, linked to an installed copy of that commit, and DCSWEEP is that copy's own
program. Never record with a later build: the files that this writes are what those are held to.
"""

import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

HERE = Path(__file__).resolve().parent
first = runpy.run_path(str(HERE.parent / "record.py"))
REPORT = ["--set", "hard,boxqp"]


def interface(output, folder):
    return first["interface"](output, folder, REPORT)


def write_instances(folder):
    random = np.random.default_rng(2)
    np.savetxt(folder / "costs.txt", random.uniform(0.5, 1.5, 6), "%.4f")
    np.savetxt(folder / "qap-a.dat", random.integers(1, 1000, (12, 6)), "%d", header="6",
               comments="")
    m = random.normal(size=(6, 6))
    with h5py.File(folder / "programme.h5", "w") as file:
        file.update(Q=m + m.T, q=m[0], lower=np.zeros(6), upper=np.ones(6),
                    A_ub=random.uniform(0, 1, (2, 6)), b_ub=[1.0, 1.5])


def kill_when(program, job, folder, ready):
    """Saving at every step makes the long tasks slow enough to be caught."""
    words = [program, "run", job, "-j", "5", "--checkpoint-every", "0.00001"]
    sweep = subprocess.Popen(words, cwd=folder, start_new_session=True)
    while not ready():
        assert sweep.poll() is None, "the sweep ended before it could be killed"
        time.sleep(0.002)
    os.killpg(sweep.pid, signal.SIGKILL)
    sweep.wait()


def leave_killed(program, name, folder):
    """Each long task has a checkpoint past its first iteration; short ones are in the journal."""
    subprocess.run([program, "run", f"{name}.toml", "--store", f"{name}-unbroken.h5"], cwd=folder,
                   check=True)
    rows = first["traces"](folder / f"{name}-unbroken.h5")

    def is_kept(task, row):
        if row["set"] != "short":
            path = folder / f"{name}.h5.tasks/{task}.checkpoint"
            # A search keeps the trace of its best start, which may be still to come.
            return first["holds"](path, row["trace"]["dc_gap"][0]) or (
                row["starts"] > 1 and path.exists())
        return any(first["holds"](path, row["objective"])
                   for path in folder.glob(f"{name}.h5.journal-*"))

    def ready():
        return all(is_kept(task, row) for task, row in rows.items())

    kill_when(program, f"{name}.toml", folder, ready)
    assert ready()


def leave_edited(dcsweep, folder):
    """A method was mended and got a new version, and a seed was dropped."""
    plugin, job = folder / "plugin.py", folder / "plugged.toml"
    texts = plugin.read_text(), job.read_text()
    plugin.write_text(texts[0].replace("method(version=2)", "method(version=1)")
                      .replace("2 / (steps + lag)", "0.01 / (steps + lag)"))
    job.write_text(texts[1].replace("seeds = 2", "seeds = 3"))
    subprocess.run([dcsweep, "run", job], check=True)
    plugin.write_text(texts[0])
    job.write_text(texts[1])
    subprocess.run([dcsweep, "run", job], check=True)


def main(program, dcsweep):
    with tempfile.TemporaryDirectory(prefix="release-") as scratch:
        folder = Path(scratch)

        def output(*arguments):
            return subprocess.check_output([program, *arguments], cwd=folder, text=True)

        for one in program, dcsweep:
            assert b"69b60ca" in subprocess.check_output([one, "--version"]), "not the release"
        for path in *HERE.glob("*.toml"), HERE / "plugin.py":
            shutil.copy(path, folder)
        write_instances(folder)
        output("run", "finished.toml")
        leave_killed(program, "killed", folder)
        leave_edited(dcsweep, folder)
        leave_killed(dcsweep, "plugged-killed", folder)
        with tarfile.open(HERE / "recorded.tar.xz", "w:xz") as tar:
            for path in sorted(folder.iterdir()):
                if path.suffix not in (".toml", ".py") and path.name != "__pycache__":
                    tar.add(path, path.name, filter=first["anonymous"])
        lines = [f"{json.dumps(kind)}: {json.dumps(words)}"
                 for kind, words in interface(output, folder).items()]
        (HERE / "names.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:]))
