"""This build's costs as ratios to the last release's. The two take turns in one run."""

import argparse
import json
import shutil
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from blas import print_kernels
from releases import LAST, release_program
from solver_harness import duration, generate, header, row
from sweep_harness import PROGRAM, command, mixed_job, output_of, tiny_job, write_job

ALLOWED = 1.05
TINY_TASKS = 100_000

# Family, size, variant and DCA iterations.
STEPS = [("quadratic", 1000, "DCA-FW", 200), ("quadratic", 1000, "DCA-BPCG-WS", 200),
         ("hard", 500, "DCA-FW", 60), ("hard", 500, "DCA-BPCG-WS", 200),
         ("qap", 30, "DCA-FW", 15), ("qap", 30, "DCA-BPCG-WS-ES", 100),
         ("qap", 150, "DCA-BPCG-WS-ES", 10)]

PARTS = ["steps", "tiny", "reports"]

Costs = dict[str, float]


def step_costs(instance: Path, variant: str, iterations: int, program: Path) -> Costs:
    words = [program, "solve", instance, "--variant", variant, "--max-outer", iterations,
             "--max-inner", 1000, "--json"]
    run = json.loads(output_of([str(word) for word in words]))
    if run["iterations"] == 0:
        raise RuntimeError(f"{words} took no step")
    return {"each LMO call": run["cpu_seconds"] / run["lmo_calls"]}


def costs_of(folder: Path, *words: object) -> Costs:
    usage = folder / "usage"
    output_of([str(word) for word in ("time", "-f", "%e %U %S %M", "-o", usage, *words)])
    wall, user, system, kibibytes = map(float, usage.read_text().split())
    return {"time": wall, "CPU time": user + system, "peak memory": kibibytes / 1024}


def sweep_costs(folder: Path, tasks: int, mpi: bool, program: Path) -> Costs:
    job = write_job(folder, tiny_job(tasks))
    launcher, workers = (command(ranks=3)[:-1], []) if mpi else ([], ["-j", "2"])
    costs = costs_of(folder, *launcher, program, "run", job, "--threads", "1", *workers)
    shutil.rmtree(folder)
    return costs


def report_costs(folder: Path, job: str, program: Path) -> Costs:
    """Each program reports on a store of its own, and without gnuplot, which both would share."""
    folder = folder / ("ours" if program == PROGRAM else "theirs")
    if not folder.exists():
        output_of([str(program), "run", str(write_job(folder, job)), "-j", "2"])
    shutil.rmtree(folder / "report", ignore_errors=True)
    return costs_of(folder, "env", "PATH=", program, "report", folder / "sweep.h5", "-o",
                    folder / "report")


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
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--million", action="store_true", help="also sweep a million tasks, once")
    options = parser.parse_args()
    parts = [options.only] if options.only else PARTS
    release = release_program(LAST)
    print_kernels(PROGRAM)
    header(f"Against {output_of([str(release), '--version']).splitlines()[0]}",
           "work", "this build", "the release", "ratio", f"at most {ALLOWED}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for family, n, variant, iterations in STEPS if "steps" in parts else []:
            measure = partial(step_costs, generate(family, n, folder), variant, iterations)
            compare(f"{family}, n = {n}, {variant}", measure, release, options.repeats)
        sweeps = {TINY_TASKS: options.repeats} if "tiny" in parts else {}
        if options.million:
            sweeps[1_000_000] = 1
        for tasks, repeats in sweeps.items():
            for mpi in False, True:
                compare(f"{tasks:,} tiny tasks{' under MPI' * mpi}",
                        partial(sweep_costs, folder / "sweep", tasks, mpi), release, repeats)
        reports = {f"{TINY_TASKS:,} tiny tasks": tiny_job(TINY_TASKS),
                   "a mixed sweep": mixed_job(8)}
        for work, job in reports.items() if "reports" in parts else []:
            compare(f"a report of {work}", partial(report_costs, folder / work, job), release,
                    options.repeats)


if __name__ == "__main__":
    main()
