"""What the solver's benchmarks share: the peers' data, the programs, and the tables' form."""

import argparse
import json
import os
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from blas import print_kernels
from sweep_harness import PROGRAM, output_of

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("DCSWEEP_SHARED", ROOT.parent / "shared"))
QAPLIB = SHARED / "qaplib"
TAIE = SHARED / "collections" / "taie"
PROBE = PROGRAM.parent / "bench" / "probe"


def begin() -> None:
    """Ends the benchmark if its data are missing, and otherwise says what will run."""
    if not QAPLIB.is_dir():
        print(f"Skipped: {QAPLIB} is missing; set DCSWEEP_SHARED.")
        sys.exit(1 if os.environ.get("CI") == "true" else 0)
    print_kernels(PROGRAM)


def dcsweep(*words: object) -> str:
    return output_of([str(word) for word in (PROGRAM, *words)])


def solve(path: Path, *flags: object) -> dict[str, Any]:
    return dict(json.loads(dcsweep("solve", path, "--json", *flags)))


def generate(family: str, n: int, folder: Path, seed: int = 1) -> Path:
    path = folder / f"{family}-{n}-{seed}.{'dat' if family == 'qap' else 'h5'}"
    if not path.exists():
        dcsweep("generate", family, n, "--seed", seed, "-o", path)
    return path


def read_qap(path: Path) -> tuple[Any, Any]:
    numbers = np.array(path.read_text().split(), dtype=float)
    n = int(numbers[0])
    a, b = numbers[-2 * n * n:].reshape(2, n, n)
    return a, b


def probe(*words: object) -> list[float]:
    text = output_of([str(word) for word in (PROBE, *words)])
    return [float(word) for word in text.split()]


def medians(repeats: int, *sides: Callable[[], float]) -> list[float]:
    """Takes turns, so that a slow spell of the machine hits every side."""
    rounds = [[side() for side in sides] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds)]


def duration(seconds: float) -> str:
    value, unit = next(((seconds / size, unit) for size, unit in ((1, "s"), (1e-3, "ms"))
                        if seconds >= size), (seconds * 1e6, "µs"))
    return f"{value:.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def times(ratio: float) -> str:
    return f"{ratio:.0f}x" if ratio >= 20 else f"{ratio:.2f}x"


def verdict(ratio: float, target: float) -> str:
    return f"{target:g}x: {'met' if ratio >= target else 'missed'}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    row(*cells)
    print("|---" * len(cells) + "|")


def mean_row(ratios: Iterable[float], blanks: int, target: float) -> None:
    mean = statistics.geometric_mean(ratios)
    row("geometric mean", *[""] * blanks, times(mean), verdict(mean, target))


def run_tables(description: str, tables: dict[str, Callable[[Path, int], None]]) -> None:
    """A benchmark's command line. Each table gets a scratch folder and the number of repeats."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=tables)
    options = parser.parse_args()
    begin()
    with tempfile.TemporaryDirectory() as folder:
        for name in [options.only] if options.only else tables:
            tables[name](Path(folder), options.repeats)
