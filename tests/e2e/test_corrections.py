"""The wrong rows in a store of the release 69b60ca are found, and a run replaces them.

tests/release/wrong/record.py recorded the store.
"""

import re
import shutil

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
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


def test_only_a_split_that_differs_from_the_releases_gets_a_new_id(dcsweep, tmp_path):
    old_ids = {"convex": "9e98256c0c801c5e23a47e1232fe528c",
               "indefinite": "7a5562ff5e143537a1cccc2e9e6c0cd5",
               "linear": "dd01ffdf8de59073e4e75f71b98c06e3"}
    for name, corner in ("indefinite", -1), ("convex", 1):
        Q = sp.diags(np.r_[corner, np.arange(1.0, 20)], format="csc")
        scipy.io.savemat(tmp_path / f"{name}.mat", dict(Q=Q, q=np.ones(20)))
    scipy.io.savemat(tmp_path / "linear.mat", dict(Q=np.diag([-1.0, 0]), q=[0, -0.3]))
    (tmp_path / "job.toml").write_text(
        'variants = ["FW"]\n[[instances]]\nfamily = "file"\nfiles = "*.mat"\n')
    dcsweep("run", tmp_path / "job.toml")
    table = ds.load(tmp_path / "job.h5")
    kept = {name: task == old_ids[name] for name, task in zip(table.instance, table.task_id)}
    assert kept == {"convex": True, "indefinite": False, "linear": True}
