"""Kills sweeps at random moments, and checks after each kill that nothing was lost.

A kill hits the master, a worker, the launcher or all of them, in a sweep that runs under mpirun,
with -j or alone. A sweep is resumed until it finishes, and must then equal an unbroken one.
"""

import argparse
import collections
import contextlib
import json
import os
import random
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from sweep_harness import command, output_of, read_answers, read_rows, seconds_for, write_job

# Thousands of tiny tasks keep the journal busy, and the QAPs need checkpoints.
JOB = """
    store = "sweep.h5"
    variants = ["DCA-FW", "DCA-BPCG-WS-ES"]
    limits = { max_outer = 30, max_inner = 100 }
    [[instances]]
    family = "quadratic"
    sizes = [6, 40]
    seeds = 500
    [[instances]]
    family = "hard"
    sizes = [30]
    seeds = 15
    [[instances]]
    family = "qap"
    sizes = [24]
    seeds = 2
    limits = { max_inner = 1000 }
"""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise RuntimeError(complaint)


def processes_of(session: int) -> list[int]:
    """The live processes of the session that one sweep was started in."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError):
            fields = stat.read_text().rsplit(") ", 1)[1].split()
            if int(fields[3]) == session and fields[0] != "Z":
                found.append(int(stat.parent.name))
    return found


def kill(pids: list[int]) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


class Sweep:
    """One store, from its first run until it is finished."""

    def __init__(self, folder: Path, reference: dict[bytes, bytes]) -> None:
        self.job = write_job(folder / "work", JOB)
        self.store = self.job.with_name("sweep.h5")
        self.folder = folder
        self.reference = reference
        self.reported = 0
        self.seen: dict[bytes, tuple[bytes, float]] = {}

    def done_by_status(self) -> int:
        if not self.store.exists():
            return 0
        return int(json.loads(output_of(command("status", self.store, "--json")))["done"])

    def master(self) -> int:
        with contextlib.suppress(OSError):
            if found := re.search(r"process=(\d+)", Path(f"{self.store}.lock").read_text()):
                return int(found[1])
        return 0

    def run(self, chance: random.Random, longest: float) -> str:
        """Runs until a kill, and says whom it hit; empty if the sweep finished first."""
        mode = chance.choice(["alone", "-j", "mpirun", "mpirun"])
        words = command("run", self.job, "--threads", 1, "--checkpoint-every", 0.02,
                        *(["-j", chance.randint(1, 3)] if mode == "-j" else []),
                        ranks=chance.randint(2, 4) if mode == "mpirun" else 0)
        # A killed mpirun leaves its files behind.
        scratch = dict.fromkeys(["TMPDIR", "OMPI_MCA_btl_vader_backing_directory"],
                                str(self.folder))
        with open(self.folder / "log", "w+") as log:
            process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                                       start_new_session=True, env={**os.environ, **scratch})
            try:
                victim = self.strike(process, mode, chance, longest)
            finally:
                while survivors := processes_of(process.pid):
                    kill(survivors)
                process.wait()
            log.seek(0)
            text = log.read()
        require(bool(victim) or process.returncode == 0, f"the sweep failed by itself:\n{text}")
        self.reported = max([self.reported, *map(int, re.findall(r"(\d+) of \d+ tasks fin", text))])
        return victim and f"{mode}: {victim}"

    def strike(self, process: "subprocess.Popen[bytes]", mode: str, chance: random.Random,
               longest: float) -> str:
        # Starting MPI takes a while, so most kills count their delay from when the lock is taken.
        while chance.random() < 0.998 and process.poll() is None:
            if self.master() in processes_of(process.pid):
                break
            time.sleep(0.002)
        time.sleep(chance.uniform(0, longest))
        if chance.random() < 0.5:
            self.reported = max(self.reported, self.done_by_status())
        alive, master = processes_of(process.pid), self.master()
        workers = [pid for pid in alive if pid not in (master, process.pid)]
        targets = {"all": alive, "master": [master] if master in alive else [],
                   "a worker": chance.sample(workers, min(1, len(workers))),
                   "the launcher": [process.pid] if mode == "mpirun" else []}
        if process.poll() is not None or not alive:
            process.wait()
            return ""
        victim = chance.choice([name for name, pids in targets.items() if pids])
        kill(targets[victim])
        # The survivors get a moment to do their worst.
        time.sleep(chance.uniform(0, 0.1))
        return victim

    def check(self) -> None:
        done = self.done_by_status()
        require(done >= self.reported, "a result that was reported done is lost")
        self.reported = done
        rows = read_rows(self.store) if self.store.exists() else {}
        require(self.seen.items() <= rows.items(), "a row was lost or run again")
        require(all(self.reference[task] == answer for task, (answer, _) in rows.items()),
                "an answer differs from the unbroken run's")
        self.seen = rows

    def finish(self) -> None:
        output_of(command("run", self.job, "--threads", 1))
        self.check()
        require(self.seen.keys() == self.reference.keys(), "the finished store lacks tasks")
        left = sorted(path.name for path in self.job.parent.iterdir())
        require(left == ["job.toml", "sweep.h5"], f"the finished sweep left {left}")


def random_kills(kills: int, seed: int, folder: Path) -> tuple[collections.Counter[str], int]:
    """Whom the kills hit, and how many sweeps they took. Raises if anything was lost."""
    unbroken = write_job(folder / "unbroken", JOB)
    longest = seconds_for(command("run", unbroken, "--threads", 1)) / 3
    reference = read_answers(unbroken.with_name("sweep.h5"))
    chance = random.Random(seed)
    victims: collections.Counter[str] = collections.Counter()
    sweeps = 0
    while victims.total() < kills:
        sweeps += 1
        sweep = Sweep(folder / str(sweeps), reference)
        while victims.total() < kills and (victim := sweep.run(chance, longest)):
            victims[victim] += 1
            sweep.check()
        sweep.finish()
    return victims, sweeps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        victims, sweeps = random_kills(options.kills, options.seed, Path(folder))
    for victim, count in sorted(victims.items()):
        print(f"{count:5}  {victim}")
    print(f"{options.kills} kills in {sweeps} sweeps: nothing lost, nothing duplicated, "
          "and every answer equals the unbroken run's.")


if __name__ == "__main__":
    main()
