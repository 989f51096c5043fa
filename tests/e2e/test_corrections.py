"""The wrong rows in a store of the release 69b60ca are found, and a run replaces them.

tests/release/wrong/record.py recorded the store.
"""

import re
import shutil

import pytest
from python_package import ds
from sweeps import rows
from test_release import RELEASE

OPTIMA = {"small": -11 / 6, "thrice": -11 / 6, "units": -0.545, "wide": -2**0.5, "plain": -0.545,
          "scaled": -0.545, "blocks": -4}


def is_optimal(name, objective):
    return objective == pytest.approx(OPTIMA[name], abs=2e-4)


@pytest.fixture
def old_rows(tmp_path, monkeypatch):
    shutil.unpack_archive(RELEASE / "wrong" / "recorded.tar.xz", tmp_path)
    for name in "job.toml", "plugin.py":
        shutil.copy(RELEASE / "wrong" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return list(rows("job.h5").values())


def test_verify_names_exactly_the_rows_that_missed_their_optimum(dcsweep, old_rows):
    assert {row["status"] for row in old_rows} == {"converged"}
    wrong = {k for k, row in enumerate(old_rows) if not is_optimal(row["set"], row["objective"])}
    assert {old_rows[k]["set"] for k in wrong} == OPTIMA.keys() - {"small", "plain"}
    said = dcsweep("verify", "job.h5", status=1).stdout
    assert set(map(int, re.findall(r"wrong: row (\d+)", said))) == wrong
    assert "0 not checked" in said


def test_a_run_replaces_those_rows_and_no_others(dcsweep, old_rows):
    assert f" {len(old_rows) - 2} tasks ran" in dcsweep("run", "job.toml").stdout
    table = ds.load("job.h5", last_job=True)
    assert len(table) == len(old_rows) and all(map(is_optimal, table.set, table.objective))
    assert f"{len(old_rows)} right, 0 wrong" in dcsweep("verify", "job.h5").stdout
    assert " 0 tasks ran" in dcsweep("run", "job.toml").stdout
