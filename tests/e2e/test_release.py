"""What worked with the first release keeps working: ids, first iterations, stores and names.

tests/release/record.py recorded the release's side. The tests drive a user's program alone.
"""

import json
import math
import os
import re
import runpy
import shutil
from collections import defaultdict
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import Program
from sweeps import exact, rows, status

RELEASE = Path(__file__).resolve().parents[1] / "release"
record = runpy.run_path(str(RELEASE / "record.py"))
traces, holds, interface = record["traces"], record["holds"], record["interface"]

SETTINGS = ["set", "family", "instance", "variant", "n", "seed", "signature", "algorithm", "start",
            "tolerance", "relative_tolerance", "max_outer", "max_inner", "time_limit", "content",
            "file", "region", "best_known"]


def unpack(folder):
    shutil.unpack_archive(RELEASE / "recorded.tar.xz", folder)
    for job in RELEASE.glob("*.toml"):
        shutil.copy(job, folder)
    os.utime(folder / "killed.h5.lock", (0, 0))
    return folder


@pytest.fixture(scope="module")
def program(dcsweep, give_up):
    path = dcsweep.path.with_name("release_program")
    if not path.is_file():
        give_up(f"{path} is missing: build the target release_program")
    return Program(path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(unpack(tmp_path))
    return tmp_path


@pytest.fixture(scope="module")
def both(program, tmp_path_factory):
    """The release's store, and one that this build made from the same job."""
    folder = unpack(tmp_path_factory.mktemp("release"))
    program("run", "finished.toml", "--store", "again.h5", cwd=folder)
    return folder / "finished.h5", folder / "again.h5"


def name(row):
    return f"{row['set']} / {row['instance']} / seed {row['seed']} / {row['variant']}"


def is_plain(algorithm):
    return algorithm.startswith("DCA-FW") and not re.search("-WS|-FACE|-SWAP", algorithm)


def first_iterations_agree(old, new):
    """The last iteration of a run that ended by itself is left out: it is no part of the path."""
    count = min(3 if is_plain(old["algorithm"]) else 2,
                old["iterations"] - (old["status"] != "iteration_limit"))
    if old["iterations"] == 0:
        return new["iterations"] == 0 and math.isclose(old["objective"], new["objective"])
    a, b = ({key: data[:count] for key, data in row["trace"].items()} for row in (old, new))
    noise = 1e-7 * max(1, abs(old["objective"]))
    return (np.array_equal(a["lmo_calls"], b["lmo_calls"])
            and np.allclose(a["objective"], b["objective"], rtol=1e-6, atol=noise)
            and np.allclose(a["dc_gap"], b["dc_gap"], rtol=1e-4, atol=noise)
            and (count > 0 or math.isclose(old["objective"], new["objective"], abs_tol=10 * noise)))


def test_every_task_keeps_its_id_and_settings(both):
    old, new = ({task: [str(row[column]) for column in SETTINGS]
                 for task, row in traces(store).items()} for store in both)
    assert len(old) > 300 and new == old


def test_every_variant_takes_the_same_first_iterations(both):
    """An exact step leaves two atoms tied, and rounding, which differs between CPUs, picks one.
    Plain Frank-Wolfe picks no atom, so each of its paths must hold. Of another variant's, some may
    part, while a change to the variant would move nearly all."""
    old, new = map(traces, both)
    parted = {task for task in old if not first_iterations_agree(old[task], new[task])}
    groups = defaultdict(set)
    for task, row in old.items():
        groups[row["family"], row["algorithm"]].add(task)
    for (_, algorithm), tasks in groups.items():
        names = [name(old[task]) for task in tasks & parted]
        assert len(names) <= (0 if is_plain(algorithm) else 0.75 * len(tasks)), names
    assert len(parted) <= len(old) / 8
    for task in parted:
        first = old[task]["trace"]["objective"][0]
        assert new[task]["trace"]["objective"][0] == pytest.approx(first, rel=0.05), name(old[task])
    assert not [name(row) for row in new.values() if row["status"] == "failed"]


def test_a_new_store_has_every_dataset_of_the_release(both):
    def kinds(store):
        with h5py.File(store) as file:
            return {f"{group}/{column}": (data.dtype.kind, data.ndim)
                    for group in file for column, data in file[group].items()}

    assert kinds(both[0]).items() <= kinds(both[1]).items()


def test_flags_keys_and_report_files_keep_their_names(program, folder):
    now = interface(lambda *words: program(*words).stdout, folder)
    for kind, names in json.loads((RELEASE / "names.json").read_text()).items():
        if kind.startswith("columns"):
            assert now[kind][:len(names)] == names, kind
        else:
            assert set(names) <= set(now[kind]), kind


@pytest.mark.parametrize("code, line", [
    (0, "--version"),
    (0, "run killed.toml --dry-run --directory . --threads 1 --retry-failed --rerun set=short"),
    (0, "submit finished.toml --store new.h5 --dry-run -- --partition=long"),
    (0, "submit finished.toml --print-store"),
    (0, "status absent.h5 --progress"),
    (0, "solve qap-a.dat --variant DCA-FW --start barycenter --seed 2 --tolerance 1e-3 "
        "--relative-tolerance 1e-9 --max-outer 2 --max-inner 5 --time-limit 1m --threads 1"),
    (0, "solve qap-a.dat --budget 0.01s --sln found.sln"),
    (0, "generate quadratic 4 --seed 3 --output new.h5"),
    (0, "verify unbroken.h5 --instances ."),
    (0, "report finished.h5 --output out --set qap --family qap --size 1-9 --instance q* --variant "
        "DCA-FW* --shift 10 --solved-gap 1 --baseline DCA-FW-ES --seed 2 --plot qap-6:2"),
    (1, "run failing.toml"),
    (2, "run absent.toml"),
    (2, "solve qap-a.dat --variant DCA-NONE"),
    (2, "status wells.txt"),
    (2, "no-such-command"),
    (75, "run endless.toml --stop-after 0.05 --checkpoint-every 1s --workers 1")])
def test_a_command_line_keeps_its_exit_status(program, folder, code, line):
    head = 'variants = ["DCA-FW"]\n[[instances]]\n'
    Path("failing.toml").write_text(head + 'family = "wells"\nsizes = [13]\n')
    Path("endless.toml").write_text(head + 'family = "qap"\nsizes = [40]\nseeds = 100\n')
    program(*line.split(), status=code)


def test_a_finished_store_is_whole_and_needs_no_work(program, folder):
    before = exact(rows("finished.h5"))
    assert status(program, "finished.h5")["done"] == len(before)
    assert f"{len(before)} right" in program("verify", "finished.h5").stdout
    assert " 0 tasks ran" in program("run", "finished.toml").stdout
    after = exact(rows("finished.h5"))
    assert after.keys() == before.keys()
    for row in after.values():
        columns = ["polished_cost", "qap_cost"] if row["qap_cost"] != "nan" else ["objective"] * 2
        assert [row["value"], row["rounded_value"]] == [row[column] for column in columns]
    assert all(row.items() <= after[task].items() for task, row in before.items())


def test_rows_of_what_auto_once_was_stay_and_are_never_pooled_with_new_ones(program, folder):
    def reported():
        warnings = program("report", "large.h5", "--baseline", "auto", env={"PATH": "/none"}).stderr
        table = pd.read_csv("report/tables/qap.csv")
        return warnings, dict(table[table.n == 257].set_index("variant").lmo_calls)

    before = exact(rows("large.h5"))
    assert reported()[1].keys() == {"auto", "DCA-FW-ES"}
    assert " 1 task ran" in program("run", "large.toml").stdout
    after = exact(rows("large.h5"))
    assert all(row.items() <= after[task].items() for task, row in before.items())
    assert "5 right" in program("verify", "large.h5").stdout
    old, new = (next(row for row in table if row["n"] == 257 and row["variant"] == "auto")
                for table in ([row for task, row in traces("large.h5").items()
                               if (task in before) == was] for was in (True, False)))
    assert old["algorithm"] != new["algorithm"]
    warnings, calls = reported()
    assert "another algorithm for auto" in warnings
    assert calls.keys() == {"auto", "DCA-FW-ES", old["algorithm"]}
    assert calls["auto"] == pytest.approx(new["lmo_calls"])
    assert calls[old["algorithm"]] == pytest.approx(old["lmo_calls"])


def test_a_killed_store_is_read_with_its_journal(program, folder):
    counts = status(program, "killed.h5")
    assert (counts["planned"], counts["running"]) == (14, False) and counts["checkpoints"] >= 6
    assert counts["done"] > len(rows("killed.h5")) > 0
    assert f"{counts['done']} right" in program("verify", "killed.h5").stdout
    assert "short" in program("report", "killed.h5").stdout
    program("merge", "killed.h5", "finished.h5", "-o", "all.h5")
    assert len(rows("all.h5")) == counts["done"] + len(rows("finished.h5"))
    program("verify", "all.h5")


def test_a_killed_sweep_goes_on_from_its_checkpoints(program, folder):
    saved = shutil.copytree("killed.h5.tasks", folder / "saved")
    remaining = status(program, "killed.h5")["remaining"]
    assert f" {remaining} tasks ran" in program("run", "killed.toml").stdout
    assert [path.name for path in folder.glob("killed.h5*")] == ["killed.h5"]
    resumed, unbroken = traces("killed.h5"), traces("unbroken.h5")
    assert resumed.keys() == unbroken.keys()
    begun = [task for task, row in unbroken.items() if row["set"] != "short"]
    assert len(begun) == 6
    for task in begun:
        trace, expected = resumed[task]["trace"], unbroken[task]["trace"]
        # A run that began again could not repeat a reading of the clock.
        kept = sum(holds(saved / f"{task}.checkpoint", seconds) for seconds in trace["seconds"])
        assert 0 < kept < len(trace["seconds"]), name(resumed[task])
        assert trace["objective"][kept] == pytest.approx(expected["objective"][kept], rel=1e-3)
    assert "14 right" in program("verify", "killed.h5").stdout
    assert "long-qap" in program("report", "killed.h5", "--set", "long-qap").stdout
