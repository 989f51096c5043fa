"""Sweeps on a real Slurm of three nodes, each with one kind of trouble. bench/soak.py has more."""

import os
import re
import runpy
import shutil
import signal
from pathlib import Path

import h5py
import pytest
from sweeps import answers

harness = runpy.run_path(str(Path(__file__).resolve().parents[2] / "bench" / "cluster_harness.py"))
wait_until = harness["wait_until"]

SMALL = 'family = "quadratic"\nsizes = [6]\nseeds = 30'
# The first round never gets to the sweep.
SLOW_START = """launcher = '''srun --mpi=pmix sh -c \
'[ -e begun ] || { touch begun; exec sleep 100; }; exec "$@"' sh'''"""


@pytest.fixture(scope="module")
def cluster(dcsweep):
    if obstacle := harness["obstacle"]():
        pytest.skip(obstacle)
    with harness["three_nodes"](dcsweep.path) as nodes:
        yield nodes


class Sweep:
    def __init__(self, cluster, folder):
        self.cluster, self.job = cluster, folder / "job.toml"
        self.store, self.log_file = folder / "job.h5", folder / "job.h5.log"

    def submit(self, instances=SMALL, slurm="", nodes=3):
        self.job.write_text(
            'variants = ["DCA-FW"]\nlimits = { max_outer = 20, max_inner = 200 }\n'
            f'[[instances]]\n{instances}\n[slurm]\nnodes = {nodes}\ntime = "10m"\n{slurm}\n')
        self.cluster.submit(self.job, "--", f"--chdir={self.job.parent}")

    def log(self):
        return self.log_file.read_text() if self.log_file.exists() else ""

    def finish(self):
        wait_until(lambda: not self.cluster.queue(), 150, "the end")
        assert self.cluster.ending() == "COMPLETED" and "the sweep is finished" in self.log()
        assert self.cluster.status(self.store)["failed"] == 0

    def hosts(self):
        """Those that answered."""
        with h5py.File(self.store) as store:
            return set(store["origins/host"].asstr()[:])


@pytest.fixture
def sweep(cluster, request):
    folder = cluster.shared / re.sub(r"\W", "_", request.node.name)
    folder.mkdir()
    watched = Sweep(cluster, folder)
    yield watched
    print(watched.log())
    cluster.slurm("scancel", "--user=root")


def test_a_sweep_that_loses_a_worker_equals_a_local_run(sweep, cluster, dcsweep):
    sweep.submit('family = "qap"\nsizes = [24]\nseeds = 8\nlimits = { max_inner = 5000 }')
    wait_until(lambda: cluster.status(sweep.store).get("activity"), 60, "work")
    os.kill(cluster.processes("worker")[0], signal.SIGKILL)
    sweep.finish()
    assert "died" in sweep.log() and sweep.log().count("Running") == 1
    dcsweep("run", sweep.job, "--store", sweep.job.with_name("local.h5"))
    assert answers(sweep.store) == answers(sweep.job.with_name("local.h5"))


@pytest.mark.parametrize("lacking", ["n2", "n1"], ids=["a worker's", "the master's"])
def test_a_node_without_the_files_is_named_and_the_others_do_its_tasks(sweep, cluster, lacking):
    file = f"/tmp/local/not-on-{lacking}.dat"
    for host in {"ctl", "n1", "n2", "n3"} - {lacking}:
        cluster.control("on", host, cluster.program, "generate", "qap", 16, "-o", file)
    sweep.submit(f'family = "qap"\nfiles = ["{file}"]\nstart = "random"\nseeds = 200')
    sweep.finish()
    assert f"host {lacking} is retired" in sweep.log() and file in sweep.log()
    assert cluster.status(sweep.store)["done"] == 200


def test_a_rank_that_mpi_cannot_reach_is_named_and_fails_nothing(sweep, cluster):
    cluster.control("on", "n3", "nft", "add table inet mpi { chain in { type filter hook input "
                    "priority 0; tcp dport 20000-20099 drop; tcp sport 20000-20099 drop; }; }")
    try:
        sweep.submit(slurm='setup = "export OMPI_MCA_btl_tcp_port_min_v4=20000"')
        sweep.finish()
    finally:
        cluster.control("on", "n3", "nft", "delete table inet mpi")
    assert "rank 2 does not answer" in sweep.log()


@pytest.mark.parametrize("slurm, sign", [('partition = "grace"', "round 2"),
                                         ("requeue = false", "goes on as job")])
def test_a_preemption_before_anything_was_saved_is_not_the_end(sweep, cluster, slurm, sign):
    sweep.submit(slurm=f"{slurm}\n{SLOW_START}")
    wait_until(sweep.job.with_name("begun").exists, 60, "the first round")
    cluster.preempt()
    wait_until(lambda: "round 2" in sweep.log() or "no progress" in sweep.log(), 100, "round 2")
    sweep.finish()
    assert sign in sweep.log()


def test_only_a_lost_node_excuses_a_round_without_progress(sweep, cluster):
    sweep.submit(slurm="setup = 'export SLURM_MEM_PER_NODE=1 SLURM_MEM_PER_CPU=1'")
    wait_until(lambda: "another round" in sweep.log() or not cluster.queue(), 60, "the end")
    assert "no progress" in sweep.log() and "does not answer" not in sweep.log()

    # Steps cannot start on n3, and yet the controller still hears from it.
    sweep.log_file.unlink()
    cluster.control("on", "n3", "nft", "add table inet steps { chain in { type filter hook input "
                    "priority 0; ip saddr 10.77.0.1 ip protocol tcp reject with tcp reset; }; }")
    try:
        sweep.submit(slurm="launcher = 'false'")
        wait_until(lambda: "another round" in sweep.log() or not cluster.queue(), 90, "the end")
    finally:
        cluster.control("on", "n3", "nft", "delete table inet steps")
    assert "a node does not answer" in sweep.log()


def test_ranks_keep_their_set_up_when_nothing_is_exported(sweep):
    sweep.submit(slurm='export = "NONE"\nsetup = "export MARK=kept"\n'
                 """launcher = '''srun --mpi=pmix sh -c 'echo mark $MARK; exec "$@"' sh'''""")
    sweep.finish()
    assert sweep.log().count("mark kept") == 3


def test_mpirun_starts_a_rank_on_each_node_if_only_nodes_are_given(sweep):
    sweep.submit(slurm="""setup = 'srun() { [[ $1 == --mpi=list ]] || command srun "$@"; }'""")
    sweep.finish()
    assert "with mpirun" in sweep.log() and "on 2 workers" in sweep.log()
    assert sweep.hosts() <= {"n2", "n3"}


def test_a_job_with_plugins_is_submitted_and_verified(sweep, cluster, dcsweep):
    from test_plugins import plugin_job
    shutil.copytree(dcsweep.path.with_name("python") / "dcsweep",
                    cluster.program.with_name("python") / "dcsweep")
    plugin_job(sweep.job.parent, more='[slurm]\nnodes = 3\ntime = "10m"')
    sweep.store = sweep.job.with_name("sweep.h5")
    sweep.log_file = sweep.job.with_name("sweep.h5.log")
    cluster.submit(sweep.job, "--", f"--chdir={sweep.job.parent}")
    sweep.finish()
    assert "8 right" in dcsweep("verify", sweep.store).stdout
