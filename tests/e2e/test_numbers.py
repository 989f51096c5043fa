"""Problems whose right answer is known, and on which rounding or symmetry can mislead a solver."""

import json
import resource

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from judge.objectives import orthogonal
from judge.polytopes import Polytope
from python_package import ds, python
from scipy.optimize import linprog


@pytest.fixture
def solve_file(dcsweep, tmp_path):
    def solve(*options, **arrays):
        scipy.io.savemat(tmp_path / "problem.mat", arrays)
        return json.loads(dcsweep("solve", tmp_path / "problem.mat", "--json", *options).stdout)
    return solve


def distance_to(target):
    return ds.Quadratic(sp.eye(target.size), -target.ravel())


@pytest.mark.parametrize("region", ["spectraplex", "nuclear-ball"])
@pytest.mark.parametrize("times", [2, 3, 5])
def test_every_direction_of_a_repeated_extreme_eigenvalue_is_found(region, times):
    for n, is_rotated, rest in (33, True, 1), (40, False, 1), (36, True, 0):
        rng = np.random.default_rng(n)
        u = orthogonal(rng, n) if is_rotated else np.eye(n)
        target = u * np.r_[np.full(times, 2), rest * rng.random(n - times)] @ u.T
        start = np.diag(np.eye(n)[-1])
        runs = [ds.solve(distance_to(target), region=region, start=start, variant="FW",
                         tolerance=1e-4) for _ in range(2)]
        assert runs[0].objective == pytest.approx(0.5 / times - 2, abs=1e-3)
        assert np.array_equal(runs[0].x, runs[1].x)


@pytest.mark.parametrize("c", [1, 3e2, 1e4, 1e8])
@pytest.mark.parametrize("variant", ["auto", "BPCG", "DCA-BPCG-WS-ES"])
def test_a_shift_does_not_round_a_small_curvature_away(solve_file, c, variant):
    Q, q, start = np.diag([-c**2, c**-2]), [0, -0.3 / c], np.array([0.5 / c, 0.9 * c])
    upper = np.array([1 / c, c])
    for matrix in Q, sp.block_diag([Q, sp.csc_matrix((3, 3))], "csc"):
        more = matrix.shape[0] - 2
        if more and variant == "auto":
            continue  # That is PDCAE, whose steps depend on the units.
        found = solve_file("--variant", variant, Q=matrix, q=np.r_[q, [0] * more], lower=0,
                           upper=np.r_[upper, [1] * more], x0=np.r_[start, [0] * more])
        assert found["objective"] == pytest.approx(-0.545, abs=1e-5)
    found = ds.solve(ds.Quadratic(Q, q), region=lambda d: upper * (d < 0), start=start,
                     variant=variant)
    assert found.objective == pytest.approx(-0.545, abs=1e-5)
    assert found.objective == pytest.approx(found.x @ (Q @ found.x / 2 + q), abs=1e-14)


@pytest.mark.parametrize("n", [5, 20, 60])
def test_a_matrix_is_shifted_alike_wherever_it_comes_from(solve_file, n):
    rng = np.random.default_rng(n)
    Q = sp.random(n, n, 0.1, random_state=n).toarray() + np.diag(rng.standard_normal(n))
    Q, q, start = Q + Q.T, rng.standard_normal(n), np.full(n, 1 / n)
    gaps = []
    for matrix in Q, sp.csc_matrix(Q):
        gaps += [solve_file("--variant", "DCA-FW", "--max-outer", 1, "--max-inner", 3, Q=matrix,
                            q=q, x0=start)["dc_gap"],
                 ds.solve(ds.Quadratic(matrix, q), start=start, variant="DCA-FW", max_outer=1,
                          max_inner=3).dc_gap]
    assert gaps == pytest.approx([gaps[0]] * 4, rel=1e-9)


WIDE = np.zeros((2, 8))
WIDE[0, 0] = WIDE[0, 5] = 1


@pytest.mark.parametrize("name", ["nuclear-ball", "nuclear-norm-ball", "Nuclear_Ball"])
def test_a_region_of_matrices_takes_the_shape_of_x_under_any_name(name):
    for found in (ds.solve(lambda x: ((WIDE * x).sum(), WIDE), region=name, dimension=(2, 8)),
                  ds.solve(ds.Quadratic(None, WIDE), region=name)):
        assert found.objective == pytest.approx(-2**0.5)


@pytest.mark.parametrize("region, shape", [
    ("birkhoff", (2, 8)), ("spectraplex", (8, 2)), ("nuclear-ball", (2, 2, 4)),
    ({"name": "nuclear-ball", "rows": 4}, (2, 8))])
def test_a_shape_that_does_not_fit_the_region_is_refused(region, shape):
    with pytest.raises(ds.InputError, match="x has the shape " + " x ".join(map(str, shape))):
        ds.solve(lambda x: (x.sum(), np.ones(shape)), region=region, dimension=shape)


@pytest.mark.parametrize("side", [1e-16, -1e-16, 3e-14, -1e-30])
def test_a_side_that_rounding_left_of_a_zero_counts_as_zero(solve_file, side):
    for rows, upper in [([[1, -1, 0], [0, 1, -1], [-1, 0, 1]], 1), ([[1, -2, 0], [0, 1, -1]], 1e4),
                        ([[1, 1, 0]], 1), ([[1, 0, 0], [0, 1, -1]], 1)]:
        cost = [-1, -2, 0.5]
        best = linprog(cost, rows, np.zeros(len(rows)), bounds=(0, upper)).fun
        found = solve_file(Q=np.zeros((3, 3)), q=cost, A_ub=np.array(rows, float), lower=0,
                           b_ub=np.full(len(rows), side), upper=upper)
        assert found["objective"] == pytest.approx(best, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("none", [1e9, 1e12])
def test_one_real_bound_gives_the_size_where_sides_are_dust_and_bounds_huge(solve_file, none):
    chain = np.eye(5, 6, 1) - np.eye(5, 6)
    found = solve_file(Q=np.zeros((6, 6)), q=-np.ones(6), A_ub=chain, b_ub=np.full(5, 1e-17),
                       lower=0, upper=[10, *[none] * 5])
    assert found["objective"] == pytest.approx(-60)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
@pytest.mark.parametrize("upper", [1, 1e12])
def test_a_region_that_is_empty_by_more_than_dust_is_refused(solve_file, unit, upper):
    with pytest.raises(AssertionError, match="the region is empty"):
        solve_file(Q=np.eye(3), q=np.ones(3), A_ub=[[1.0, 2, 1], [-1, -2, -1]], lower=0,
                   b_ub=[unit, -1.001 * unit], upper=upper * unit)


@pytest.mark.parametrize("unit", [1e-8, 1])
@pytest.mark.parametrize("region", ["l2-ball", "spectraplex", "simplex", "box", "polytope"])
def test_a_start_outside_is_noticed_in_any_units(dcsweep, tmp_path, unit, region):
    options, arrays = ["--region", f"{region}(radius={unit})"], {}
    inside = np.array([0.5, 0, 0, 0.5]) * unit
    if region in ("box", "polytope"):
        options, arrays = [], dict(lower=0, upper=[unit, 1e4, 1e4, unit])
        inside[1] = 1e3
    if region == "polytope":
        arrays.update(A_ub=[[1.0, 0, 0, 1]], b_ub=[unit])
    for factor in 1, 1.1 if region == "polytope" else 2.1:
        np.savez(tmp_path / "p.npz", Q=np.zeros((4, 4)), q=[-1 / unit, 0, 0, 0], **arrays,
                 x0=inside * [factor, 1, 1, 1])
        done = dcsweep("solve", tmp_path / "p.npz", "--json", *options, status=None)
        assert ("x0 is not feasible" in done.stderr) == (factor > 1)
        if factor == 1:
            assert json.loads(done.stdout)["objective"] == pytest.approx(-1)


def test_small_linear_programmes_with_dust_and_mixed_units_agree_with_highs(dcsweep, tmp_path):
    optima = {}
    # The later ones have dust among the coefficients of a tight row, or of a variable that is zero.
    for seed in *range(150), 262, 547, 559, 864, 1050, 1066, 1101, 1104, 1141, 1479:
        rng = np.random.default_rng(seed)
        polytope = Polytope(rng, n=int(rng.integers(2, 13)), m=int(rng.integers(3, 10)))
        cost = rng.standard_normal(len(polytope.units)) / polytope.units
        np.savez(tmp_path / f"lp{seed}.npz", Q=np.diag(0 * cost), q=cost, **polytope.arrays())
        optima[f"lp{seed}"] = polytope.region({}).least(cost)
    (tmp_path / "job.toml").write_text(
        'variants = ["FW"]\n[[instances]]\nfamily = "file"\nfiles = "*.npz"\n')
    dcsweep("run", tmp_path / "job.toml")
    table = ds.load(tmp_path / "job.h5")
    assert dict(zip(table.instance, table.objective)) == pytest.approx(optima, rel=1e-6, abs=1e-6)


MATRIX_RUNS = """
import hashlib, numpy as np, scipy.sparse as sp, dcsweep
target = np.random.default_rng(0).normal(size=130 * 130)
for region in "nuclear-ball", "spectraplex":
    for variant in "FW", "PG":
        x = dcsweep.solve(dcsweep.Quadratic(sp.eye(target.size), target), variant=variant,
                          region={"name": region, "radius": 200}, max_outer=2).x
        print(hashlib.md5(x.tobytes()).hexdigest())
"""


def test_the_threads_of_the_blas_change_no_bit():
    outputs = {python("-c", f"import os; os.environ['OPENBLAS_NUM_THREADS'] = '{n}'{MATRIX_RUNS}")
               for n in (1, 2)}
    assert len(outputs) == 1


@pytest.mark.parametrize("region", ["nuclear-ball", "spectraplex"])
def test_regions_of_matrices_run_without_room_for_the_blas(dcsweep, tmp_path, region):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (200_000 * 1024,) * 2)

    q = np.random.default_rng(0).normal(size=40 * 40)
    scipy.io.savemat(tmp_path / "p.mat", dict(Q=sp.eye(q.size, format="csc"), q=q))
    for variant in "FW", "PG":
        free, limited = (json.loads(dcsweep(
            "solve", tmp_path / "p.mat", "--region", region, "--variant", variant, "--max-outer", 3,
            "--json", preexec_fn=before, timeout=30).stdout) for before in (None, limit))
        assert limited["objective"] == pytest.approx(free["objective"], rel=1e-9)


@pytest.mark.parametrize("c", [1e2, 1e4, 1e8])
@pytest.mark.parametrize("variant", ["auto", "DCA-BPCG-WS-ES"])
def test_a_shift_does_not_hold_back_a_variable_with_no_curvature(solve_file, c, variant):
    Q, q, upper = np.diag([-c**2, 0]), np.array([0, -0.03 / c]), np.array([1 / c, c])
    start = upper * [0.5, 0.3]
    found = solve_file("--variant", variant, Q=Q, q=q, lower=0, upper=upper, x0=start)
    assert found["objective"] == pytest.approx(-0.53)
    for terms in [ds.Quadratic(Q, q)], [ds.Quadratic(Q), ds.Quadratic(None, -q)]:
        found = ds.solve(*terms, region=lambda d: upper * (d < 0), start=start, variant=variant)
        assert found.objective == pytest.approx(-0.53)


def test_an_edit_to_a_diagonal_that_the_shift_would_round_away_is_run(dcsweep, tmp_path):
    (tmp_path / "job.toml").write_text(
        'variants = ["FW"]\n[[instances]]\nfamily = "file"\nfiles = "p.npz"\n')
    for corner, optimum in (1e-9, -5), (4e-9, -1.25):
        np.savez(tmp_path / "p.npz", Q=[[corner, 1e8], [1e8, 1e-9]], q=[-1e-4, 1], lower=0.0,
                 upper=[1e6, 1], x0=np.zeros(2))
        dcsweep("run", tmp_path / "job.toml")
        table = ds.load(tmp_path / "job.h5", last_job=True)
        assert list(table.objective) == pytest.approx([optimum])


def test_a_small_optimum_is_not_taken_for_zero():
    w, c = 1e8 * np.array([1, 2, 3]), np.array([0.3, 0.4, 0.55])
    found = ds.solve(lambda x: (w @ (x - c)**2 / 2 + 0.01, w * (x - c)), region="box",
                     start=np.zeros(3), tolerance=0, relative_tolerance=1e-6)
    assert found.status == "converged" and found.objective == pytest.approx(0.01, rel=1e-6)


@pytest.mark.parametrize("arrays", [
    dict(H=np.eye(2), f=[1.0, 1]), dict(H=np.eye(2), f=[1.0, 1], lb=[], A=[], b=[]),
    dict(P=np.eye(2), q=[1.0, 1]),
    dict(P=np.eye(2), q=[1.0, 1], A=np.eye(2), l=[-1e30] * 2, u=[1e30] * 2)])
def test_another_solvers_free_variables_are_not_put_on_the_simplex(solve_file, arrays):
    with pytest.raises(AssertionError, match="the region is unbounded"):
        solve_file(**arrays)
    found = solve_file("--region", "box(lower=-5)", **arrays)
    assert found["objective"] == pytest.approx(-1, abs=1e-5)
    assert solve_file(Q=np.eye(2), q=[1.0, 1])["objective"] == pytest.approx(1.25)
