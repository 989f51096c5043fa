"""`dcsweep report` on real sweeps, against a separate NumPy calculation."""

import html
import re
import shutil
import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import stats

METRICS = ["iterations", "seconds", "lmo_calls"]
VARIANTS = ["DCA-FW", "DCA-FW-ES", "DCA-BPCG-WS-ES"]
JOB = f"""
variants = {VARIANTS}
limits = {{ max_outer = 25, max_inner = 200 }}
[[instances]]
name = "vec"
family = "quadratic"
sizes = [8, 30]
seeds = 15
[[instances]]
family = "qap"
files = ["*.dat"]
seeds = 3
"""


def sweep(dcsweep, folder, job):
    (folder / "job.toml").write_text('store = "sweep.h5"\n' + job)
    dcsweep("run", folder / "job.toml")
    return folder / "sweep.h5"


def read_runs(store):
    with h5py.File(store) as file:
        runs = pd.DataFrame({key: column.asstr()[:] if column.dtype.kind == "S" else column[:]
                             for key, column in file["runs"].items()})
    return runs.assign(solved=runs.status == "converged")


def read_csv(path):
    return pd.read_csv(path, float_precision="round_trip")


def wide(runs, column):
    return runs.pivot(index=["instance", "seed"], columns="variant", values=column)


def assert_means(path, runs, shift=None):
    table = read_csv(path)
    assert list(table.columns[:7]) == ["n", "runs", "variant", *METRICS, "solved"]
    groups = runs.groupby(["n", "variant"])
    assert len(table) == len(groups)
    for row in table.itertuples():
        group = groups.get_group((row.n, row.variant))
        assert (row.runs, row.solved) == (len(group), group.solved.sum())
        for metric in METRICS:
            own = shift or (row.time_shift if metric == "seconds" else 1)
            expected = stats.gmean(group[metric] + own) - own
            assert getattr(row, metric) == pytest.approx(expected, rel=1e-12, abs=1e-13)


def assert_profile(path, runs, metric):
    costs = wide(runs, metric).where(wide(runs, "solved"))
    ratios = costs.div(costs.min(axis=1), axis=0)
    profile = read_csv(path)
    assert set(profile.variant) == set(ratios.columns)
    for variant, steps in profile.groupby("variant"):
        assert list(steps.ratio) == sorted({1.0, *ratios[variant].dropna()})
        assert list(steps.fraction) == [(ratios[variant] <= r).mean() for r in steps.ratio]


@pytest.fixture(scope="module")
def store(dcsweep, tmp_path_factory):
    """Alone in its folder: the job and the instance files are gone."""
    folder = tmp_path_factory.mktemp("job")
    random = np.random.default_rng(1)
    for name, n, scale in [("abc5", 5, 1), ("abc7", 7, 1), ("zero6", 6, 0)]:
        a, b = random.integers(0, 9, (2, n, n))
        np.savetxt(folder / f"{name}.dat", [*a * scale, *b], "%d", header=str(n), comments="")
        identity = " ".join(map(str, range(1, n + 1)))
        (folder / f"{name}.sln").write_text(f"{n} {(a * scale * b).sum()}\n{identity}\n")
    alone = tmp_path_factory.mktemp("laptop") / "copy.h5"
    shutil.move(sweep(dcsweep, folder, JOB), alone)
    shutil.rmtree(folder)
    return alone


@pytest.fixture(scope="module")
def runs(store):
    runs = read_runs(store)
    assert 0.2 < runs.solved.mean() < 0.9
    return runs


@pytest.fixture(scope="module")
def report(dcsweep, store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    done = dcsweep("report", store, "-o", folder, "--baseline", "dca-fw-es", "--plot", "abc7:2")
    assert "DCA-BPCG-WS-ES" in done.stdout and "warning" not in done.stderr
    return folder


@pytest.fixture
def undrawn(dcsweep, tmp_path):
    """Reports into tmp_path without gnuplot, which is quicker."""
    def run(*arguments, **options):
        return dcsweep("report", *arguments, "-o", tmp_path, env={"PATH": "/none"}, **options)
    return run


def test_means_agree_with_numpy(report, runs):
    assert_means(report / "tables/vec.csv", runs[runs.set == "vec"])
    assert_means(report / "tables/all.csv", runs)


@pytest.mark.parametrize("metric", METRICS)
def test_profiles_agree_with_numpy(report, runs, metric):
    assert_profile(report / f"profiles/vec-{metric}.csv", runs[runs.set == "vec"], metric)
    assert_profile(report / f"profiles/all-{metric}.csv", runs, metric)
    assert_profile(report / f"profiles/all-{metric}-modified.csv", runs.assign(solved=True), metric)
    assert (report / f"profiles/vec-{metric}.pdf").read_bytes().startswith(b"%PDF")


def test_speedups_agree_with_scipy(report, runs):
    table = read_csv(report / "speedup/all.csv").set_index(["variant", "metric"])
    row = table.loc["DCA-BPCG-WS-ES", "lmo_calls"]
    calls, solved = wide(runs, "lmo_calls"), wide(runs, "solved")
    logs = np.log(calls["DCA-FW-ES"] / calls["DCA-BPCG-WS-ES"])
    both = logs[solved["DCA-FW-ES"] & solved["DCA-BPCG-WS-ES"]]
    assert (row.baseline, row.pairs, row.all_pairs) == ("DCA-FW-ES", len(both), len(logs))
    assert [row.speedup, row.all_speedup] == pytest.approx(np.exp([both.mean(), logs.mean()]))
    unseen = np.clip(2 * np.ptp(np.log(calls[VARIANTS[1:]].values), axis=0).max(), 0.3, 2.5)
    error = np.sqrt((logs.var() + unseen**2 / (len(logs) - 1)) / len(logs))
    assert np.log([row.all_low, row.all_high]) == pytest.approx(
        stats.t.interval(0.95, len(logs) - 1, logs.mean(), error))


def test_quality_agrees_with_numpy(report, runs):
    objective = wide(runs, "objective")
    best = objective.min(axis=1)
    excess = objective.sub(best, axis=0).div(best.abs(), axis=0).fillna(0)[VARIANTS]
    table = read_csv(report / "quality/all-objective.csv")
    assert list(table.best) == list((excess <= 1e-6).sum())
    assert list(table.mean_excess) == pytest.approx(list(excess.mean()))
    assert list(table.median_excess) == pytest.approx(list(excess.median()))

    qaps = runs[runs.instance.str.startswith("abc")]
    qaps = qaps.assign(gap=100 * (qaps.qap_cost / qaps.best_known - 1))
    instances = read_csv(report / "quality/qap-qap-instances.csv")
    instances = instances.set_index(["instance", "variant"])
    for key, gap in qaps.groupby(["instance", "variant"]).gap.mean().items():
        assert instances.gap_percent[key] == pytest.approx(gap)
    assert list(instances.gap_percent["zero6"]) == [0, 0, 0]
    families = read_csv(report / "quality/qap-qap-families.csv").set_index(["family", "variant"])
    for variant, gap in qaps.groupby("variant").gap.median().items():
        assert families.median_gap_percent["abc", variant] == pytest.approx(gap)


def test_runs_csv_holds_the_store_at_full_precision(report, runs):
    listed = read_csv(report / "runs.csv")
    for column in ["task_id", "variant", "seed", "status", "objective", "solved", *METRICS]:
        assert list(listed[column]) == list(runs[column])


def test_convergence_data_ends_at_each_runs_totals(report, runs):
    traces = read_csv(report / "convergence/qap-abc7-seed2.csv").groupby("variant")
    for run in runs[(runs.instance == "abc7") & (runs.seed == 2)].itertuples():
        trace = traces.get_group(run.variant)
        assert (len(trace), trace.subproblem_lmo_calls.sum()) == (run.iterations, run.lmo_calls)
    assert len(list(report.glob("convergence/*.svg"))) == 3


def test_the_page_links_to_every_figure_and_to_nothing_outside(report):
    page = (report / "index.html").read_text()
    links = set(re.findall(r'<a href="([^"#]+)"', page))
    assert all((report / link).is_file() for link in links)
    assert links >= {str(path.relative_to(report)) for path in report.glob("*/*.pdf")}
    assert not re.search(r'<(script|img|link)[^>]* (src|href)="(?!data:)', page)
    for drawing in report.glob("*/*.svg"):
        assert "DCA-FW-ES" in ElementTree.parse(drawing).getroot().itertext()
    assert html.escape('name = "vec"') in page


def test_filters_recompute_the_profiles(undrawn, store, runs, tmp_path):
    undrawn(store, "--variant", "dca-fw*", "--size", "6-10", "--family", "qap,quadratic",
            "--instance", "abc*", "--instance", "quadratic-8", "--shift", "10")
    kept = runs[runs.instance.isin(["abc7", "quadratic-8"]) & runs.variant.isin(VARIANTS[:2])]
    assert_means(tmp_path / "tables/all.csv", kept, shift=10)
    assert_profile(tmp_path / "profiles/all-lmo_calls.csv", kept, "lmo_calls")
    assert len(read_csv(tmp_path / "runs.csv")) == len(kept)


def test_a_looser_threshold_is_read_from_the_traces(undrawn, store, runs, tmp_path):
    undrawn(store, "--solved-gap", "0.05")
    loose = runs.copy()
    with h5py.File(store) as file:
        traces = {key: column[:] for key, column in file["traces"].items()}
    for row, (begin, end) in enumerate(zip(traces["offsets"], traces["offsets"][1:])):
        below = begin + np.flatnonzero(traces["dc_gap"][begin:end] < 0.05)
        if below.size and (below[0] < end - 1 or not runs.solved[row]):
            loose.loc[row, ["solved", *METRICS]] = (
                True, below[0] - begin + 1, traces["seconds"][below[0]],
                traces["lmo_calls"][below[0]])
    assert loose.solved.sum() > runs.solved.sum()
    assert_means(tmp_path / "tables/all.csv", loose)
    assert_profile(tmp_path / "profiles/all-iterations.csv", loose, "iterations")


def test_without_gnuplot_the_scripts_can_be_run_later(undrawn, store, tmp_path):
    assert "cannot run gnuplot" in undrawn(store, "--set", "vec").stderr
    assert "Not drawn" in (tmp_path / "index.html").read_text()
    assert not list(tmp_path.glob("*/*.svg"))
    subprocess.run(["gnuplot", "vec-seconds.gp"], cwd=tmp_path / "profiles", check=True)
    assert (tmp_path / "profiles/vec-seconds.pdf").stat().st_size > 1000


@pytest.mark.parametrize("arguments, message", [
    (["--variant", "DCA-FV"], "did you mean 'DCA-FW'"),
    (["--size", "1000-"], "from 5 to 30"),
    (["--size", "ten"], "--size"),
    (["--set", "vec", "--family", "qap"], "together"),
    (["--baseline", "DCA-FW", "--variant", "*-ES"], "one of the chosen"),
    (["--plot", "abc7:9"], "that seed"),
    (["--shift", "-1"], "--shift"),
    (["absent.h5"], "absent.h5"),
])
def test_a_bad_choice_is_refused_before_anything_is_written(undrawn, store, tmp_path, arguments,
                                                            message):
    assert message in undrawn(store, *arguments, status=2).stderr
    assert not list(tmp_path.iterdir())


def test_an_empty_store_gives_empty_tables(dcsweep, store, tmp_path):
    empty = shutil.copy(store, tmp_path / "empty.h5")
    with h5py.File(empty, "r+") as file:
        for group in ["runs", "traces", "points", "permutations", "polished_permutations",
                      "rounded_solutions", "solutions", "improvements", "rounded_points",
                      "polished_points", "details", "arrays", "array_values"]:
            for name, column in file[group].items():
                column.resize((int(name == "offsets"),))
    done = dcsweep("report", empty, "-o", tmp_path)
    assert "no runs" in done.stdout and "unfinished" in done.stderr
    assert read_csv(tmp_path / "tables/all.csv").empty


def test_a_running_sweep_is_reported_as_far_as_it_got(dcsweep, undrawn, tmp_path):
    job = 'variants = ["DCA-BPCG-WS-ES"]\n[[instances]]\nfamily = "quadratic"\nsizes = [10]\n'
    store = sweep(dcsweep, tmp_path, job)
    (tmp_path / "job.toml").write_text(f'store = "sweep.h5"\n{job}seeds = 200000\n')
    with subprocess.Popen(dcsweep.command("run", tmp_path / "job.toml")) as running:
        try:
            while running.poll() is None:
                warnings = undrawn(store).stderr
                if read_csv(tmp_path / "tables/all.csv").runs[0] > 1:
                    break
        finally:
            running.terminate()
    assert re.search(r"unfinished: \d+ of 200000 tasks remain", warnings)


def test_names_stay_text(dcsweep, give_up, tmp_path):
    names = ["=1+1", "a_b&c%d", '<b>"$x$"</b>', "`touch ran`", "it's @home \\ {^2}", "é"]
    variants = ", ".join(f"{{variant = 'DCA-FW-ES', theta = {i + 1}, name = '''{name}'''}}"
                         for i, name in enumerate(names))
    store = sweep(dcsweep, tmp_path, f"variants = [{variants}]\n[[instances]]\n"
                  "name = '../`touch ran` <i>'\nfamily = 'quadratic'\nsizes = [4]\n")
    out = tmp_path / "out"
    assert "warning" not in dcsweep("report", store, "-o", out, cwd=tmp_path).stderr
    assert not list(tmp_path.rglob("ran"))
    assert set(read_csv(out / "tables/touch_ran_i.csv").variant) == {"'=1+1", *names[1:]}
    for drawing in out.glob("[!a]*/*.svg"):
        assert set(names) <= set(ElementTree.parse(drawing).getroot().itertext())
    page = (out / "index.html").read_text()
    assert "ran` <i>" not in page and all(name in html.unescape(page) for name in names)

    if not shutil.which("pdflatex"):
        give_up("all passed but compiling the tables, which needs pdflatex")
    inputs = "\n\n".join(f"\\input{{{path}}}" for path in out.glob("*/all*.tex"))
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
        f"{inputs}\n\\end{{document}}\n")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"],
                   cwd=tmp_path, check=True)
