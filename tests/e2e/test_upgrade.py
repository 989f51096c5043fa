"""Stores of formats 1 and 2 become stores of format 3, whatever happens on the way."""

import math
import re
import shutil
import signal

import h5py
import pytest
from sweeps import exact, listing, rows, status
from test_second_release import program, unpack  # noqa: F401

FAULTS = ["journal-created:1", "journal-written:1", "fold-copied:1", "fold-filled:1",
          "fold-filled:1:full", "fold-closed:1", "fold-synced:1", "fold-renamed:1",
          "fold-removed:1"]
RENAMED = FAULTS[-2:]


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
    assert (version(store), len(now)) == (3, count)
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


@pytest.mark.parametrize("fault", FAULTS)
def test_an_upgrade_that_is_killed_at_any_step_loses_nothing(dcsweep, old, tmp_path, fault):
    job, before = tmp_path / "job.toml", exact(rows(old))
    dcsweep("run", job, env={"DCSWEEP_FAULT": fault},
            status=1 if "full" in fault else -signal.SIGKILL)
    assert version(old) == (3 if fault in RENAMED else 1)
    assert status(dcsweep, old)["done"] == 12
    assert " 0 tasks ran" in dcsweep("run", job).stdout
    check_upgraded(old, before, 12)
    assert "12 right" in dcsweep("verify", old).stdout
    assert listing(tmp_path) == ["job.toml", "q.dat", "sweep.h5"]


def datasets(store):
    with h5py.File(store) as file:
        return {f"{group}/{name}": data[:] for group in file for name, data in file[group].items()}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_killed_upgrade_from_format_2_loses_nothing(program, tmp_path, fault):  # noqa: F811
    store, job = unpack(tmp_path) / "finished.h5", tmp_path / "finished.toml"
    before, old = exact(rows(store)), datasets(store)
    program("run", job, env={"DCSWEEP_FAULT": fault},
            status=1 if "full" in fault else -signal.SIGKILL)
    assert version(store) == (3 if fault in RENAMED else 2)
    assert status(program, store)["done"] == len(before)
    assert " 0 tasks ran" in program("run", job).stdout
    assert version(store) == 3 and exact(rows(store)) == before
    now = datasets(store)
    for name, values in old.items():
        assert set(map(repr, values.tolist())) <= set(map(repr, now[name].tolist())), name


def test_upgraded_rows_have_the_details_of_fresh_ones(program, tmp_path):  # noqa: F811
    """`merge` has no job to ask, so it must find them in the old rows."""
    def details(store):
        found = datasets(store)
        names = ["instance_settings", "variant_settings", "variant_defaults", "versions",
                 "own_stop_on", "seeded"]
        table = {task: {name: found[f"details/{name}"][row] for name in names}
                 for row, task in enumerate(found["runs/task_id"])}
        for row in table.values():
            # An old row does not say what an instance's own region is called.
            if b"region=own" in row["instance_settings"]:
                row["versions"] = re.sub(rb"region\.\S+ ?", b"", row["versions"]).strip()
        return table

    program("merge", unpack(tmp_path) / "finished.h5", "-o", tmp_path / "upgraded.h5")
    program("run", tmp_path / "finished.toml", "--store", tmp_path / "fresh.h5")
    assert details(tmp_path / "upgraded.h5") == details(tmp_path / "fresh.h5")
