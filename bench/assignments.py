"""The best assignment in a fixed time, against SciPy's quadratic_assignment from random starts."""

import argparse
import csv
import statistics
import subprocess
import time
from collections import defaultdict
from fnmatch import fnmatch
from pathlib import Path

from solver_harness import PROBE, QAPLIB, TAIE, begin, header, read_qap, row, solve

import numpy as np
from scipy.optimize import quadratic_assignment


def scipy_cost(path: Path, seconds: float) -> float:
    """Each answer gets dcsweep's own tabu search. The last start may run past the time."""
    a, b = read_qap(path)
    options = {"P0": "randomized", "rng": np.random.default_rng(1)}
    with subprocess.Popen([PROBE, "refine", path], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as probe:
        def polished_cost(permutation: np.ndarray) -> float:
            assert probe.stdin and probe.stdout
            probe.stdin.write(permutation.astype(np.intc).tobytes())
            probe.stdin.flush()
            return float(probe.stdout.readline())

        polished_cost(np.arange(len(a)))  # Keeps the probe's start out of SciPy's time.
        best, end = np.inf, time.perf_counter() + seconds
        while best == np.inf or time.perf_counter() < end:
            best = min(best, polished_cost(quadratic_assignment(a, b, options=options).col_ind))
    return best


def costs(path: Path, seconds: float) -> dict[str, float]:
    once = solve(path)
    searched = solve(path, "--budget", seconds, "--threads", 1)
    return {"dcsweep with --budget": searched["polished_cost"],
            "SciPy, restarted, with our tabu search": scipy_cost(path, seconds),
            "dcsweep, one run, polished": once["polished_cost"],
            "dcsweep, one run, only rounded": once["qap_cost"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--instances", nargs="+", default=["*"], metavar="PATTERN")
    parser.add_argument("--taie", action="store_true", help="take tai*e in place of QAPLIB")
    options = parser.parse_args()
    folder = TAIE if options.taie else QAPLIB
    begin()
    gaps = defaultdict(list)
    with open(folder / "best-known.csv") as table:
        for entry in csv.DictReader(table):
            if any(fnmatch(entry["instance"], pattern) for pattern in options.instances):
                path, known = folder / f"{entry['instance']}.dat", float(entry["best_known"])
                for name, cost in costs(path, options.seconds).items():
                    gaps[name].append((cost - known) / max(known, 1))
    if not gaps:
        parser.error(f"--instances matches nothing in {folder}")
    header(f"Gap to the best known cost in {folder.name}, in {options.seconds:g} s an instance",
           "solver", "mean", "median", "worst", "best known reached")
    for name, values in gaps.items():
        row(name, f"{statistics.mean(values):.2%}", f"{statistics.median(values):.2%}",
            f"{max(values):.1%}", f"{sum(gap <= 0 for gap in values)} of {len(values)}")


if __name__ == "__main__":
    main()
