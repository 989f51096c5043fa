"""Kills, full disks, damage, crashes and rivals."""

import os
import resource
import shutil
import signal

import h5py
import pytest
from sweeps import (answers, endless_job, exact, listing, rows, running, small_job, status,
                    wait_for, workers_of, write_job)

JOURNAL_STEPS = ["journal-created", "journal-written", "journal-synced"]
FOLD_STEPS = ["fold-copied", "fold-filled", "fold-closed", "fold-synced", "fold-renamed"]
# A new store is made like a fold, so a fold's steps come twice; the second has the results.
FAULTS = ([f"{step}:1" for step in [*JOURNAL_STEPS, *FOLD_STEPS, "fold-removed"]]
          + [f"{step}:2" for step in FOLD_STEPS])


@pytest.fixture(scope="module")
def unbroken(dcsweep, tmp_path_factory):
    job = small_job(tmp_path_factory.mktemp("unbroken"))
    dcsweep("run", job)
    return answers(job.with_name("sweep.h5"))


def leave_journal(dcsweep, job):
    """All results are in the journal, and none in the HDF5 file."""
    for _ in range(10):
        dcsweep("run", job, env={"DCSWEEP_FAULT": "fold-copied:2"}, status=-signal.SIGKILL)
        if status(dcsweep, job.with_name("sweep.h5"))["remaining"] == 0:
            break
        # A disk that stalls for a second brings the fold before the last result.
        for path in job.parent.glob("sweep.h5*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    [journal] = job.parent.glob("sweep.h5.journal-*")
    return journal


@pytest.mark.parametrize("full", [False, True], ids=["killed", "full"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_at_any_step_of_saving_loses_nothing(dcsweep, unbroken, tmp_path, fault, full):
    job, store = small_job(tmp_path), tmp_path / "sweep.h5"
    broken = dcsweep("run", job, env={"DCSWEEP_FAULT": fault + ":full" * full},
                     status=1 if full else -signal.SIGKILL)
    assert not full or "No space left on device" in broken.stderr and "make room" in broken.stderr
    done = 0
    if store.exists():
        assert answers(store).items() <= unbroken.items()
        done = status(dcsweep, store)["done"]
    assert f"in which {12 - done} task" in dcsweep("run", job).stdout
    assert answers(store) == unbroken
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


@pytest.mark.parametrize("fault", ["checkpoint-begun:3", "checkpoint-synced:3",
                                   "checkpoint-renamed:3", "checkpoint-begun:3:full"])
def test_a_fault_while_checkpointing_costs_no_task(dcsweep, tmp_path, fault):
    job = write_job(tmp_path, dict(family="qap", sizes=[20]), variants=["DCA-FW"],
                    tolerance=1e-300, max_outer=10, max_inner=2000)
    dcsweep("run", job, "--store", tmp_path / "unbroken.h5")
    dcsweep("run", job, "--checkpoint-every", 0.002, env={"DCSWEEP_FAULT": fault},
            status=1 if "full" in fault else -signal.SIGKILL)
    assert status(dcsweep, tmp_path / "sweep.h5")["checkpoints"] == 1
    assert "damaged" not in dcsweep("run", job).stderr
    assert answers(tmp_path / "sweep.h5") == answers(tmp_path / "unbroken.h5")
    assert listing(tmp_path) == ["job.toml", "sweep.h5", "unbroken.h5"]


def test_random_kills_lose_nothing(dcsweep, root, tmp_path, monkeypatch):
    monkeypatch.setenv("DCSWEEP", str(dcsweep.path))
    monkeypatch.syspath_prepend(root / "bench")
    from kills import random_kills

    victims, _ = random_kills(kills=10, seed=1, folder=tmp_path)
    assert victims.total() == 10


@pytest.mark.parametrize("room", [50, 3_000, 100_000, 400_000])
def test_writes_that_really_fail_give_a_clear_error(dcsweep, unbroken, tmp_path, room):
    job = small_job(tmp_path)
    done = dcsweep("run", job, "-j", 2, status=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "File too large" in done.stderr and "make room" in done.stderr
    assert "HDF5-DIAG" not in done.stderr
    dcsweep("run", job)
    assert answers(tmp_path / "sweep.h5") == unbroken
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_a_torn_tail_is_dropped(dcsweep, unbroken, tmp_path):
    job = small_job(tmp_path)
    journal = leave_journal(dcsweep, job)
    journal.write_bytes(journal.read_bytes()[:-5])
    assert dcsweep("status", tmp_path / "sweep.h5").stderr == ""
    assert "1 task ran" in dcsweep("run", job).stdout
    assert answers(tmp_path / "sweep.h5") == unbroken
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_damage_in_the_journal_is_reported_kept_and_made_good(dcsweep, unbroken, tmp_path):
    job, store = small_job(tmp_path), tmp_path / "sweep.h5"
    journal = leave_journal(dcsweep, job)
    data = bytearray(journal.read_bytes())
    data[len(data) // 2] ^= 4
    journal.write_bytes(data)
    for done in (dcsweep("status", store), dcsweep("verify", store, status=1), dcsweep("run", job)):
        assert f"{journal} is damaged" in done.stderr
    assert "1 task ran" in done.stdout and answers(store) == unbroken
    assert [path.read_bytes() for path in tmp_path.glob("sweep.h5.damaged-*")] == [data]


def test_a_journal_without_its_store_is_recovered_with_a_warning(dcsweep, unbroken, tmp_path):
    job = small_job(tmp_path)
    leave_journal(dcsweep, job)
    (tmp_path / "sweep.h5").unlink()
    done = dcsweep("run", job)
    assert "to start afresh" in done.stderr and "0 tasks ran" in done.stdout
    assert answers(tmp_path / "sweep.h5") == unbroken


def hit_the_long_task(dcsweep, folder, number, *options, ranks=None):
    """Signals the worker of the job's one long task; gives the job and the exit status."""
    job = write_job(folder, dict(family="quadratic", sizes=[5], seeds=4),
                    dict(family="qap", sizes=[30]), variants=["DCA-FW"])
    job.write_text(job.read_text() + "limits = { tolerance = 1e-300, max_outer = 1e6, "
                   "time_limit = 1.5 }\n")
    with running(dcsweep, job, *options, ranks=ranks) as sweep:
        [worker] = workers_of(sweep) or [sweep.pid]
        resource.prlimit(worker, resource.RLIMIT_CORE, (0, 0))
        os.kill(worker, number)
        return job, sweep.wait(timeout=60)


@pytest.mark.parametrize("options, ranks", [([], None), ([], 2), (["-j", 1], None)])
def test_a_task_that_crashes_fails_and_the_rest_finish(dcsweep, tmp_path, options, ranks):
    job, ending = hit_the_long_task(dcsweep, tmp_path, signal.SIGSEGV, *options, ranks=ranks)
    assert ending not in (0, 75)
    done = dcsweep("run", job, status=1)
    assert "4 done, 1 failed" in done.stdout and "crashed its worker (SIGSEGV)" in done.stderr
    assert ("0 tasks ran" in done.stdout) == bool(options or ranks)
    [failed] = [row for row in rows(tmp_path / "sweep.h5").values() if row["status"] == "failed"]
    assert failed["family"] == "qap" and os.uname().nodename in failed["message"]
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


@pytest.mark.parametrize("options, ranks", [([], 2), (["-j", 1], None)])
def test_one_kill_from_outside_fails_no_task(dcsweep, tmp_path, options, ranks):
    job, ending = hit_the_long_task(dcsweep, tmp_path, signal.SIGKILL, *options, ranks=ranks)
    assert ending == 0
    assert "5 done, 0 failed" in dcsweep("run", job).stdout


def test_a_second_writer_is_told_who_holds_the_store(dcsweep, tmp_path):
    job = endless_job(tmp_path)
    (tmp_path / "link.h5").symlink_to("sweep.h5")
    with running(dcsweep, job, env={"SLURM_JOB_ID": "4711"}) as first:
        for words in (["run", job], ["run", job, "--store", tmp_path / "link.h5"],
                      ["merge", tmp_path / "sweep.h5", "-o", tmp_path / "sweep.h5"]):
            refusal = dcsweep(*words, status=2).stderr
            assert os.uname().nodename in refusal and "Slurm job 4711" in refusal
        assert first.poll() is None


def test_a_dead_holder_on_another_node_is_outwaited(dcsweep, tmp_path):
    lock = tmp_path / "sweep.h5.lock"
    lock.write_text("host=node7\nprocess=1\nslurm_job=12\nmachine=elsewhere\n")
    job = small_job(tmp_path)
    assert "node7" in dcsweep("run", job, "--stop-after", 0.3, status=75).stderr
    os.utime(lock, (0, lock.stat().st_mtime - 19))
    dcsweep("run", job)
    assert listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_an_analyst_with_the_store_open_blocks_nothing_and_keeps_a_whole_file(dcsweep, tmp_path):
    dcsweep("run", small_job(tmp_path))
    with h5py.File(tmp_path / "sweep.h5", "r") as analyst:
        dcsweep("run", small_job(tmp_path, seeds=5))
        assert len(analyst["runs/objective"][:]) == 12
    assert len(rows(tmp_path / "sweep.h5")) == 20


def test_results_reach_the_hdf5_file_while_the_sweep_runs(dcsweep, tmp_path):
    job = endless_job(tmp_path, seeds=1)
    job.write_text(job.read_text() + '[[instances]]\nfamily = "quadratic"\nsizes = [5]\nseeds = 3\n'
                   "limits = { max_outer = 2, max_inner = 10 }\n")
    with running(dcsweep, job, "-j", 2):
        wait_for(lambda: len(rows(tmp_path / "sweep.h5")) == 3)


def write_foreign(store, kind, dcsweep):
    if kind in ("text", "empty"):
        store.write_text("notes\n" if kind == "text" else "")
        return "not a dcsweep store"
    if kind == "other hdf5":
        with h5py.File(store, "w") as file:
            file["data"] = [1, 2]
        return "not a dcsweep store"
    dcsweep("run", small_job(store.parent))
    if kind == "cut":
        store.write_bytes(store.read_bytes()[:5000])
        return "damaged"
    with h5py.File(store, "r+") as file:
        file.attrs["format_version"] += 1
    return "newer release"


@pytest.mark.parametrize("kind", ["text", "empty", "other hdf5", "cut", "newer"])
def test_what_is_no_store_of_ours_is_refused_and_left_untouched(dcsweep, tmp_path, kind):
    store = tmp_path / "sweep.h5"
    complaint = write_foreign(store, kind, dcsweep)
    data, job = store.read_bytes(), small_job(tmp_path, seeds=4)
    for words in (["run", job], ["status", store], ["verify", store],
                  ["merge", store, "-o", tmp_path / "out.h5"]):
        refusal = dcsweep(*words, status=2).stderr
        assert complaint in refusal and refusal.count("\n") == 1
    assert store.read_bytes() == data and listing(tmp_path) == ["job.toml", "sweep.h5"]


def test_a_column_that_an_analyst_added_does_not_unbalance_the_table(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    dcsweep("run", small_job(tmp_path))
    before = exact(rows(store))
    with h5py.File(store, "r+") as file:
        file["runs/mine"] = range(12)
    dcsweep("run", small_job(tmp_path, seeds=4))
    assert before.items() < exact(rows(store)).items()
