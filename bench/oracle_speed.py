"""The assignment oracle against SciPy's, and on two threads against one."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from solver_harness import (QAPLIB, duration, generate, header, mean_row, medians, probe,
                            row, run_tables, times)

import numpy as np
from scipy.optimize import linear_sum_assignment

RECORDED = {"sko100a": 100, "tai100a": 100, "tai100b": 100, "wil100": 100, "esc128": 128,
            "tai150b": 150, "tho150": 150, "tai256c": 256}
KINDS = ["uniform", "low-rank", "tie-heavy"]


class Costs:
    """Cost matrices in a file. Every timing of them must find the same total cost."""

    def __init__(self, path: Path, n: int, warm: bool) -> None:
        self.path, self.n, self.warm = path, n, warm
        self.total: float | None = None

    def agree(self, total: float) -> None:
        if self.total is not None and abs(total - self.total) > 1e-11 * max(1, abs(total)):
            raise RuntimeError(f"{self.path.name}: total costs {total} and {self.total} differ")
        self.total = total

    def ours(self, threads: int) -> Callable[[], float]:
        def measure() -> float:
            seconds, total = probe("assign", self.path, self.n, int(self.warm), threads)
            self.agree(total)
            return seconds
        return measure

    def scipy(self) -> float:
        matrices = np.fromfile(self.path).reshape(-1, self.n, self.n)[int(self.warm):]
        seconds = total = 0.0
        for stored in matrices:
            costs = stored.copy()
            began = time.perf_counter()
            chosen = linear_sum_assignment(costs)
            seconds += time.perf_counter() - began
            total += costs[chosen].sum()
        self.agree(total)
        return seconds / len(matrices)


def recorded(instance: Path, n: int, skip: int, count: int, folder: Path) -> Costs:
    probe("record", instance, skip, count + 1, folder / "recorded")
    return Costs(folder / "recorded", n, warm=True)


def cold(kind: str, n: int, folder: Path) -> Costs:
    random, count = np.random.default_rng(n), max(1, 1000 // n)
    if kind == "uniform":
        costs = random.random((count, n, n))
    elif kind == "low-rank":
        costs = random.standard_normal((count, n, 3)) @ random.standard_normal((count, 3, n))
    else:
        costs = random.integers(0, 10, (count, n, n)).astype(float)
    costs.tofile(folder / "cold")
    return Costs(folder / "cold", n, warm=False)


def compare(name: str, repeats: int, ours: Callable[[], float], peer: Callable[[], float]) -> float:
    fast, slow = medians(repeats, ours, peer)
    row(name, duration(fast), duration(slow), times(slow / fast), "")
    return slow / fast


def warm_table(folder: Path, repeats: int) -> None:
    header("Oracle calls 1001 to 1100 of DCA-BPCG-WS-ES from the identity",
           "instance", "dcsweep", "SciPy", "ratio", "target")
    ratios = []
    for name, n in RECORDED.items():
        costs = recorded(QAPLIB / f"{name}.dat", n, 1000, 100, folder)
        ratios.append(compare(name, repeats, costs.ours(1), costs.scipy))
    mean_row(ratios, 2, 20)


def cold_table(folder: Path, repeats: int) -> None:
    sizes = [100, 200, 500, 1000, 2000]
    header("From cold: dcsweep's time, and how many times as fast as SciPy that is",
           "costs", *(f"n = {n}" for n in sizes))
    ratios = []
    for kind in KINDS:
        cells = []
        for n in sizes:
            costs = cold(kind, n, folder)
            ours, peer = medians(repeats, costs.ours(1), costs.scipy)
            ratios.append(peer / ours)
            cells.append(f"{duration(ours)}, {times(peer / ours)}")
        row(kind, *cells)
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean {times(mean)}, least {times(min(ratios))}; the target of 2x and "
          f"slower on none is {'met' if mean >= 2 and min(ratios) >= 1 else 'missed'}.")


def threads_table(folder: Path, repeats: int) -> None:
    header("The oracle on two threads", "costs", "two threads", "one thread", "ratio", "target")
    ratios = []
    for kind in ["recorded", *KINDS]:
        for n in 1000, 2000, 4000:
            costs = (cold(kind, n, folder) if kind in KINDS else
                     recorded(generate("qap", n, folder), n, 10, 3, folder))
            ratios.append(compare(f"{kind}, n = {n}", repeats, costs.ours(2), costs.ours(1)))
    mean_row(ratios, 2, 1.4)


if __name__ == "__main__":
    run_tables(__doc__, {"warm": warm_table, "cold": cold_table, "threads": threads_table})
