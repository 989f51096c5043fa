"""What a row says of its task is data, whatever characters the names and values hold."""

import subprocess

import pytest
from python_package import ds
from sweeps import rows, status, write_job
from test_report_pooling import Report, write_qap

WORDS = ["1,1", "1,1000", "a b", "k=2", "50%20", "(x)", "é@v2"]
PLUGIN = f"""import numpy as np, dcsweep

@dcsweep.region(name="my simplex", parameters={{"label": "a, b=c"}})
def corners(n, label):
    return lambda direction: 1.0 * (np.arange(n) == direction.argmin())

@dcsweep.family(name="robust fit", parameters={{"loss": "none"}})
def fit(size, seed, loss):
    # For every other word the optimum is a vertex, which one step reaches.
    linear = 100 * ({WORDS}.index(loss) % 2) * np.arange(size)
    weights = np.random.default_rng(seed).random(size)
    return dcsweep.Problem(dcsweep.Quadratic(np.diag(weights), linear))

@dcsweep.family
def split(path, seed):
    return dcsweep.Problem(dcsweep.Quadratic(None, np.loadtxt(path) + seed))

@dcsweep.family
def split_with_default(path, seed=0):
    return split(path, seed)

@dcsweep.method
def broken(iterate):
    raise ValueError("no step")

@dcsweep.method
def talkative(iterate):
    print("a step")
    iterate.move_to(iterate.vertex(iterate.gradient))
"""


def plugin_job(folder, *sets, **settings):
    job = write_job(folder, *sets, **settings)
    job.write_text('plugins = ["mine.py"]\n' + job.read_text())
    (folder / "mine.py").write_text(PLUGIN)
    return job


@pytest.fixture(scope="module")
def grid(dcsweep, tmp_path_factory):
    job = plugin_job(tmp_path_factory.mktemp("grid"), {
        "name": "fit", "family": "robust fit", "sizes": 4, "seeds": 2, "region": "my simplex",
        "parameters.loss": WORDS}, variants=["FW", "BPCG"], max_outer=2)
    dcsweep("run", job)
    return job.with_name("sweep.h5")


def test_every_word_is_a_point_of_the_grid(dcsweep, grid):
    report = Report(dcsweep, grid)
    assert "older" not in report.warnings and "kept apart as" not in report.warnings
    assert sorted(report["tables/fit"].loss) == sorted(WORDS * 2)
    assert f"{4 * len(WORDS)} right" in dcsweep("verify", grid).stdout


@pytest.mark.parametrize("word", WORDS)
def test_filters_choose_by_any_word(dcsweep, grid, word):
    assert list(Report(dcsweep, grid, "--where", f"loss={word}")["runs"].loss) == [word] * 4
    listed = dcsweep("run", grid.with_name("job.toml"), "--dry-run", "--rerun",
                     f"loss={word},seed=1").stdout
    assert "Would run 2 of" in listed


def test_the_profile_of_all_problems_holds_the_whole_grid(dcsweep, grid):
    report, runs = Report(dcsweep, grid), ds.load(grid)
    shares = (runs.status == "converged").groupby(runs.variant).mean()
    assert 0 < shares.min() < 1
    ends = report["profiles/all-iterations"].groupby("variant").fraction.max()
    assert dict(ends) == pytest.approx(dict(shares))
    figure = (report.folder / "profiles/all-iterations.gp").read_text()
    assert f"{2 * len(WORDS)} problems" in figure
    for script in report.folder.rglob("*.gp"):
        assert " problem" in script.read_text(), script


@pytest.mark.parametrize("family", ["split", "split_with_default"])
def test_a_family_that_reads_a_file_gets_each_seed(dcsweep, tmp_path, family):
    (tmp_path / "costs.txt").write_text("3 1 2")
    dcsweep("run", plugin_job(tmp_path, {"family": family, "files": ["costs.txt"], "seeds": 3},
                              variants=["FW"]))
    store = tmp_path / "sweep.h5"
    assert {row["seed"]: row["objective"] for row in rows(store).values()} == {1: 2, 2: 3, 3: 4}
    assert "3 right" in dcsweep("verify", store).stdout
    assert list(Report(dcsweep, store)[f"tables/{family}"].runs) == [3]


def test_a_default_seed_serves_a_job_without_seeds(dcsweep, tmp_path):
    (tmp_path / "costs.txt").write_text("3 1 2")
    dcsweep("run", plugin_job(tmp_path, {"family": "split_with_default", "files": ["costs.txt"]},
                              variants=["FW"]))
    assert [row["objective"] for row in rows(tmp_path / "sweep.h5").values()] == [1]


def test_another_solvers_figures_are_marked_and_held_to_a_bound(dcsweep, tmp_path):
    write_qap(tmp_path / "a.dat", 1)
    dcsweep("run", write_job(tmp_path, {"family": "qap", "files": ["a.dat"]}))
    (tmp_path / "theirs.csv").write_text("instance,variant,seconds,value\na,Tabu,0.5,-5\n")
    report = Report(dcsweep, tmp_path / "sweep.h5", tmp_path / "theirs.csv")
    assert "line 2: the value -5 of 'Tabu' on 'a' is impossible" in report.warnings
    shown = [path for path in report.folder.rglob("*.*") if "Tabu" in path.read_text()]
    assert {path.suffix for path in shown} == {".csv", ".md", ".tex", ".gp", ".html"}
    assert not [path for path in shown if "unchecked" not in path.read_text()]


def head(dcsweep, folder, variant, lines):
    """What `dcsweep run | head` shows."""
    job = plugin_job(folder, {"family": "quadratic", "sizes": 3, "seeds": 40}, variants=[variant])
    with subprocess.Popen(dcsweep.command("run", job, "-j", 2), stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as sweep:
        seen = [sweep.stdout.readline() for _ in range(lines)]
        sweep.stdout.close()
    return "".join(seen)


@pytest.mark.parametrize("lines", [2, 5])
def test_a_failure_that_was_printed_is_stored_although_the_reader_leaves(dcsweep, tmp_path, lines):
    printed = head(dcsweep, tmp_path, "broken", lines).count("no step")
    assert 0 < printed <= status(dcsweep, tmp_path / "sweep.h5")["failed"]


def test_a_task_that_prints_does_not_fail_when_the_reader_leaves(dcsweep, tmp_path):
    assert "a step" in head(dcsweep, tmp_path, "talkative", 3)
    assert status(dcsweep, tmp_path / "sweep.h5")["done"] == 40
