"""Jobs to run, and stores read with plain h5py, for the tests of sweeps."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py

STUDY = ["DCA-FW", "DCA-FW-ES", "DCA-BPCG", "DCA-BPCG-ES", "DCA-BPCG-WS", "DCA-BPCG-WS-ES"]
TIMES = {"seconds", "cpu_seconds", "origin"}


def write_job(folder, *sets, variants=("DCA-FW-ES", "DCA-BPCG-WS-ES"), **limits):
    lines = ['store = "sweep.h5"', f"variants = {json.dumps(list(variants))}", "[limits]"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in limits.items()]
    for table in sets:
        lines += ["[[instances]]", *(f"{k} = {json.dumps(v)}" for k, v in table.items())]
    folder.mkdir(exist_ok=True)
    (folder / "job.toml").write_text("\n".join(lines) + "\n")
    return folder / "job.toml"


def small_job(folder, seeds=3, **settings):
    return write_job(folder, dict(family="quadratic", sizes=[5, 12], seeds=seeds), **settings)


def endless_job(folder, seeds=2, size=30):
    """Its tasks outlast any test."""
    return write_job(folder, dict(family="qap", sizes=[size], seeds=seeds), variants=["DCA-FW"],
                     tolerance=1e-300, max_outer=10**6, max_inner=10**5)


def rows(store):
    """By task id, with each row's trace, point and permutation."""
    with h5py.File(store, "r") as file:
        columns = {name: data[:].tolist() for name, data in file["runs"].items()}
        lists = {"trace": "traces/objective", "point": "points/values",
                 "permutation": "permutations/values", "polished": "polished_permutations/values"}
        for name, path in lists.items():
            values, ends = file[path][:].tolist(), file[path].parent["offsets"][:]
            columns[name] = [values[a:b] for a, b in zip(ends, ends[1:])]
    table = [{name: value.decode() if isinstance(value, bytes) else value
              for name, value in zip(columns, row)} for row in zip(*columns.values(), strict=True)]
    by_id = {row["task_id"]: row for row in table}
    assert len(by_id) == len(table), "a task has two rows"
    return by_id


def exact(table, without=()):
    """Comparable bit for bit, NaN included."""
    return {task: {name: repr(value) for name, value in row.items() if name not in without}
            for task, row in table.items()}


def answers(store):
    return exact(rows(store), without=TIMES)


def status(dcsweep, store):
    return json.loads(dcsweep("status", store, "--json").stdout)


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def wait_for(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)
    return result


def children(pid):
    found = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        found += [int(word) for word in (task / "children").read_text().split()]
    return found


def workers_of(sweep):
    """The worker processes of a sweep, under -j or a launcher."""
    def descendants(pid):
        return [each for child in children(pid) for each in (child, *descendants(child))]

    return [pid for pid in descendants(sweep.pid)
            if b"DCSWEEP_LOCAL_WORKER=" in Path(f"/proc/{pid}/environ").read_bytes()]


def master_of(store):
    fields = dict(line.split("=", 1) for line in Path(f"{store}.lock").read_text().splitlines())
    return int(fields["process"])


@contextlib.contextmanager
def running(dcsweep, job, *options, ranks=None, checkpoints=1, env=None):
    """A sweep in the background, from when that many of its tasks have a checkpoint."""
    process = subprocess.Popen(
        dcsweep.command("run", job, "--checkpoint-every", "0.05", *options, ranks=ranks),
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
        env={**os.environ, **(env or {})})
    try:
        wait_for(lambda: process.poll() is not None
                 or len(list(job.parent.glob("sweep.h5.tasks/*.checkpoint"))) >= checkpoints)
        assert process.poll() is None, process.stdout.read()
        yield process
    finally:
        if process.poll() is None:
            process.send_signal(signal.SIGTERM)
        process.wait(timeout=30)
        process.stdout.close()
