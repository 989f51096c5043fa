"""The time of a step: against the NumPy reference, against its matrix product, and on threads."""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from solver_harness import (QAPLIB, ROOT, duration, generate, header, mean_row, medians, probe,
                            row, run_tables, solve, times, verdict)
from sweep_harness import PROGRAM, output_of

QAPS = ["nug30", "kra30a", "tai35b", "ste36a", "tho40", "wil50", "lipa60a", "esc64a", "tai80a",
        "sko100a", "tai150b", "tai256c"]
BEST = "DCA-BPCG-WS-ES"


def start_of(path: Path) -> list[str]:
    return ["--start", "identity"] if path.suffix == ".dat" else []


def per_call(path: Path, variant: str, outer: int, inner: int, threads: int = 1) -> float:
    run = solve(path, "--variant", variant, "--max-outer", outer, "--max-inner", inner,
                "--threads", threads, *start_of(path))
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
    mean_row(ratios, 2, 25)


def steps_of(path: Path, variant: str, n: int, threads: int = 1) -> Callable[[], float]:
    """A few tenths of a second of steps, in four subproblems."""
    inner = max(5, min(2000, 10_000_000 // n**2))
    return lambda: per_call(path, variant, 4, inner, threads)


def limit_table(folder: Path, repeats: int) -> None:
    header("A DCA-FW step, whose product is always whole", "instance", "step", "product alone",
           "share", "that product by the BLAS")
    cases = [(QAPLIB / f"{name}.dat", n) for name, n in
             (("nug30", 30), ("sko100a", 100), ("tho150", 150), ("tai256c", 256))]
    for path, n in [*cases, (generate("qap", 512, folder), 512)]:
        step, product, blas = medians(repeats, steps_of(path, "DCA-FW", n),
                                      lambda: probe("product", path)[0],
                                      lambda: probe("product", path)[1])
        row(path.stem, duration(step), duration(product), f"{product / step:.0%}", duration(blas))


def threads_table(folder: Path, repeats: int) -> None:
    header(f"A whole {BEST} step on two threads", "instance", "two threads", "one thread", "ratio",
           "target")
    cases = [(generate("qap", n, folder), n) for n in (30, 100, 192, 256, 384, 512, 1000)]
    for path, n in [*cases, (QAPLIB / "tai256c.dat", 256)]:
        two, one = medians(2 * repeats + 1, *(steps_of(path, BEST, n, t) for t in (2, 1)))
        headline = n == 512 or path.stem == "tai256c"
        row(path.stem, duration(two), duration(one), times(one / two),
            verdict(one / two, 1.5) if headline else "")
    two, one = medians(2 * repeats + 1, lambda: probe("handover", 256, 2)[0],
                       lambda: probe("handover", 256, 1)[0])
    print(f"\nUpdating a 256 x 256 matrix and then reading it on one thread takes {duration(one)}; "
          f"if two threads share the update, {duration(two)}.")


def memory_table(_: Path, repeats: int) -> None:
    seconds = 5 * repeats
    header(f"Peak memory on tai256c after {seconds} s; the target is 512 MiB", "variant", "MiB")
    for variant in "FW", "FW-ES", "BPCG", "BPCG-ES", "BPCG-WS", "BPCG-WS-ES":
        words = [PROGRAM, "solve", QAPLIB / "tai256c.dat", "--variant", f"DCA-{variant}",
                 "--start", "identity", "--time-limit", seconds]
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, words)], check=True,
                              capture_output=True, text=True)
        row(f"DCA-{variant}", round(int(done.stderr.split()[-1]) / 1024))


if __name__ == "__main__":
    run_tables(__doc__, {"vector": vector_table, "qap": qap_table, "limit": limit_table,
                         "threads": threads_table, "memory": memory_table})
