"""The best assignment in a fixed time, against SciPy's quadratic_assignment from random starts."""

import argparse
import csv
import statistics
import time
from pathlib import Path

from solver_harness import QAPLIB, header, require_shared_folder, row, solve

import numpy as np
from scipy.optimize import quadratic_assignment


def scipy_cost(path: Path, seconds: float) -> float:
    """Its last start may run past the time."""
    numbers = np.array(path.read_text().split(), dtype=float)
    a, b = numbers[1:].reshape(2, int(numbers[0]), -1)
    options = {"P0": "randomized", "rng": np.random.default_rng(1)}
    best, end = np.inf, time.perf_counter() + seconds
    while time.perf_counter() < end:
        best = min(best, quadratic_assignment(a, b, options=options).fun)
    return float(best)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    options = parser.parse_args()
    require_shared_folder()
    gaps: dict[str, list[float]] = {"dcsweep": [], "SciPy": []}
    with open(QAPLIB / "best-known.csv") as table:
        for entry in csv.DictReader(table):
            path, known = QAPLIB / f"{entry['instance']}.dat", float(entry["best_known"])
            ours = solve(path, "--budget", options.seconds, "--threads", 1)["polished_cost"]
            for name, cost in ("dcsweep", ours), ("SciPy", scipy_cost(path, options.seconds)):
                gaps[name].append((cost - known) / max(known, 1))
    header(f"Gap to the best known cost on QAPLIB, in {options.seconds:g} s an instance",
           "solver", "mean", "median", "worst", "best known reached")
    for name, values in gaps.items():
        row(name, f"{statistics.mean(values):.2%}", f"{statistics.median(values):.2%}",
            f"{max(values):.1%}", f"{sum(gap <= 0 for gap in values)} of {len(values)}")


if __name__ == "__main__":
    main()
