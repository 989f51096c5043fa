"""`run` and `status` when nothing interrupts them."""

import os
import pty
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pandas
import pytest
from sweeps import (STUDY, answers, children, endless_job, exact, listing, master_of, rows,
                    running, small_job, status, workers_of, write_job)


@pytest.fixture(scope="module")
def mixed(dcsweep, tmp_path_factory):
    """A job of all generated families, run under mpirun."""
    job = write_job(
        tmp_path_factory.mktemp("mixed"),
        dict(name="small", family="quadratic", sizes=[8, 30], seeds=[1, "0xffffffffffffffff"]),
        dict(family="hard", sizes=[15], seeds=2),
        dict(family="qap", sizes=[9], seeds=2),
        variants=STUDY, max_outer=15, max_inner=300)
    return job, dcsweep("run", job, ranks=3)


def test_an_mpi_sweep_leaves_one_plain_hdf5_file(mixed):
    job, done = mixed
    assert listing(job.parent) == ["job.toml", "sweep.h5"]
    assert "dcsweep report" in done.stdout
    with h5py.File(job.parent / "sweep.h5") as file:
        assert file.attrs["format_version"] == 3
        runs = pandas.DataFrame({k: v[:] for k, v in file["runs"].items()})
        assert file["jobs/text"].asstr()[0] == job.read_text()
        assert set(file["origins/workers"]) == {2}
        assert file["origins/host"].asstr()[0] == os.uname().nodename
    assert len(runs) == runs.task_id.nunique() == 48
    assert set(runs.columns) >= set(
        "task_id set family instance n seed variant status message iterations lmo_calls seconds "
        "cpu_seconds objective dc_gap stationarity qap_cost polished_cost best_known".split())
    assert set(runs.seed) == {1, 2, 2**64 - 1}
    assert set(runs["set"]) == {b"small", b"hard", b"qap"}
    assert (runs.qap_cost.notna() == (runs.family == b"qap")).all()


def test_each_row_has_its_own_trace_point_and_permutation(mixed):
    for row in rows(mixed[0].parent / "sweep.h5").values():
        assert row["status"] in ("converged", "iteration_limit", "stalled")
        assert len(row["trace"]) == row["iterations"]
        assert row["trace"][-1] == pytest.approx(row["objective"])
        if row["family"] == "qap":
            assert np.reshape(row["point"], (9, 9)).sum(axis=0) == pytest.approx(1)
            assert sorted(row["permutation"]) == list(range(9))
        else:
            assert (len(row["point"]), row["permutation"]) == (row["n"], [])


@pytest.mark.parametrize("options, ranks", [
    (["--threads", 1], None), (["--threads", 2], None), (["-j", 3], None), ([], 1), ([], 6)])
def test_answers_do_not_depend_on_ranks_or_threads(dcsweep, mixed, tmp_path, options, ranks):
    job = mixed[0]
    dcsweep("run", job, "--store", tmp_path / "other.h5", *options, ranks=ranks)
    assert answers(tmp_path / "other.h5") == answers(job.parent / "sweep.h5")


def test_a_finished_job_runs_nothing_and_leaves_the_store_alone(dcsweep, mixed):
    store = mixed[0].parent / "sweep.h5"
    before = store.stat()
    assert "0 tasks ran: 48 done" in dcsweep("run", mixed[0], ranks=3).stdout
    assert (store.stat().st_ino, store.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    counts = status(dcsweep, store)
    assert [counts[k] for k in ("done", "failed", "remaining", "running")] == [48, 0, 0, False]


def test_a_grown_job_runs_only_its_new_tasks(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    dcsweep("run", small_job(tmp_path))
    old = exact(rows(store))
    job = small_job(tmp_path, seeds=4, variants=["DCA-BPCG-WS-ES", "dca-fw-es", "DCA-BPCG"])
    assert "Would run 12 of 24 tasks" in dcsweep("run", job, "--dry-run").stdout
    assert exact(rows(store)) == old
    assert "12 tasks ran" in dcsweep("run", job).stdout
    assert old.items() <= exact(rows(store)).items()

    assert "12 tasks ran" in dcsweep("run", small_job(tmp_path, max_outer=7)).stdout
    assert old.items() <= exact(rows(store)).items()
    assert (status(dcsweep, store)["planned"], len(rows(store))) == (12, 36)


def test_a_dry_run_creates_nothing(dcsweep, tmp_path):
    assert "DCA-FW-ES x3" in dcsweep("run", small_job(tmp_path), "--dry-run", ranks=2).stdout
    assert listing(tmp_path) == ["job.toml"]


def test_a_renamed_set_renames_its_rows_and_runs_nothing(dcsweep, tmp_path):
    dcsweep("run", write_job(tmp_path, dict(family="quadratic", sizes=[5], seeds=2)))
    old = rows(tmp_path / "sweep.h5")
    job = write_job(tmp_path, dict(name="new name", family="quadratic", sizes=[5], seeds=2))
    assert "0 tasks ran" in dcsweep("run", job).stdout
    new = rows(tmp_path / "sweep.h5")
    assert {row["set"] for row in new.values()} == {"new name"}
    assert exact(new, without={"set"}) == exact(old, without={"set"})


def test_a_failed_task_is_a_row_that_is_shown_again_and_can_be_retried(dcsweep, tmp_path):
    with h5py.File(tmp_path / "huge.h5", "w") as file:
        file.update(Q=np.eye(3) * 1e140, q=np.ones(3))
    job = write_job(tmp_path, dict(family="quadratic", sizes=[5]))
    job.write_text(job.read_text() + '[[instances]]\nfamily = "file"\nfiles = ["huge.h5"]\n'
                   'region = { name = "l1-ball", radius = 1e100 }\n')
    for options, ran in ([], "4 tasks"), ([], "0 tasks"), (["--retry-failed"], "2 tasks"):
        done = dcsweep("run", job, *options, ranks=3, status=1)
        assert f"{ran} ran: 2 done, 2 failed" in done.stdout
        failed = [r for r in rows(tmp_path / "sweep.h5").values() if r["status"] == "failed"]
        assert [row["instance"] for row in failed] == ["huge", "huge"]
        assert "finite" in failed[0]["message"] and failed[0]["message"] in done.stderr
    assert failed[0]["message"] in dcsweep("status", tmp_path / "sweep.h5").stdout
    done = dcsweep("submit", job, env={"PATH": tmp_path}, status=1)  # No sbatch is within reach.
    assert "Nothing to submit" in done.stdout and failed[0]["message"] in done.stderr


@pytest.mark.parametrize("options, variant, complaint", [
    ([], "DCA-BPGC", "did you mean"),
    (["--store", "/proc/nowhere/sweep.h5"], "DCA-FW", "/proc/nowhere"),
    (["-j", 2], "DCA-FW", "-j starts its own workers"),
    (["--threads", "many"], "DCA-FW", "--threads"),
])
def test_bad_input_gives_one_message_for_all_ranks(dcsweep, tmp_path, options, variant, complaint):
    done = dcsweep("run", small_job(tmp_path, variants=[variant]), *options, ranks=4, status=2)
    assert done.stderr.count("dcsweep: error") == 1 and complaint in done.stderr
    assert listing(tmp_path) == ["job.toml"]


def test_srun_without_mpi_support_is_explained(dcsweep, tmp_path):
    job = small_job(tmp_path)
    step = dict(SLURM_STEP_NUM_TASKS=2)
    assert "--mpi=pmix" in dcsweep("run", job, env=dict(step, SLURM_PROCID=0), status=2).stderr
    assert dcsweep("run", job, env=dict(step, SLURM_PROCID=1)).stderr == ""


def test_a_shell_from_srun_counts_as_one_process(dcsweep, tmp_path):
    screen, terminal = pty.openpty()
    step = dict(SLURM_STEP_NUM_TASKS="2", SLURM_PROCID="0", SLURM_PTY_PORT="1")
    subprocess.run(dcsweep.command("run", small_job(tmp_path), "-j", 2), stdin=terminal,
                   env={**os.environ, **step}, check=True)
    os.close(screen)
    os.close(terminal)
    assert len(rows(tmp_path / "sweep.h5")) == 12


@pytest.mark.parametrize("cpus, options, env, threads", [
    (2, [], {}, 2), (1, [], {}, 1), (2, ["-j", 2], {}, 1), (1, ["--threads", 8], {}, 1),
    (2, [], dict(SLURM_JOB_ID=7), 1), (2, [], dict(SLURM_JOB_ID=7, SLURM_CPUS_PER_TASK=2), 2),
    (1, [], dict(SLURM_JOB_ID=7, SLURM_CPUS_PER_TASK=2), 1)])
def test_threads_follow_slurm_and_the_affinity_mask(dcsweep, tmp_path, cpus, options, env, threads):
    mask = sorted(os.sched_getaffinity(0))[:cpus]
    if len(mask) < cpus or "SLURM_JOB_ID" in os.environ:
        pytest.skip("needs two CPUs outside Slurm")
    done = dcsweep("run", small_job(tmp_path), *options, env=env,
                   preexec_fn=lambda: os.sched_setaffinity(0, mask))
    with h5py.File(tmp_path / "sweep.h5") as file:
        assert set(file["origins/threads"]) == {threads}
        assert file["origins/slurm_job"].asstr()[0] == str(env.get("SLURM_JOB_ID", ""))
    assert ("may use only 1 CPU" in done.stderr) == (cpus == 1 and bool(options or env))


def test_the_idle_master_and_idle_workers_do_not_spin(dcsweep, tmp_path):
    def cpu_seconds(pid):
        fields = Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    with running(dcsweep, endless_job(tmp_path, seeds=1), ranks=3) as mpirun:
        ranks = children(mpirun.pid) + workers_of(mpirun)
        before = {pid: cpu_seconds(pid) for pid in ranks}
        time.sleep(1)
        used = {pid: cpu_seconds(pid) - before[pid] for pid in ranks}
        assert used[master_of(tmp_path / "sweep.h5")] < 0.15 and sorted(used.values())[-2] < 0.15
        counts = status(dcsweep, tmp_path / "sweep.h5")
        assert (counts["running"], counts["remaining"], counts["checkpoints"]) == (True, 1, 1)


def test_a_terminal_gets_a_bar_and_a_log_gets_none(dcsweep, tmp_path):
    job = small_job(tmp_path)
    screen, terminal = pty.openpty()
    subprocess.run(dcsweep.command("run", job), stderr=terminal, stdout=terminal, check=True)
    assert b"\r[" in os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert "\x1b" not in dcsweep("run", job, "--rerun", "all").stderr
