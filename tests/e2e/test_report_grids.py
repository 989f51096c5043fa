"""`dcsweep report` on jobs with grids and several starts."""

import pytest
from scipy import stats

from test_report import read_runs, sweep
from test_report_pooling import QAP, Report, write_qap


def grid(ks):
    return ('variants = ["DCA-BPCG-WS-ES", "DCA-FW-ES"]\n[[instances]]\nfamily = "hard"\n'
            f"sizes = [12]\nseeds = 3\nstart_seeds = 2\nregion = {{ k = {ks} }}\n"
            "limits = { tolerance = [1e-2, 1e-6], max_inner = 50, max_outer = 20 }\n")


def test_grid_points_stay_apart_in_their_set_also_when_the_grid_grows(dcsweep, tmp_path):
    sweep(dcsweep, tmp_path, grid([2, 10]))
    store = sweep(dcsweep, tmp_path, grid([2, 5, 10]))
    report = Report(dcsweep, store)
    keys = ["k", "tolerance", "variant"]
    calls = read_runs(store).groupby(keys).lmo_calls
    assert "older" not in report.warnings and set(report["runs"].report_set) == {"hard"}
    assert dict(report["runs"].groupby(keys).size()) == dict(calls.size())
    assert dict(report["tables/hard"].set_index(keys).lmo_calls) == pytest.approx(
        dict(calls.agg(lambda values: stats.gmean(values + 1) - 1)))
    heat = report["against/hard-k-tolerance"].query("measure == 'lmo_calls'").set_index(keys)
    assert dict(heat["median"]) == dict(calls.median())
    assert (report.folder / "against/hard-k.gp").exists()
    assert report["speedup/hard"][["all_pairs", "all_independent"]].values.tolist() == [[6, 3]] * 3

    (tmp_path / "other.csv").write_text(
        "instance,variant,seed,k,seconds\n" + "".join(f"hard-12,X,{s},5,1\n" for s in (1, 2, 3))
        + "hard-12,X,1,,1\n")
    report = Report(dcsweep, store, tmp_path / "other.csv", "--where", "k=5")
    assert list(report["tables/hard"].query("variant == 'X'").tolerance) == [1e-6, 1e-2]
    assert "add a column 'k'" in report.warnings


def test_quality_against_time_ends_at_the_final_gaps(dcsweep, tmp_path):
    write_qap(tmp_path / "a.dat", 1)
    store = sweep(dcsweep, tmp_path, f'variants = ["auto"]\n{QAP}seeds = 3\nstart = "barycenter"\n'
                  "limits = { starts = 8 }\n")
    runs = read_runs(store)
    course = Report(dcsweep, store)["quality/qap-time"]
    assert course.median_gap_percent.is_monotonic_decreasing
    assert course.median_gap_percent.iloc[-1] == pytest.approx(
        (100 * (runs.value / runs.best_known - 1)).median())
