"""Runs commands, and reads what a user would see of a store, without what depends on a clock."""

import csv
import gc
import importlib
import os
import shutil
import traceback
import warnings
from dataclasses import dataclass

from python_package import ds

execute = importlib.import_module("dcsweep._program").execute
CLOCKED = "seconds", "time_shift", "origin", "started", "source"


def command(folder, *words, **environment):
    """Gives the exit status and the output. A fork spares each command the import of NumPy."""
    log = folder / "log"
    child = os.fork()
    if child == 0:
        status = 99
        try:
            gc.disable()  # A collection would copy most of the parent's memory.
            os.chdir(folder)
            file = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
            os.dup2(file, 1)
            os.dup2(file, 2)
            # Without gnuplot on the PATH, a report writes the figures' data alone.
            os.environ.update(environment, PATH="")
            status = execute([str(word) for word in words])
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), log.read_text()


def is_clocked(name):
    return any(word in name for word in CLOCKED)


def cell(value):
    """Means are summed in the order of the rows, which shows in their last digits."""
    try:
        return f"{round(float(value), 12) + 0.0:.10g}"
    except ValueError:
        return value


def timeless(row):
    """A column that a row does not use may be absent, empty or NaN."""
    cells = {name: cell(str(value)) for name, value in row.items() if not is_clocked(name)}
    return {name: value for name, value in cells.items() if value not in ("", "nan")}


@dataclass
class View:
    said: str
    # By task id.
    runs: dict
    # The other CSV files of a report, by path.
    files: dict


def report(folder, store, last_job):
    target = folder / "report"
    shutil.rmtree(target, ignore_errors=True)
    status, said = command(folder, "report", store, "-o", "report", *["--last-job"] * last_job)
    assert status == 0, said
    files = {}
    for path in target.rglob("*.csv"):
        if not is_clocked(path.name):
            with open(path, newline="") as file:
                files[str(path.relative_to(target))] = [
                    timeless(row) for row in csv.DictReader(file)
                    if not {"seconds", "cpu_seconds"} & set(row.values())]
    runs = {row["task_id"]: row for row in files.pop("runs.csv", [])}
    return View(" ".join(said.split()), runs, files)


def load(folder, store, last_job):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = ds.load(folder / store, points=True, last_job=last_job)
    table["trace"] = [list(trace.objective) for trace in table.trace]
    table["x"] = [list(x) for x in table.x]
    table[["superseded", "last_job"]] = table[["superseded", "last_job"]].astype(int)
    runs = {row["task_id"]: timeless(row) for row in table.to_dict("records")}
    assert len(runs) == len(table), "a task has two rows"
    return View(" ".join(str(warning.message) for warning in caught), runs, {})
