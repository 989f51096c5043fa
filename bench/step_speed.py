"""The time of a step against the NumPy reference."""

import json
import sys
from pathlib import Path

from solver_harness import (QAPLIB, ROOT, duration, generate, header, mean_row, medians, row,
                            run_tables, solve, times, verdict)
from sweep_harness import output_of

QAPS = ["nug30", "kra30a", "tai35b", "ste36a", "tho40", "wil50", "lipa60a", "esc64a", "tai80a",
        "sko100a", "tai150b", "tai256c"]
BEST = "DCA-BPCG-WS-ES"


def start_of(path: Path) -> list[str]:
    return ["--start", "identity"] if path.suffix == ".dat" else []


def per_call(path: Path, variant: str, outer: int, inner: int) -> float:
    run = solve(path, "--variant", variant, "--max-outer", outer, "--max-inner", inner,
                "--threads", 1, *start_of(path))
    return float(run["seconds"] / run["lmo_calls"])


def reference(path: Path, variant: str, inner: int, *flags: str) -> tuple[float, int]:
    """The time for each LMO call, and the iterations done."""
    kind = "qap" if path.suffix == ".dat" else "file"
    words = [sys.executable, ROOT / "reference" / "dense_dca.py", kind, path,
             "--variant", variant, "--max-inner", inner, *flags]
    run = json.loads(output_of([str(word) for word in words]))
    return run["seconds"] / run["lmo_calls"], run["iterations"]


def against_reference(path: Path, variant: str, inner: int, repeats: int) -> list[float]:
    """Both do the iterations that the reference gets through in a second."""
    first, outer = reference(path, variant, inner, "--seconds", "1")
    measured = [first]

    def theirs() -> float:
        if measured:
            return measured.pop()
        return reference(path, variant, inner, "--max-outer", str(outer))[0]

    return medians(repeats, lambda: per_call(path, variant, outer, inner), theirs)


def vector_table(folder: Path, repeats: int) -> None:
    header("Time for each LMO call", "work", "dcsweep", "reference", "ratio", "target")
    for family, n, target in ("quadratic", 1000, 300), ("hard", 500, 50):
        for variant in BEST, "DCA-FW":
            ours, theirs = against_reference(generate(family, n, folder), variant, 1000, repeats)
            row(f"`{family}`, n = {n}, `{variant}`", duration(ours), duration(theirs),
                times(theirs / ours), verdict(theirs / ours, target))


def qap_table(_: Path, repeats: int) -> None:
    header(f"Time for each LMO call of {BEST} on QAPLIB", "instance", "dcsweep", "reference",
           "ratio", "target")
    ratios = []
    for name in QAPS:
        inner = 50 if name == QAPS[-1] else 1000
        ours, theirs = against_reference(QAPLIB / f"{name}.dat", BEST, inner, repeats)
        ratios.append(theirs / ours)
        row(name, duration(ours), duration(theirs), times(theirs / ours), "")
    mean_row(ratios, 2, 50)


if __name__ == "__main__":
    run_tables(__doc__, {"vector": vector_table, "qap": qap_table})
