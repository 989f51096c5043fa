"""Submits sweeps to private three-node clusters, and strikes them with random faults.

Nobody helps: each sweep is submitted once, and must finish and equal a local run bit for bit.
It needs root, and mostly waits for Slurm, so several clusters run side by side.
"""

import argparse
import collections
import contextlib
import os
import random
import re
import signal
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cluster_harness import NODES, Cluster, obstacle, three_nodes, wait_until
from sweep_harness import PROGRAM, command, output_of, read_answers, write_job

# Thousands of tiny tasks keep the journal busy, and the QAPs need checkpoints.
JOB = """
    store = "sweep.h5"
    variants = ["DCA-FW", "DCA-BPCG-WS-ES"]
    limits = { max_outer = 30, max_inner = 100 }
    [[instances]]
    family = "quadratic"
    sizes = [6, 40]
    seeds = 1000
    [[instances]]
    family = "qap"
    sizes = [24]
    seeds = 40
    limits = { max_inner = 5000 }
    [slurm]
    nodes = "2-3"
    ntasks = 4
    time = "30m"
    silence = "15s"
"""
FAULTS = ["kill a worker", "kill a rank", "kill the master", "freeze a worker", "freeze a rank",
          "freeze the master", "preempt", "suspend", "cut a node", "cut the master's node",
          "crash a node", "crash the master's node"]
FAULTS_PER_SWEEP = 6
# Longer than the silence, and than Slurm takes to give a node up.
OUTAGE_SECONDS = 45
PATIENCE_SECONDS = 400


class Deck:
    """Deals every kind of fault once before any comes again."""

    def __init__(self, wanted: int, seed: int) -> None:
        self.wanted, self.chance = wanted, random.Random(seed)
        self.cards: list[str] = []
        self.struck: collections.Counter[str] = collections.Counter()
        self.in_play = 0
        self.lock = threading.Lock()

    def deal(self) -> list[str]:
        """Outages come last, as the other nodes may finish the sweep during one.
        Empty if enough faults are struck or in other hands."""
        with self.lock:
            if self.struck.total() + self.in_play >= self.wanted:
                return []
            self.in_play += FAULTS_PER_SWEEP
            while len(self.cards) < FAULTS_PER_SWEEP:
                self.cards += self.chance.sample(FAULTS, len(FAULTS))
            hand, self.cards = self.cards[:FAULTS_PER_SWEEP], self.cards[FAULTS_PER_SWEEP:]
        return sorted(hand, key=lambda fault: ("node" in fault, "master's" not in fault))

    def settle(self, fault: str, struck: bool) -> None:
        with self.lock:
            self.in_play -= 1
            if struck:
                self.struck[fault] += 1
            else:
                self.cards.insert(0, fault)


def strike(cluster: Cluster, store: Path, job: str, fault: str, chance: random.Random) -> bool:
    """False if there was nobody to hit."""
    verb = fault.split()[0]
    if verb in ("kill", "freeze"):
        with contextlib.suppress(IndexError, ProcessLookupError):
            os.kill(chance.choice(cluster.processes(fault.split()[-1])),
                    signal.SIGKILL if verb == "kill" else signal.SIGSTOP)
            return True
        return False
    try:
        master = re.findall(r"host=(\w+)", Path(f"{store}.lock").read_text())[0]
    except (OSError, IndexError):
        return False
    if verb == "preempt":
        cluster.preempt()
    elif verb == "suspend":
        cluster.slurm("scontrol", "suspend", job)
        time.sleep(OUTAGE_SECONDS / 2)
        cluster.slurm("scontrol", "resume", job)
    else:
        workers = (cluster.status(store).get("activity") or {}).get("workers", [])
        others = sorted({worker["host"] for worker in workers} & set(NODES) - {master})
        if not others:
            return False
        node = master if "master" in fault else chance.choice(others)
        cluster.control(verb, node)
        time.sleep(OUTAGE_SECONDS)
        # Slurm has given the node up. Resumed with the old round still on it, it may be drained for
        # a "duplicate jobid", so it is restarted.
        cluster.control("crash", node)
        cluster.control("boot", node)
    return True


def one_sweep(cluster: Cluster, folder: Path, deck: Deck, hand: list[str], chance: random.Random,
              reference: dict[bytes, bytes]) -> str:
    """Gives a row of the table. Raises unless the sweep finishes with the right answers."""
    job = write_job(folder, JOB)
    store, log = job.with_name("sweep.h5"), job.with_name("sweep.h5.log")
    partition = chance.choice(["low", "grace"])
    start = time.monotonic()
    faults: list[str] = []
    job_id = cluster.submit(job, "--", f"--partition={partition}")

    def is_at_work() -> bool:
        activity = cluster.status(store).get("activity")
        return bool(activity and activity["age"] < 2
                    and any(worker["state"] == "solving" for worker in activity["workers"]))

    try:
        for fault in hand:
            wait_until(lambda: is_at_work() or not cluster.queue(), PATIENCE_SECONDS, "work")
            struck = bool(cluster.queue()) and strike(cluster, store, job_id, fault, chance)
            deck.settle(fault, struck)
            faults += [fault] * struck
            time.sleep(chance.uniform(0.5, 1) * struck)
        wait_until(lambda: not cluster.queue(), PATIENCE_SECONDS, "the end")
        if cluster.ending() != "COMPLETED":
            raise RuntimeError(f"the job ended as {cluster.ending()}")
        if read_answers(store) != reference:
            raise RuntimeError("the store differs from the local run's")
    except Exception as error:
        slurm = (cluster.shared / "cluster" / "slurmctld.log").read_text().splitlines()[-30:]
        print(f"After {faults}: {error}", log.read_text(), cluster.slurm("squeue"), *slurm,
              sep="\n", file=sys.stderr, flush=True)
        raise
    rounds = len(re.findall(r": round \d+ of", log.read_text()))
    return f"| {partition} | {', '.join(faults)} | {rounds} | {time.monotonic() - start:.0f} s |"


def soak(deck: Deck, seed: int, reference: dict[bytes, bytes]) -> int:
    chance, sweeps = random.Random(seed), 0
    with three_nodes(PROGRAM) as cluster:
        while hand := deck.deal():
            sweeps += 1
            print(one_sweep(cluster, cluster.shared / str(sweeps), deck, hand, chance, reference),
                  flush=True)
    return sweeps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=30, help="at least")
    parser.add_argument("--clusters", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if obstacle():
        sys.exit(obstacle())
    with tempfile.TemporaryDirectory() as folder:
        job = write_job(Path(folder) / "local", JOB)
        output_of(command("run", job, "-j", 2))
        reference = read_answers(job.with_name("sweep.h5"))
    deck = Deck(options.faults, options.seed)
    print("| partition | faults | rounds | took |\n|---|---|---|---|", flush=True)
    with ThreadPoolExecutor(options.clusters) as pool:
        sweeps = sum(pool.map(lambda k: soak(deck, 1000 * options.seed + k, reference),
                              range(options.clusters)))
    print()
    for fault, count in sorted(deck.struck.items()):
        print(f"{count:5}  {fault}")
    print(f"{deck.struck.total()} faults in {sweeps} submissions of {len(reference)} tasks: each "
          "finished with no help, and equals the local run bit for bit.")


if __name__ == "__main__":
    main()
