"""Sweeps whose families, regions, metrics and methods are in Python files."""

import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
from python_package import ENVIRONMENT, ROOT, ds, python
from sweeps import answers, rows, running, wait_for

PLUGIN = '''import os, time
import numpy as np
import dcsweep

open(os.path.join(os.path.dirname(__file__), "loaded"), "w").close()

@dcsweep.region(parameters={"total": 1.0})
def scaled(dimension, total):
    return lambda direction: total * (np.arange(dimension) == direction.argmin())

@dcsweep.family(region="scaled", parameters={"weight": 0.5}, version=1)
def nearest(size, seed, weight):
    target = np.random.default_rng(seed).random(size)
    def f(x):
        if seed == 13:
            return 1 / 0
        return (x - target) @ (x - target), 2 * (x - target)
    return dcsweep.Problem(f, dcsweep.Quadratic(weight * np.eye(size)), data={"target": target})

@dcsweep.metric
def miss(x, instance):
    return np.abs(x - instance.data["target"]).max()

@dcsweep.method
def averaging(iterate):
    time.sleep(float(os.environ.get("PAUSE", 0)))
    steps = iterate.memory["steps"] = iterate.memory.get("steps", 1) + 1
    iterate.move_to(iterate.x + 2 / steps * (iterate.vertex(iterate.gradient) - iterate.x))
'''


def plugin_job(folder, seeds="2", more=""):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "job.toml").write_text(f"""plugins = ["mine.py"]
        store = "sweep.h5"
        variants = ["DCA-BPCG-WS-ES", "averaging"]
        [[instances]]
        family = "nearest"
        sizes = 5
        seeds = {seeds}
        parameters = {{ weight = [0, 1] }}
        region = {{ total = 2 }}
        {more}""")
    return folder / "job.toml"


@pytest.fixture(scope="module")
def finished(dcsweep, tmp_path_factory):
    job = plugin_job(tmp_path_factory.mktemp("plugin"))
    dcsweep("run", job)
    return job.with_name("sweep.h5")


def test_the_rows_hold_what_numpy_computes_from_their_points(finished, dcsweep):
    runs, stored = ds.load(finished, points=True), rows(finished)
    assert len(runs) == 8 and set(runs.weight) == {0, 1}
    for run in runs.itertuples():
        target = np.random.default_rng(run.seed).random(5)
        assert run.x.sum() == pytest.approx(2) and run.miss == np.abs(run.x - target).max()
        assert run.objective == pytest.approx(
            np.sum((run.x - target) ** 2) - run.weight * run.x @ run.x / 2)
        assert list(run.trace.objective) == stored[run.task_id]["trace"]
    assert "8 right" in dcsweep("verify", finished).stdout


@pytest.mark.parametrize("options, ranks", [(["-j", 2], None), ([], 3)], ids=["-j", "mpirun"])
def test_any_launcher_gives_the_same_rows(finished, dcsweep, tmp_path, options, ranks):
    dcsweep("run", plugin_job(tmp_path), *options, ranks=ranks)
    assert answers(tmp_path / "sweep.h5") == answers(finished)


def test_a_stopped_sweep_resumes_a_methods_memory(finished, dcsweep, tmp_path):
    job = plugin_job(tmp_path)
    with running(dcsweep, job, env={"PAUSE": "0.05"}) as sweep:
        sweep.send_signal(signal.SIGINT)
        assert sweep.wait(timeout=30) == 75
    ds.run(job, quiet=True)
    assert answers(tmp_path / "sweep.h5") == answers(finished)


def test_ctrl_c_stops_run_and_its_child(tmp_path):
    job = plugin_job(tmp_path)
    script = subprocess.Popen(
        [sys.executable, "-c", f"import dcsweep; dcsweep.run({str(job)!r}, checkpoint_every=0.05)"],
        env={**ENVIRONMENT, "PAUSE": "0.1"}, stderr=subprocess.PIPE, text=True)
    wait_for(lambda: list(tmp_path.glob("sweep.h5.tasks/*.checkpoint")))
    script.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in script.communicate(timeout=30)[1]
    assert not (tmp_path / "sweep.h5.lock").exists()


def test_an_exception_fails_its_rows_with_the_users_line(tmp_path):
    with pytest.warns(UserWarning, match="4 of 8 tasks failed"):
        runs = ds.run(plugin_job(tmp_path, seeds="[1, 13]"), quiet=True)
    line = PLUGIN.splitlines().index("            return 1 / 0") + 1
    assert set(runs.seed[runs.status == "failed"]) == {13}
    assert all(f"mine.py, line {line}, in f: ZeroDivisionError" in message
               for message in runs.message[runs.seed == 13])


def test_older_failures_do_not_make_an_aborted_run_look_finished(tmp_path):
    with pytest.warns(UserWarning, match="4 of 4 tasks failed"):
        ds.run(plugin_job(tmp_path, seeds="[13]"), quiet=True)
    job = plugin_job(tmp_path, seeds="[1, 13]")
    (tmp_path / "mine.py").write_text(PLUGIN + "os._exit(1)  # As MPI does when it cannot start.\n")
    with pytest.raises(RuntimeError, match="before its tasks were done"):
        ds.run(job, quiet=True)


def test_a_plugin_that_does_not_load_refuses_the_job(dcsweep, tmp_path):
    job = plugin_job(tmp_path)
    (tmp_path / "mine.py").write_text("\nimport no_such_module\n")
    assert "mine.py, line 2" in dcsweep("run", job, status=2).stderr
    assert "DCSWEEP_PYTHON" in dcsweep("run", job, status=2,
                                       env={"DCSWEEP_PYTHON": tmp_path / "absent"}).stderr
    assert not (tmp_path / "sweep.h5").exists()


def test_no_command_runs_the_text_that_a_store_keeps(dcsweep, tmp_path):
    store = tmp_path / "sweep.h5"
    dcsweep("run", plugin_job(tmp_path, seeds="1"))
    (tmp_path / "loaded").unlink()
    dcsweep("status", store)
    assert "AVERAGING" in dcsweep("report", store, "-o", tmp_path / "report").stdout
    assert len(ds.load(store)) == 4
    (tmp_path / "mine.py").unlink()
    assert "4 not checked" in dcsweep("verify", store, status=1).stdout
    assert not (tmp_path / "loaded").exists()
    stored = subprocess.run(["h5dump", "-d", "/sources/text", store], capture_output=True).stdout
    assert b"def averaging(iterate)" in stored


def test_a_family_reads_files(tmp_path):
    (tmp_path / "costs.txt").write_text("3 1 2")
    (tmp_path / "reader.py").write_text(
        "import dcsweep, numpy\n@dcsweep.family\ndef costs(path, negate=False):\n"
        "    return dcsweep.Problem(dcsweep.Quadratic(None, numpy.loadtxt(path) * (-1) ** negate))")
    runs = ds.run({"plugins": [tmp_path / "reader.py"], "variants": "auto", "instances": [
        {"family": "costs", "files": tmp_path / "*.txt", "parameters": {"negate": [False, True]}}]})
    assert sorted(runs.objective) == [-3, 1]


def test_the_tutorial_runs_as_it_is_printed(dcsweep, tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    plugin, job, commands, script = [part.split("\n", 1)[1] for part in page.split("```")[1::2]]
    for name, text in ("l1_l2.py", plugin), ("l1_l2.toml", job):
        assert text == (ROOT / "examples/python" / name).read_text()
        (tmp_path / name).write_text(text)
    for command in commands.splitlines():
        dcsweep(*command.split()[1:], cwd=tmp_path)
    assert "error" in next(tmp_path.glob("report/against/*weight*.svg")).read_text()
    python("-c", script, cwd=tmp_path)
    runs = ds.load(tmp_path / "l1_l2.h5")
    assert len(runs) == 30 and set(runs.status) == {"converged"}
    error = runs.groupby("weight").error.mean()
    assert error.min() < 0.1 and error[1] > 1


def test_capping_the_loss_completes_a_matrix_despite_outliers(tmp_path):
    shutil.copytree(ROOT / "examples/python", tmp_path, dirs_exist_ok=True)
    runs = ds.run(tmp_path / "completion.toml")
    error = runs[runs.variant == "PDCAE"].groupby("capped").error.mean()
    assert error["true"] < error["false"] / 2
