"""What `dcsweep report` keeps apart and counts once, as jobs are edited and stores combined."""

import itertools
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

from test_report import METRICS, read_csv, read_runs, sweep, wide

PAIR = 'variants = ["DCA-BPCG-WS-ES", "DCA-BPCG-ES"]\nlimits = { max_inner = 200 }\n'
QAP = '[[instances]]\nfamily = "qap"\nfiles = ["*.dat"]\n'


def hard(k, sizes=(12,)):
    return (f'[[instances]]\nfamily = "hard"\nsizes = {list(sizes)}\nseeds = 3\n'
            f"region = {{ k = {k} }}\n")


def write_qap(path, seed):
    a, b = np.random.default_rng(seed).integers(0, 9, (2, 6, 6))
    np.savetxt(path, [*a, *b], "%d", header="6", comments="")
    path.with_suffix(".sln").write_text(f"6 {(a * b).sum()}\n1 2 3 4 5 6\n")


def mean_calls(runs):
    return pytest.approx(stats.gmean(runs[runs.variant == "DCA-BPCG-WS-ES"].lmo_calls + 1) - 1)


class Report:
    """Made without gnuplot, which is quicker."""

    def __init__(self, dcsweep, store, *arguments):
        self.folder = store.parent / "report"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.warnings = dcsweep("report", store, *arguments, "-o", self.folder,
                                env={"PATH": "/none"}).stderr

    def __getitem__(self, name):
        return read_csv(self.folder / f"{name}.csv")

    def calls(self, name):
        table = self[f"tables/{name}"]
        return list(table[table.variant == "DCA-BPCG-WS-ES"].lmo_calls)

    def most_pairs(self):
        return max(read_csv(path).all_pairs.max() for path in self.folder.glob("speedup/*.csv"))


def with_k(store, k):
    runs = read_runs(store)
    return runs[runs.content.str.contains(f"k={k},")]


def test_the_last_job_keeps_the_sets_name_also_when_an_edit_is_undone(dcsweep, tmp_path):
    sweep(dcsweep, tmp_path, PAIR + hard(2))
    for now, before in [(10, 2), (2, 10)]:
        store = sweep(dcsweep, tmp_path, PAIR + hard(now))
        report = Report(dcsweep, store)
        assert report.calls("hard") == report.calls("all") == [mean_calls(with_k(store, now))]
        assert report.calls(f"hard_k_{before}") == [mean_calls(with_k(store, before))]
        assert f"kept apart as 'hard [k={before}]'" in report.warnings
        assert report["runs"].report_set.value_counts()["hard"] == 6
        assert report.most_pairs() == 3


def test_an_edit_to_one_size_replaces_only_its_runs(dcsweep, tmp_path):
    sweep(dcsweep, tmp_path, PAIR + hard(2, [8, 12]))
    report = Report(dcsweep, sweep(dcsweep, tmp_path, PAIR + hard(2, [8]) + hard(5, [12])))
    assert set(zip(report["tables/hard"].n, report["tables/hard"].conditions)) == {
        (8, "k=2"), (12, "k=5")}
    assert set(report["tables/hard_k_2"].n) == {12}


def test_unnamed_sets_that_differ_get_their_own_rows_and_figures(dcsweep, tmp_path):
    sweep(dcsweep, tmp_path, PAIR + hard(2))
    store = sweep(dcsweep, tmp_path, PAIR + hard(2) + hard(10))
    report = Report(dcsweep, store)
    expected = [mean_calls(with_k(store, k)) for k in (2, 10)]
    assert report.calls("hard") == report.calls("all") == expected
    assert list(report["overall/hard"].conditions) == ["k=2", "k=2", "k=10", "k=10"]
    assert "older" not in report.warnings and "hard [k=10] in the files" in report.warnings
    assert {path.stem: read_csv(path).all_pairs.max()
            for path in report.folder.glob("speedup/*.csv")} == {
        "hard": 3, "hard_k_10": 3, "all": 6}
    for stem, k in [("hard", 2), ("hard_k_10", 10)]:
        ends = report[f"convergence/{stem}-hard-12-seed1"].groupby("variant").lmo_calls.max()
        first = with_k(store, k).query("seed == 1")
        assert dict(ends) == dict(first.set_index("variant").lmo_calls)


def test_stores_of_different_jobs_stay_apart_side_by_side_and_merged(dcsweep, tmp_path):
    stores = [shutil.move(sweep(dcsweep, tmp_path, PAIR + hard(k)), tmp_path / f"{k}.h5")
              for k in (2, 10)]
    merged = tmp_path / "merged.h5"
    dcsweep("merge", *stores, "-o", merged)
    for arguments in [stores, [merged]]:
        report = Report(dcsweep, *arguments)
        assert report.calls("hard") == [mean_calls(with_k(merged, 10))]
        assert report.calls("hard_k_2") == [mean_calls(with_k(merged, 2))]


def test_an_edited_file_or_start_replaces_the_older_runs(dcsweep, tmp_path):
    write_qap(tmp_path / "a.dat", 1)
    write_qap(tmp_path / "b.dat", 2)
    old = read_runs(sweep(dcsweep, tmp_path, PAIR + QAP))
    write_qap(tmp_path / "b.dat", 3)
    store = sweep(dcsweep, tmp_path, PAIR + QAP)
    runs = read_runs(store)
    replaced = runs.task_id.isin(old[old.instance == "b"].task_id)
    report = Report(dcsweep, store)
    assert report.calls("qap") == [mean_calls(runs[~replaced])]
    assert report.calls("qap_older_data") == [mean_calls(runs[replaced])]
    assert "different data for 'b'" in report.warnings
    ends = report["convergence/qap-b-seed1"].groupby("variant").objective.last()
    assert sorted(ends) == pytest.approx(sorted(runs[~replaced & (runs.instance == "b")].objective))

    runs = read_runs(sweep(dcsweep, tmp_path, PAIR + QAP + 'start = "identity"\n'))
    report = Report(dcsweep, store)
    assert report.calls("qap") == [mean_calls(runs[runs.start == "identity"])]
    assert "'qap [start=random]'" in report.warnings


@pytest.mark.parametrize("start, pairs", [("identity", 1), ("barycenter", 1), ("random", 20)])
def test_seeds_that_change_nothing_are_one_pair(dcsweep, tmp_path, start, pairs):
    write_qap(tmp_path / "a.dat", 1)
    store = sweep(dcsweep, tmp_path, PAIR + QAP + f'start = "{start}"\nseeds = 20\n')
    assert ("copies" in dcsweep("run", tmp_path / "job.toml").stderr) == (pairs == 1)
    report = Report(dcsweep, store, "--plot", "a:7")
    assert set(report["speedup/qap"].all_pairs) == set(report["tables/qap"].runs) == {pairs}
    assert report["speedup/qap"].all_low.isna().all() == (pairs == 1)
    assert len(report["runs"]) == 40


def test_a_files_own_start_ignores_the_seed(dcsweep, tmp_path):
    dcsweep("generate", "quadratic", "5", "-o", tmp_path / "q.h5")
    store = sweep(dcsweep, tmp_path,
                  PAIR + '[[instances]]\nfamily = "file"\nfiles = ["q.h5"]\nseeds = 4\n')
    assert "copies" in dcsweep("run", tmp_path / "job.toml").stderr
    assert Report(dcsweep, store).most_pairs() == 1


@pytest.mark.parametrize("stop_on", ["own", "stationarity"])
def test_auto_is_compared_whatever_it_stands_for(dcsweep, tmp_path, stop_on):
    """Here it stands for an algorithm with a DC gap, and for one without."""
    sets = "".join(f'[[instances]]\nfamily = "{family}"\nsizes = 12\nseeds = 2\n'
                   for family in ("quadratic", "maxcut"))
    store = sweep(dcsweep, tmp_path, 'variants = ["auto", "DCA-BPCG-WS-ES"]\n'
                  f'limits = {{ stop_on = "{stop_on}", max_outer = 20 }}\n' + sets)
    assert read_runs(store).algorithm.str.startswith("DCA").sum() == 6
    report = Report(dcsweep, store)
    assert list(report["tables/maxcut"].runs) == list(report["tables/quadratic"].runs) == [2, 2]
    assert "left out" not in report.warnings


def test_variants_keep_the_order_of_the_last_job(dcsweep, tmp_path):
    for thetas in [[0.05, 0.1, 0.125, 0.25, 0.5, 2], [2, 0.125, 0.05, 0.5, 0.1, 0.25]]:
        job = f'variants = [{{ name = "t", variant = "DCA-BPCG-ES", theta = {thetas} }}]\n'
        report = Report(dcsweep, sweep(dcsweep, tmp_path, job + hard(2, [4])))
        names = [f"t(theta={theta})" for theta in thetas]
        assert list(report["tables/hard"].variant) == list(report["tables/all"].variant) == names
        assert set(report["speedup/hard"].baseline) == {names[0]}


@pytest.mark.parametrize("seeds", [3, 5])
def test_intervals_cover_the_speedup_on_real_runs(dcsweep, tmp_path, seeds):
    sets = 150
    job = ('variants = ["DCA-BPCG-WS-ES", "DCA-FW-ES", "DCA-BPCG-WS"]\n'
           "limits = { max_outer = 20, max_inner = 1000 }\n") + "".join(
        f'[[instances]]\nname = "s{i}"\nfamily = "quadratic"\nsizes = [20]\n'
        f"seeds = {list(range(i * seeds, (i + 1) * seeds))}\n" for i in range(sets))
    report = Report(dcsweep, sweep(dcsweep, tmp_path, job))
    runs = report["runs"]
    tables = [report[f"speedup/s{i}"].set_index(["variant", "metric"]) for i in range(sets)]
    for key in itertools.product(["DCA-FW-ES", "DCA-BPCG-WS"], set(METRICS) - {"seconds"}):
        costs = wide(runs, key[1])
        truth = stats.gmean(costs["DCA-BPCG-WS-ES"] / costs[key[0]])
        covered = [table.all_low[key] <= truth <= table.all_high[key] for table in tables]
        assert np.mean(covered) >= 0.9, key


def test_any_unicode_name_compiles_and_signs_are_shown(dcsweep, give_up, tmp_path):
    blocks = [(0xA1, 0x250), (0x2B0, 0x400), (0x1D2C, 0x1DC0), (0x2010, 0x2028), (0x2030, 0x2330),
              (0x27C0, 0x2800), (0x2A7D, 0x2AB1), (0x1D6A0, 0x1D6E4), (0xFF01, 0xFF5F)]
    every = "".join(chr(c) for first, last in blocks for c in range(first, last))
    names = ["θ≤λ ℓ₁ x²", "中🙂Ж", "e\u0301θ\u0302\u0304", "\u0301",
             *(every[i:i + 60] for i in range(0, len(every), 60))]
    variants = ", ".join(f"{{variant = 'DCA-BPCG-ES', theta = {i + 1}, name = '''{name}'''}}"
                         for i, name in enumerate(names))
    write_qap(tmp_path / "μ≥∞.dat", 1)
    report = Report(dcsweep, sweep(dcsweep, tmp_path, f"variants = [{variants}]\n{QAP}"))
    text = (report.folder / "quality/qap-qap-instances.tex").read_text()
    for code in [r"\theta", r"\leq", r"\lambda", r"\ell", "_{1}", "^{2}", r"\infty", "[U+4E2D]"]:
        assert code in text
    if not shutil.which("pdflatex"):
        give_up("all passed but compiling the tables, which needs pdflatex")
    inputs = "\n\n".join(f"\\input{{{path}}}" for path in report.folder.glob("*/qap*.tex"))
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
        f"{inputs}\n\\end{{document}}\n")
    subprocess.run(["pdflatex", "-interaction=batchmode", "paper.tex"], cwd=tmp_path)
    log = (tmp_path / "paper.log").read_text(errors="replace").splitlines()
    assert not [line for line in log if line.startswith(("! ", "Missing character"))]
    assert (tmp_path / "paper.pdf").exists()
