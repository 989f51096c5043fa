"""What the benchmarks of whole sweeps share: jobs, ways to start them, and clocks."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import blas  # noqa: F401
import h5py

PROGRAM = Path(os.environ.get("DCSWEEP", Path(__file__).resolve().parents[1] / "build" / "dcsweep"))
STUDY = '["DCA-FW", "DCA-FW-ES", "DCA-BPCG", "DCA-BPCG-ES", "DCA-BPCG-WS", "DCA-BPCG-WS-ES"]'

# Debian's mpirun is a link to any of its MPIs; that of conda or a module is the right one.
MPIRUN = shutil.which("mpirun") == "/usr/bin/mpirun" and shutil.which("mpirun.openmpi") or "mpirun"
# MPI stays on this machine.
os.environ.update(OMPI_MCA_btl="self,vader", OMPI_MCA_oob_tcp_if_include="lo")


def tiny_job(tasks: int) -> str:
    """Every task builds an instance of its own, solves it, and stores a trace and a point."""
    return f"""
        store = "sweep.h5"
        variants = ["DCA-BPCG-WS-ES"]
        limits = {{ max_outer = 3 }}
        [[instances]]
        family = "quadratic"
        sizes = [4]
        seeds = {tasks}
    """


def mixed_job(seeds: int) -> str:
    """All families and the study's variants; tasks take from microseconds to about a second."""
    return f"""
        store = "sweep.h5"
        variants = {STUDY}
        limits = {{ max_outer = 40, max_inner = 2000 }}
        [[instances]]
        family = "quadratic"
        sizes = [10, 50, 200, 500]
        seeds = {seeds}
        [[instances]]
        family = "hard"
        sizes = [10, 50, 200]
        seeds = {seeds}
        [[instances]]
        family = "qap"
        sizes = [8, 14, 20]
        seeds = {seeds}
    """


def write_job(folder: Path, text: str) -> Path:
    folder.mkdir(parents=True)
    (folder / "job.toml").write_text(text)
    return folder / "job.toml"


def command(*arguments: object, ranks: int = 0) -> list[str]:
    """The program with these arguments, under mpirun if `ranks` is given."""
    launcher = []
    if ranks:
        launcher = [MPIRUN, "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]
        launcher += ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return [*launcher, str(PROGRAM), *map(str, arguments)]


def output_of(words: list[str]) -> str:
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{words} gave status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def seconds_for(words: list[str]) -> float:
    start = time.perf_counter()
    output_of(words)
    return time.perf_counter() - start


def read_rows(store: Path) -> dict[bytes, tuple[bytes, float]]:
    """With plain h5py: for each task, all of its answer as bytes, and its time."""
    with h5py.File(store, "r") as file:
        ids, seconds = file["runs/task_id"][:].tolist(), file["runs/seconds"][:].tolist()
        answers = [b""] * len(ids)
        for name, data in sorted(file["runs"].items()):
            if name not in ("seconds", "cpu_seconds", "origin"):
                cells = data[:].tolist()
                answers = [a + repr(cell).encode() for a, cell in zip(answers, cells, strict=True)]
        for name in ("traces/objective", "traces/dc_gap", "traces/lmo_calls", "points/values",
                     "permutations/values", "polished_permutations/values"):
            values, ends = file[name][:], file[name].parent["offsets"][:]
            answers = [a + values[ends[k]:ends[k + 1]].tobytes() for k, a in enumerate(answers)]
    rows = dict(zip(ids, zip(answers, seconds)))
    if len(rows) != len(ids):
        raise RuntimeError(f"{store} has two rows for one task")
    return rows


def read_answers(store: Path) -> dict[bytes, bytes]:
    return {task: answer for task, (answer, _) in read_rows(store).items()}
