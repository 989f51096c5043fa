"""Each method against a few lines of NumPy, step by step."""

import json

import h5py
import numpy as np
import pytest

from sweeps import rows, write_job

STEPS = 12


@pytest.fixture(scope="module")
def data():
    """The minimum lies well inside the simplex, so that few steps end at a bound or in a tie."""
    rng = np.random.default_rng(3)
    m, k = rng.normal(size=(2, 8, 8))
    a, b = m.T @ m + 6 * np.eye(8), 0.6 * k.T @ k
    x0 = rng.random(8)
    return dict(A=a, B=b, a=rng.normal(size=8), b=rng.normal(size=8), x0=x0 / x0.sum())


@pytest.fixture
def run(dcsweep, data, tmp_path):
    def objectives(variant, steps=STEPS):
        with h5py.File(tmp_path / "instance.h5", "w") as file:
            file.update(data)
        dcsweep("run", write_job(tmp_path, dict(family="file", files="instance.h5"),
                                 variants=[variant], max_outer=steps, tolerance=1e-13))
        [row] = rows(tmp_path / "sweep.h5").values()
        return row["trace"]
    return objectives


def phi(data, x):
    return x @ (data["A"] - data["B"]) @ x / 2 + (data["a"] - data["b"]) @ x


def model_gradient(data, y, x):
    return data["A"] @ y + data["a"] - data["B"] @ x - data["b"]


def project(y):
    sums = (np.cumsum(np.sort(y)[::-1]) - 1) / np.arange(1, len(y) + 1)
    return np.maximum(y - sums.max(), 0)


def exact_step(slope, curvature, longest):
    return longest if slope + longest * curvature <= 0 else -slope / curvature


def frank_wolfe(data, rule, steps):
    """The start is the first atom, and the unit vectors are the others."""
    atoms = np.vstack([data["x0"], np.eye(8)])
    unit = np.eye(9)
    weights = unit[0]
    for _ in range(steps):
        x = weights @ atoms
        scores = atoms @ model_gradient(data, x, x)
        vertex = 1 + scores[1:].argmin()
        active = np.flatnonzero(weights > 1e-15)
        worst, best = active[scores[active].argmax()], active[scores[active].argmin()]
        gap = scores @ weights - scores[vertex]
        change, longest = unit[vertex] - weights, 1
        if rule == "PCG":
            change, longest = unit[vertex] - unit[worst], weights[worst]
        if rule == "BPCG" and scores[worst] - scores[best] >= gap / 2:
            change, longest = unit[best] - unit[worst], weights[worst]
        if rule == "AFW" and scores[worst] - scores @ weights > gap:
            change, longest = weights - unit[worst], weights[worst] / (1 - weights[worst])
        d = change @ atoms
        step = exact_step(scores @ change, d @ (data["A"] - data["B"]) @ d, longest)
        weights = weights + step * change
        yield phi(data, weights @ atoms)


# An exact pairwise step leaves two atoms tied, and rounding then parts the paths.
@pytest.mark.parametrize("rule, steps", [("FW", STEPS), ("AFW", 9), ("BPCG", 3), ("PCG", 2)])
def test_frank_wolfe_steps_on_phi_itself(run, data, rule, steps):
    assert np.linalg.eigvalsh(data["A"] - data["B"])[0] < 0
    assert run(rule, steps) == pytest.approx(list(frank_wolfe(data, rule, steps)), rel=1e-9)


@pytest.mark.parametrize("method", ["PG", "PDCAE"])
def test_projected_steps_with_a_given_constant(run, data, method):
    constant = np.ceil(np.linalg.eigvalsh(data["A"])[-1])
    x = before = data["x0"]
    theta = older = 1
    expected = []
    for _ in range(STEPS):
        y = x + (older - 1) / theta * (x - before) if method == "PDCAE" else x
        before, x = x, project(y - model_gradient(data, y, x) / constant)
        older, theta = theta, (1 + np.sqrt(1 + 4 * theta**2)) / 2
        if (y - x) @ (x - before) > 0:
            theta = older = 1
        expected.append(phi(data, x))
    assert run(f"{method}(lipschitz={constant})") == pytest.approx(expected, rel=1e-9)


def one_step(data, x, hessian):
    gradient = model_gradient(data, x, x)
    d = np.eye(8)[gradient.argmin()] - x
    return x + exact_step(gradient @ d, d @ hessian @ d, 1) * d


def test_the_lipschitz_split_has_the_identity_for_its_hessian(run, data):
    x, expected = data["x0"], []
    for _ in range(STEPS):
        x = one_step(data, x, 50 * np.eye(8))
        expected.append(phi(data, x))
    assert run("DCA-FW(steps=1,split=lipschitz,lipschitz=50)") == pytest.approx(expected, rel=1e-9)


def test_acceleration_linearises_at_a_feasible_and_low_extrapolation(run, data):
    x = before = data["x0"]
    theta, values, taken = 1, [phi(data, x)], 0
    for _ in range(STEPS):
        older, theta = theta, (1 + np.sqrt(1 + 4 * theta**2)) / 2
        y = x + (older - 1) / theta * (x - before)
        goes = y.min() >= 0 and phi(data, y) <= max(values[-5:])
        taken += goes
        before, x = x, one_step(data, y if goes else x, data["A"])
        values.append(phi(data, x))
    assert taken > 2
    assert run("DCA-FW-ACC(steps=1)") == pytest.approx(values[1:], rel=1e-9)


def test_a_method_that_projects_is_refused_where_that_is_not_cheap(dcsweep, tmp_path):
    job = write_job(tmp_path, dict(family="qap", sizes=5), variants=["PG"])
    assert "projection" in dcsweep("run", job, status=2).stderr


def test_too_small_a_constant_for_the_split_is_a_failure(dcsweep, data, tmp_path):
    with h5py.File(tmp_path / "instance.h5", "w") as file:
        file.update(data)
    done = dcsweep("solve", tmp_path / "instance.h5", "--json", "--variant",
                   "DCA-FW(split=lipschitz,lipschitz=0.01)", status=1)
    assert "too small" in json.loads(done.stdout)["message"]
