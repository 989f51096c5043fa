"""Workers that die, freeze or hang, rounds that overlap, and tight limits: all without Slurm."""

import contextlib
import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from sweeps import (answers, endless_job, listing, master_of, rows, running, small_job,
                    status, wait_for, workers_of, write_job)

HOST = os.uname().nodename
BOTH_WAYS = pytest.mark.parametrize("options, ranks", [(["-j", 2], None), ([], 3)])


def one_long_task(folder, seconds):
    job = write_job(folder, dict(family="quadratic", sizes=[5], seeds=3),
                    dict(family="qap", sizes=[30]), variants=["DCA-FW"], max_outer=3,
                    max_inner=100)
    job.write_text(job.read_text() + "limits = { tolerance = 1e-300, max_outer = 1e6, "
                   f"time_limit = {seconds} }}\n")
    return job


def stat_field(pid, index):
    return int(Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1].split()[index])


def parent_of(pid):
    return stat_field(pid, 1)


def busiest(sweep):
    """The worker that takes CPU time."""
    def ticks(pid):
        return stat_field(pid, 11)

    before = {pid: ticks(pid) for pid in workers_of(sweep)}
    return wait_for(lambda: next((pid for pid in before if ticks(pid) > before[pid] + 4), None))


def limited(kind, amount):
    return dict(preexec_fn=lambda: resource.setrlimit(kind, (amount, amount)))


@BOTH_WAYS
def test_tasks_that_outgrow_the_memory_fail_and_block_no_others(dcsweep, tmp_path, options, ranks):
    job = write_job(tmp_path, dict(family="quadratic", sizes=[3000], seeds=2),
                    dict(name="small", family="quadratic", sizes=[5], seeds=20),
                    variants=["DCA-FW"], max_outer=3)
    with running(dcsweep, job, *options, ranks=ranks, checkpoints=0) as sweep:
        while sweep.poll() is None:
            with contextlib.suppress(OSError):
                for pid in workers_of(sweep):
                    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
                    if pages * resource.getpagesize() > 60e6:
                        os.kill(pid, signal.SIGKILL)
            time.sleep(0.02)
        assert sweep.returncode == 1 and "20 done, 2 failed" in sweep.stdout.read()
    for row in rows(tmp_path / "sweep.h5").values():
        assert (row["status"] == "failed") == (row["n"] == 3000)
        if row["status"] == "failed":
            peak = re.search(rf"3 times, last \(SIGKILL\) on {HOST}, at a peak of ([\d.]+) M",
                             row["message"])
            assert float(peak[1]) > 55 and "out of memory" in row["message"]
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_deaths_add_up_over_runs_and_their_task_goes_last(dcsweep, tmp_path):
    job, store = endless_job(tmp_path, seeds=1), tmp_path / "sweep.h5"
    for deaths in 1, 2:
        with running(dcsweep, job, "-j", 1) as sweep:
            wait_for(lambda: workers_of(sweep))
            os.kill(busiest(sweep), signal.SIGKILL)
            wait_for(lambda: [len(path.read_text().split())
                              for path in tmp_path.glob("*.tasks/*.deaths")] == [deaths])
    assert status(dcsweep, store)["suspects"] == 1
    job.write_text(job.read_text() + '[[instances]]\nfamily = "quadratic"\nsizes = [5]\n'
                   "limits = { max_outer = 2, max_inner = 10 }\n")
    with running(dcsweep, job, "-j", 1) as sweep:
        wait_for(lambda: status(dcsweep, store)["done"] == 1)
        os.kill(busiest(sweep), signal.SIGKILL)
        assert sweep.wait(timeout=30) == 1
    assert f"died 3 times, last (SIGKILL) on {HOST}" in dcsweep("status", store).stdout


@pytest.mark.waits
@pytest.mark.parametrize("options, ranks, whole_rank", [
    (["-j", 2], None, False), ([], 3, False), ([], 3, True)])
def test_another_worker_takes_the_task_of_a_frozen_one(dcsweep, tmp_path, options, ranks,
                                                       whole_rank):
    job = one_long_task(tmp_path, 2)
    with running(dcsweep, job, "--silence", 2, *options, ranks=ranks) as sweep:
        victim = busiest(sweep)
        if whole_rank:
            victim = parent_of(victim)
        os.kill(victim, signal.SIGSTOP)
        assert sweep.wait(timeout=60) == 0
        log = sweep.stdout.read()
    assert re.search(rf"on {HOST} has been silent for 2 s; its task \(qap.*seed 1, DCA-FW\)", log)
    assert bool(re.search(r"rank \d on \S+ does not answer", log)) == whole_rank
    assert len(rows(tmp_path / "sweep.h5")) == 4


@pytest.mark.waits
def test_a_result_that_comes_late_makes_no_second_row(dcsweep, tmp_path):
    job = one_long_task(tmp_path, 2)
    with running(dcsweep, job, "--silence", 2, ranks=3) as sweep:
        worker = busiest(sweep)
        rank = parent_of(worker)
        # The worker goes on to the end of its task, and its rank holds the result back.
        os.kill(rank, signal.SIGSTOP)
        while "silent" not in sweep.stdout.readline():
            assert sweep.poll() is None
        os.kill(rank, signal.SIGCONT)
        assert sweep.wait(timeout=60) == 0
        assert "4 tasks ran: 4 done" in sweep.stdout.read()
    assert len(rows(tmp_path / "sweep.h5")) == 4


@pytest.mark.waits
def test_neither_a_suspension_nor_a_slow_disk_is_silence(dcsweep, tmp_path):
    with running(dcsweep, one_long_task(tmp_path, 1), "--silence", 2, "-j", 1,
                 env={"DCSWEEP_FAULT": "checkpoint-synced:2:5"}) as sweep:
        everybody = [sweep.pid, *workers_of(sweep)]
        for number, pause in (signal.SIGSTOP, 3), (signal.SIGCONT, 0):
            for pid in everybody:
                os.kill(pid, number)
            time.sleep(pause)
        assert sweep.wait(timeout=60) == 0 and "warning" not in sweep.stdout.read()


@pytest.mark.waits
@pytest.mark.parametrize("seconds, margin, saved", [(4.5, 20, True), (60, 1, False)])
def test_a_stop_waits_for_a_slow_disk_or_reports_the_loss(dcsweep, tmp_path, seconds, margin,
                                                          saved):
    done = dcsweep("run", endless_job(tmp_path, seeds=1), "-j", 1, "--stop-after", 2, status=75,
                   env={"DCSWEEP_FAULT": f"checkpoint-synced:1:{seconds}",
                        "DCSWEEP_MARGIN": margin})
    assert status(dcsweep, tmp_path / "sweep.h5")["checkpoints"] == saved
    assert (f"on {HOST} did not save in time" in done.stderr) != saved


def test_status_says_what_runs_where(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    with running(dcsweep, endless_job(tmp_path, seeds=1), ranks=3):
        def states():
            activity = status(dcsweep, store)["activity"] or {"workers": []}
            return sorted(worker["state"] for worker in activity["workers"])

        wait_for(lambda: states() == ["idle", "solving"])
        text = dcsweep("status", store).stdout
    assert re.search(rf"rank \d on {HOST}: solving qap.*seed 1, DCA-FW, for .* s\n", text)
    assert "Moving: 1 task taking steps" in text


@pytest.mark.parametrize("later", [
    dict(SLURM_JOB_ID=7, SLURM_RESTART_COUNT=1), dict(SLURM_JOB_ID=7, DCSWEEP_ATTEMPT=2),
    dict(SLURM_JOB_ID=8, DCSWEEP_PREDECESSOR=7)])
def test_a_later_round_takes_the_store_from_one_that_still_runs(dcsweep, tmp_path, later):
    job, store = endless_job(tmp_path, seeds=1), tmp_path / "sweep.h5"
    with running(dcsweep, job, env={"SLURM_JOB_ID": "7"}) as old:
        for stranger in dict(SLURM_JOB_ID=7), dict(SLURM_JOB_ID=8, SLURM_RESTART_COUNT=1):
            assert "is locked" in dcsweep("run", job, env=stranger, status=2).stderr
        os.kill(master_of(store), signal.SIGSTOP)
        dcsweep("run", small_job(tmp_path), env=later)
        finished = store.read_bytes()
        os.kill(old.pid, signal.SIGCONT)
        assert old.wait(timeout=30) == 1
    assert store.read_bytes() == finished and listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_the_launcher_of_another_mpi_is_refused_by_name(dcsweep, tmp_path):
    foreign = dict(PMI_SIZE=3, PMI_RANK=0, MPI_LOCALNRANKS=3)
    if "Open MPI" not in dcsweep("--version").stdout:
        foreign = dict(OMPI_COMM_WORLD_SIZE=3, OMPI_COMM_WORLD_RANK=0)
    done = dcsweep("run", small_job(tmp_path), env=foreign, status=2)
    assert re.search("mpirun.* started 3 processes", done.stderr)
    assert listing(tmp_path) == ["job.toml"]


def test_a_login_nodes_limit_on_memory_leaves_room_to_work(dcsweep, tmp_path):
    job, tight = small_job(tmp_path), limited(resource.RLIMIT_AS, 200_000 * 1024)
    dcsweep("--version", timeout=20, **tight)
    dcsweep("submit", job, "--dry-run", timeout=20, **tight)
    job = write_job(tmp_path, dict(family="quadratic", sizes=[150]), max_outer=3, max_inner=50)
    dcsweep("run", job, timeout=20, **tight)
    dcsweep("status", tmp_path / "sweep.h5", timeout=20, **tight)
    dcsweep("run", job, "--store", tmp_path / "free.h5")
    assert answers(tmp_path / "sweep.h5") == answers(tmp_path / "free.h5")


def test_a_trace_of_five_million_iterations_is_saved_within_700_mb(dcsweep, tmp_path):
    job = write_job(tmp_path, dict(family="quadratic", sizes=[5], seeds=[1]),
                    variants=["DCA-FW(line_search=open-loop)"], tolerance=0, max_outer=5 * 10**6,
                    max_inner=1)
    dcsweep("run", job, "--checkpoint-every", 2, timeout=400,
            **limited(resource.RLIMIT_AS, 700_000 * 1024))
    with h5py.File(tmp_path / "sweep.h5") as file:
        assert len(file["traces/objective"]) == 5 * 10**6


def test_the_program_starts_where_no_thread_can(dcsweep):
    """A thread's stack is as large as the limit on stacks, so none fits."""
    def forbid_threads():
        resource.setrlimit(resource.RLIMIT_STACK, (2**32, 2**32))
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    assert dcsweep("--version", timeout=20, preexec_fn=forbid_threads,
                   env={"OPENBLAS_NUM_THREADS": 2}).stderr == ""


def test_a_sweep_under_nohup_goes_on_ignoring_hangups(dcsweep, tmp_path):
    command = ["nohup", *dcsweep.command("run", endless_job(tmp_path))]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as sweep:
        assert any(line.startswith(b"Running") for line in sweep.stderr)
        ignored = re.search(r"SigIgn:\s(\w+)", Path(f"/proc/{sweep.pid}/status").read_text())[1]
        sweep.terminate()
        sweep.communicate()
    assert int(ignored, 16) >> (signal.SIGHUP - 1) & 1


def test_a_lock_of_hdf5_is_not_called_damage(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    dcsweep("run", small_job(tmp_path))
    with h5py.File(store, "r+"):
        done = dcsweep("status", store, env={"HDF5_USE_FILE_LOCKING": "TRUE"}, status=None)
    assert "12 done" in done.stdout or "set HDF5_USE_FILE_LOCKING=FALSE" in done.stderr
    assert "damaged" not in done.stderr


STALE_READS = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
static ssize_t stale(int file, void* into, size_t size, off_t at) {
  static int calls;
  if (++calls == atoi(getenv("STALE_AT"))) return errno = ESTALE, -1;
  return ((__typeof__(&stale))dlsym(RTLD_NEXT, "pread"))(file, into, size, at);
}
ssize_t pread(int f, void* b, size_t n, off_t at) { return stale(f, b, n, at); }
ssize_t pread64(int f, void* b, size_t n, off_t at) { return stale(f, b, n, at); }
"""


def test_a_store_that_nfs_replaces_under_a_reader_is_opened_again(dcsweep, tmp_path):
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "stale.so", "-xc", "-", "-ldl"],
                   input=STALE_READS, text=True, check=True)
    dcsweep("run", small_job(tmp_path))
    for read in [*range(1, 12), *range(12, 200, 7)]:
        done = dcsweep("status", tmp_path / "sweep.h5",
                       env={"LD_PRELOAD": tmp_path / "stale.so", "STALE_AT": read})
        assert done.stdout.count("12 done") == 1
