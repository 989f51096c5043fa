"""The Python package in a script: solving, assignments, files, and its manners."""

import _thread
import contextlib
import itertools
import sys
import threading
import traceback

import numpy as np
import pytest
import scipy.io
import scipy.optimize
import scipy.sparse
from python_package import ds, python

TARGET = np.array([0.9, 0.5, -0.3, 0.1])
# Its projection on the simplex.
NEAREST = np.array([0.7, 0.3, 0, 0])


def distance(x):
    return np.sum((x - TARGET) ** 2) / 2, x - TARGET


def simplex_oracle(direction):
    return np.arange(len(direction)) == direction.argmin()


def endless(**options):
    M = np.random.default_rng(1).standard_normal((60, 60))
    return ds.solve(ds.Quadratic(M @ M.T), variant="DCA-FW", tolerance=0, max_outer=10**9,
                    max_inner=10**9, **options)


@pytest.mark.parametrize("variant", ["auto", "FW", "PG", "PDCAE", "DCA-BPCG-WS-ES"])
@pytest.mark.parametrize("f", [distance, ds.Quadratic(np.eye(4), -TARGET, TARGET @ TARGET / 2)])
def test_every_method_finds_the_projection(f, variant):
    result = ds.solve(f, dimension=4, variant=variant, tolerance=1e-9)
    assert result.status == "converged" and result.x == pytest.approx(NEAREST, abs=1e-4)
    assert result.objective == pytest.approx(distance(NEAREST)[0]) == result.trace.objective[-1]


@pytest.mark.parametrize("form", [np.asarray, np.asfortranarray, np.float32, np.ndarray.tolist,
                                  lambda Q: Q.astype(">i2"), lambda Q: np.kron(Q, [1, 0])[:, ::2],
                                  scipy.sparse.coo_matrix, scipy.sparse.csc_array])
def test_an_indefinite_quadratic_in_any_layout_ends_stationary(form):
    rng = np.random.default_rng(2)
    Q, q = rng.integers(-5, 6, (8, 8)), rng.standard_normal(8)
    result = ds.solve(ds.Quadratic(form(Q), q), region={"name": "box", "lower": -1}, starts=3,
                      tolerance=1e-9, max_outer=5000)
    gradient = (Q + Q.T) @ result.x / 2 + q
    assert result.objective == pytest.approx(result.x @ Q @ result.x / 2 + q @ result.x)
    assert gradient @ result.x + np.abs(gradient).sum() < 1e-5 and result.starts == 3


def test_g_is_subtracted_and_lists_are_summed():
    result = ds.solve([distance, ds.Quadratic(np.eye(4))], lambda x: (x @ x / 2, x),
                      region=simplex_oracle, start=[0, 0, 1, 0], tolerance=1e-12)
    assert result.x == pytest.approx(NEAREST, abs=1e-4)


def test_a_matrix_variable_keeps_its_shape():
    target = np.arange(6.0).reshape(2, 3) / 4
    result = ds.solve(lambda X: (np.sum((X - target) ** 2), np.asfortranarray(2 * (X - target))),
                      region="box", dimension=(2, 3), variant="PG", metrics={"corner": np.max})
    assert result.x == pytest.approx(np.minimum(target, 1), abs=1e-4)
    assert result.metrics == {"corner": 1}


def test_arrays_that_a_user_keeps_or_changes_are_the_users():
    kept, shared = [], np.zeros(4)

    def f(x):
        kept.append((x, x.copy()))
        shared[:] = x - TARGET
        return shared @ shared / 2, shared

    def spoil(x, record):
        x[:] = np.nan

    assert ds.solve(f, dimension=4, callback=spoil).x == pytest.approx(NEAREST, abs=1e-3)
    assert len(kept) > 10 and all(np.array_equal(*pair) for pair in kept)


@pytest.mark.parametrize("arguments, words", [
    (dict(f=lambda x: (0, x[:3]), dimension=4), r"gradient of f.*line.*\(3,\).*\(4,\)"),
    (dict(f=lambda x: (x, x), dimension=4), r"value of f.*\(4,\)"),
    (dict(f=lambda x: (0, x.T), dimension=(2, 3)), r"\(3, 2\).*\(2, 3\)"),
    (dict(f=lambda x: 0.0, dimension=4), r"\(value, gradient\)"),
    (dict(f=lambda x: (0, 1j * x), dimension=4), "complex"),
    (dict(f=distance, dimension=4, start=[1, 0]), r"start has shape \(2,\).*\(4,\)"),
    (dict(f=distance, dimension=4, region=lambda d: [1]), r"oracle.*\(1,\)"),
    (dict(f=distance, dimension=4, region="simplx"), "simplex"),
    (dict(f=distance, dimension=4, max_outer=-1), "max_outer"),
    (dict(f=distance), "a start or a dimension"),
])
def test_a_fault_in_the_arguments_is_named(arguments, words):
    with pytest.raises((ds.InputError, TypeError), match=words):
        ds.solve(**arguments)


def test_a_wrong_gradient_fails_the_run_with_a_warning():
    with pytest.warns(RuntimeWarning, match="gradient of f"):
        assert ds.solve(lambda x: (x @ x, x), dimension=4).status == "failed"


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit])
def test_an_exception_in_any_one_call_comes_back_as_itself(kind):
    def attempt(failing, error):
        calls = itertools.count()

        def fragile(function):
            def call(*arguments):
                if next(calls) == failing:
                    raise error
                return function(*arguments)
            return call

        ds.solve(fragile(distance), fragile(lambda x: (0, 0 * x)), fragile(simplex_oracle),
                 dimension=4, callback=fragile(print), metrics={"sum": fragile(np.sum)})
        return next(calls)

    for failing in range(attempt(-1, None)):
        error = kind("mine")
        with pytest.raises(kind) as caught:
            attempt(failing, error)
        assert caught.value is error and traceback.extract_tb(caught.tb)[-1].name == "call"


@pytest.mark.parametrize("call", [
    endless, lambda: endless(metrics={"sum": np.sum}),
    lambda: ds.quadratic_assignment(*np.random.default_rng(1).random((2, 30, 30)), budget=1000)])
def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(call):
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()


def test_importing_and_solving_leave_signals_blas_and_mpi_alone():
    python("-c", """if True:
        import ctypes, numpy as np
        blas = ctypes.CDLL("libopenblas.so.0")
        blas.openblas_set_num_threads(2)
        def state():
            signals = [line for line in open("/proc/self/status") if line[:6] in "SigIgn SigCgt"]
            return signals, blas.openblas_get_num_threads()
        before = state()
        import dcsweep
        assert state() == before
        dcsweep.quadratic_assignment(*np.random.rand(2, 9, 9))
        assert state() == before
        assert "/mca_" not in open("/proc/self/maps").read()""")


def test_linear_assignments_cost_what_scipys_do():
    rng = np.random.default_rng(3)
    for trial in range(400):
        shape = rng.integers(0, 12, 2) if trial % 2 else [trial % 23] * 2
        costs = rng.integers(-3, 4, shape) * 1.0 if trial % 3 else rng.standard_normal(shape) * 1e9
        maximize = trial % 5 == 0
        costs[rng.random(shape) < trial % 4 / 5] = -np.inf if maximize else np.inf
        try:
            expected = scipy.optimize.linear_sum_assignment(costs, maximize)
        except ValueError:
            with pytest.raises(ValueError, match="infeasible"):
                ds.linear_sum_assignment(costs, maximize)
            continue
        rows, columns = ds.linear_sum_assignment(costs, maximize)
        assert len(set(columns)) == len(expected[0]) and list(rows) == sorted(set(rows))
        assert costs[rows, columns].sum() == pytest.approx(costs[expected].sum(), rel=1e-12)


@pytest.mark.parametrize("costs", [[[1, np.nan], [1, 1]], [[1, -np.inf], [1, 1]], [1, 2]])
def test_linear_assignment_refuses_what_scipy_does(costs):
    with pytest.raises(ValueError, match="invalid numeric|2-D"):
        ds.linear_sum_assignment(costs)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("fixed", [[], [[0, 3], [4, 1]]])
def test_quadratic_assignment_finds_the_best_of_all_permutations(maximize, fixed):
    A, B = np.random.default_rng(4).integers(-9, 10, (2, 6, 6))
    costs = {p: np.sum(A * B[np.ix_(p, p)]) for p in itertools.permutations(range(6))
             if all(p[i] == j for i, j in fixed)}
    result = ds.quadratic_assignment(A, B, options={"maximize": maximize, "partial_match": fixed},
                                     starts=200, rng=np.random.default_rng(1))
    assert result.fun == costs[tuple(result.col_ind)] == (max if maximize else min)(costs.values())


@pytest.mark.parametrize("shape", [(8, 8), (3, 7), (7, 3), (450, 450)])
def test_constant_costs_give_the_diagonal(shape):
    for maximize in False, True:
        found = ds.linear_sum_assignment(np.full(shape, 0.1), maximize)
        assert np.array_equal(found, [np.arange(min(shape))] * 2)


@pytest.mark.parametrize("method, options", [
    ("faq", {}), ("faq", dict(P0="randomized", maxiter=5)), ("faq", dict(shuffle_input=True)),
    ("faq", dict(P0=(np.eye(9) + 1) / 10, tol=0.1)), ("faq", dict(partial_match=[[4, 1], [0, 3]])),
    ("2opt", {}), ("2opt", dict(partial_match=[[0, 3], [4, 1]], partial_guess=[[2, 2], [5, 0]])),
])
def test_scipys_methods_give_scipys_answers(method, options):
    for seed in range(10):
        A, B = np.random.default_rng(seed).normal(size=(2, 9, 9))
        # Newer SciPys take a number to mean a Generator, and no longer a RandomState.
        as_number = seed < 5 and np.lib.NumpyVersion(scipy.__version__) < "1.15.0"
        expected, found = (
            module.quadratic_assignment(A, B, method, dict(
                options, rng=seed if as_number else np.random.default_rng(seed),
                maximize=seed % 2 == 0)) for module in (scipy.optimize, ds))
        assert (list(found.col_ind), found.nit) == (list(expected.col_ind), expected.nit)
        assert found.fun == pytest.approx(expected.fun)


@pytest.mark.parametrize("method", ["auto", "faq"])
def test_random_starts_differ_and_follow_numpys_seed(method):
    A, B = np.random.default_rng(5).random((2, 20, 20))

    def answers():
        np.random.seed(1)
        return [ds.quadratic_assignment(A, B, method, P0="randomized").fun for _ in range(8)]

    assert answers() == answers() and len(set(answers())) > 5


@pytest.mark.parametrize("method, options", [
    ("faq", dict(maxiter=0)), ("faq", dict(maxiter=1.5)), ("faq", dict(tol=0)),
    ("faq", dict(P0="random")), ("faq", dict(P0=np.eye(2))), ("faq", dict(P0=np.ones((3, 3)))),
    ("faq", dict(partial_match=[[0, 1], [2, 1]])), ("2opt", dict(partial_guess=[[0, 3]])),
    ("3opt", {}),
])
def test_quadratic_assignment_refuses_what_scipy_does(method, options):
    with pytest.raises((TypeError, ValueError)) as expected:
        scipy.optimize.quadratic_assignment(np.eye(3), np.eye(3), method, options)
    for ours in {method, method.replace("faq", "auto")}:
        with pytest.raises(expected.type):
            ds.quadratic_assignment(np.eye(3), np.eye(3), ours, options)


@pytest.mark.parametrize("method", ["auto", "faq"])
def test_a_word_is_no_source_of_random_numbers(method):
    with pytest.raises(ValueError, match="rng must be"):
        ds.quadratic_assignment(np.eye(3), np.eye(3), method, dict(rng="x"))


def test_read_gives_each_kind_of_file_as_arrays(tmp_path):
    A, B = np.arange(18.0).reshape(2, 3, 3)
    (tmp_path / "q.dat").write_text("3\n" + " ".join(map(str, range(18))))
    qap = ds.read(tmp_path / "q.dat")
    assert qap.kind == "qap" and np.array_equal(qap.A, A) and np.array_equal(qap.B, B)
    (tmp_path / "g.clq").write_text("p edge 3 1\ne 1 3\n")
    assert ds.read(tmp_path / "g.clq").adjacency.toarray().tolist() == [
        [0, 0, 1], [0, 0, 0], [1, 0, 0]]
    np.savez(tmp_path / "p.npz", Q=A + A.T, q=B[0], lower=-B[1])
    programme = ds.read(tmp_path / "p.npz")
    assert np.array_equal(programme.Q, A + A.T) and np.array_equal(programme.lower, -B[1])
    scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.coo_matrix(A[:2]))
    assert np.array_equal(ds.read(tmp_path / "m.mtx", "matrix").Q.toarray(), A[:2])
    with pytest.raises(FileNotFoundError):
        ds.read(tmp_path / "absent.dat")


def test_a_method_keeps_memory_and_loses_its_iterate_after_the_step():
    seen = []

    @ds.method(projects=True)
    def gradient_step(iterate, rate=0.5):
        seen.append(iterate)
        assert iterate.memory.get("steps", 0) == iterate.iteration
        assert iterate.f(iterate.x)[0] == pytest.approx(iterate.objective)
        iterate.memory["steps"] = iterate.iteration + 1
        iterate.move_to(iterate.project(iterate.x - rate * iterate.gradient))

    result = ds.solve(distance, dimension=4, variant="gradientstep(rate=0.3)")
    assert result.x == pytest.approx(NEAREST, abs=1e-4) and result.iterations == len(seen) > 5
    with pytest.raises(RuntimeError, match="its own step"):
        seen[0].x


def test_a_cell_that_is_run_again_replaces_its_family(tmp_path):
    for shift in 1, 2:
        @ds.family(version=shift)
        def cell(size, seed, scale=1):
            return ds.Problem(ds.Quadratic(None, scale * (shift + np.arange(size))))

        job = {"store": tmp_path / "cell.h5", "variants": ["auto"], "instances": [
            {"family": "cell", "sizes": 3, "parameters": {"scale": np.array([1, 10])}}]}
        runs = ds.run(job, quiet=True).sort_values("scale")
        assert list(runs.objective) == [shift, 10 * shift]
    assert len(ds.load(tmp_path / "cell.h5")) == 4
    assert (ds.report(job, tmp_path / "report", quiet=True) / "runs.csv").exists()
    with pytest.raises(ds.InputError, match="the job.*unknown.*plugins"):
        ds.run(job, workers=2)


def test_solves_on_several_threads_agree_with_one():
    results = [None] * 4

    def work(k):
        results[k] = ds.solve(distance, dimension=4, seed=k).x.tolist()

    with contextlib.ExitStack() as stack:
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)
        for k in range(4):
            (thread := threading.Thread(target=work, args=[k])).start()
            stack.callback(thread.join)
    assert results == [ds.solve(distance, dimension=4, seed=k).x.tolist() for k in range(4)]
