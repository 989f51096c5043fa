"""The report's parts for a paper: other solvers, plots against parameters, LaTeX and figures."""

import re
import shutil
import subprocess

import h5py
import numpy as np
import pandas as pd
import pytest

from test_report import assert_profile, read_csv, read_runs, sweep
from test_report_pooling import QAP, Report, write_qap

THETAS = [0.1, 1, 10]
JOB = f"""
variants = [{{ variant = ["DCA-FW-ES", "DCA-BPCG-ES"], theta = {THETAS} }}, "auto"]
limits = {{ max_outer = 30, max_inner = 100 }}
[[instances]]
name = "vec"
family = "quadratic"
sizes = [6, 20]
seeds = 5
"""


@pytest.fixture(scope="module")
def store(dcsweep, tmp_path_factory):
    return sweep(dcsweep, tmp_path_factory.mktemp("paper"), JOB)


@pytest.fixture(scope="module")
def runs(store):
    return read_runs(store)


@pytest.fixture
def pdflatex(give_up, tmp_path):
    """Compiles tables into tmp_path/paper.pdf, and gives the log's complaints."""
    if not shutil.which("pdflatex"):
        give_up("needs pdflatex")

    def run(paths, size="10pt"):
        inputs = "\n\n".join(f"\\input{{{path}}}" for path in paths)
        (tmp_path / "paper.tex").write_text(
            f"\\documentclass[{size}]{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n"
            f"{inputs}\n\\end{{document}}\n")
        subprocess.run(["pdflatex", "-interaction=batchmode", "paper.tex"], cwd=tmp_path)
        log = (tmp_path / "paper.log").read_text(errors="replace").splitlines()
        return [line for line in log if line.startswith(("! ", "Overfull", "Missing character"))]
    return run


def assert_band(row, values, share=0.5):
    expected = np.quantile(values, [(1 - share) / 2, 0.5, (1 + share) / 2])
    assert [row.low, row.median, row.high] == pytest.approx(expected, abs=1e-12)


def test_a_grid_of_variants_is_one_curve_each_against_its_parameter(dcsweep, store, runs):
    report = Report(dcsweep, store, "--band", "80")
    table = report["against/vec-theta"].query("measure == 'lmo_calls'")
    assert len(table) == 2 * (2 * len(THETAS) + 1)
    for row in table.itertuples():
        name = row.variant
        if name != "auto" and row.theta != 1:
            name += f"(theta={row.theta:g})"
        own = runs[(runs.variant == name) & (runs.n == int(row.conditions.removeprefix("n=")))]
        assert row.runs == 5 and np.isnan(row.theta) == (name == "auto")
        assert_band(row, own.lmo_calls, 0.8)
    for row in report["against/vec-n"].query("measure == 'value'").itertuples():
        assert_band(row, runs[(runs.variant == row.variant) & (runs.n == row.n)].objective, 0.8)


def test_two_parameters_give_a_heat_map_of_the_chosen_measure(dcsweep, store, runs, tmp_path):
    done = dcsweep("report", store, "-o", tmp_path, "--against", "theta,n", "--axes", "seconds",
                   "--measure", "stationarity", "--variant", "DCA-FW*")
    assert "gnuplot" not in done.stderr
    table = read_csv(tmp_path / "against/vec-theta-n.csv").set_index(["theta", "n"])
    assert len(table) == 6 and set(table.measure) == {"stationarity"}
    own = runs[(runs.variant == "DCA-FW-ES(theta=10)") & (runs.n == 20)]
    assert table["median"][10, 20] == pytest.approx(own.stationarity.median())
    means = read_csv(tmp_path / "tables/vec.csv").set_index(["theta", "n"])
    assert means.stationarity[10, 20] == pytest.approx(own.stationarity.mean())
    for name in ["vec-theta", "vec-n", "vec-theta-n"]:
        assert (tmp_path / f"against/{name}.pdf").read_bytes().startswith(b"%PDF")
    assert [path.name for path in tmp_path.glob("medians/*.svg")] == [
        "vec-quadratic-20-seconds.svg"]


def test_medians_boxes_and_data_profiles_agree_with_numpy(dcsweep, store, runs):
    report = Report(dcsweep, store)
    own = runs[(runs.variant == "DCA-FW-ES") & (runs.n == 20)]
    with h5py.File(store) as file:
        offsets, objective = file["traces/offsets"][:], file["traces/objective"][:]
    traces = [objective[offsets[row]:offsets[row + 1]] for row in own.index]
    medians = report["medians/vec-quadratic-20"].query(
        "variant == 'DCA-FW-ES' and measure == 'progress' and axis == 'iterations'")
    assert len(medians) == own.iterations.max()
    for row in medians.itertuples():
        assert_band(row, [trace[:int(row.at)][-1] - trace.min() for trace in traces])

    box = report["quality/vec-boxes"].set_index(["variant", "measure"]).loc["DCA-FW-ES", "value"]
    assert list(box[["least", "lower_quartile", "median", "upper_quartile", "most"]]) == (
        pytest.approx(np.quantile(own.objective, [0, 0.25, 0.5, 0.75, 1])))

    for variant, steps in report["data-profiles/vec-lmo_calls"].groupby("variant"):
        costs = runs[runs.variant == variant].pipe(lambda r: r.lmo_calls.where(r.solved))
        assert list(steps.fraction) == [(costs <= budget).mean() for budget in steps.budget]
        assert steps.fraction.max() == costs.notna().mean()
    assert set(report["algorithms/vec"].algorithm) == set(runs[runs.variant == "auto"].algorithm)


@pytest.mark.parametrize("form", [{}, {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"},
                                  {"sep": "\t", "encoding": "utf-16"}])
def test_another_solver_enters_where_it_has_the_measure(dcsweep, store, runs, tmp_path, form):
    other = runs[runs.variant == "auto"][["instance", "seed", "objective"]].assign(
        variant="Théta", seconds=[1e-6, 1.125, 0.5, 2, 3] * 2,
        status=["optimal"] * 9 + ["time limit"])
    other["objective"] -= 1
    stray = other.iloc[:2].assign(instance=["quadratic-7", "quadratic-6"], seed=[1, 99])
    pd.concat([other, stray]).rename(columns=str.title).to_csv(
        tmp_path / "other.csv", index=False, **form)
    report = Report(dcsweep, store, tmp_path / "other.csv")
    both = pd.concat([runs, other.assign(solved=other.status == "optimal")])
    assert_profile(report.folder / "profiles/vec-seconds.csv", both, "seconds")
    assert_profile(report.folder / "profiles/vec-iterations.csv", runs, "iterations")
    means = report["overall/vec"].set_index("variant").loc["Théta"]
    assert (means.runs, means.solved) == (10, 9) and np.isnan(means.iterations)
    assert list(report["speedup/vec"].query("variant == 'Théta'").metric) == ["seconds"]
    best = both.loc[:, ["instance", "seed", "variant", "objective"]].sort_values("objective")
    wins = (best.groupby(["instance", "seed"]).variant.first() == "Théta").sum()
    assert report["quality/vec-objective"].set_index("variant").best["Théta"] == wins > 0
    assert list(report["unmatched"].line) == [12, 13]
    for words in ["line 12", "no instance 'quadratic-7'", "seed 99", "come from elsewhere"]:
        assert words in report.warnings


def test_a_row_without_a_seed_fits_every_start_but_not_every_instance(dcsweep, tmp_path):
    for seed, name in enumerate(["a1", "a2"]):
        write_qap(tmp_path / f"{name}.dat", seed)
    store = sweep(dcsweep, tmp_path, f'variants = ["auto"]\n{QAP}seeds = 4\n[[instances]]\n'
                  'family = "quadratic"\nsizes = [5]\nseeds = 2\n')
    (tmp_path / "other.csv").write_text(
        "instance,variant,value,seconds,secs\ndata/A1.dat,auto,400,1,\na2,auto,500,2,\n"
        "a2,auto,1,1,\nquadratic-5,auto,1,1,\n")
    report = Report(dcsweep, store, tmp_path / "other.csv")
    gaps = report["quality/qap-gap-instances"].query("variant == 'auto [other.csv]'")
    assert list(gaps.gap_percent) == pytest.approx(list(100 * ([400, 500] / gaps.best_known - 1)))
    assert report["speedup/qap"][["all_pairs", "all_independent"]].values.tolist() == [[8, 2]]
    for words in ["line 3 of", "add a column 'seed'", "'secs' is ignored"]:
        assert words in report.warnings


@pytest.mark.parametrize("text, arguments, message", [
    ("instance,seconds\nx,1\n", [], "other.csv: expected a header"),
    ("instance,variant,time\nx,y,1\n", [], "line 1 names no measure"),
    ("instance,variant,seconds\nx,y,1 s\n", [], "line 2, column 'seconds'"),
    ("instance,variant,seconds\nx,y,-1\n", [], "below zero"),
    ("instance;variant;seconds\nx;y;1,234\n", [], "do not group thousands"),
    ("instance,variant,seconds,status\nx,y,1,good\n", [], "'good' is no status"),
    (None, ["--against", "teta"], "did you mean 'theta'"),
    (None, ["--measure", "gap_percent"], "none of the chosen"),
    (None, ["--panels", "gap"], "--panels"),
    (None, ["--where", "theta=3"], "--where"),
    (None, ["--band", "0.9"], "percentage"),
    (None, ["--label", "atuo=x"], "did you mean 'auto'"),
    (None, ["--label", "auto=5$"], "never closed"),
    (None, ["--label", "auto=$x_{1$"], "braces"),
    (None, ["--label", "auto=DCA-FW-ES"], "both show as"),
])
def test_bad_files_and_options_are_refused_at_once(dcsweep, store, tmp_path, text, arguments,
                                                   message):
    if text:
        (tmp_path / "other.csv").write_text(text)
        arguments = [tmp_path / "other.csv"]
    assert message in dcsweep("report", store, *arguments, "-o", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("count, size", [(6, "10pt"), (60, "12pt")])
def test_any_number_of_variants_fits_the_page(dcsweep, pdflatex, tmp_path, count, size):
    names = ["W" * 70, "a very long name, " * 5 + "indeed", "θ≤λ ℓ₁ 中中中中中中", "$x_1$ & 5%"]
    variants = ", ".join(
        f"{{variant = 'DCA-BPCG-ES', theta = {i + 1}, name = '{(names + [i] * count)[i]}'}}"
        for i in range(count))
    write_qap(tmp_path / f"{'long_name' * 6}.dat", 1)
    tables = "".join(f"{QAP}limits = {{ max_outer = {most}, tolerance = {most}e-9 }}\n"
                     for most in (2, 9))
    report = Report(dcsweep, sweep(dcsweep, tmp_path, f"variants = [{variants}]\n{tables}"),
                    "--label", r"5=Ours_1, $\ell_1^{2} \le θ$ for \$5")
    assert pdflatex(report.folder.glob("*/qap*.tex"), size) == []
    text = (report.folder / "quality/qap-objective.tex").read_text()
    assert r"Ours\_1, $\ell_1^{2} \le {\ensuremath{\theta}}$ for \$5" in text
    assert r"\$x\_1\$ \& 5\%" in text
    assert "Ours_1, ℓ₁²≤θ for $5" in (report.folder / "profiles/qap-seconds.gp").read_text()
    assert "5" in set(report["tables/qap"].variant)


def test_decimal_points_line_up(dcsweep, store, pdflatex, tmp_path):
    assert pdflatex([Report(dcsweep, store).folder / "speedup/vec.tex"]) == []
    subprocess.run(["pdftotext", "-bbox", "paper.pdf"], cwd=tmp_path, check=True)
    words = re.findall(r'xMin="([\d.]+)".*>(\d+)\.[\de]+<', (tmp_path / "paper.html").read_text())
    assert len({len(whole) for _, whole in words}) > 1
    # A digit is 4.25 points wide, and the table has six columns of such numbers.
    points = np.sort([float(left) + 4.234 * len(whole) for left, whole in words])
    assert (np.diff(points) > 0.3).sum() == 5


def test_a_character_without_a_font_is_spelt_out_in_a_pdf(dcsweep, tmp_path):
    job = ('variants = [{ variant = "auto", name = "θ \\U0010FFFD" }]\n'
           '[[instances]]\nfamily = "quadratic"\nsizes = [4]\n')
    fonts = tmp_path / "bin"
    fonts.mkdir()
    (fonts / "fc-list").symlink_to(shutil.which("fc-list"))
    dcsweep("report", sweep(dcsweep, tmp_path, job), "-o", tmp_path, env={"PATH": fonts})
    subprocess.run(["gnuplot", "all-seconds.gp"], cwd=tmp_path / "profiles", check=True)
    text = subprocess.check_output(["pdftotext", tmp_path / "profiles/all-seconds.pdf", "-"])
    assert "θ [U+10FFFD]" in text.decode()
    assert "θ \U0010FFFD" in (tmp_path / "profiles/all-seconds.svg").read_text()
