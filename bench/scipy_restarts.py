"""SciPy from random starts on the field's problems, with dcsweep's own rounding and polish."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver_harness import PROBE

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, minimize, quadratic_assignment

Run = Callable[[np.random.Generator], np.ndarray]


def read_gset(path: Path) -> Any:
    n = int(path.read_text().split(maxsplit=1)[0])
    i, j, w = np.loadtxt(path, skiprows=1, ndmin=2).T
    half = sparse.coo_matrix((w, (i.astype(int) - 1, j.astype(int) - 1)), shape=(n, n))
    return (half + half.T).tocsr()


def read_dimacs(path: Path) -> np.ndarray:
    data = path.read_bytes()
    n = int(next(line for line in data.split(b"\n") if line.startswith(b"p ")).split()[2])
    half = np.zeros((n, n))
    if path.suffix == ".b":
        length, rest = data.split(b"\n", 1)
        bits = np.unpackbits(np.frombuffer(rest[int(length):], np.uint8))
        for i in range(n):
            half[i, :i], bits = bits[:i], bits[8 * (i // 8 + 1):]
    else:
        for words in (line.split() for line in data.splitlines() if line.startswith(b"e ")):
            half[int(words[1]) - 1, int(words[2]) - 1] = 1
    return np.maximum(half, half.T)


def on_box(matrix: Any, linear: np.ndarray, lower: float, x: np.ndarray) -> np.ndarray:
    def phi(y: np.ndarray) -> tuple[float, np.ndarray]:
        image = matrix @ y
        return y @ (image / 2 + linear), image + linear

    bounds = Bounds(np.full(len(x), lower), np.ones(len(x)))
    return np.array(minimize(phi, x, jac=True, method="L-BFGS-B", bounds=bounds).x)


def boxqp_run(path: Path) -> Run:
    numbers = np.array(path.read_text().split(), dtype=float)
    rows = -numbers[1:].reshape(-1, int(numbers[0]))
    return lambda random: on_box(rows[1:], rows[0], 0, random.random(len(rows[0])))


def maxcut_run(path: Path) -> Run:
    """From near the centre, as dcsweep starts."""
    matrix = read_gset(path) / 2
    n = matrix.shape[0]
    return lambda random: on_box(matrix, np.zeros(n), -1, random.uniform(-1, 1, n) / 128)


def clique_run(path: Path) -> Run:
    """L-BFGS-B over y >= 0, for x = y / sum(y)."""
    graph = read_dimacs(path)
    n = len(graph)
    matrix = -2 * graph - np.eye(n)

    def phi(y: np.ndarray) -> tuple[float, np.ndarray]:
        total = max(y.sum(), 1e-300)
        image = matrix @ (y / total)
        twice = image @ y / total
        return twice / 2, (image - twice) / total

    def run(random: np.random.Generator) -> np.ndarray:
        y = minimize(phi, random.random(n) / n, jac=True, method="L-BFGS-B",
                     bounds=Bounds(np.zeros(n), np.full(n, np.inf))).x
        return np.array(y / y.sum())

    return run


def matching_run(first: Path, second: Path) -> Run:
    """The first run starts from the barycenter, as dcsweep's does."""
    a, b = np.load(first), np.load(second)
    starts = iter(["barycenter"])

    def run(random: np.random.Generator) -> np.ndarray:
        options = {"maximize": True, "P0": next(starts, "randomized"), "rng": random}
        return np.array(np.eye(len(a))[quadratic_assignment(a, b, options=options).col_ind])

    return run


RUNS: dict[str, Callable[..., Run]] = {"boxqp": boxqp_run, "clique": clique_run,
                                       "maxcut": maxcut_run, "matching": matching_run}


def best_values(family: str, files: list[Path], seconds: float) -> tuple[float, float]:
    """The best rounded value, and the best polished one. The last start may run past the time."""
    run, random = RUNS[family](*files), np.random.default_rng(1)
    with subprocess.Popen([PROBE, "round", family, *files], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as probe:
        def finished(x: np.ndarray) -> list[float]:
            assert probe.stdin and probe.stdout
            probe.stdin.write(x.tobytes())
            probe.stdin.flush()
            return [float(word) for word in probe.stdout.readline().split()]

        # The probe's start stays out of SciPy's time.
        finished(RUNS[family](*files)(np.random.default_rng(0)))
        found: list[list[float]] = []
        end = time.perf_counter() + seconds
        while not found or time.perf_counter() < end:
            found.append(finished(run(random)))
    rounded, polished = np.max(found, axis=0)
    return rounded, polished


def on_simplex(path: Path, seconds: float) -> float:
    """The least objective that SLSQP finds for a QPLIB file whose region is the simplex."""
    lines = iter([line.split() for line in path.read_text().splitlines() if line.strip()][3:])
    n, _ = int(next(lines)[0]), next(lines)
    half = np.zeros((n, n))
    for _ in range(int(next(lines)[0])):
        words = next(lines)
        half[int(words[0]) - 1, int(words[1]) - 1] += float(words[2]) / 2
    linear = np.full(n, float(next(lines)[0]))
    for _ in range(int(next(lines)[0])):
        words = next(lines)
        linear[int(words[0]) - 1] = float(words[1])
    constant, matrix, random = float(next(lines)[0]), half + half.T, np.random.default_rng(1)
    budget = {"type": "eq", "fun": lambda x: x.sum() - 1, "jac": lambda x: np.ones(n)}
    best, end = np.inf, time.perf_counter() + seconds
    while best == np.inf or time.perf_counter() < end:
        x = minimize(lambda y: y @ (matrix @ y / 2 + linear), random.dirichlet(np.ones(n)),
                     jac=lambda y: matrix @ y + linear, method="SLSQP", bounds=[(0, 1)] * n,
                     constraints=budget, options={"ftol": 1e-10}).x.clip(0)
        x /= x.sum()
        best = min(best, x @ (matrix @ x / 2 + linear) + constant)
    return float(best)
