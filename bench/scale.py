"""Time, memory and store size for large sweeps, for long traces, and for many ranks."""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
from sweep_harness import command, mixed_job, read_answers, seconds_for, tiny_job, write_job

MIB = 1 << 20

# With one step for each subproblem and no tolerance to meet, a trace grows by megabytes a second.
LONG_TRACES = """
    store = "sweep.h5"
    variants = ["DCA-FW"]
    limits = { tolerance = 1e-300, max_outer = 200000, max_inner = 1 }
    [[instances]]
    family = "quadratic"
    sizes = [30]
    seeds = 300
"""


@dataclass
class Usage:
    seconds: float
    master_cpu_seconds: float
    # Of the largest process, which bounds the master's.
    peak_bytes: int
    # The share of its life in which a worker was neither running nor ready to, at worst.
    worker_idle_share: float


def idle_share(pid: int) -> float:
    """From the kernel's account of a process: time on a CPU and time waiting for one."""
    running, ready, _ = map(int, Path(f"/proc/{pid}/schedstat").read_text().split())
    started = int(stat_fields(pid)[19]) / os.sysconf("SC_CLK_TCK")
    return 1 - (running + ready) * 1e-9 / (time.clock_gettime(time.CLOCK_BOOTTIME) - started)


def stat_fields(pid: int) -> list[str]:
    return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1].split()


def measure_run(job: Path) -> Usage:
    """Runs the job on two local workers."""
    start = time.perf_counter()
    pid = subprocess.Popen(command("run", job, "-j", 2, "--threads", 1), stdout=subprocess.DEVNULL,
                           stderr=subprocess.DEVNULL).pid
    idle: dict[int, float] = {}
    while os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT | os.WNOHANG) is None:
        time.sleep(0.02)
        try:
            for worker in map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()):
                if stat_fields(worker)[0] != "Z":
                    idle[worker] = idle_share(worker)
        except OSError:
            continue  # It has just ended.
    seconds = time.perf_counter() - start
    cpu_seconds = sum(map(int, stat_fields(pid)[11:13])) / os.sysconf("SC_CLK_TCK")
    _, status, usage = os.wait4(pid, 0)
    if status != 0:
        raise RuntimeError(f"the sweep of {job} ended with wait status {status}")
    return Usage(seconds, cpu_seconds, usage.ru_maxrss * 1024, max(idle.values(), default=0))


def large_sweeps(folder: Path, counts: list[int]) -> None:
    print("| tasks | run | master's CPU | peak memory | workers idle | store | resume | status "
          "| report |\n" + "|---" * 9 + "|")
    for tasks in counts:
        job = write_job(folder / str(tasks), tiny_job(tasks))
        store = job.with_name("sweep.h5")
        usage = measure_run(job)
        later = [seconds_for(command(*words)) for words in (
            ["run", job], ["status", store], ["report", store, "-o", job.with_name("report")])]
        print(f"| {tasks:,} | {usage.seconds:.2f} s | {usage.master_cpu_seconds:.2f} s | "
              f"{usage.peak_bytes / MIB:.0f} MiB | {usage.worker_idle_share:.0%} | "
              f"{store.stat().st_size / MIB:.0f} MiB | "
              + " | ".join(f"{seconds:.2f} s" for seconds in later) + " |", flush=True)


def long_traces(folder: Path) -> None:
    job = write_job(folder / "traces", LONG_TRACES)
    usage = measure_run(job)
    with h5py.File(job.with_name("sweep.h5")) as store:
        iterations = len(store["traces/objective"])
    print(f"Long traces: {iterations:,} iterations ({32 * iterations / MIB:,.0f} MiB) in "
          f"{usage.seconds:.1f} s, with a peak memory of {usage.peak_bytes / MIB:.0f} MiB and "
          f"workers idle for {usage.worker_idle_share:.0%}.")


def many_ranks(folder: Path, ranks: int = 32) -> None:
    answers = []
    for count in 0, ranks:
        job = write_job(folder / f"ranks-{count}", mixed_job(seeds=3))
        seconds = seconds_for(command("run", job, "--threads", 1, ranks=count))
        answers.append(read_answers(job.with_name("sweep.h5")))
    if answers[0] != answers[1]:
        raise RuntimeError(f"{ranks} ranks disagree with one process")
    print(f"{ranks} oversubscribed ranks: {len(answers[0])} tasks in {seconds:.1f} s, with the "
          "answers of one process.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--only", choices=["tasks", "traces", "ranks"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if options.only in (None, "tasks"):
            large_sweeps(Path(name), options.tasks)
        if options.only in (None, "traces"):
            long_traces(Path(name))
        if options.only in (None, "ranks"):
            many_ranks(Path(name))


if __name__ == "__main__":
    main()
