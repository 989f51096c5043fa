"""Right answers on steep, tiny, huge and mixed data, judged by NumPy and by `verify`."""

import itertools
import json
from fractions import Fraction

import h5py
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from sweeps import STUDY, rows, write_job

VARIANTS = STUDY + ["auto", "DCA-AFW-WS-ES-EX", "DCA-BCG-WS-ES", "DCA-DICG-ES-EX", "DCA-PCG-ES-BT",
                    "DCA-BPCG-WS-ES-LAZY-QC", "DCA-FW-FACE(steps=1)",
                    "DCA-BPCG-WS(line_search=adaptive)", "DCA-FW-ES(line_search=open-loop)"]
SCALES = [1e-10, 1e-5, 1, 1e4, 1e9, 1e13]


def write_qap(path, a, b):
    path.write_text(f"{len(a)}\n" + "\n".join(" ".join(map(repr, row)) for row in [*a, *b]) + "\n")
    return path


def read_qap(path):
    numbers = np.array(path.read_text().split(), dtype=float)
    return numbers[1:].reshape(2, int(numbers[0]), -1)


def solve(dcsweep, *arguments):
    done = dcsweep("solve", *arguments, "--json")
    return json.loads(done.stdout), done.stderr


def badly_scaled_qap(rng):
    """Whole numbers, of which a few are huge, or two matrices of any sizes."""
    n = rng.integers(4, 9)
    a, b = rng.integers(0, 10, (2, n, n)) * (rng.random((2, n, n)) < [[[0.5]], [[1]]]) * 1.0
    if rng.random() < 0.6:
        for matrix in (b, a)[:rng.integers(1, 3)]:
            matrix[rng.random((n, n)) < 0.12] = rng.choice(SCALES[3:])
    else:
        a *= rng.choice(SCALES)
        b *= rng.choice(SCALES, (n, n) if rng.random() < 0.5 else None)
    return [np.triu(m, 1) + np.triu(m, 1).T for m in (a, b)] if rng.random() < 0.7 else [a, b]


def badly_scaled_quadratic(rng):
    n = rng.integers(3, 10)
    units = np.sqrt(rng.choice(SCALES, n if rng.random() < 0.7 else 1)) * np.ones(n)
    a, b = (np.outer(units, units) * (m.T @ m + 0.1 * np.eye(n))
            for m in rng.normal(size=(2, n, n)))
    return dict(A=(a + a.T) / 2, B=(b + b.T) / 2, a=rng.normal(size=n) * rng.choice(SCALES),
                b=rng.normal(size=n) * units)


def exact_cost(a, b, p):
    return sum(Fraction(a[i, j]) * Fraction(b[p[i], p[j]]) for i, j in zip(*np.nonzero(a)))


def check_no_swap_helps(a, b, p):
    cost = exact_cost(a, b, p)
    for r, s in itertools.combinations(range(len(p)), 2):
        swapped = list(p)
        swapped[r], swapped[s] = p[s], p[r]
        assert exact_cost(a, b, swapped) >= cost


def check_trace(row, size):
    assert row["status"] != "failed", row["message"]
    assert np.diff(row["trace"]).max(initial=0) <= 1e-9 * size
    assert row["dc_gap"] >= 0


@pytest.mark.parametrize("seed", range(3))
def test_badly_scaled_qaps_end_feasible_with_true_numbers(dcsweep, tmp_path, seed):
    rng = np.random.default_rng(seed)
    data = {f"q{k}": badly_scaled_qap(rng) for k in range(25)}
    for name, (a, b) in data.items():
        write_qap(tmp_path / f"{name}.dat", a, b)
    job = write_job(tmp_path, dict(family="qap", files=["*.dat"], seeds=2), variants=VARIANTS,
                    max_outer=40, max_inner=100)
    dcsweep("run", job)
    dcsweep("verify", tmp_path / "sweep.h5")
    for row in rows(tmp_path / "sweep.h5").values():
        a, b = data[row["instance"]]
        x = np.reshape(row["point"], a.shape)
        assert x.min() > -1e-10 and abs(np.r_[x.sum(0), x.sum(1)] - 1).max() < 1e-9, row["variant"]
        gradient = a.T @ x @ b + a @ x @ b.T
        size = a.max() * b.max() * len(a)
        check_trace(row, size)
        assert row["objective"] == pytest.approx(np.sum(gradient * x) / 2, abs=1e-12 * size)
        gap = np.sum(gradient * x) - gradient[linear_sum_assignment(gradient)].sum()
        assert row["stationarity"] == pytest.approx(gap, abs=1e-9 * size)
        if row["variant"] in ("auto", "DCA-FW") and np.all(a % 1 == 0) and np.all(b % 1 == 0):
            check_no_swap_helps(a, b, row["polished"])


def least_on_simplex(hessian, linear):
    """Of a convex quadratic, over every support."""
    best = np.inf
    n = len(linear)
    for support in (list(s) for k in range(n) for s in itertools.combinations(range(n), k + 1)):
        inverse = np.linalg.solve(hessian[np.ix_(support, support)],
                                  np.c_[linear[support], np.ones(len(support))])
        x = np.zeros(n)
        x[support] = inverse @ [-1, (1 + inverse[:, 0].sum()) / inverse[:, 1].sum()]
        if x.min() >= 0 and x.sum() > 0:
            x /= x.sum()
            best = min(best, x @ hessian @ x / 2 + linear @ x)
    return best


def true_dc_gap(data, x):
    linear = data["a"] - data["B"] @ x - data["b"]
    return x @ data["A"] @ x / 2 + linear @ x - least_on_simplex(data["A"], linear)


def write_instance(path, data):
    with h5py.File(path, "w") as file:
        file.update(data)
    return path


@pytest.mark.parametrize("seed", range(2))
def test_badly_scaled_quadratics_converge_only_at_a_point_with_a_small_gap(dcsweep, tmp_path, seed):
    rng = np.random.default_rng(seed)
    data = {f"q{k}": badly_scaled_quadratic(rng) for k in range(20)}
    for name, one in data.items():
        write_instance(tmp_path / f"{name}.h5", one)
    others = [dict(family="file", name=region, files=["q*.h5"], region=region,
                   variants=[name for name in VARIANTS if "DICG" not in name])
              for region in ("box", "l1-ball", "unit-simplex")]
    job = write_job(tmp_path, dict(family="file", files=["q*.h5"]), *others, variants=VARIANTS,
                    max_outer=60, max_inner=100)
    dcsweep("run", job)
    dcsweep("verify", tmp_path / "sweep.h5")
    certified = 0
    for row in rows(tmp_path / "sweep.h5").values():
        one, x = data[row["instance"]], np.array(row["point"])
        check_trace(row, max(abs(part).max() for part in one.values()))
        if row["set"] != "file" or row["status"] != "converged" or len(x) > 6:
            continue
        size = abs(x) @ ((abs(one["A"]) + abs(one["B"])) @ abs(x) + abs(one["a"]) + abs(one["b"]))
        assert true_dc_gap(one, x) < 1e-6 + 1e-13 * size, row["variant"]
        certified += 1
    assert certified > 50


@pytest.mark.parametrize("variant", ["DCA-BPCG-WS-ES", "auto"])
def test_a_steep_exponential_does_not_freeze_the_line_search(dcsweep, tmp_path, variant):
    job = tmp_path / "job.toml"
    job.write_text(f'variants = ["{variant}"]\n[[instances]]\nfamily = "hard"\nsizes = 10\n'
                   'seeds = [5]\nregion = { tau = 100 }\n')
    dcsweep("run", job)
    [row] = rows(tmp_path / "job.h5").values()
    assert row["status"] == "converged" and row["objective"] < -9e5 and row["lmo_calls"] < 5000


@pytest.mark.parametrize("variant", STUDY)
def test_the_stored_point_is_the_certified_one(dcsweep, tmp_path, variant):
    data = dict(A=31.0 * np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 0]]), a=np.zeros(3),
                B=np.array([[9.0, -4, 0], [-4, 9, 6], [0, 6, 5]]),
                b=np.array([-2.5, -2.5, -2.9999992]), x0=np.array([0.5, 0.5, 0]))
    write_instance(tmp_path / "saddle.h5", data)
    dcsweep("run", write_job(tmp_path, dict(family="file", files="saddle.h5"), variants=[variant]))
    [row] = rows(tmp_path / "sweep.h5").values()
    data["A"] += 1e-6 * np.eye(3)
    assert row["status"] == "converged" and true_dc_gap(data, np.array(row["point"])) < 2e-6


def test_forbidden_pairs_leave_the_point_feasible(dcsweep, root, tmp_path):
    files = str(root / "tests/inputs/forbidden-pairs.dat")
    dcsweep("run", write_job(tmp_path, dict(family="qap", files=files, seeds=40), variants=["auto"],
                             max_inner=100))
    dcsweep("verify", tmp_path / "sweep.h5")


@pytest.mark.parametrize("both", [False, True])
def test_entries_near_the_limit_are_solved(dcsweep, root, tmp_path, both):
    a, b = read_qap(root / "tests/inputs/forbidden-pairs.dat")
    write_qap(tmp_path / "huge.dat", a * (1e100 if both else 1), np.where(b > 1e9, 1e139, b))
    dcsweep("run", write_job(tmp_path, dict(family="qap", files="huge.dat", seeds=5),
                             variants=VARIANTS, max_outer=30, max_inner=50))
    dcsweep("verify", tmp_path / "sweep.h5")


def test_polishing_sees_a_small_gain_beside_huge_entries(dcsweep, root):
    row, _ = solve(dcsweep, root / "tests/inputs/forbidden-pairs-polish.dat")
    assert row["polished_cost"] == 46


@pytest.mark.parametrize("a_scale, b_scale, variant, advice", [
    (1e-8, 1e-3, "DCA-BPCG-WS-ES", "relative_tolerance"), (1e-5, 1e5, "DCA-FW", "BAL")])
def test_a_hollow_convergence_is_explained(dcsweep, tmp_path, a_scale, b_scale, variant, advice):
    a, b = np.random.default_rng(1).integers(0, 10, (2, 12, 12))
    path = write_qap(tmp_path / "scaled.dat", a * a_scale, b * b_scale)
    row, warnings = solve(dcsweep, path, "--variant", variant)
    assert row["status"] == "converged" and advice in row["message"] and advice in warnings
    job = write_job(tmp_path, dict(family="qap", files="*.dat"), variants=[variant])
    done = dcsweep("run", job)
    assert "warning" in done.stderr and advice in done.stderr
    assert solve(dcsweep, write_qap(path, a, b))[1] == ""


def test_a_run_at_the_rounding_floor_ends_soon(dcsweep, shared):
    row, _ = solve(dcsweep, shared / "qaplib/tai25b.dat", "--start", "barycenter", "--max-outer",
                   500, "--tolerance", 1e-9)
    assert row["status"] in ("stalled", "converged") and row["iterations"] < 120


@pytest.mark.parametrize("edits, cause", [
    ({"runs/status": b"converged"}, "is not below"),
    ({"runs/stationarity": 1e-7}, "stationarity is"),
    ({"runs/status": b"converged", "runs/dc_gap": 1e-7, "traces/dc_gap": 1e-7}, "at least")])
def test_verify_sees_through_an_edited_row(dcsweep, tmp_path, edits, cause):
    job = write_job(tmp_path, dict(family="qap", sizes=8), variants=["DCA-FW"], max_outer=1)
    dcsweep("run", job)
    with h5py.File(tmp_path / "sweep.h5", "r+") as file:
        for name, value in edits.items():
            file[name][0] = value
    assert cause in dcsweep("verify", tmp_path / "sweep.h5", status=1).stdout
