"""Regions from the command line and from jobs, against SciPy and NumPy."""

import csv
import gzip
import json
import shutil
import signal

import numpy as np
import pytest
from scipy.optimize import linprog
from sweeps import answers, rows, running


def write_mps(path, a, b, upper, equations=0):
    """0 <= x <= upper, and a x <= b with equality in the first rows."""
    lines = ["NAME", "ROWS", " N cost"]
    lines += [f" {'E' if i < equations else 'L'} r{i}" for i in range(len(b))]
    lines += ["COLUMNS", *(f" x{j} r{i} {float(v)!r}" for (j, i), v in np.ndenumerate(a.T))]
    lines += ["RHS", *(f" b r{i} {float(v)!r}" for i, v in enumerate(b))]
    lines += ["BOUNDS", *(f" UP u x{j} {float(v)!r}" for j, v in enumerate(upper)), "ENDATA"]
    path.write_text("\n".join(lines) + "\n")
    return path


def random_polytope(seed, n=30):
    """With small whole coefficients, so that vertices tie."""
    a = np.random.default_rng(seed).integers(-2, 3, (12, n)).astype(float)
    return a, a.sum(axis=1) / 2 + (np.arange(12) >= 4), np.ones(n)


def write(folder, region, more="", variants='"auto"', size=30):
    folder.mkdir(exist_ok=True)
    job = folder / "job.toml"
    job.write_text(f'store = "sweep.h5"\nvariants = [{variants}]\n[[instances]]\n'
                   f'family = "quadratic"\nsizes = {size}\nregion = {region}\n{more}\n')
    return job


@pytest.fixture
def minimise(dcsweep, tmp_path):
    """The answer for curvature |x|^2 / 2 + <q, x>."""
    def solve(q, region, *options, curvature=0.0):
        np.savez(tmp_path / "problem.npz", Q=curvature * np.eye(q.size), q=q.ravel())
        done = dcsweep("solve", tmp_path / "problem.npz", "--region", region, "--json", *options)
        return json.loads(done.stdout)
    return solve


@pytest.mark.parametrize("spread", [0, 4])
def test_a_polytope_agrees_with_highs_in_any_units(minimise, tmp_path, spread):
    random = np.random.default_rng(spread)
    for seed in range(4):
        a, b, upper = random_polytope(seed)
        cost = random.integers(-1, 2, 30) if seed % 2 else random.normal(size=30)
        best = linprog(cost, a[4:], b[4:], a[:4], b[:4], bounds=(0, 1)).fun
        units, factors = (10 ** random.uniform(-spread, spread, k) for k in (30, 12))
        file = write_mps(tmp_path / "p.mps", factors[:, None] * a / units, factors * b,
                         upper * units, equations=4)
        found = minimise(cost / units, f"polytope(file={file})", "--variant", "FW")
        assert found["objective"] == pytest.approx(best, abs=1e-9)


@pytest.mark.parametrize("name", ["afiro", "sc50a", "kb2", "share2b", "boeing2", "adlittle"])
def test_netlib_programmes_reach_their_optima(dcsweep, minimise, shared, tmp_path, name):
    folder = shared / "collections" / "netlib"
    text = (folder / f"{name}.mps").read_text()
    objective = text.split("\n N ")[1].split()[0]
    costs = {}
    for line in text.split("COLUMNS")[1].split("\nRHS")[0].strip().splitlines():
        column, *entries = line.split()
        entries = dict(zip(entries[::2], entries[1::2]))
        costs[column] = costs.get(column, 0) + float(entries.get(objective, 0))
    region = f"polytope(file={folder / name}.mps)"
    if name == "adlittle":
        with pytest.raises(AssertionError, match="adlittle.mps: the region is unbounded"):
            minimise(np.array([*costs.values()]), region)
        return
    best = dict(csv.reader((folder / "best-known.csv").read_text().splitlines()))[name]
    found = minimise(np.array([*costs.values()]), region)
    assert found["objective"] == pytest.approx(float(best), rel=1e-9)


def test_the_oracles_of_matrices_agree_with_numpy(minimise):
    d = np.random.default_rng(0).normal(size=(34, 36))
    found = minimise(d, "nuclear-norm-ball(rows=34,radius=3)", "--variant", "FW")
    assert found["objective"] == pytest.approx(-3 * np.linalg.norm(d, 2), rel=1e-11)
    d = d[:, :34]
    found = minimise(d, "spectraplex", "--variant", "FW")
    assert found["objective"] == pytest.approx(np.linalg.eigvalsh(d + d.T)[0] / 2, rel=1e-11)


@pytest.mark.parametrize("variant", ["auto", "PG"])
def test_the_nearest_point_of_the_nuclear_ball_shrinks_the_singular_values(minimise, variant):
    u, _, v = np.linalg.svd(np.random.default_rng(1).normal(size=(3, 5)), full_matrices=False)
    found = minimise(-u * [3, 2.5, 1] @ v, "nuclear-ball(rows=3,radius=1.5)", "--variant", variant,
                     "--tolerance", "1e-7", curvature=1)
    assert found["solution"] == pytest.approx((u * [1, 0.5, 0] @ v).ravel(), abs=1e-3)


REGIONS = ['{name = "polytope", file = "p.mps"}', '{name = "box", file = "bounds.csv"}',
           '{name = "hypersimplex", k = 4.5}', '{name = "lp-ball", p = 3}', '"nuclear-ball"',
           '"spectraplex"']


def write_files(folder):
    folder.mkdir(exist_ok=True)
    write_mps(folder / "p.mps", *random_polytope(0, 36), equations=4)
    (folder / "bounds.csv").write_text("".join(f"{-j % 3},{2 + j % 4}\n" for j in range(36)))


def test_every_region_converges_to_answers_that_verify(dcsweep, tmp_path):
    write_files(tmp_path)
    dcsweep("run", write(tmp_path, f"[{', '.join(REGIONS)}]", "limits.tolerance = 1e-3", size=36,
                         variants='"auto", "DCA-BPCG-WS-ES-EX"'))
    assert {row["status"] for row in rows(tmp_path / "sweep.h5").values()} == {"converged"}
    assert "12 right" in dcsweep("verify", tmp_path / "sweep.h5").stdout


@pytest.mark.parametrize("region, size, steps", [
    (REGIONS[0], 36, 30), ('{name = "nuclear-ball", radius = 100}', 34 * 34, 8)])
def test_a_resumed_run_gives_the_same_answer_bit_for_bit(dcsweep, tmp_path, region, size, steps):
    jobs = []
    for folder in (tmp_path / "whole", tmp_path / "broken"):
        write_files(folder)
        limits = f"limits = {{tolerance = 1e-300, max_outer = {steps}, max_inner = 100}}"
        jobs.append(write(folder, region, limits, variants='"DCA-FW"', size=size))
    dcsweep("run", jobs[0])
    with running(dcsweep, jobs[1]) as sweep:
        sweep.send_signal(signal.SIGTERM)
        sweep.wait(timeout=30)
    assert list((tmp_path / "broken").glob("sweep.h5.tasks/*.checkpoint"))
    dcsweep("run", jobs[1])
    assert answers(tmp_path / "broken/sweep.h5") == answers(tmp_path / "whole/sweep.h5")


def test_a_task_goes_by_the_content_of_its_regions_file(dcsweep, tmp_path):
    first, moved = tmp_path / "first", tmp_path / "moved"
    job = write(first, '{name = "polytope", file = ["a b.mps", "c.mps"]}')
    for seed, name in enumerate(["a b.mps", "c.mps"]):
        write_mps(first / name, *random_polytope(seed), equations=4)
    dcsweep("run", job)
    before = rows(first / "sweep.h5")
    assert {row["region_file"] for row in before.values()} == {"a b.mps", "c.mps"}
    assert "Would run 1 of 2" in dcsweep("run", job, "--dry-run", "--rerun", "file=c.mps").stdout

    first.rename(moved)
    store = moved / "sweep.h5"
    assert "2 right" in dcsweep("verify", store).stdout
    dcsweep("merge", store, "-o", tmp_path / "all.h5")
    assert "2 right" in dcsweep("verify", tmp_path / "all.h5").stdout

    shutil.move(moved / "c.mps", tmp_path)
    assert "c.mps" in dcsweep("verify", store, status=None).stderr
    assert "2 right" in dcsweep("verify", store, "--instances", tmp_path).stdout

    (moved / "d.mps.gz").write_bytes(gzip.compress((tmp_path / "c.mps").read_bytes()))
    job = write(moved, '{name = "polytope", file = ["a b.mps", "d.mps.gz"]}')
    dcsweep("run", job)
    assert rows(store).keys() == before.keys()
    assert "2 right" in dcsweep("verify", store).stdout

    write_mps(moved / "a b.mps", *random_polytope(5), equations=4)
    assert "a b.mps has changed" in dcsweep("verify", store, status=None).stderr
    assert "Would run 1 of 2" in dcsweep("run", job, "--dry-run").stdout


@pytest.mark.parametrize("b, upper, size, cause", [
    ([-1, -1], 9, 2, "p.mps: the region is empty"),
    ([1, 1], 1e30, 2, "p.mps: the region is unbounded"),
    ([1, 1], 9, 3, "p.mps: it has 2 variables, and the instance 3")])
def test_a_bad_polytope_is_refused_at_its_line(dcsweep, tmp_path, b, upper, size, cause):
    write_mps(tmp_path / "p.mps", np.array([[1, -1], [-1, 1]]), b, [upper] * 2)
    error = dcsweep("run", write(tmp_path, REGIONS[0], size=size), status=2).stderr
    assert cause in error and "job.toml, line 6" in error
