"""The time of scripts/demo in a fresh clone, as a ratio to the last release's build by folders."""

import argparse
import os
import resource
import shutil
import subprocess
import time
from pathlib import Path

from releases import BY_FOLDERS, LAST, check_out, release_folder
from solver_harness import duration, header, row

ALLOWED = 0.75


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def longest_unit(build: Path) -> float:
    """No number of cores makes a build quicker than this."""
    entries = [line.split("\t") for line in (build / ".ninja_log").read_text().splitlines()[1:]]
    return max(int(end) - int(start) for start, end, *_ in entries) / 1000


def demo_costs(commit: str, options: list[str]) -> dict[str, float]:
    """The clone stays, so that the release need not be built again for release.py."""
    folder = release_folder(commit)
    shutil.rmtree(folder, ignore_errors=True)
    check_out(commit, folder)
    environment = {**os.environ, "DCSWEEP_BUILD": str(folder / "build"), "CCACHE_DISABLE": "1"}
    # The release would take this for the number of cores.
    del environment["OMP_NUM_THREADS"]
    start, cpu_start = time.perf_counter(), cpu_seconds()
    subprocess.run([folder / "scripts" / "demo", *options], env=environment, check=True,
                   capture_output=True)
    return {"time": time.perf_counter() - start, "CPU time": cpu_seconds() - cpu_start,
            "longest unit": longest_unit(folder / "build")}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    theirs, ours = demo_costs(LAST, BY_FOLDERS), demo_costs("HEAD", [])
    header("scripts/demo in a fresh clone", "cost", "this commit", LAST, "ratio",
           f"at most {ALLOWED}")
    for cost in ours:
        ratio = ours[cost] / theirs[cost]
        verdict = "met" if ratio <= ALLOWED else "missed"
        row(cost, duration(ours[cost]), duration(theirs[cost]), f"{ratio:.2f}",
            verdict if cost == "time" else "")


if __name__ == "__main__":
    main()
