"""Linear and quadratic assignment, with SciPy's conventions."""

import numbers
import operator
import sys
import time
import warnings
from typing import Any, Mapping, Optional, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _local_search
from ._arrays import Array, Indices, finite_array, real_array
from ._errors import InputError
from ._files import Record
from ._solve import Options

Random = Union["np.random.Generator", "np.random.RandomState"]


def linear_sum_assignment(cost_matrix: ArrayLike,
                          maximize: bool = False) -> tuple[Indices, Indices]:
    """The rows, in order, and their columns in an assignment of the least cost.

    The matrix may be rectangular. An infinite cost forbids its pair. ValueError is raised for
    NaN, and if no assignment has a finite cost. Ties go to the diagonal, if that is a best one.
    """
    if getattr(getattr(cost_matrix, "dtype", None), "kind", "") in ("S", "U", "c"):
        raise TypeError("Cannot cast array data to the real numbers that cost_matrix must hold")
    costs = real_array(cost_matrix, "cost_matrix")
    if costs.ndim != 2:
        raise InputError(f"expected a matrix (2-D array), got shape {costs.shape}")
    if maximize:
        costs = -costs
    rows, columns = costs.shape
    if costs.size == 0:
        return np.arange(0), np.arange(0)
    if rows <= columns:
        return np.arange(rows), _core.assign(costs, rows)
    row_of = _core.assign(np.ascontiguousarray(costs.T), columns)
    order = np.argsort(row_of)
    return row_of[order], order


class AssignmentResult(Record):
    """`col_ind`, its cost `fun`, the iterations `nit` and `starts` made, and `seconds`."""

    col_ind: Indices
    fun: float
    nit: int
    starts: int
    seconds: float


def quadratic_assignment(A: ArrayLike, B: ArrayLike, method: str = "auto",
                         options: Optional[Mapping[str, Any]] = None,
                         **keywords: Any) -> AssignmentResult:
    """A permutation p with a low sum of A[i, j] * B[p[i], p[j]].

    `method` is SciPy's "faq" or "2opt", or any variant. A variant's answer is polished by
    exchanges. Options go in `options` or are keywords:

    budget, starts      Keep the best run of those in so many seconds, or of so many. With these,
                        "faq" stands for the variant FW.
    maximize            As SciPy's, like all that follow.
    partial_match       Rows (i, j), each of which fixes p[i] = j.
    rng                 A seed, Generator or RandomState. Without one, random starts and shuffles
                        come from numpy.random, and a search from the barycenter has the seed 1.
    P0                  "barycenter" or "randomized", for the first start.
    maxiter             The iterations of each run.
    tol, shuffle_input  These, and a matrix as P0, are for "faq", and make it the default.
    partial_guess       For "2opt": rows (i, j) of its start.
    """
    given = {**(options or {}), **keywords}
    a, b = square_matrices(A, B)
    sign = -1.0 if given.pop("maximize", False) else 1.0
    order = partial_order(given.pop("partial_match", None), len(a), "partial_match", "seeds")
    free = FreePart(sign * a, b, order)

    is_search = given.get("starts") is not None or given.get("budget") is not None
    needs_faq = ("tol" in given or "shuffle_input" in given
                 or not isinstance(given.get("P0", ""), str))
    began = time.perf_counter()
    if method.lower() == "2opt":
        run = by_two_opt(free, given)
    elif not is_search and (method.lower() == "faq" or (method.lower() == "auto" and needs_faq)):
        run = by_faq(free, given)
    else:
        run = by_variant(free, "FW" if method.lower() == "faq" else method, given)
    if given:
        warnings.warn(f"Unknown solver options: {', '.join(given)}", option_warning(), stacklevel=2)

    order[free.rows] = free.columns[run["permutation"]]
    return AssignmentResult(col_ind=order, fun=float(np.sum(a * b[np.ix_(order, order)])),
                            nit=run["iterations"], starts=run.get("starts", int(free.n > 0)),
                            seconds=run.get("seconds", time.perf_counter() - began))


class FreePart:
    """The QAP of the rows whose entries in `order` are -1. The others add a linear cost to it."""

    def __init__(self, a: Array, b: Array, order: Indices) -> None:
        rows, fixed = np.flatnonzero(order < 0), np.flatnonzero(order >= 0)
        columns, taken = np.setdiff1d(np.arange(len(order)), order), order[fixed]
        self.rows, self.columns, self.n, self.whole_size = rows, columns, len(rows), len(order)
        self.a, self.b = a[np.ix_(rows, rows)], b[np.ix_(columns, columns)]
        self.linear = (a[np.ix_(rows, fixed)] @ b[np.ix_(columns, taken)].T
                       + a[np.ix_(fixed, rows)].T @ b[np.ix_(taken, columns)])


# Each of these takes the options that it knows out of `given`. Callers of SciPy's function may
# match its messages, so the refusals begin as those do.

def by_variant(free: FreePart, variant: str, given: dict[str, Any]) -> dict[str, Any]:
    start, rng = start_name(given.pop("P0", "barycenter")), given.pop("rng", None)
    if start == "barycenter" and rng is None:
        rng = 1
    if not isinstance(rng, numbers.Integral):
        rng = int.from_bytes(generator_of(rng).bytes(8), "little")
    settings = Options(variant=variant, start="random" if start == "randomized" else start,
                       seed=int(rng), max_outer=iteration_limit(given.pop("maxiter", 200)),
                       starts=given.pop("starts", None), budget=given.pop("budget", None))
    if free.n < 2:
        return dict(permutation=np.arange(free.n), iterations=0, starts=0)
    linear = free.linear if free.n < free.whole_size else None
    run = _core.solve_qap(free.n, free.a, free.b, linear, settings)
    if run["status"] == "failed":
        raise RuntimeError(run["message"])
    return run


def by_faq(free: FreePart, given: dict[str, Any]) -> dict[str, Any]:
    limit, tolerance = iteration_limit(given.pop("maxiter", 30)), given.pop("tol", 0.03)
    if not tolerance > 0:
        raise InputError(f"'tol' must be a positive float, not {tolerance!r}")
    random = generator_of(given.pop("rng", None))
    start = start_matrix(given.pop("P0", "barycenter"), free.n, random)
    place = random.permutation(free.n) if given.pop("shuffle_input", False) else np.arange(free.n)
    if free.n == 0:
        return dict(permutation=place, iterations=0)
    found, iterations = _local_search.faq(free.a, free.b[np.ix_(place, place)],
                                          np.ascontiguousarray(free.linear[:, place]), start, limit,
                                          tolerance)
    return dict(permutation=place[found], iterations=iterations)


def by_two_opt(free: FreePart, given: dict[str, Any]) -> dict[str, Any]:
    random = generator_of(given.pop("rng", None))
    guess = partial_order(given.pop("partial_guess", None), free.whole_size, "partial_guess",
                          "entries")[free.rows]
    start = np.where(np.isin(guess, free.columns), np.searchsorted(free.columns, guess), -1)
    start[start < 0] = random.permutation(np.setdiff1d(np.arange(free.n), start))
    found, iterations = _local_search.two_opt(free.a, free.b, free.linear, start)
    return dict(permutation=found, iterations=iterations)


def square_matrices(A: ArrayLike, B: ArrayLike) -> tuple[Array, Array]:
    a, b = np.atleast_2d(finite_array(A, "A")), np.atleast_2d(finite_array(B, "B"))
    for is_right, rule in ((a.shape[0] == a.shape[1], "`A` must be square"),
                           (b.shape[0] == b.shape[1], "`B` must be square"),
                           (a.ndim == b.ndim == 2, "`A` and `B` must have exactly two dimensions"),
                           (a.shape == b.shape, "`A` and `B` matrices must be of equal size")):
        if not is_right:
            raise InputError(f"{rule}; their shapes are {a.shape} and {b.shape}")
    return a, b


def partial_order(given: Optional[ArrayLike], n: int, name: str, rows: str) -> Indices:
    """The column of each row that is among the pairs, and else -1."""
    order = np.full(n, -1)
    pairs = np.atleast_2d(real_array([] if given is None else given, name))
    if pairs.size == 0:
        return order
    for is_right, rule in (
            (len(pairs) <= n, f"can have only as many {rows} as there are nodes"),
            (pairs.shape[1] == 2, "must have two columns"),
            (pairs.ndim == 2, "must have exactly two dimensions"),
            ((pairs >= 0).all(), "must contain only positive indices, or 0"),
            ((pairs < n).all(), f"entries must be less than number of nodes, {n}"),
            ((pairs == np.floor(pairs)).all(), "must hold whole numbers"),
            (np.diff(np.sort(pairs, axis=0), axis=0).all(), "column entries must be unique")):
        if not is_right:
            raise InputError(f"`{name}` {rule}")
    order[pairs[:, 0].astype(int)] = pairs[:, 1]
    return order


def iteration_limit(maxiter: Any) -> int:
    """1e4 will do for 10000."""
    is_whole = isinstance(maxiter, float) and maxiter.is_integer()
    limit = int(maxiter) if is_whole else operator.index(maxiter)
    if limit < 1:
        raise InputError(f"'maxiter' must be a positive integer, not {limit}")
    return limit


def start_name(P0: Any) -> str:
    if isinstance(P0, str) and P0 in ("barycenter", "randomized"):
        return P0
    raise InputError("""Invalid 'P0' parameter: give "barycenter" or "randomized", or a matrix """
                     'for one run of the method "faq"')


def start_matrix(P0: Any, n: int, random: Random) -> Array:
    if isinstance(P0, str):
        start = np.ones((n, n)) / max(n, 1)
        if start_name(P0) == "barycenter" or n == 0:
            return start
        return (start + balanced(random.uniform(size=(n, n)))) / 2
    start = np.atleast_2d(real_array(P0, "P0"))
    if start.shape != (n, n):
        raise InputError(f"`P0` matrix must have shape m' x m', where m'=n-m is {n}")
    if (start < 0).any() or not np.allclose([start.sum(axis=0), start.sum(axis=1)], 1):
        raise InputError("`P0` matrix must be doubly stochastic")
    return start


def balanced(matrix: Array) -> Array:
    """Sinkhorn's scaling of a positive matrix, until its rows and columns sum to about 1."""
    for sweep in range(1000):
        matrix = matrix / matrix.sum(axis=0)
        matrix /= matrix.sum(axis=1, keepdims=True)
        if sweep > 0 and abs(matrix.sum(axis=0) - 1).max() < 1e-3:
            break
    return matrix


def generator_of(rng: Any) -> Random:
    if rng is None or rng is np.random:
        # The module's functions are the methods of the RandomState that numpy.random.seed sets.
        return cast(Random, np.random)
    if isinstance(rng, numbers.Integral):
        seed = int(rng)
        return np.random.RandomState(seed) if seed < 2**32 else np.random.default_rng(seed)
    if isinstance(rng, (np.random.Generator, np.random.RandomState)):
        return rng
    raise InputError(f"rng must be a seed, a Generator or a RandomState, not {rng!r}")


def option_warning() -> type[Warning]:
    """SciPy's own class if the caller has it, and so may filter by it."""
    return getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
