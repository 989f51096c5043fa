"""One sweep over a case of every family and region, and the verdict on each of its rows."""

import json
import zlib

import h5py
import numpy as np

from .families import FAMILIES, programme
from .regions import REGIONS
from .variants import variants_for
from .verdict import faults_of

LISTS = ["points", "permutations", "polished_permutations", "rounded_solutions", "solutions",
         "rounded_points", "polished_points"]


def draw_cases(dcsweep, folder, seed):
    """By a set's name. A case depends on its name alone, so that a new entry changes no other."""
    cases = {}
    for kind, name in [*(("family", name) for name in FAMILIES),
                       *(("region", name) for name in REGIONS)]:
        label = f"{kind}-{name}-{seed}"
        rng, own = np.random.default_rng(zlib.crc32(label.encode())), folder / label
        own.mkdir()
        cases[label] = (FAMILIES[name](rng, own, dcsweep) if kind == "family"
                        else programme(rng, own, REGIONS[name](rng, own)))
    return cases


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)


def write_job(path, cases):
    lines = ['store = "judged.h5"']
    for name, case in cases.items():
        # A wrong number shows after a few steps as well as after many, and large oracles are slow.
        limits = dict(max_outer=8, max_inner=6) if len(case.region.units) > 100 else dict(
            max_outer=60, max_inner=30)
        table = dict(name=name, variants=variants_for(case), limits=limits, **case.table)
        lines += ["[[instances]]", *(f"{key} = {toml(value)}" for key, value in table.items())]
    path.write_text("\n".join(lines) + "\n")
    return path


def read_rows(store):
    with h5py.File(store) as file:
        columns = {name: data.asstr()[:] if data.dtype.kind in "OS" else data[:]
                   for name, data in file["runs"].items()}
        for group in LISTS:
            columns[group] = np.split(file[group]["values"][:], file[group]["offsets"][1:-1])
    return [dict(zip(columns, row)) for row in zip(*columns.values(), strict=True)]


def judged_rows(dcsweep, folder, seeds):
    """The rows of folder/judged.h5, each with a list of its `faults`."""
    cases = {name: case for seed in seeds
             for name, case in draw_cases(dcsweep, folder, seed).items()}
    done = dcsweep("run", write_job(folder / "judged.toml", cases), status=None, timeout=3600)
    assert done.returncode in (0, 1), done.stderr
    return [{**row, "faults": list(faults_of(cases[row["set"]], row))}
            for row in read_rows(folder / "judged.h5")]
