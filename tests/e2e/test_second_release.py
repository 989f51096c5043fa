"""What worked with the release 69b60ca keeps working: ids, traces, stores, programs and plug-ins.

tests/release/second/record.py recorded the release's side.
"""

import json
import os
import runpy
import shutil
from collections import defaultdict

import h5py
import numpy as np
import pytest
from conftest import Program
from sweeps import exact, rows, status
from test_release import RELEASE, SETTINGS, first_iterations_agree, holds, name, traces

SECOND = RELEASE / "second"
interface = runpy.run_path(str(SECOND / "record.py"))["interface"]
LATER_SETTINGS = ["sense", "start_seed", "stop_on", "starts", "budget", "parameters", "grid_point"]


def unpack(folder):
    shutil.unpack_archive(SECOND / "recorded.tar.xz", folder)
    for path in *SECOND.glob("*.toml"), SECOND / "plugin.py":
        shutil.copy(path, folder)
    for lock in folder.glob("*.lock"):
        os.utime(lock, (0, 0))
    return folder


@pytest.fixture(scope="module")
def program(dcsweep, give_up):
    path = dcsweep.path.with_name("second_release_program")
    if not path.is_file():
        give_up(f"{path} is missing: build the target second_release_program")
    return Program(path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(unpack(tmp_path))
    return tmp_path


@pytest.fixture(scope="module", params=["finished", "plugged"])
def both(request, program, dcsweep, tmp_path_factory):
    """The release's store, and one that this build made from the same job."""
    folder = unpack(tmp_path_factory.mktemp("release"))
    runner = program if request.param == "finished" else dcsweep
    runner("run", f"{request.param}.toml", "--store", "again.h5", cwd=folder)
    return folder / f"{request.param}.h5", folder / "again.h5"


def planned(store):
    with h5py.File(store) as file:
        plan = set(file["plan/task_id"].asstr()[:])
    return {task: row for task, row in traces(store).items() if task in plan}


def test_every_task_keeps_its_id_and_settings(both):
    old, new = ({task: [str(row[column]) for column in SETTINGS + LATER_SETTINGS]
                 for task, row in planned(store).items()} for store in both)
    assert len(old) >= 12 and new == old


def test_every_variant_takes_the_same_first_iterations(both):
    """Rounding, which differs between CPUs, breaks ties between atoms. So a few paths may part,
    while a change to a variant or family would move nearly all of its own."""
    old, new = map(planned, both)
    parted = {task for task in old if not first_iterations_agree(old[task], new[task])}
    for key in "algorithm", "set":
        groups = defaultdict(set)
        for task, row in old.items():
            groups[row[key]].add(task)
        for tasks in groups.values():
            names = [name(old[task]) for task in tasks & parted]
            assert len(names) <= max(1, len(tasks) / 2), names
    assert len(parted) <= len(old) / 10
    assert not [name(row) for row in new.values() if row["status"] == "failed"]


def test_a_new_store_has_every_dataset_of_the_release(both):
    def kinds(store):
        with h5py.File(store) as file:
            return {f"{group}/{column}": (data.dtype.kind, data.ndim)
                    for group in file for column, data in file[group].items()}

    assert kinds(both[0]).items() <= kinds(both[1]).items()


def test_flags_keys_and_report_files_keep_their_names(program, folder):
    now = interface(lambda *words: program(*words).stdout, folder)
    for kind, names in json.loads((SECOND / "names.json").read_text()).items():
        if kind.startswith("columns"):
            assert now[kind][:len(names)] == names, kind
        else:
            assert set(names) <= set(now[kind]), kind


@pytest.mark.parametrize("job", ["finished", "plugged"])
def test_a_finished_store_is_whole_and_needs_no_work(program, dcsweep, folder, job):
    runner = program if job == "finished" else dcsweep
    before = exact(rows(f"{job}.h5"))
    assert f"{len(before)} right" in runner("verify", f"{job}.h5").stdout
    assert " 0 tasks ran" in runner("run", f"{job}.toml").stdout
    after = exact(rows(f"{job}.h5"))
    assert after.keys() == before.keys()
    assert all(row.items() <= after[task].items() for task, row in before.items())
    assert f"{len(before)} right" in runner("verify", f"{job}.h5").stdout


def test_a_killed_store_is_read_with_its_journal(program, folder):
    counts = status(program, "killed.h5")
    assert (counts["planned"], counts["done"], counts["checkpoints"]) == (12, 8, 4)
    assert len(rows("killed.h5")) < 8
    assert "8 right" in program("verify", "killed.h5").stdout
    program("merge", "killed.h5", "finished.h5", "-o", "all.h5")
    assert len(rows("all.h5")) == 8 + len(rows("finished.h5"))
    program("verify", "all.h5")


@pytest.mark.parametrize("job", ["killed", "plugged-killed"])
def test_a_killed_sweep_goes_on_from_its_checkpoints(program, dcsweep, folder, job):
    runner = program if job == "killed" else dcsweep
    saved = shutil.copytree(f"{job}.h5.tasks", folder / "saved")
    assert "warning" not in runner("run", f"{job}.toml").stderr
    assert [path.name for path in folder.glob(f"{job}.h5*")] == [f"{job}.h5"]
    resumed, unbroken = traces(f"{job}.h5"), traces(f"{job}-unbroken.h5")
    assert resumed.keys() == unbroken.keys()
    for task, row in unbroken.items():
        if row["set"] == "short" or row["starts"] > 1:
            continue
        trace = resumed[task]["trace"]
        # A run that began again could not repeat a reading of the clock.
        kept = sum(holds(saved / f"{task}.checkpoint", seconds) for seconds in trace["seconds"])
        assert 0 < kept < len(trace["seconds"]), name(row)
        assert np.isclose(trace["objective"][kept], row["trace"]["objective"][kept], rtol=1e-3)
    assert f"{len(unbroken)} right" in runner("verify", f"{job}.h5").stdout
