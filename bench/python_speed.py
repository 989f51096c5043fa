"""The Python package: against the NumPy reference, the command line and SciPy's assignment."""

import runpy
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver_harness import (SHARED, duration, generate, header, medians, row, run_tables, solve,
                            times, verdict)
from sweep_harness import PROGRAM

import numpy as np
import scipy.optimize

sys.path.insert(0, str(PROGRAM.parent / "python"))
import dcsweep  # noqa: E402


def timed(call: Callable[[], object], count: int = 1) -> Callable[[], float]:
    def side() -> float:
        began = time.perf_counter()
        for _ in range(count):
            call()
        return (time.perf_counter() - began) / count
    return side


def numpy_quadratic(Q: Any, q: Any) -> Callable[[Any], tuple[float, Any]]:
    def function(x: Any) -> tuple[float, Any]:
        gradient = Q @ x + q
        return x @ (gradient + q) / 2, gradient
    return function


def callables_table(folder: Path, repeats: int) -> None:
    reference = runpy.run_path(str(SHARED / "reference" / "dense_dca.py"))
    data = dcsweep.read(generate("quadratic", 100, folder))
    problem = reference["quadratic"](data.A, data.B, data.a, data.b, data.x0)
    f, g = numpy_quadratic(data.A, data.a), numpy_quadratic(data.B, data.b)
    header("NumPy callables at n = 100, the whole call", "variant", "dcsweep", "reference",
           "LMO calls", "ratio", "target")
    for variant in "DCA-FW", "DCA-FW-ES", "DCA-BPCG", "DCA-BPCG-WS-ES":
        def ours() -> Any:
            return dcsweep.solve(f, g, start=data.x0, variant=variant, max_outer=20, max_inner=500)

        def theirs() -> Any:
            return reference["dca"](problem, variant, max_outer=20, max_inner=500)

        mine, peer = medians(repeats, timed(ours), timed(theirs))
        row(variant, duration(mine), duration(peer), f"{ours().lmo_calls}, {theirs()['lmo_calls']}",
            times(peer / mine), verdict(peer / mine, 2))


def quadratic_table(folder: Path, repeats: int) -> None:
    header("Quadratic, with the run's own clock and then the whole call or command", "n",
           "Python", "command line", "ratio", "target", "whole call", "whole command")
    for n in 100, 1000:
        path = generate("quadratic", n, folder)
        data = dcsweep.read(path)

        def ours() -> float:
            return dcsweep.solve(dcsweep.Quadratic(data.A, data.a),
                                 dcsweep.Quadratic(data.B, data.b), start=data.x0,
                                 variant="DCA-FW", max_outer=20).seconds

        def theirs() -> float:
            return float(solve(path, "--variant", "DCA-FW", "--max-outer", 20, "--threads", 1)
                         ["seconds"])

        mine, peer, call, command = medians(repeats, ours, theirs, timed(ours), timed(theirs))
        row(n, duration(mine), duration(peer), times(peer / mine), verdict(peer / mine, 0.9),
            duration(call), duration(command))


def assignment_table(folder: Path, repeats: int) -> None:
    rng = np.random.default_rng(1)
    header("linear_sum_assignment", "costs", "shape", "dcsweep", "SciPy", "ratio", "target")
    for kind in "uniform", "integers to 9", "distances":
        for shape in (50, 50), (100, 100), (400, 400), (1500, 1500), (50, 500), (500, 50):
            costs = rng.random(shape) if kind == "uniform" else rng.integers(0, 10, shape) * 1.0
            if kind == "distances":
                costs = np.linalg.norm(rng.random((shape[0], 1, 2)) - rng.random((shape[1], 2)),
                                       axis=2)
            count = max(1, 500_000 // costs.size)
            mine, peer = medians(repeats,
                                 timed(lambda: dcsweep.linear_sum_assignment(costs), count),
                                 timed(lambda: scipy.optimize.linear_sum_assignment(costs), count))
            row(kind, "%d x %d" % shape, duration(mine), duration(peer), times(peer / mine),
                verdict(peer / mine, 1))


if __name__ == "__main__":
    run_tables(__doc__, {"callables": callables_table, "quadratic": quadratic_table,
                         "assignment": assignment_table})
