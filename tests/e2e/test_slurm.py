"""`dcsweep submit` and the scripts in slurm/, on a real one-machine Slurm."""

import contextlib
import json
import os
import pty
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import pytest
from sweeps import master_of

# With no tolerance, each task runs for its whole time limit on any machine.
SLOW_JOB = """\
variants = ["DCA-FW"]
limits = {{ tolerance = 0, max_outer = 1e9, time_limit = "0.5s" }}
[[instances]]
family = "qap"
sizes = [30]
seeds = {seeds}
[slurm]
ntasks = 3
time = "10m"
{slurm}
"""
MPIRUN = "launcher = 'mpirun --allow-run-as-root --oversubscribe --bind-to none'"


def write_job(folder, seeds=16, slurm=""):
    folder.mkdir(exist_ok=True)
    (folder / "job.toml").write_text(SLOW_JOB.format(seeds=seeds, slurm=slurm))
    return folder / "job.toml"


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)


def free_port_pair():
    while True:
        with socket.socket() as first, socket.socket() as second:
            first.bind(("127.0.0.1", 0))
            port = first.getsockname()[1]
            try:
                second.bind(("127.0.0.1", port + 1))
                return port
            except (OSError, OverflowError):
                continue


@pytest.fixture(scope="module")
def cluster(root, give_up):
    """The environment that leads Slurm's commands to a cluster of the tests' own."""
    if os.geteuid() != 0 or not shutil.which("slurmd", path="/usr/sbin"):
        give_up("the one-machine Slurm needs root, slurm-wlm and munge")
    script = root / "slurm" / "local-cluster"
    with tempfile.TemporaryDirectory(prefix="dcsweep-slurm-", dir="/tmp") as folder:
        environment = {**os.environ, "DCSWEEP_SLURM_PORT": str(free_port_pair())}
        subprocess.run([script, "start", folder], env=environment, check=True, timeout=60)
        yield {**os.environ, "SLURM_CONF": f"{folder}/slurm.conf"}
        subprocess.run([script, "stop", folder], check=True, timeout=90)


class Sweep:
    """Submits a job, and watches it through Slurm, the log and the store."""

    def __init__(self, dcsweep, environment):
        self.dcsweep, self.environment = dcsweep, environment

    def submit(self, job, *arguments):
        self.store = job.with_suffix(".h5")
        self.log_file = job.with_suffix(".h5.log")
        output = self.dcsweep("submit", job, *arguments, env=self.environment).stdout
        self.id = re.match(r"Submitted batch job (\d+)\n", output)[1]
        return output

    def slurm(self, *words):
        return subprocess.run(words, env=self.environment, check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    def log(self):
        return self.log_file.read_text() if self.log_file.exists() else ""

    def counts(self):
        done = self.dcsweep("status", self.store, "--json", status=None)
        return json.loads(done.stdout) if done.returncode == 0 else {"done": 0}

    def wait_for_a_result(self):
        wait_for(lambda: self.counts()["done"] > 0)

    def wait_for_the_end(self):
        """Gives the exit status of the job that was submitted."""
        wait_for(lambda: not self.slurm("squeue", "--noheader"))
        return int(re.search(r" ExitCode=(\d+)", self.slurm("scontrol", "show", "job", self.id))[1])

    def assert_complete(self, tasks):
        with h5py.File(self.store) as store:
            assert sorted(store["runs/seed"][:]) == list(range(1, tasks + 1)), self.log()
            assert b"failed" not in store["runs/status"][:]


@pytest.fixture
def sweep(dcsweep, cluster):
    watched = Sweep(dcsweep, cluster)
    yield watched
    print(watched.log())
    watched.slurm("scancel", "--partition=debug")


def test_a_warned_job_requeues_itself_and_finishes_what_was_submitted(sweep, tmp_path):
    job = write_job(tmp_path / "it's 100%j \"$(touch x)\" #1")
    assert "dcsweep status" in sweep.submit(job, "--", "--hold")
    job.write_text("edited while queued")
    sweep.slurm("scontrol", "release", sweep.id)
    sweep.wait_for_a_result()
    sweep.slurm("scancel", "--signal=USR1", sweep.id)
    assert sweep.wait_for_the_end() == 0
    assert f"job {sweep.id}: round 2" in sweep.log() and "round 1" in sweep.log()
    sweep.assert_complete(16)
    assert sorted(path.name for path in job.parent.iterdir()) == [
        "job.h5", "job.h5.log", "job.h5.sbatch", "job.toml"]


def test_without_requeueing_a_successor_goes_on_until_max_rounds(sweep, tmp_path):
    job = write_job(tmp_path, 40, f"requeue = false\nmax_rounds = 2\n{MPIRUN}")
    sweep.submit(job, "--", "--comment=kept for the successor")
    sweep.wait_for_a_result()
    sweep.slurm("scancel", "--batch", "--signal=USR1", sweep.id)
    wait_for(lambda: "round 2" in sweep.log())
    successor = re.search(r"goes on as job (\d+)", sweep.log())[1]
    assert "kept for the successor" in sweep.slurm("scontrol", "show", "job", successor)
    done = sweep.counts()["done"]
    wait_for(lambda: sweep.counts()["done"] > done)
    sweep.slurm("scancel", "--batch", "--signal=USR1", successor)
    assert sweep.wait_for_the_end() == 75
    assert "stopping at max_rounds = 2" in sweep.log() and sweep.counts()["remaining"] > 0


def test_scancel_is_for_good_and_the_hand_written_script_resumes(sweep, dcsweep, root, tmp_path):
    job = write_job(tmp_path)
    sweep.submit(job)
    sweep.wait_for_a_result()
    done = sweep.counts()["done"]
    sweep.slurm("scancel", sweep.id)
    sweep.wait_for_the_end()
    assert "cancelled" in sweep.log() and "round 2" not in sweep.log()
    assert done <= sweep.counts()["done"] < 16
    sweep.slurm("sbatch", f"--export=ALL,DCSWEEP={dcsweep.path}", f"--output={sweep.log_file}",
                root / "slurm" / "sweep.sbatch", job)
    sweep.wait_for_the_end()
    sweep.assert_complete(16)


def test_killed_ranks_start_again_in_the_same_allocation(sweep, tmp_path):
    sweep.submit(write_job(tmp_path, slurm=MPIRUN))
    sweep.wait_for_a_result()
    pids = re.findall(r"^\d+", sweep.slurm("scontrol", "listpids", sweep.id), re.MULTILINE)
    for pid in pids:
        with contextlib.suppress(ProcessLookupError, FileNotFoundError):
            if b"\0PMIX_RANK=2\0" in Path(f"/proc/{pid}/environ").read_bytes():
                os.kill(int(pid), signal.SIGKILL)
    assert sweep.wait_for_the_end() == 0
    assert "starting them again" in sweep.log() and "round 2" not in sweep.log()
    sweep.assert_complete(16)


def test_the_clock_stops_a_sweep_that_no_warning_reaches(sweep, tmp_path):
    # The warning becomes a signal that stops nothing.
    job = write_job(tmp_path, 1000, "margin = 55\nmax_rounds = 1")
    sweep.submit(job, "--", "--time=1", "--signal=B:CONT@1")
    assert sweep.wait_for_the_end() == 75
    assert "stopping at max_rounds = 1" in sweep.log() and sweep.counts()["done"] > 0


def test_a_round_without_progress_is_the_last(sweep, tmp_path):
    sweep.submit(write_job(tmp_path, slurm="launcher = \"sh -c 'exit 75'\""))
    assert sweep.wait_for_the_end() == 75
    assert "no progress" in sweep.log() and "round 2" not in sweep.log()


def test_the_store_and_not_the_launcher_says_when_a_sweep_is_finished(sweep, dcsweep, tmp_path):
    """This launcher gives 0 after its first start, which is cut short, and 9 after the second."""
    dcsweep("run", write_job(tmp_path, seeds=1))
    launcher = f'test -e {tmp_path}/once || {{ touch {tmp_path}/once; exit 0; }}; "$@"; exit 9'
    sweep.submit(write_job(tmp_path, 2, f"launcher = '''sh -c '{launcher}' sh'''"))
    assert sweep.wait_for_the_end() == 0 and "starting them again" in sweep.log()
    sweep.assert_complete(2)


def test_a_frozen_master_is_replaced(sweep, tmp_path):
    sweep.submit(write_job(tmp_path, 8, "silence = '3s'"))
    sweep.wait_for_a_result()
    os.kill(master_of(sweep.store), signal.SIGSTOP)
    assert sweep.wait_for_the_end() == 0 and "no sign of the master" in sweep.log()
    sweep.assert_complete(8)


@pytest.mark.parametrize("way", ["submit", "sbatch"])
def test_a_job_takes_nothing_from_the_step_that_submits_it(sweep, dcsweep, root, tmp_path, way):
    job = write_job(tmp_path, 2, "mem_per_cpu = '100M'")
    sweep.store, sweep.log_file = tmp_path / "job.h5", tmp_path / "job.h5.log"
    words = [dcsweep.path, "submit", job] if way == "submit" else [
        "env", f"DCSWEEP={dcsweep.path}", "sbatch", "--mem-per-cpu=100M",
        f"--output={sweep.log_file}", root / "slurm/sweep.sbatch", job]
    # Slurm 23.11 and later set this variable themselves, and an older srun ignores it.
    (tmp_path / "srun").write_text(
        f'#!/bin/sh\necho "${{SLURM_TRES_PER_TASK-unset}}" >>{tmp_path}/seen\n'
        f'exec {shutil.which("srun")} "$@"\n')
    (tmp_path / "srun").chmod(0o755)
    sweep.slurm("salloc", "--mem=1G", "--cpus-per-task=2", "srun", "--ntasks=1", "--mpi=pmi2",
                "env", "SLURM_TRES_PER_TASK=cpu=2", f"PATH={tmp_path}:{os.environ['PATH']}", *words)
    wait_for(lambda: not sweep.slurm("squeue", "--noheader"))
    assert set((tmp_path / "seen").read_text().split()) in ({"unset"}, {"cpu=1"}, {"cpu:1"})
    assert "the sweep is finished" in sweep.log() and "again" not in sweep.log()
    sweep.assert_complete(2)


def test_the_table_wins_over_exported_options_and_they_fill_its_gaps(sweep, tmp_path):
    sweep.environment = dict(
        sweep.environment, SBATCH_OUTPUT=f"{tmp_path}/out", SBATCH_ERROR=f"{tmp_path}/err",
        SBATCH_TIMELIMIT="99", SBATCH_MEM_PER_NODE="1G", SBATCH_NO_REQUEUE="1",
        SBATCH_JOB_NAME="other", SBATCH_ARRAY_INX="1-2", SBATCH_EXCLUSIVE="")
    sweep.submit(write_job(tmp_path, 2, "mem_per_cpu = '100M'"), "--", "--hold")
    record = sweep.slurm("scontrol", "show", "job", sweep.id).split()
    assert {f"StdOut={sweep.log_file}", f"StdErr={sweep.log_file}", "TimeLimit=00:10:00",
            "MinMemoryCPU=100M", "Requeue=1", "JobName=job", "OverSubscribe=NO"} <= set(record)
    assert not any(field.startswith("ArrayJobId") for field in record)


@pytest.mark.parametrize("table, words, granted", [
    ("mem = '1G'", ["--mem-per-cpu=100M"], "MinMemoryCPU=100M"),
    ("mem_per_cpu = '100M'", ["--mem", "1G"], "MinMemoryNode=1G")])
def test_an_option_wins_over_its_alternative_in_the_table(sweep, tmp_path, table, words, granted):
    sweep.submit(write_job(tmp_path, 2, table), "--", "--hold", *words)
    assert granted in sweep.slurm("scontrol", "show", "job", sweep.id).split()


def test_a_launcher_that_cannot_start_excuses_no_round(sweep, tmp_path):
    sweep.submit(write_job(tmp_path, slurm="setup = 'export SLURM_MEM_PER_NODE=1 "
                                           "SLURM_MEM_PER_CPU=1'"))
    sweep.wait_for_the_end()
    assert "mutually exclusive" in sweep.log() and "no progress" in sweep.log()
    assert "does not answer" not in sweep.log() and "round 2" not in sweep.log()


def cancel_before(command):
    """A set-up line under which the job is cancelled just as its script calls that command."""
    return (f"setup = 'id=$SLURM_JOB_ID; {command}() {{ scancel $id; sleep 1; "
            f"command {command} \"$@\"; }}'")


@pytest.mark.parametrize("slurm", [
    cancel_before("scontrol"), "requeue = false\n" + cancel_before("scontrol"),
    "requeue = false\n" + cancel_before("sbatch")], ids=["requeue", "refused", "successor"])
def test_a_job_that_is_cancelled_as_its_round_ends_stays_cancelled(sweep, tmp_path, slurm):
    sweep.submit(write_job(tmp_path, 100, slurm))
    sweep.wait_for_a_result()
    sweep.slurm("scancel", "--batch", "--signal=USR1", sweep.id)
    wait_for(lambda: "round 2" in sweep.log() or not sweep.slurm("squeue", "--noheader"))
    assert "JobState=CANCELLED" in sweep.slurm("scontrol", "show", "job", sweep.id)
    assert "cancelled" in sweep.log() and "round 2" not in sweep.log()


def test_exported_filters_do_not_hide_a_cancellation(sweep, tmp_path):
    sweep.submit(write_job(tmp_path, 100, "setup = 'export SQUEUE_USERS=nobody'"),
                 "--", "--export=ALL,SQUEUE_PARTITION=other,SQUEUE_NAMES=other")
    sweep.wait_for_a_result()
    sweep.slurm("scancel", sweep.id)
    sweep.wait_for_the_end()
    assert "cancelled" in sweep.log() and "another round" not in sweep.log()


@pytest.mark.parametrize("mpi", ["none", "pmi2", "pmix"])
def test_a_shell_from_srun_runs_sweeps_alone_and_launches_ranks(dcsweep, cluster, tmp_path, mpi):
    job, program = write_job(tmp_path, 1), shlex.quote(str(dcsweep.path))
    plugin = "pmix" if "Open MPI" in dcsweep("--version").stdout else "pmi2"
    (tmp_path / "typed.sh").write_text(f"""set -e
        [ $SLURM_PROCID = 0 ] || exit 0
        exec >log 2>&1
        {program} run {job} --store typed.h5
        setsid -w {program} run {job} --store detached.h5 -j 2 </dev/null
        {sys.executable} -c 'import dcsweep; dcsweep.run("{job}", store="python.h5")'
        srun --overlap --ntasks=2 --mpi={plugin} {program} run {job} --store ranks.h5 2>ranks.log
        """)
    screen, terminal = pty.openpty()
    done = subprocess.run(["srun", "--ntasks=3", f"--mpi={mpi}", "--pty", "sh", "typed.sh"],
                          env={**cluster, "PYTHONPATH": str(dcsweep.path.with_name("python"))},
                          cwd=tmp_path, stdin=terminal, stdout=terminal, timeout=90)
    os.close(screen)
    os.close(terminal)
    assert done.returncode == 0, (tmp_path / "log").read_text()
    for name in "typed", "detached", "python", "ranks":
        with h5py.File(tmp_path / f"{name}.h5") as store:
            assert len(store["runs/seed"]) == 1
    assert (tmp_path / "ranks.log").read_text().count("Running") == 1


def test_python_reports_a_run_that_mpi_cannot_start(dcsweep, cluster, tmp_path):
    if "Open MPI" not in dcsweep("--version").stdout:
        pytest.skip("only Open MPI cannot start under PMI-2")
    script = f"import dcsweep; dcsweep.run({str(write_job(tmp_path, 1))!r})"
    done = subprocess.run(["srun", "--ntasks=2", "--mpi=pmi2", sys.executable, "-c", script],
                          env={**cluster, "PYTHONPATH": str(dcsweep.path.with_name("python"))},
                          capture_output=True, text=True, timeout=90)
    # Open MPI 4 aborts, and Open MPI 5 starts each rank alone.
    assert re.search("RuntimeError: dcsweep run ended|InputError: .* does not connect", done.stderr)
    assert "FileNotFoundError" not in done.stderr


def run_a_round_on_mocks(root, folder, requeue_status=0, restarts="echo 0"):
    """Runs the batch script for one round that makes progress and leaves work."""
    mocks = {
        "dcsweep": 'case $* in *--print-store*) echo job.h5;; *--progress*) cat seen;; esac',
        "srun": '[ "$1" != --mpi=list ] || exec echo pmi2\n'
                'echo "${SLURM_TRES_PER_TASK-unset}" >>seen; kill -USR1 $PPID; exit 75',
        "squeue": f"case $* in *RestartCnt*) {restarts};; *State:*) echo RUNNING;; "
                  "*) echo None;; esac",
        "scontrol": f"exit {requeue_status}", "sbatch": "echo 8", "sleep": "exec /bin/sleep 0.01"}
    for name, text in mocks.items():
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)
    return subprocess.run(
        ["bash", root / "slurm/sweep.sbatch", "job.toml"], cwd=folder, capture_output=True,
        text=True, timeout=60,
        env={"PATH": f"{folder}:/usr/bin:/bin", "SLURM_CONF": "/dev/null", "SLURM_JOB_ID": "7",
             "SLURM_JOB_NUM_NODES": "1", "SLURM_TRES_PER_TASK": "cpu=2"}).stderr


@pytest.mark.parametrize("requeue_status, restarts, end", [
    (0, "echo 1", "requeued"), (0, "exit 1", "requeued"), (1, "echo 1", "requeued"),
    (0, "echo 0", "as job 8"), (1, "echo 0", "as job 8"), (1, "exit 1", "as job 8")])
def test_a_requeued_job_gets_no_successor(root, tmp_path, requeue_status, restarts, end):
    assert run_a_round_on_mocks(root, tmp_path, requeue_status, restarts).endswith(end + "\n")


def test_the_launcher_does_not_get_the_cpus_of_an_enclosing_job(root, tmp_path):
    run_a_round_on_mocks(root, tmp_path)
    assert (tmp_path / "seen").read_text() == "unset\n"


def test_the_printed_commands_name_the_cluster(dcsweep, tmp_path):
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho '17;other'\n")
    (tmp_path / "sbatch").chmod(0o755)
    job = write_job(tmp_path, slurm="clusters = 'other,third'")
    printed = dcsweep("submit", job, env={"PATH": tmp_path}).stdout
    assert "scancel -M other 17\n" in printed and "squeue -M other -j 17\n" in printed


def test_a_finished_sweep_is_queued_only_once_there_is_work_again(sweep, dcsweep, tmp_path):
    job = write_job(tmp_path, seeds=4)
    dcsweep("run", job, "-j", 2)
    assert "Nothing to submit" in dcsweep("submit", job, env=sweep.environment).stdout
    assert not (tmp_path / "job.h5.sbatch").exists()
    dcsweep("submit", job, "--rerun", "all", "--", "--partition=absent", env=sweep.environment,
            status=1)
    sweep.submit(job, "--rerun", "seed=[12]")
    assert sweep.wait_for_the_end() == 0 and "2 tasks ran: 4 done" in sweep.log()
    sweep.assert_complete(4)


def test_a_request_that_slurm_refuses_shows_its_reason(dcsweep, cluster, tmp_path):
    job = write_job(tmp_path, slurm="partition = 'absent'")
    done = dcsweep("submit", job, env=cluster, status=1)
    assert "invalid partition" in done.stderr and done.stdout == ""


def test_a_dry_run_prints_the_script_and_writes_nothing(dcsweep, tmp_path):
    job = write_job(tmp_path, slurm="cpus_per_task = 2\nsetup = ['module load mpi']\n# END_OF_JOB")
    script = dcsweep("submit", job, "--dry-run").stdout
    for line in ("#SBATCH --ntasks=3", "#SBATCH --cpus-per-task=2", "#SBATCH --time=00:10:00",
                 "#SBATCH --signal=B:USR1@30", "#SBATCH --requeue", "module load mpi"):
        assert line in script.splitlines()
    assert job.read_text() + "END_OF_JOB_\n" in script
    subprocess.run(["bash", "-n"], input=script, text=True, check=True)
    assert list(tmp_path.iterdir()) == [job]


def test_the_margin_follows_an_exported_time_limit(dcsweep, tmp_path):
    job = write_job(tmp_path)
    job.write_text(job.read_text().replace('time = "10m"', ""))
    script = dcsweep("submit", job, "--dry-run", env={"SBATCH_TIMELIMIT": "5"}).stdout
    assert "#SBATCH --signal=B:USR1@15" in script.splitlines()


def test_what_would_fail_in_the_queue_is_refused_at_once(dcsweep, tmp_path):
    def refusal(slurm):
        return dcsweep("submit", write_job(tmp_path, slurm=slurm), "--dry-run", status=2).stderr

    assert "leaves nothing" in refusal("margin = '1h'")
    assert "folder does not exist" in refusal("output = 'absent/%j.log'")
    (tmp_path / "job.h5").write_text("notes")
    assert "job.h5" in refusal("")
