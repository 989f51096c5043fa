"""Runs jobs/defaults.toml, and compares each variant with the study's best, start by start."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

from solver_harness import QAPLIB, ROOT, begin, dcsweep, header, row, times

import h5py
import numpy as np
import pandas as pd

BASELINE = "DCA-BPCG-WS-ES"


def load(store: Path) -> pd.DataFrame:
    with h5py.File(store, "r") as file:
        return pd.DataFrame({name: (data.asstr() if data.dtype.kind in "SO" else data)[:]
                             for name, data in file["runs"].items()})


def compare(name: str, runs: pd.DataFrame, base: pd.DataFrame) -> None:
    converged = runs.status == "converged"
    both = converged & (base.status == "converged")
    speed = np.exp(np.log(base.seconds[both] / runs.seconds[both]).mean())
    change = (runs.objective - base.objective) / base.objective.abs().clip(lower=1)
    row(f"`{name}`", f"{converged.sum()} of {len(runs)}", times(speed),
        f"{runs.iterations.median():.0f}", f"{runs.objective.mean():.5g}", f"{change.mean():+.1%}",
        f"{(change < -1e-6).sum()} / {(change > 1e-6).sum()}", f"{runs.stationarity.mean():.1e}")


def print_tables(store: Path) -> None:
    for set_name, runs in load(store).groupby("set"):
        header(f"Set {set_name}", "variant", "converged", "speed", "iterations", "objective",
               "change", "lower / higher", "stationarity")
        variants = {str(name): group.set_index(["instance", "seed"]).sort_index()
                    for name, group in runs.groupby("variant")}
        for name in sorted(variants, key=lambda v: (v != "auto", v != BASELINE, v)):
            compare(name, variants[name], variants[BASELINE])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", type=Path, help="print the tables of a sweep that has run")
    options = parser.parse_args()
    if options.store:
        print_tables(options.store)
        return
    begin()
    os.environ["QAPLIB"] = str(QAPLIB)
    with tempfile.TemporaryDirectory() as folder:
        dcsweep("run", shutil.copy(ROOT / "jobs" / "defaults.toml", folder), "--threads", 1)
        print_tables(Path(folder) / "defaults.h5")


if __name__ == "__main__":
    main()
