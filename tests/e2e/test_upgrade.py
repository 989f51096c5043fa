"""Stores of format 1 become stores of format 2, whatever happens on the way."""

import math
import shutil
import signal

import h5py
import pytest
from sweeps import exact, listing, rows, status


def version(store):
    with h5py.File(store) as file:
        return file.attrs["format_version"]


@pytest.fixture
def old(root, tmp_path):
    """Six rows in the file and six in the journal, as the first release wrote them."""
    shutil.unpack_archive(root / "tests" / "store" / "format-1.tar.gz", tmp_path)
    return tmp_path / "sweep.h5"


def check_upgraded(store, before, count):
    now = rows(store)
    assert (version(store), len(now)) == (2, count)
    assert all(row.items() <= exact(now)[task].items() for task, row in before.items())
    assert {math.isnan(row["qap_cost"]) for row in now.values()} == {False, True}
    for row in now.values():
        # This sample's permutations were not polished.
        cost = row["qap_cost" if row["family"] == "qap" else "objective"]
        assert row["value"] == row["rounded_value"] == cost
        assert (row["sense"], row["stop_on"], row["start_seed"]) == ("min", "dc_gap", row["seed"])
        assert (row["starts"], row["starts_made"], row["budget"]) == (1, 1, math.inf)


def test_reading_leaves_an_old_store_as_it_is(dcsweep, old, tmp_path):
    data, before = old.read_bytes(), exact(rows(old))
    dcsweep("verify", old)
    dcsweep("merge", old, "-o", tmp_path / "new.h5")
    assert old.read_bytes() == data
    check_upgraded(tmp_path / "new.h5", before, 12)


@pytest.mark.parametrize("fault", [
    "journal-created:1", "journal-written:1", "fold-copied:1", "fold-filled:1",
    "fold-filled:1:full", "fold-closed:1", "fold-synced:1", "fold-renamed:1", "fold-removed:1"])
def test_an_upgrade_that_is_killed_at_any_step_loses_nothing(dcsweep, old, tmp_path, fault):
    job, before = tmp_path / "job.toml", exact(rows(old))
    dcsweep("run", job, env={"DCSWEEP_FAULT": fault},
            status=1 if "full" in fault else -signal.SIGKILL)
    assert version(old) == (2 if fault in ("fold-renamed:1", "fold-removed:1") else 1)
    assert status(dcsweep, old)["done"] == 12
    assert " 0 tasks ran" in dcsweep("run", job).stdout
    check_upgraded(old, before, 12)
    assert "12 right" in dcsweep("verify", old).stdout
    assert listing(tmp_path) == ["job.toml", "q.dat", "sweep.h5"]
