"""How fast a sweep hands out tiny tasks, and how well it keeps two workers busy."""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

import h5py
from sweep_harness import command, mixed_job, read_rows, seconds_for, tiny_job, write_job

TINY_TASKS = 100_000
PEER_TASKS = 1_000


class Timing(NamedTuple):
    wall: float
    solving: float  # The sum of the tasks' own seconds.


def tiny_tasks(folder: Path, repeats: int) -> tuple[float, float]:
    """Median tasks a second: ours from mpirun's start to the finished store, and GNU parallel's."""
    ours, peers = [], []
    for repeat in range(repeats):
        job = write_job(folder / f"tiny-{repeat}", tiny_job(TINY_TASKS))
        ours.append(TINY_TASKS / seconds_for(command("run", job, "--threads", 1, ranks=3)))
        with h5py.File(job.with_name("sweep.h5")) as store:
            if len(store["runs/task_id"]) != TINY_TASKS:
                raise RuntimeError("the store is not complete")
        peer = ["parallel", "-j", "2", "--joblog", str(job.with_name("joblog")), "true", ":::"]
        peers.append(PEER_TASKS / seconds_for(peer + [str(k) for k in range(PEER_TASKS)]))
    return statistics.median(ours), statistics.median(peers)


def mixed_sweep(folder: Path, repeats: int) -> list[Timing]:
    """The median runs with two workers and the master under mpirun, and as one process."""
    timings: dict[int, list[Timing]] = {3: [], 0: []}
    answers = []
    for repeat in range(repeats):
        for count in timings:
            job = write_job(folder / f"mixed-{repeat}-{count}", mixed_job(seeds=8))
            wall = seconds_for(command("run", job, "--threads", 1, ranks=count))
            rows = read_rows(job.with_name("sweep.h5"))
            timings[count].append(Timing(wall, sum(seconds for _, seconds in rows.values())))
            answers.append({task: answer for task, (answer, _) in rows.items()})
    if any(other != answers[0] for other in answers):
        raise RuntimeError("the sweeps disagree")
    return [sorted(runs)[len(runs) // 2] for runs in timings.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=["tiny", "mixed"])
    options = parser.parse_args()
    print("| work | dcsweep | against | ratio | target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        if options.only != "mixed":
            ours, peer = tiny_tasks(Path(folder), options.repeats)
            print(f"| {TINY_TASKS:,} tiny tasks under MPI | {ours:,.0f} tasks/s | "
                  f"GNU parallel, {peer:.0f} tasks/s | {ours / peer:.0f}x | 200x |", flush=True)
        if options.only != "tiny":
            two, one = mixed_sweep(Path(folder), options.repeats)
            print(f"| a mixed sweep on two workers | {two.wall:.2f} s | one process, "
                  f"{one.wall:.2f} s | {one.wall / two.wall:.2f}x | 1.8x |\n\n"
                  f"The two workers were solving for {two.solving / 2 / two.wall:.1%} of the time, "
                  f"and the same tasks took {two.solving / one.solving:.2f} times as long with "
                  "both cores busy.")


if __name__ == "__main__":
    main()
