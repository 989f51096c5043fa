"""Grids and several starts, from the job to the store."""

import json
import math
import signal

import h5py
import pandas
import pytest
from sweeps import answers, exact, rows, running


def write(folder, text, variants='"DCA-BPCG-WS-ES"'):
    job = folder / "job.toml"
    job.write_text(f'store = "sweep.h5"\nvariants = [{variants}]\n[[instances]]\n{text}\n')
    return job


def frame(store):
    with h5py.File(store) as f:
        return pandas.DataFrame({k: v.asstr()[:] if v.dtype.kind == "S" else v[:]
                                 for k, v in f["runs"].items()})


def improvements(store):
    with h5py.File(store) as f:
        ends = f["improvements/offsets"][:]
        table = pandas.DataFrame({k: v[:] for k, v in f["improvements"].items() if k != "offsets"})
    return [table[a:b] for a, b in zip(ends, ends[1:])]


HARD = 'family = "hard"\nsizes = 12\nseeds = 2\n'


def test_widening_a_sweep_runs_only_its_new_points_and_labels_the_old(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    dcsweep("run", write(tmp_path, HARD + "region.k = 5"))
    before = exact(rows(store), without={"grid_point"})
    assert "k" not in frame(store)
    job = write(tmp_path, HARD + "region.k = [2, 5]\nlimits.tolerance = [1e-3, 1e-6]\n"
                                 '[[instances]]\nfamily = "quadratic"\nsizes = 5')
    assert "hard-12 k=2 tolerance=0.001: DCA" in dcsweep("run", job, "--dry-run").stdout
    assert " 7 tasks ran" in dcsweep("run", job).stdout
    assert all(row.items() <= exact(rows(store))[task].items() for task, row in before.items())
    runs = frame(store)
    assert runs.groupby(["k", "tolerance"]).size().to_dict() == {
        (k, tolerance): 2 for k in (2, 5) for tolerance in (1e-3, 1e-6)}
    assert (runs.k.isna() == (runs.family == "quadratic")).all()
    for row in rows(store).values():
        assert math.isnan(row["k"]) or sum(map(abs, row["point"])) <= 10 * row["k"] + 1e-9
    assert "Updating" not in dcsweep("run", job).stderr
    assert "9 right" in dcsweep("verify", store).stdout


@pytest.mark.parametrize("choice, count", [
    ("k=2", 8), ("k=2.0,tolerance=1e-3", 4), ("theta=0.5", 12), ("start-seed=2", 12),
    ("region=box", 8), ("region_k=3", 8)])
def test_rerun_chooses_by_any_swept_value(dcsweep, tmp_path, choice, count):
    job = write(tmp_path, 'family = "hard"\nsizes = 12\nstart_seeds = 2\n'
                'region = [{k = [2, 3]}, "box"]\nlimits = {tolerance = [1e-3, 1], max_outer = 2}',
                variants='{variant = "DCA-BPCG-ES", theta = [0.5, 2]}')
    dcsweep("run", job)
    assert set(frame(tmp_path / "sweep.h5").theta) == {0.5, 2}
    assert f"Would run {count} of 24" in dcsweep("run", job, "--dry-run", "--rerun", choice).stdout
    assert "did you mean 'theta'" in dcsweep("run", job, "--rerun", "thetta=2", status=2).stderr


def test_start_seeds_vary_the_start_and_not_the_instance(dcsweep, tmp_path):
    dcsweep("run", write(tmp_path, 'family = "qap"\nsizes = 9\nseeds = [4]\nstart_seeds = 5\n'
                                   "limits.max_outer = 0"))
    dcsweep("generate", "qap", 9, "--seed", 4, "-o", tmp_path / "q.dat")
    found = rows(tmp_path / "sweep.h5").values()
    assert len({tuple(row["point"]) for row in found}) == 5
    for row in found:
        alone = json.loads(dcsweep("solve", tmp_path / "q.dat", "--start-seed", row["start_seed"],
                                   "--max-outer", 0, "--json").stdout)
        assert (alone["value"], alone["solution"]) == (row["value"], row["polished"])


def test_a_search_in_a_sweep_is_the_one_that_solve_makes(dcsweep, tmp_path):
    dcsweep("generate", "qap", 14, "-o", tmp_path / "q.dat")
    dcsweep("run", write(tmp_path, 'family = "qap"\nfiles = "q.dat"\nlimits.starts = [1, 40]',
                         variants='"auto"'))
    store = tmp_path / "sweep.h5"
    runs = frame(store)
    one, best = (runs[runs.starts == starts].iloc[0] for starts in (1, 40))
    alone = json.loads(dcsweep("solve", tmp_path / "q.dat", "--starts", 40, "--json").stdout)
    assert (alone["task_id"], alone["value"], 40) == (best.task_id, best.value, best.starts_made)
    steps = improvements(store)[best.name]
    assert list(steps.value)[0] == one.value > best.value == list(steps.value)[-1]
    assert steps.start.is_monotonic_increasing and (steps.value.diff()[1:] < 0).all()
    assert improvements(store)[one.name].empty
    assert "2 right" in dcsweep("verify", store).stdout


def test_a_budget_alone_ends_a_search_and_two_such_rows_do_not_conflict(dcsweep, tmp_path):
    job = write(tmp_path, HARD + 'limits.budget = "0.2s"')
    dcsweep("run", job)
    dcsweep("run", job, "--store", tmp_path / "again.h5")
    runs = frame(tmp_path / "sweep.h5")
    assert (runs.starts == 0).all() and (runs.budget == 0.2).all() and (runs.starts_made > 1).all()
    dcsweep("merge", tmp_path / "sweep.h5", tmp_path / "again.h5", "-o", tmp_path / "all.h5")
    assert "2 right" in dcsweep("verify", tmp_path / "all.h5").stdout


def test_an_interrupted_search_ends_as_an_unbroken_one(dcsweep, tmp_path):
    job = write(tmp_path, 'family = "qap"\nsizes = 30\nlimits.starts = 3000', variants='"auto"')
    with running(dcsweep, job) as process:
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 75
    dcsweep("run", job)
    dcsweep("run", job, "--store", tmp_path / "unbroken.h5")
    assert answers(tmp_path / "sweep.h5") == answers(tmp_path / "unbroken.h5")


@pytest.mark.parametrize("column", ["value", "rounded_value"])
def test_verify_finds_a_wrong_value_in_any_family(dcsweep, tmp_path, column):
    dcsweep("run", write(tmp_path, HARD + '[[instances]]\nfamily = "qap"\nsizes = 6'))
    with h5py.File(tmp_path / "sweep.h5", "r+") as file:
        file["runs"][column][:] -= 1
    said = dcsweep("verify", tmp_path / "sweep.h5", status=1).stdout
    assert said.count(f": {column} is") == 3 and "3 wrong" in said
