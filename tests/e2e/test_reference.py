"""The solver against the NumPy reference, on the same instance files."""

import dataclasses
import importlib.util
import json
import sys

import h5py
import numpy as np
import pytest

VARIANTS = ["DCA-FW", "DCA-FW-ES", "DCA-BPCG", "DCA-BPCG-ES", "DCA-BPCG-WS", "DCA-BPCG-WS-ES"]
MAX_OUTER, MAX_INNER = 40, 200


@pytest.fixture(scope="module")
def reference(root):
    spec = importlib.util.spec_from_file_location("dense_dca", root / "reference/dense_dca.py")
    module = sys.modules["dense_dca"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def vector_case(dcsweep, reference, path, family, n, seed):
    dcsweep("generate", family, n, "--seed", seed, "-o", path)
    with h5py.File(path) as file:
        return getattr(reference, family)(**{key: file[key][()] for key in file}), []


def qap_case(reference, path):
    """Real entries leave no ties, and asymmetric ones show a misplaced transpose."""
    a, b = np.random.default_rng(1).uniform(0, 5, (2, 7, 7))
    path.write_text("7\n" + "\n".join(" ".join(map(repr, row)) for row in [*a, *b]) + "\n")
    return reference.qap(a, b), ["--start", "identity"]


def test_the_reference_descends_a_steep_exponential(reference):
    problem = reference.Problem(lambda x: np.exp(50 * x[0]) - 100 * x[0],
                                lambda x: 50 * np.exp(50 * x) - 100, lambda x: 0, np.zeros_like,
                                lambda c: -np.sign(c), np.array([-1.0]))
    assert reference.dca(problem, "DCA-FW")["objective"] == pytest.approx(2 - 2 * np.log(2))


def nudged(problem, seed):
    """The same problem, but for the last digits of its gradient."""
    factors = 1 + 1e-13 * np.random.default_rng(seed).standard_normal(len(problem.x0))
    return dataclasses.replace(problem, grad_g=lambda x: factors * problem.grad_g(x))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("case", ["quadratic 12 1", "quadratic 60 2", "hard 30 1", "qap"])
def test_runs_agree_with_the_reference(dcsweep, reference, tmp_path, case, variant):
    if case == "qap":
        path = tmp_path / "instance.dat"
        problem, flags = qap_case(reference, path)
    else:
        path = tmp_path / "instance.h5"
        problem, flags = vector_case(dcsweep, reference, path, *case.split())

    def both(max_outer, max_inner):
        done = dcsweep("solve", path, "--variant", variant, "--max-outer", max_outer,
                       "--max-inner", max_inner, "--json", *flags)
        return json.loads(done.stdout), reference.dca(problem, variant, 1e-6, max_outer, max_inner)

    # An exact step leaves two atoms tied, so rounding parts the paths of BPCG. Subproblems that end
    # before a tie can decide anything must agree closely.
    ours, theirs = both(*((25, 1) if "WS" in variant else (3, 2) if "BPCG" in variant else (3, 20)))
    assert ours["lmo_calls"] == theirs["lmo_calls"]
    assert ours["objective"] == pytest.approx(theirs["objective"], rel=1e-8)
    assert ours["dc_gap"] == pytest.approx(theirs["dc_gap"], rel=1e-5, abs=1e-9)

    # Over a whole run, rounding alone can double the reference's own count of calls, and each CPU
    # rounds differently. So the counts are held against the range that it spans.
    ours, theirs = both(MAX_OUTER, MAX_INNER)
    peers = [theirs] + [reference.dca(nudged(problem, seed), variant, 1e-6, MAX_OUTER, MAX_INNER)
                        for seed in range(15 if "BPCG" in variant else 0)]
    iterations, calls = ([peer[key] for peer in peers] for key in ("iterations", "lmo_calls"))
    assert (ours["status"] == "converged") in [peer["converged"] for peer in peers]
    assert min(iterations) - 2 <= ours["iterations"] <= max(iterations) + 2
    assert min(calls) / 1.25 < ours["lmo_calls"] < max(calls) * 1.25
    close = dict(abs=1e-5) if theirs["converged"] else dict(rel=0.05)
    assert ours["objective"] == pytest.approx(theirs["objective"], **close)
