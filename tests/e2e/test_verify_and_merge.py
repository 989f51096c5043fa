import shutil

import h5py
import pytest
from sweeps import answers, exact, listing, rows, small_job, status, write_job


@pytest.fixture(scope="module")
def finished(dcsweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    dcsweep("generate", "qap", 7, "--seed", 1, "-o", folder / "q.dat")
    dcsweep("generate", "quadratic", 6, "--seed", 1, "-o", folder / "v.h5")
    job = write_job(folder, dict(family="qap", files=["q.dat"]), dict(family="qap", sizes=[6]),
                    dict(family="hard", sizes=[12], seeds=2), dict(family="file", files=["v.h5"]),
                    dict(family="quadratic", sizes=[8]), max_outer=10, max_inner=200)
    job.write_text(job.read_text() + 'region = { name = "l1-ball", radius = 2.5 }\n')
    dcsweep("run", job)
    return folder


@pytest.fixture
def store(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy") / "sweep.h5"


def test_a_moved_folder_verifies(dcsweep, store):
    assert "12 rows: 12 right" in dcsweep("verify", store).stdout


@pytest.mark.parametrize("dataset, change, complaint", [
    ("runs/objective", 1e-3, "objective is"), ("runs/objective", float("nan"), "objective is"),
    ("runs/qap_cost", 1, "qap_cost is"), ("points/values", 1e-4, "infeasible"),
    ("permutations/values", 1, "permutation")])
def test_verify_finds_a_changed_number(dcsweep, store, dataset, change, complaint):
    with h5py.File(store, "r+") as file:
        row = list(file["runs/instance"]).index(b"q")
        group = file[dataset].parent
        file[dataset][group["offsets"][row] if "offsets" in group else row] += change
    found = dcsweep("verify", store, status=1).stdout
    assert f"wrong: row {row} (q, " in found and complaint in found and "11 right, 1 wrong" in found


def test_verify_says_what_it_could_not_check(dcsweep, finished, store):
    (store.parent / "v.h5").unlink()
    dcsweep("generate", "qap", 7, "--seed", 2, "-o", store.parent / "q.dat")
    done = dcsweep("verify", store, status=1)
    assert "0 wrong, 4 not checked" in done.stdout
    assert "q.dat has changed" in done.stderr and "v.h5" in done.stderr
    assert "12 right" in dcsweep("verify", store, "--instances", finished).stdout


def test_merged_stores_serve_as_one(dcsweep, tmp_path):
    for name, seeds in ("a", [1, 2]), ("b", [2, 3]), ("whole", 3):
        dcsweep("run", small_job(tmp_path / name, seeds=seeds), env={"SLURM_JOB_ID": name})
    a, b, merged = tmp_path / "a/sweep.h5", tmp_path / "b/sweep.h5", tmp_path / "all.h5"
    assert "12 rows; 4 repeated" in dcsweep("merge", a, b, "-o", merged).stdout
    assert answers(merged) == answers(tmp_path / "whole/sweep.h5")
    with h5py.File(merged) as file:
        jobs = file["origins/slurm_job"].asstr()[:]
    assert all(jobs[row["origin"]] == "ab"[row["seed"] == 3] for row in rows(merged).values())
    assert status(dcsweep, merged)["done"] == 12
    assert "0 tasks ran" in dcsweep("run", tmp_path / "whole/job.toml", "--store", merged).stdout

    dcsweep("merge", b, "-o", a)
    assert answers(a) == answers(merged) and listing(a.parent) == ["job.toml", "sweep.h5"]


def test_a_merged_store_still_finds_its_instance_files(dcsweep, store, tmp_path):
    dcsweep("merge", store, "-o", tmp_path / "elsewhere.h5")
    assert "12 right" in dcsweep("verify", tmp_path / "elsewhere.h5").stdout


def test_a_conflict_is_reported_and_the_earlier_store_wins(dcsweep, finished, store):
    with h5py.File(store, "r+") as file:
        file["runs/objective"][0] += 1e-3
        task = file["runs/task_id"].asstr()[0]
    merged = store.with_name("all.h5")
    found = dcsweep("merge", store, finished / "sweep.h5", "-o", merged, status=1).stdout
    assert task in found and "11 repeated" in found and "1 conflict" in found
    assert exact(rows(merged)) == exact(rows(store))


def test_a_finished_row_supersedes_a_failed_one(dcsweep, finished, store):
    with h5py.File(store, "r+") as file:
        file["runs/status"][0] = b"failed"
    merged = store.with_name("all.h5")
    assert "1 superseded" in dcsweep("merge", store, finished / "sweep.h5", "-o", merged).stdout
    assert status(dcsweep, merged)["failed"] == 0


def test_merge_never_overwrites_another_kind_of_file(dcsweep, store):
    before = (store.parent / "v.h5").read_bytes()
    dcsweep("merge", store, "-o", store.parent / "v.h5", status=2)
    assert (store.parent / "v.h5").read_bytes() == before
