"""Simulates sweeps on up to 10,000 workers: the real scheduler, with measured task times.

The times come from a real mixed sweep, as they are and slowed down to stand for larger instances.
The master's cost for each result comes from a real sweep of tiny tasks, and counts all its threads
as if they shared one core. The cost of a message is an assumption.
"""

import json
import tempfile
from pathlib import Path

from scale import measure_run
from sweep_harness import PROGRAM, mixed_job, output_of, tiny_job, write_job

MESSAGE_SECONDS = 10e-6
TASKS_PER_WORKER = 100


def simulate(store: Path, workers: int, tasks: int, slowdown: float, result_seconds: float) -> None:
    words = [PROGRAM.parent / "bench" / "simulate", store, workers, tasks, slowdown,
             MESSAGE_SECONDS, result_seconds]
    found = json.loads(output_of([str(word) for word in words]))
    print(f"| {found['mean']:.2g} s | {workers:,} | {found['tasks']:,} | "
          f"{found['makespan'] / found['bound']:.3f} | {found['master_busy']:.1%} | "
          f"{found['tasks'] / found['makespan']:,.0f} |", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        tiny = write_job(Path(folder) / "tiny", tiny_job(100_000))
        result_seconds = measure_run(tiny).master_cpu_seconds / 100_000
        mixed = write_job(Path(folder) / "mixed", mixed_job(seeds=5))
        measure_run(mixed)
        print(f"The master takes {result_seconds * 1e6:.1f} us for each result.\n\n"
              "| mean task | workers | tasks | makespan / lower bound | master busy | tasks/s |\n"
              "|---|---|---|---|---|---|")
        for slowdown in 100, 1:
            for workers in 10, 100, 1_000, 10_000:
                simulate(mixed.with_name("sweep.h5"), workers, TASKS_PER_WORKER * workers, slowdown,
                         result_seconds)


if __name__ == "__main__":
    main()
