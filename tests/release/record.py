"""Records what the first release does, for tests/e2e/test_release.py.

    record.py PROGRAM

PROGRAM is headers.cpp and program.cpp, linked to an installed copy of commit 86117b2. Never record
with a later build: the files that this writes are what later builds are held to.
"""

import json
import os
import re
import shutil
import signal
import struct
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

HERE = Path(__file__).resolve().parent
COMMANDS = ["run", "submit", "status", "report", "solve", "generate", "verify", "merge", "list"]
FLAG = re.compile(r"(?:^ +|,)(--?[a-z][a-z-]*)", re.MULTILINE)
REPORT = ["--set", "qap-identity"]


def traces(store):
    """Each task's row of /runs by its id, with the lists of /traces under "trace"."""
    with h5py.File(store) as file:
        runs = {name: data.asstr()[:] if data.dtype.kind == "S" else data[:]
                for name, data in file["runs"].items()}
        lists = {name: data[:] for name, data in file["traces"].items()}
    ends = lists.pop("offsets")
    return {task: {**{name: column[row] for name, column in runs.items()},
                   "trace": {name: data[ends[row]:ends[row + 1]] for name, data in lists.items()}}
            for row, task in enumerate(runs["task_id"])}


def holds(path, number):
    """Whether a journal or checkpoint has these eight bytes."""
    try:
        return struct.pack("<d", number) in path.read_bytes()
    except FileNotFoundError:
        return False


def interface(output, folder, report=REPORT):
    """The names that scripts rely on. `output` runs the program in the unpacked `folder`."""
    names = {f"flags of {command}": re.findall(FLAG, output(command, "--help"))
             for command in COMMANDS}
    names["list"] = re.findall(r"^  (\S+)", output("list"), re.MULTILINE)
    names["keys of status"] = json.loads(output("status", "finished.h5", "--json"))
    names["keys of solve"] = json.loads(output("solve", "qap-a.dat", "--starts", "2", "--json"))
    output("report", "finished.h5", *report)
    files = [path for path in (folder / "report").rglob("*") if path.is_file()]
    names["report files"] = [str(path.relative_to(folder / "report")) for path in files]
    found = {kind: sorted(set(words)) for kind, words in names.items()}
    for path in sorted(files):
        if path.suffix == ".csv":
            header = path.read_text().splitlines()[0]
            found[f"columns of {path.relative_to(folder / 'report')}"] = header.split(",")
    return found


def write_instances(output, folder):
    """Numbers with many digits, which rarely tie."""
    random = np.random.default_rng(1)
    for name, n in ("a", 6), ("b", 7):
        matrices = random.integers(1, 1000, (2, n, n))
        if name == "b":
            matrices += matrices.transpose(0, 2, 1)
        np.savetxt(folder / f"qap-{name}.dat", np.vstack(matrices), "%d", header=str(n),
                   comments="")
    output("solve", "qap-a.dat", "--starts", "50", "--sln", "qap-a.sln")
    best = json.loads(output("solve", "qap-b.dat", "--starts", "50", "--json"))["polished_cost"]
    (folder / "best-known.csv").write_text(f"instance,n,best_known\nqap-b,7,{best}\n")
    np.savetxt(folder / "wells.txt", random.uniform(-1, 1, 7), "%.4f")
    output("generate", "hard", "14", "--seed", "5", "-o", "hard.h5")
    m, k = random.normal(size=(2, 8, 8))
    with h5py.File(folder / "split.h5", "w") as file:
        file.update(A=m.T @ m, B=k.T @ k / 4, a=m[0], b=k[0], x0=np.full(8, 1 / 8))
    with h5py.File(folder / "indefinite.h5", "w") as file:
        file.update(Q=m + m.T, q=k[1])


def kill_when(program, folder, ready):
    """Saving at every step makes the long tasks slow enough to be caught."""
    words = [program, "run", "killed.toml", "-j", "7", "--checkpoint-every", "0.00001"]
    sweep = subprocess.Popen(words, cwd=folder, start_new_session=True)
    while not ready():
        assert sweep.poll() is None, "the sweep ended before it could be killed"
        time.sleep(0.002)
    os.killpg(sweep.pid, signal.SIGKILL)
    sweep.wait()


def leave_killed(program, output, folder):
    """Half of the short tasks end up in the HDF5 file, and some others in the journal alone."""
    output("run", "killed.toml", "--store", "unbroken.h5")
    unbroken = traces(folder / "unbroken.h5")
    job = (folder / "killed.toml").read_text()
    head, *_, short = job.split("[[instances]]")
    half = short.replace("seeds = 4", "seeds = 2")
    (folder / "first.toml").write_text(f"{head}[[instances]]{half}")
    output("run", "first.toml")
    (folder / "first.toml").unlink()

    def begun():
        return all(holds(folder / f"killed.h5.tasks/{task}.checkpoint", row["trace"]["dc_gap"][0])
                   for task, row in unbroken.items() if row["set"] != "short")

    def journalled():
        return any(holds(path, row["objective"]) for path in folder.glob("killed.h5.journal-*")
                   for row in unbroken.values() if row["seed"] == 4)

    # The journal is folded every second, so its results come from a second, brief run.
    (folder / "killed.toml").write_text(job.replace("seeds = 4", "seeds = 2"))
    kill_when(program, folder, begun)
    (folder / "killed.toml").write_text(job)
    kill_when(program, folder, journalled)
    assert begun() and journalled()


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def main(program):
    with tempfile.TemporaryDirectory(prefix="release-") as scratch:
        folder = Path(scratch)

        def output(*arguments):
            return subprocess.check_output([program, *arguments], cwd=folder, text=True)

        assert "86117b2" in output("--version"), "this is not the release"
        for job in HERE.glob("*.toml"):
            shutil.copy(job, folder)
        write_instances(output, folder)
        output("run", "finished.toml")
        output("run", "large.toml")
        leave_killed(program, output, folder)
        with tarfile.open(HERE / "recorded.tar.xz", "w:xz") as tar:
            for path in sorted(folder.iterdir()):
                if path.suffix != ".toml":
                    tar.add(path, path.name, filter=anonymous)
        lines = [f"{json.dumps(kind)}: {json.dumps(words)}"
                 for kind, words in interface(output, folder).items()]
        (HERE / "names.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
