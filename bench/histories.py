"""Plays many of the tests' random histories of a study, on all cores, and counts what happened."""

import argparse
import collections
import os
import subprocess
import sys

from solver_harness import ROOT, header, row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    cores, end = len(os.sched_getaffinity(0)), options.first_seed + options.histories
    play = [sys.executable, "-m", "histories"]
    players = [subprocess.Popen([*play, str(first), str(end), str(cores)],
                                cwd=ROOT / "tests" / "e2e", stdout=subprocess.PIPE, text=True)
               for first in range(options.first_seed, options.first_seed + cores)]
    counts: collections.Counter[str] = collections.Counter()
    for player in players:
        for line in player.communicate()[0].splitlines():
            count, name = line.split(" ", 1)
            counts[name] += int(count)
    header("Histories", "what", "count")
    for name in sorted(counts):
        row(name, str(counts[name]))
    sys.exit(max(abs(player.returncode) for player in players))


if __name__ == "__main__":
    main()
