"""Plays histories, and prints the steps of each one that ends in an untrue report."""

import argparse
import collections
import os
import sys
import tempfile
from pathlib import Path

# A process with threads cannot be forked safely.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

from .history import History  # noqa: E402


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="+", help="as for Python's range()")
    counts = collections.Counter()
    for seed in range(*parser.parse_args().seeds):
        with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
            history = History(seed, Path(folder))
            try:
                history.play(steps=2 + seed % 3)
            except AssertionError as failure:
                print(f"history {seed}:", *history.log, str(failure)[:1500], sep="\n  ",
                      file=sys.stderr)
                counts["histories that failed"] += 1
        counts += history.counts + collections.Counter(histories=1)
    for name, count in sorted(counts.items()):
        print(count, name)
    sys.exit(1 if counts["histories that failed"] else 0)


main()
