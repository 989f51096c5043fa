"""Sweeps that are asked to stop, and then go on."""

import os
import shutil
import signal
import time

import h5py
import pytest
from sweeps import (answers, children, endless_job, exact, listing, master_of, rows, running,
                    small_job, status, write_job)


def checkpoints(folder):
    return {path.name: path.read_bytes() for path in folder.glob("sweep.h5.tasks/*.checkpoint")}


@pytest.mark.parametrize("number, target, options, ranks", [
    (signal.SIGINT, "master", [], None), (signal.SIGTERM, "master", ["-j", 2], None),
    (signal.SIGUSR1, "worker", ["-j", 2], None), (signal.SIGUSR1, "worker", [], 3),
    (signal.SIGTERM, "master", [], 3), (signal.SIGUSR1, "launcher", [], 3)])
def test_a_signal_to_any_process_saves_and_stops(dcsweep, tmp_path, number, target, options, ranks):
    with running(dcsweep, endless_job(tmp_path), *options, ranks=ranks) as sweep:
        master = master_of(tmp_path / "sweep.h5")
        workers = [pid for pid in children(sweep.pid) if pid != master]
        os.kill(workers[-1] if target == "worker" else master if target == "master" else sweep.pid,
                number)
        assert sweep.wait(timeout=30) == 75
        assert f"Stopped by {number.name}" in sweep.stdout.read()
    assert listing(tmp_path) == ["job.toml", "sweep.h5", "sweep.h5.tasks"]
    counts = status(dcsweep, tmp_path / "sweep.h5")
    assert (counts["remaining"], counts["failed"], counts["running"]) == (2, 0, False)


@pytest.mark.parametrize("variable, ahead", [("DCSWEEP_END_TIME", 1), ("SLURM_JOB_END_TIME", 6)])
def test_a_sweep_stops_before_its_job_ends(dcsweep, tmp_path, variable, ahead):
    done = dcsweep("run", endless_job(tmp_path), env={variable: time.time() + ahead}, status=75)
    assert "Stopped by the clock" in done.stdout and "dcsweep run" in done.stdout


def test_a_worker_that_cannot_stop_does_not_hold_up_the_sweep(dcsweep, tmp_path):
    with running(dcsweep, endless_job(tmp_path), "-j", 2) as sweep:
        os.kill(children(sweep.pid)[0], signal.SIGSTOP)
        sweep.terminate()
        assert sweep.wait(timeout=30) == 75
    assert not (tmp_path / "sweep.h5.lock").exists()


def test_a_task_longer_than_any_run_finishes_as_if_unbroken(dcsweep, tmp_path):
    """Between runs the folder moves, and the number of workers changes."""
    folder = tmp_path / "0"
    job = write_job(folder, dict(family="qap", files=["q.dat"]), variants=["DCA-FW", "DCA-BPCG"],
                    tolerance=1e-300, max_outer=15, max_inner=2000)
    dcsweep("generate", "qap", 26, "--seed", 1, "-o", folder / "q.dat")
    dcsweep("run", job, "--store", folder / "unbroken.h5")
    unbroken = rows(folder / "unbroken.h5")
    allowance = max(row["cpu_seconds"] for row in unbroken.values()) / 4

    stops, words = 0, ["none"]
    assert dcsweep("status", folder / "sweep.h5", "--progress").stdout == "none\n"
    while dcsweep("run", folder / "job.toml", "--stop-after", allowance * 1.2**stops,
                  *[[], ["-j", 2]][stops % 2], status=None).returncode == 75:
        stops += 1
        words.append(status(dcsweep, folder / "sweep.h5")["progress"])
        folder = folder.rename(tmp_path / str(stops))
    assert stops >= 2 and len(set(words)) >= 3
    assert answers(folder / "sweep.h5") == answers(folder / "unbroken.h5")
    for task, row in rows(folder / "sweep.h5").items():
        assert row["cpu_seconds"] > 0.5 * unbroken[task]["cpu_seconds"]
    assert listing(folder) == ["job.toml", "q.dat", "sweep.h5", "unbroken.h5"]
    dcsweep("verify", folder / "sweep.h5")


def test_time_adds_up_over_runs_and_counts_against_the_limit(dcsweep, tmp_path):
    job = write_job(tmp_path, dict(family="qap", sizes=[30]), variants=["DCA-FW"],
                    tolerance=1e-300, max_outer=10**6, time_limit=0.6)
    statuses = []
    while 0 not in statuses:
        assert len(statuses) < 40
        statuses.append(dcsweep("run", job, "--stop-after", 0.35, status=None).returncode)
    assert set(statuses) == {75, 0}
    [row] = rows(tmp_path / "sweep.h5").values()
    assert row["status"] == "time_limit" and row["seconds"] >= 0.6


def test_a_run_that_does_nothing_leaves_the_progress_word(dcsweep, tmp_path):
    job = endless_job(tmp_path)
    with running(dcsweep, job):
        pass
    before = dcsweep("status", tmp_path / "sweep.h5", "--progress").stdout
    dcsweep("run", job, env={"DCSWEEP_END_TIME": 1}, status=75)
    assert dcsweep("status", tmp_path / "sweep.h5", "--progress").stdout == before != "none\n"


def test_a_damaged_checkpoint_is_reported_and_its_task_starts_again(dcsweep, tmp_path):
    job = endless_job(tmp_path, seeds=1)
    with running(dcsweep, job):
        pass
    [(name, data)] = checkpoints(tmp_path).items()
    (tmp_path / "sweep.h5.tasks" / name).write_bytes(data[:-1])
    assert f"{name} is damaged" in dcsweep("run", job, "--stop-after", 1, status=75).stderr


def test_rerun_replaces_the_chosen_rows_and_no_others(dcsweep, tmp_path):
    job, store = small_job(tmp_path), tmp_path / "sweep.h5"
    dcsweep("run", job)
    before, right = exact(rows(store)), answers(store)
    done = dcsweep("run", job, "--rerun", "n=5,variant=*bpcg*", "--rerun", "seed=1,n=12")
    assert "5 tasks ran: 12 done" in done.stdout
    changed = [row for task, row in exact(rows(store)).items() if row != before[task]]
    assert sorted(row["n"] for row in changed) == ["12", "12", "5", "5", "5"]
    assert answers(store) == right
    assert "matches no task" in dcsweep("run", job, "--rerun", "nug12", status=2).stderr


def test_an_interrupted_rerun_keeps_the_old_rows_and_a_plain_run_ends_it(dcsweep, tmp_path):
    job, store = small_job(tmp_path), tmp_path / "sweep.h5"
    dcsweep("run", job)
    before = exact(rows(store))
    dcsweep("run", job, "--rerun", "n=5", env={"DCSWEEP_END_TIME": 1}, status=75)
    assert exact(rows(store)) == before and status(dcsweep, store)["remaining"] == 6
    assert "6 tasks ran" in dcsweep("run", job).stdout


def test_rerun_drops_the_checkpoints_of_its_tasks(dcsweep, tmp_path):
    job = endless_job(tmp_path)
    with running(dcsweep, job, "-j", 2, checkpoints=2):
        pass
    dcsweep("run", job, "--rerun", "seed=1", env={"DCSWEEP_END_TIME": 1}, status=75)
    assert len(checkpoints(tmp_path)) == 1


def test_a_changed_instance_file_makes_new_tasks_and_keeps_the_old_rows(dcsweep, tmp_path):
    job = write_job(tmp_path, dict(family="qap", files=["q.dat"]), max_outer=3, max_inner=50)
    for seed in 1, 2:
        dcsweep("generate", "qap", 6, "--seed", seed, "-o", tmp_path / "q.dat")
        assert "2 tasks ran" in dcsweep("run", job).stdout
    assert len(rows(tmp_path / "sweep.h5")) == 4


def test_a_store_of_format_1_opens_whole_and_takes_more_rows(dcsweep, root, tmp_path):
    """The sample is a store and a journal as the first release wrote them. Never write it again."""
    shutil.unpack_archive(root / "tests" / "store" / "format-1.tar.gz", tmp_path)
    job, store = tmp_path / "job.toml", tmp_path / "sweep.h5"
    with h5py.File(store) as file:
        assert file.attrs["format_version"] == 1
    old = exact(rows(store))
    counts = status(dcsweep, store)
    assert (len(old), counts["done"], counts["remaining"]) == (6, 12, 0)
    assert "12 right" in dcsweep("verify", store).stdout
    dcsweep("report", store, "-o", tmp_path / "report")
    assert "0 tasks ran" in dcsweep("run", job).stdout
    job.write_text(job.read_text().replace("seeds = 2", "seeds = 3"))
    assert "6 tasks ran" in dcsweep("run", job).stdout
    now = exact(rows(store))
    assert all(row.items() <= now[task].items() for task, row in old.items()) and len(now) == 18
