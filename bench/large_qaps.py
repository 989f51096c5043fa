"""Large QAPs: against the first release, on two threads, and against SciPy in half of its time."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from releases import FIRST, release_program
from solver_harness import (QAPLIB, TAIE, duration, generate, header, medians, read_qap, row,
                            run_tables, solve, times, verdict)
from sweep_harness import PROGRAM, output_of

import numpy as np
from scipy.optimize import quadratic_assignment

BEST = "DCA-BPCG-WS-ES"


def instances(folder: Path) -> list[tuple[Path, int]]:
    """Each with the iterations of BEST that take the release a second or two."""
    if not TAIE.is_dir():
        sys.exit(f"{TAIE} is missing; set DCSWEEP_SHARED.")
    return [(TAIE / "tai343e01.dat", 24), (generate("qap", 512, folder), 6),
            (TAIE / "tai729e01.dat", 8), (generate("qap", 1000, folder), 3)]


def with_fractions(path: Path, folder: Path) -> Path:
    a, b = read_qap(path)
    np.savetxt(folder / "fractions.dat", [*a / 7, *b / 3], header=str(len(a)), comments="")
    return folder / "fractions.dat"


def run(program: Path, path: Path, *flags: object) -> dict[str, Any]:
    words = (program, "solve", path, "--json", *flags)
    return dict(json.loads(output_of([str(word) for word in words])))


def step(program: Path, path: Path, iterations: int, threads: int) -> Callable[[], float]:
    def measure() -> float:
        done = run(program, path, "--variant", BEST, "--max-outer", iterations,
                   "--threads", threads)
        return float(done["seconds"] / done["lmo_calls"])
    return measure


def step_table(folder: Path, repeats: int) -> None:
    header(f"Each LMO call of {BEST}", "instance", "the release", "one thread", "ratio", "target",
           "two threads", "ratio", "target")
    cases = instances(folder)
    for path, iterations in [*cases, (with_fractions(cases[1][0], folder), cases[1][1])]:
        old, one, two = medians(repeats, step(release_program(FIRST), path, iterations, 1),
                                *(step(PROGRAM, path, iterations, t) for t in (1, 2)))
        row(path.stem, duration(old), duration(one), times(old / one),
            verdict(old / one, 0.95 if path.stem == "fractions" else 1.8), duration(two),
            times(one / two), "" if path == cases[0][0] else verdict(one / two, 1.5))


def converged(path: Path, *flags: object) -> Callable[[], float]:
    def measure() -> float:
        done = solve(path, *flags)
        if done["status"] != "converged":
            raise RuntimeError(f"auto ended {done['status']} on {path.stem}")
        return float(done["seconds"])
    return measure


def auto_table(folder: Path, repeats: int) -> None:
    header("auto to its end", "instance", "one thread", "two threads", "ratio", "target")
    for path, _ in instances(folder)[1:]:
        one, two = medians(repeats, *(converged(path, "--threads", t) for t in (1, 2)))
        row(path.stem, duration(one), duration(two), times(one / two), verdict(one / two, 1.5))


def barycenter_table(folder: Path, repeats: int) -> None:
    header("auto from the barycenter; the release is stopped after 15 times as long",
           "instance", "dcsweep", "the release", "its status", "ratio", "target")
    flags = "--start", "barycenter", "--threads", 1
    for path, _ in instances(folder):
        ours, = medians(repeats, converged(path, *flags))
        old = run(release_program(FIRST), path, *flags, "--time-limit", f"{15 * ours:.3f}")
        ratio = old["seconds"] / ours
        row(path.stem, duration(ours), duration(old["seconds"]), old["status"], times(ratio),
            verdict(ratio, 10))


def budget_table(folder: Path, repeats: int) -> None:
    header(f"--budget T, with T half of one quadratic_assignment; the worst of {repeats} seeds",
           "instance", "T", "SciPy's cost", "our cost over that", "our time over T",
           "at most 1, and within 10%")
    small = [*sorted(TAIE.glob("tai125e*.dat")),
             *(QAPLIB / f"{name}.dat" for name in ("esc128", "tai150b", "tho150", "tai256c"))]
    for path in [*small, *(path for path, _ in instances(folder))]:
        a, b = read_qap(path)
        began = time.perf_counter()
        theirs = quadratic_assignment(a, b).fun
        budget = (time.perf_counter() - began) / 2
        runs = [solve(path, "--budget", f"{budget:.6f}", "--seed", seed + 1, "--threads", 1)
                for seed in range(repeats)]
        cost = max(done["polished_cost"] for done in runs) / theirs
        spent = max((done["search_seconds"] / budget for done in runs), key=lambda x: abs(x - 1))
        row(path.stem, duration(budget), f"{theirs:,.0f}", f"{cost:.3f}", f"{spent:.2f}",
            "met" if cost <= 1 and abs(spent - 1) <= 0.1 else "missed")


def memory_table(folder: Path, repeats: int) -> None:
    header("Peak memory at n = 1000; the target is 1024 MiB", "task", "MiB")
    limit = ["--time-limit", str(2 * repeats)]
    tasks: list[list[str]] = [[], ["--start", "barycenter"], ["--budget", limit[1]],
                              ["--variant", BEST, *limit], ["--variant", "DCA-BPCG", *limit]]
    for flags in tasks:
        words = ["/usr/bin/time", "-f", "%M", PROGRAM, "solve", generate("qap", 1000, folder)]
        done = subprocess.run([*map(str, words), *flags], check=True, capture_output=True)
        row(" ".join(["solve", *flags]), round(int(done.stderr.split()[-1]) / 1024))


if __name__ == "__main__":
    run_tables(__doc__, {"step": step_table, "auto": auto_table, "barycenter": barycenter_table,
                         "budget": budget_table, "memory": memory_table})
