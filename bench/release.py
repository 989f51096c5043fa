"""This build's costs as ratios to the first release's. The two take turns in one run.

The release is $DCSWEEP_RELEASE if that names a program. Otherwise it is built from git's history,
once, in the build folder.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from blas import print_kernels
from solver_harness import ROOT, duration, generate, header, row
from sweep_harness import PROGRAM, command, output_of, tiny_job, write_job

COMMIT = "86117b2"
ALLOWED = 1.05
TINY_TASKS = 20_000

# Family, size, variant and DCA iterations.
STEPS = [("quadratic", 1000, "DCA-FW", 200), ("quadratic", 1000, "DCA-BPCG-WS", 200),
         ("hard", 500, "DCA-FW", 60), ("hard", 500, "DCA-BPCG-WS", 200),
         ("qap", 30, "DCA-FW", 15), ("qap", 30, "DCA-BPCG-WS-ES", 100),
         ("qap", 150, "DCA-BPCG-WS-ES", 10)]

Costs = dict[str, float]


def release_program() -> Path:
    if given := os.environ.get("DCSWEEP_RELEASE"):
        return Path(given)
    folder = PROGRAM.parent / f"release-{COMMIT}"
    program = folder / "build" / "dcsweep"
    if not program.exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], stdout=subprocess.PIPE)
        if archive.returncode != 0:
            sys.exit(f"git does not have {COMMIT}: fetch the whole history, or set DCSWEEP_RELEASE")
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        subprocess.run([folder / "scripts" / "build", "-DDCSWEEP_TESTS=OFF"], check=True,
                       env={**os.environ, "DCSWEEP_BUILD": str(program.parent)})
    return program


def step_costs(instance: Path, variant: str, iterations: int, program: Path) -> Costs:
    words = [program, "solve", instance, "--variant", variant, "--max-outer", iterations,
             "--max-inner", 1000, "--json"]
    run = json.loads(output_of([str(word) for word in words]))
    if run["iterations"] == 0:
        raise RuntimeError(f"{words} took no step")
    return {"each LMO call": run["cpu_seconds"] / run["lmo_calls"]}


def sweep_costs(folder: Path, tasks: int, mpi: bool, program: Path) -> Costs:
    job, usage = write_job(folder, tiny_job(tasks)), folder / "usage"
    launcher = command(ranks=3)[:-1] if mpi else []
    output_of(["time", "-f", "%e %U %S %M", "-o", str(usage), *launcher, str(program), "run",
               str(job), "--threads", "1", *([] if mpi else ["-j", "2"])])
    wall, user, system, kibibytes = map(float, usage.read_text().split())
    shutil.rmtree(folder)
    return {"time": wall, "CPU time": user + system, "peak memory": kibibytes / 1024}


def compare(work: str, measure: Callable[[Path], Costs], release: Path, repeats: int) -> None:
    """The median of the pairs' ratios, which a slow spell of the machine hardly moves."""
    ours: list[Costs] = []
    theirs: list[Costs] = []
    for repeat in range(repeats):
        sides = [(ours, PROGRAM), (theirs, release)]
        for results, program in sides if repeat % 2 else reversed(sides):
            results.append(measure(program))
    for cost in ours[0]:
        ratio = statistics.median(a[cost] / b[cost] for a, b in zip(ours, theirs))
        values = [statistics.median(run[cost] for run in side) for side in (ours, theirs)]
        cells = [f"{value:.0f} MiB" if "memory" in cost else duration(value) for value in values]
        row(f"{work}, {cost}", *cells, f"{ratio:.3f}", "met" if ratio <= ALLOWED else "missed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", choices=["steps", "tiny"])
    parser.add_argument("--million", action="store_true", help="also sweep a million tasks, once")
    options = parser.parse_args()
    release = release_program()
    print_kernels(PROGRAM)
    header(f"Against {output_of([str(release), '--version']).splitlines()[0]}",
           "work", "this build", "the release", "ratio", f"at most {ALLOWED}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for family, n, variant, iterations in STEPS if options.only != "tiny" else []:
            measure = partial(step_costs, generate(family, n, folder), variant, iterations)
            compare(f"{family}, n = {n}, {variant}", measure, release, options.repeats)
        sweeps = {TINY_TASKS: options.repeats} if options.only != "steps" else {}
        if options.million:
            sweeps[1_000_000] = 1
        for tasks, repeats in sweeps.items():
            for mpi in False, True:
                compare(f"{tasks:,} tiny tasks{' under MPI' * mpi}",
                        partial(sweep_costs, folder / "sweep", tasks, mpi), release, repeats)


if __name__ == "__main__":
    main()
