"""A private Slurm of three nodes (slurm/three-nodes), for the soak and the tests."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

SCRIPT = Path(__file__).resolve().parents[1] / "slurm" / "three-nodes"
NODES = ["n1", "n2", "n3"]


def obstacle() -> str:
    """Why the cluster cannot run here; empty if it can."""
    if os.geteuid() != 0:
        return "the three-node Slurm needs root"
    for tool in ("slurmd", "munged", "ip", "nft", "unshare"):
        if not shutil.which(tool, path=os.environ["PATH"] + ":/usr/sbin"):
            return f"the three-node Slurm needs {tool}: install slurm-wlm munge iproute2 nftables"
    trial = subprocess.run(["unshare", "--net", "--uts", "--mount", "--ipc", "--pid", "--fork",
                            "--mount-proc", "true"], capture_output=True, text=True)
    return f"namespaces are not allowed here: {trial.stderr.strip()}" if trial.returncode else ""


def wait_until(condition: Callable[[], object], seconds: float, what: str) -> None:
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError(f"waited {seconds} s for {what}")
        time.sleep(0.2)


class Cluster:
    """`shared` is the folder that all hosts see, and holds their copy of the program."""

    def __init__(self, shared: Path, program: Path) -> None:
        self.shared = shared
        self.program = Path(shutil.copy(program, shared / "dcsweep"))
        # The settings that keep MPI on loopback would keep the nodes apart.
        self.environment = {key: value for key, value in os.environ.items()
                            if not key.startswith(("OMPI_", "SLURM_", "TMPDIR"))}
        self.environment.update(SHARED=str(shared), SLURMD_TIMEOUT="20")

    def control(self, *words: object) -> str:
        with tempfile.TemporaryFile("w+") as output:  # Daemons would hold a pipe open.
            done = subprocess.run([str(word) for word in (SCRIPT, *words)], cwd=self.shared,
                                  env=self.environment, stdin=subprocess.DEVNULL, stdout=output,
                                  stderr=output, timeout=120)
            output.seek(0)
            if done.returncode != 0:
                raise RuntimeError(f"{words} gave status {done.returncode}:\n{output.read()}")
            return output.read()

    def slurm(self, *words: object) -> str:
        return self.control("on", "ctl", *words)

    def submit(self, job: Path, *arguments: str) -> str:
        """Gives the job's id."""
        output = self.slurm(self.program, "submit", job, *arguments)
        return str(re.findall(r"Submitted batch job (\d+)", output)[0])

    def queue(self) -> list[str]:
        return self.slurm("squeue", "--noheader", "--partition=low,grace", "--format=%i").split()

    def status(self, store: Path) -> dict[str, Any]:
        done = subprocess.run([self.program, "status", store, "--json"], capture_output=True)
        return dict(json.loads(done.stdout)) if done.returncode == 0 else {}

    def ending(self) -> str:
        """The state of the last sweep's job that ended."""
        records = (self.shared / "cluster" / "jobs.txt").read_text().splitlines()
        last = [line for line in records if "Partition=high" not in line][-1]
        return str(re.findall(r"JobState=(\w+)", last)[0])

    def processes(self, role: str) -> list[int]:
        """The ids, as seen from outside, of the "master", the other "rank"s or the "worker"s."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.readlink(folder / "exe") != str(self.program):
                    continue
                variables = b"\0" + (folder / "environ").read_bytes()
                if b"\0DCSWEEP_LOCAL_WORKER=" in variables:
                    found.append(("worker", int(folder.name)))
                elif rank := re.search(rb"\0PMIX?_RANK=(\d+)", variables):
                    found.append(("master" if rank[1] == b"0" else "rank", int(folder.name)))
        return [pid for kind, pid in found if kind == role]

    def preempt(self) -> None:
        self.slurm("sbatch", "--partition=high", "--nodes=3", "--exclusive", "--output=/dev/null",
                   "--wrap=true")


@contextlib.contextmanager
def three_nodes(program: Path) -> Iterator[Cluster]:
    with tempfile.TemporaryDirectory(prefix="dcsweep-nodes-", dir="/tmp",
                                     ignore_cleanup_errors=True) as folder:
        cluster = Cluster(Path(folder), program)
        try:
            cluster.control("up")
            yield cluster
        finally:
            cluster.control("down")
