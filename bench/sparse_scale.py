"""Sparse problems: a step against SciPy's, and time and memory at a million variables."""

import json
import subprocess
import time
from pathlib import Path
from typing import Any

from scipy_restarts import read_gset
from solver_harness import (SHARED, dcsweep, duration, header, mean_row, medians, row, run_tables,
                            solve, times)
from sweep_harness import PROGRAM

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

GRAPHS = ["G1", "G11", "G14", "G22", "G32", "G43", "G55", "G70", "G81"]
# Iterations, and steps in each. Near the centre, every other sign changes between two vertices.
PHASES = {"over a whole descent": (100, 10), "near the centre of the box": (5, 100)}


def scipy_step(phi: Any, f: Any, outer: int, inner: int) -> float:
    """DCA-FW with exact line search, and one product in each step."""
    x = np.random.default_rng(1).uniform(-1, 1, phi.shape[0]) / 128
    began = time.process_time()
    for _ in range(outer):
        gradient = phi @ x
        for _ in range(inner):
            d = np.where(gradient < 0, 1.0, -1.0) - x
            gap = -(gradient @ d)
            image = f @ d
            curvature = d @ image
            step = gap / curvature if gap < curvature else 1
            x += step * d
            gradient += step * image
    return (time.process_time() - began) / (outer * inner)


def our_step(path: Path, outer: int, inner: int) -> float:
    run = solve(path, "--variant", "DCA-FW", "--max-outer", outer, "--max-inner", inner,
                "--tolerance", 0)
    return float(run["cpu_seconds"] / run["lmo_calls"])


def phase_table(phase: str, repeats: int) -> None:
    header(f"CPU time of a DCA-FW step on Gset, {phase}", "instance", "dcsweep",
           "SciPy's sparse matrices", "ratio", "target")
    ratios = []
    for name in GRAPHS:
        path = SHARED / "collections" / "gset" / f"{name}.txt"
        phi = read_gset(path) / 2
        shift = -1.01 * eigsh(phi, 1, which="SA", tol=1e-3)[0][0]
        f = (phi + shift * sparse.identity(phi.shape[0])).tocsr()
        ours, theirs = medians(repeats, lambda: our_step(path, *PHASES[phase]),
                               lambda: scipy_step(phi, f, *PHASES[phase]))
        ratios.append(theirs / ours)
        row(name, duration(ours), duration(theirs), times(theirs / ours), "")
    mean_row(ratios, 2, 3)


def step_table(_: Path, repeats: int) -> None:
    for phase in PHASES:
        phase_table(phase, repeats)


def write_programme(path: Path, n: int, **region: float) -> Path:
    """An indefinite Q with 3n entries in each triangle."""
    random = np.random.default_rng(1)
    half = sparse.coo_matrix((random.normal(size=3 * n), random.integers(n, size=(2, 3 * n))),
                             shape=(n, n))
    q = (half + half.T).tocsr()
    np.savez(path, Q_data=q.data, Q_indices=q.indices, Q_indptr=q.indptr, Q_shape=q.shape,
             q=random.normal(size=n), **region)
    return path


def measure(work: str, n: int, path: Path, *flags: str) -> None:
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", PROGRAM, "solve", path, "--json",
                           *flags], check=True, capture_output=True, text=True)
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    run = json.loads(done.stdout)
    row(work, n, run["status"], run["iterations"], duration(run["cpu_seconds"]),
        duration(user + system), round(kibibytes / 1024))


def size_table(folder: Path, n: int) -> None:
    header(f"One run with {3 * n} entries or edges; the target is 1024 MiB", "work", "n", "status",
           "iterations", "CPU time of the run", "with reading and polishing", "peak MiB")
    graph = folder / "graph.txt"
    dcsweep("generate", "maxcut", n, "-o", graph)
    measure("`maxcut`", n, graph)
    measure("`clique`", n, graph, "--family", "clique")
    measure("`file`, on a box", n, write_programme(folder / "q.npz", n, lower=0, upper=1))
    measure("`file`, on the simplex", n, write_programme(folder / "q.npz", n))


if __name__ == "__main__":
    run_tables(__doc__, {"step": step_table,
                         "tenth": lambda folder, _: size_table(folder, 100_000),
                         "million": lambda folder, _: size_table(folder, 1_000_000)})
