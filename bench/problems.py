"""The field's collections in a fixed time: how much is the method, and how much the polish."""

import argparse
import csv
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import scipy_restarts
from solver_harness import SHARED, begin, header, row, solve

import numpy as np

COLLECTIONS = SHARED / "collections"
COLUMNS = ("one run, only rounded", "one run, polished", "with --budget",
           "SciPy restarted, only rounded", "SciPy restarted, polished")


@dataclass
class Collection:
    folder: str
    family: str
    seconds: float
    # For the mean share of the best known value; 1 asks for all of them.
    target: float


SUITES = {"boxqp": Collection("boxqp", "boxqp", 0.2, 1),
          "dimacs": Collection("clique", "clique", 1, 0.97),
          "gset": Collection("gset", "maxcut", 1, 0.985)}


def instances(folder: str, patterns: list[str]) -> Iterator[tuple[str, Path, float]]:
    with open(COLLECTIONS / folder / "best-known.csv") as table:
        for entry in csv.DictReader(table):
            name = entry["instance"]
            files = sorted((COLLECTIONS / folder).glob(f"{name}.*"))
            if files and any(fnmatch(name, pattern) for pattern in patterns):
                yield name, files[0], float(entry["best_known"])


def values(family: str, files: list[Path], seconds: float) -> list[float]:
    """In the order of COLUMNS."""
    once = solve(files[0], *files[1:], "--family", family)
    best = solve(files[0], *files[1:], "--family", family, "--budget", seconds)
    return [once["rounded_value"], once["value"], best["value"],
            *scipy_restarts.best_values(family, files, seconds)]


def suite_table(suite: Collection, patterns: list[str]) -> None:
    header(f"{suite.folder}: the share of the best known value, in {suite.seconds:g} s",
           "instance", "best known", *COLUMNS)
    shares = defaultdict(list)
    for name, path, known in instances(suite.folder, patterns):
        for column, value in zip(COLUMNS, values(suite.family, [path], suite.seconds)):
            shares[column].append(value / known)
        row(name, f"{known:.9g}", *(f"{shares[column][-1]:.4f}" for column in COLUMNS))
    if not shares:
        return
    # BoxQP's optima are published to nine digits.
    reached = {column: sum(share > 1 - 1e-8 for share in shares[column]) for column in COLUMNS}
    ours = shares["with --budget"]
    met = (reached["with --budget"] == len(ours) if suite.target == 1
           else statistics.mean(ours) >= suite.target)
    row("mean", f"{suite.target:g}: {'met' if met else 'missed'}",
        *(f"{statistics.mean(shares[column]):.4f}" for column in COLUMNS))
    row("best known reached", f"of {len(ours)}", *reached.values())


def qplib_table(patterns: list[str]) -> None:
    header("QPLIB: the objective, in 1 s; nothing is polished", "instance", "best known", "one run",
           "with --budget", "SciPy's SLSQP, restarted", "best known reached")
    for name, path, known in instances("qplib", patterns):
        once = solve(path, "--time-limit", 30)
        best = solve(path, "--budget", 1)["value"]
        # SLSQP is dense, and the peer here is written for the simplex.
        peer = scipy_restarts.on_simplex(path, 1) if once["n"] <= 1000 else None
        row(name, f"{known:.10g}", f"{once['value']:.10g} ({once['seconds']:.2g} s)",
            f"{best:.10g}", "" if peer is None else f"{peer:.10g}",
            "yes" if best <= known + 1e-6 * abs(known) else "no")


def write_hemispheres(folder: Path) -> list[Path]:
    """The connections within each half, with true partners at the same place."""
    with open(COLLECTIONS / "matching" / "herm_chem_nodes.csv") as table:
        nodes = sorted(csv.DictReader(table), key=lambda node: node["pair"])
    with open(COLLECTIONS / "matching" / "herm_chem_edgelist.csv") as table:
        edges = list(csv.reader(table))
    for side in "LR":
        names = [node["node_id"] for node in nodes if node["hemisphere"] == side]
        place = {name: k for k, name in enumerate(names)}
        matrix = np.zeros((len(names), len(names)))
        for source, target, weight in edges:
            if source in place and target in place:
                matrix[place[source], place[target]] += float(weight)
        np.save(folder / f"{side}.npy", matrix)
    return [folder / "L.npy", folder / "R.npy"]


def worm_table() -> None:
    header("C. elegans: the overlap of its halves, in 1 s", "true pairing", *COLUMNS, "target")
    with tempfile.TemporaryDirectory() as folder:
        files = write_hemispheres(Path(folder))
        found = values("matching", files, 1)
        row(*(f"{value:g}" for value in ((np.load(files[0]) * np.load(files[1])).sum(), *found)),
            f"above SciPy: {'met' if found[2] > found[4] else 'missed'}")


def main() -> None:
    tables = [*SUITES, "qplib", "worm"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=tables)
    parser.add_argument("--instances", nargs="+", default=["*"], metavar="PATTERN")
    options = parser.parse_args()
    begin()
    if not COLLECTIONS.is_dir():
        sys.exit(f"{COLLECTIONS} is missing; set DCSWEEP_SHARED.")
    for name in options.only:
        if name in SUITES:
            suite_table(SUITES[name], options.instances)
        elif name == "qplib":
            qplib_table(options.instances)
        else:
            worm_table()


if __name__ == "__main__":
    main()
