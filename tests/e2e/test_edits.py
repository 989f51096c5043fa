"""After an edit to a plug-in, the report and `load` show the code as it now stands, or say why."""

import shutil
import signal

import numpy as np
import pytest
from python_package import ds
from sweeps import answers, rows, running
from test_report_pooling import Report
from test_second_release import unpack

PLUGIN = """import os, time
import numpy as np
import dcsweep

RATE = 1e-6

@dcsweep.family(region="box")
def bowl(size, seed):
    target = np.random.default_rng(seed).random(size)
    return dcsweep.Problem(dcsweep.Quadratic(np.eye(size), -target), start=np.zeros(size))

@dcsweep.metric(version=1)
def total(x):
    return 1 * x.sum()

@dcsweep.method(projects=True, version=1)
def descent(iterate, boost=1.0):
    time.sleep(float(os.environ.get("PAUSE", 0)))
    iterate.move_to(iterate.project(iterate.x - boost * RATE * iterate.gradient))
"""
JOB = """plugins = ["mine.py"]
store = "sweep.h5"
variants = ["PG", "descent"]
limits = { max_outer = 100 }
[[instances]]
family = "bowl"
sizes = 4
seeds = 3
"""
MENDED = "RATE = 1e-6", "RATE = 0.5"
NEW_VERSION = "projects=True, version=1", "projects=True, version=2"


def edit(path, *changes):
    text = path.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text)


def write_study(folder):
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "job.toml").write_text(JOB)
    return folder / "job.toml", folder / "mine.py", folder / "sweep.h5"


@pytest.fixture(scope="module")
def first_run(dcsweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("edits")
    dcsweep("run", write_study(folder)[0])
    return folder


@pytest.fixture
def study(first_run, tmp_path):
    """The job, plug-in and store, after a sweep in which `descent` was far too slow."""
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    return write_study(tmp_path)


def solved(report):
    table = report["tables/bowl"]
    return dict(zip(table.variant, table.solved))


@pytest.mark.parametrize("changes", [[MENDED, NEW_VERSION], [("boost=1.0", "boost=5e5")]],
                         ids=["version", "default"])
def test_a_mended_method_replaces_its_rows(dcsweep, study, changes):
    job, plugin, store = study
    assert solved(Report(dcsweep, store)) == {"PG": 3, "DESCENT": 0}
    edit(plugin, *changes)
    assert "has changed" not in dcsweep("run", job).stderr
    report = Report(dcsweep, store)
    assert solved(report) == {"PG": 3, "DESCENT": 3}
    assert "which an edit has replaced" in report.warnings
    with pytest.warns(UserWarning, match="an edit has replaced 3 of them"):
        runs = ds.load(store)
    assert list(runs.status[runs.superseded]) == ["iteration_limit"] * 3
    for run in ds.load(store, last_job=True).itertuples():
        target = np.random.default_rng(run.seed).random(4)
        assert run.objective == pytest.approx(-target @ target / 2)
    assert " 0 wrong" in dcsweep("verify", store).stdout

    plugin.write_text(PLUGIN)
    assert " 0 tasks ran" in dcsweep("run", job).stdout
    assert solved(Report(dcsweep, store)) == {"PG": 3, "DESCENT": 0}


def test_a_mended_metric_replaces_its_rows(dcsweep, study):
    job, plugin, store = study
    edit(plugin, ("metric(version=1)", "metric(version=2)"), ("1 * x.sum()", "2 * x.sum()"))
    dcsweep("run", job)
    table = Report(dcsweep, store)["tables/bowl"]
    sums = [np.random.default_rng(seed).random(4).sum() for seed in (1, 2, 3)]
    assert list(table.total[table.variant == "PG"]) == [pytest.approx(2 * np.mean(sums))]


def test_replaced_runs_never_take_the_file_names_of_current_ones(dcsweep, tmp_path):
    job, plugin, store = write_study(tmp_path)
    edit(job, ("seeds = 3", "seeds = 3\nregion = { upper = [0.25, 0.5] }"))
    edit(plugin, ("@dcsweep.metric(version=1)\n", ""))
    dcsweep("run", job)
    plugin.write_text(PLUGIN)
    dcsweep("run", job)
    names = {path.name for path in Report(dcsweep, store, "--last-job").folder.glob("quality/*.gp")}
    report = Report(dcsweep, store)
    assert "kept apart as 'bowl [upper=0.5 older settings]'" in report.warnings
    assert "bowl_upper_0.5-boxes.gp" in names
    for name in names:
        assert "older settings" not in (report.folder / "quality" / name).read_text()


def test_files_of_an_earlier_report_are_named(dcsweep, study, tmp_path):
    job, _, store = study
    report = ["report", store, "-o", tmp_path / "report", "--last-job"]
    for _ in "first", "again":
        assert "did not write" not in dcsweep(*report, env={"PATH": "/none"}).stderr
    edit(job, ('family = "bowl"', 'name = "dish"\nfamily = "bowl"'))
    dcsweep("run", job)
    assert "such as 'tables/bowl.tex'" in dcsweep(*report, env={"PATH": "/none"}).stderr


def test_an_edit_without_a_version_is_named_until_its_rows_are_run_again(dcsweep, study):
    job, plugin, store = study
    edit(plugin, MENDED)
    edit(job, ("seeds = 3", "seeds = 5"))
    said = dcsweep("run", job).stderr
    assert "the method DESCENT has changed since it made 3 rows" in said
    assert said.count("has changed") == 1
    assert "an earlier text of it made 3 of its 5 runs" in Report(dcsweep, store).warnings
    with pytest.warns(UserWarning, match="DESCENT has changed"):
        ds.load(store)

    assert " 3 tasks ran" in dcsweep("run", job, "--rerun", "text=changed").stdout
    report = Report(dcsweep, store)
    assert solved(report) == {"PG": 5, "DESCENT": 5} and "has changed" not in report.warnings


def test_the_advice_suits_rows_that_the_job_has_dropped(dcsweep, study):
    job, plugin, store = study
    edit(plugin, MENDED)
    edit(job, ("seeds = 3", "seeds = 2"))
    dcsweep("run", job, "--rerun", "text=changed")
    assert "leave those runs out with --last-job" in Report(dcsweep, store).warnings
    assert "has changed" not in Report(dcsweep, store, "--last-job").warnings


@pytest.mark.parametrize("rate, status", [("None", 0), ("0.5", 1)])
def test_a_merge_drops_no_answer_for_that_of_a_later_text(dcsweep, study, tmp_path, rate, status):
    job, plugin, store = study
    before = answers(store)
    edit(plugin, ("1e-6", rate))
    dcsweep("run", job, "--store", tmp_path / "later.h5", status=None)
    said = dcsweep("merge", tmp_path / "later.h5", "-o", store, status=status).stdout
    assert said.count("was edited between the two") == 3 * status
    assert answers(store) == before


def test_a_checkpoint_of_format_2_starts_again_after_a_later_edit(dcsweep, tmp_path):
    job = unpack(tmp_path) / "plugged-killed.toml"
    dcsweep("run", job, env={"DCSWEEP_END_TIME": 1}, status=75)
    edit(tmp_path / "plugin.py", ("2 / (steps + lag)", "1 / (steps + lag)"))
    assert "starts again" in dcsweep("run", job).stderr


def test_verify_does_not_hold_replaced_rows_to_an_edited_text(dcsweep, study):
    job, plugin, store = study
    edit(plugin, ("1 * x.sum()", "2 * x.sum()"))
    edit(job, ("max_outer = 100", "max_outer = 50"))
    dcsweep("run", job)
    assert "6 right, 0 wrong" in dcsweep("verify", store).stdout


def test_an_edit_can_be_accepted_once_and_for_all(dcsweep, study):
    job, plugin, store = study
    before = answers(store)
    edit(plugin, ("boost * RATE", "RATE * boost"))
    assert "descent" in dcsweep("run", job, "--accept", "decent", status=2).stderr.lower()
    assert "has changed" in dcsweep("run", job, "--accept", "bowl").stderr
    for options in ["--accept", "descent"], []:
        assert "has changed" not in dcsweep("run", job, *options).stderr
        assert "has changed" not in Report(dcsweep, store).warnings
    assert answers(store) == before
    edit(plugin, MENDED)
    assert "has changed" in dcsweep("run", job).stderr


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGKILL])
def test_a_task_that_was_begun_before_an_edit_starts_again(dcsweep, tmp_path, number):
    job, plugin, store = write_study(tmp_path)
    edit(plugin, ("RATE = 1e-6", "RATE = 0.001"))
    edit(job, ('"PG", ', ""), ("seeds = 3", "seeds = 1"))
    with running(dcsweep, job, env={"PAUSE": "0.05"}) as sweep:
        sweep.send_signal(number)
        sweep.wait(timeout=30)
    edit(plugin, ("RATE = 0.001", "RATE = 0.003"))
    assert "starts again" in dcsweep("run", job).stderr
    [row] = rows(store).values()
    assert row["point"] == pytest.approx(np.random.default_rng(1).random(4) * (1 - 0.997 ** 100))


def test_a_store_of_format_2_knows_which_rows_a_new_version_replaced(dcsweep, tmp_path):
    """The release ran version 1 of the method with three seeds, and version 2 with two."""
    store = unpack(tmp_path) / "plugged.h5"
    dcsweep("run", tmp_path / "plugged.toml", "--store", tmp_path / "fresh.h5")
    columns = ["variant", "conditions", "iterations", "lmo_calls", "solved", "miss"]

    def means(path):
        return sorted(Report(dcsweep, path)["tables/nearest"][columns].round(9).values.tolist())

    for _ in "as it was written", "upgraded":
        with pytest.warns(UserWarning, match="from earlier jobs"):
            runs = ds.load(store)
        assert (runs.superseded == (~runs.last_job & (runs.variant == "AVERAGING"))).all()
        assert runs.superseded.any()
        assert means(store) == means(tmp_path / "fresh.h5")
        assert " 0 tasks ran" in dcsweep("run", tmp_path / "plugged.toml", "--accept", "all").stdout
    assert "has changed" not in Report(dcsweep, store).warnings
