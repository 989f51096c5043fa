"""Linear and quadratic assignment, with SciPy's conventions."""

import numbers
import warnings
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Indices, finite_array, real_array
from ._errors import InputError
from ._files import Record
from ._solve import Options


def linear_sum_assignment(cost_matrix: ArrayLike,
                          maximize: bool = False) -> tuple[Indices, Indices]:
    """The rows, in order, and their columns in an assignment of the least cost.

    The matrix may be rectangular. An infinite cost forbids its pair. ValueError is raised for
    NaN, and if no assignment has a finite cost.
    """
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

    `method` is any variant; "faq" stands for FW, which is Frank-Wolfe on the same relaxation.
    Every answer is polished by exchanges. Options go in `options` or are keywords:

    budget, starts      Keep the best run of those in so many seconds, or of so many.
    maximize            As SciPy's, like all that follow.
    partial_match       Rows (i, j), each of which fixes p[i] = j.
    rng                 A seed, Generator or RandomState. Without one the seed is 1.
    P0                  "barycenter" or "randomized", for the first start.
    maxiter             The iterations of each run.
    """
    given = {**(options or {}), **keywords}
    a, b = finite_array(A, "A"), finite_array(B, "B")
    if a.ndim != 2 or a.shape[0] != a.shape[1] or a.shape != b.shape:
        raise InputError(f"A and B must be square and of one shape, not {a.shape} and {b.shape}")
    sign = -1.0 if given.pop("maximize", False) else 1.0
    order = fixed_pairs(given.pop("partial_match", None), len(a))
    settings = Options(variant="FW" if method.lower() == "faq" else method,
                       start=start_of(given.pop("P0", "barycenter")),
                       seed=seed_of(given.pop("rng", None)), max_outer=given.pop("maxiter", 200),
                       starts=given.pop("starts", None), budget=given.pop("budget", None))
    if given:
        warnings.warn(f"Unknown solver options: {', '.join(given)}", stacklevel=2)

    run = complete(sign * a, b, order, settings)
    return AssignmentResult(col_ind=order, fun=float(np.sum(a * b[np.ix_(order, order)])),
                            nit=run.get("iterations", 0), starts=run.get("starts", 0),
                            seconds=run.get("seconds", 0.0))


def complete(a: Array, b: Array, order: Indices, settings: Options) -> dict[str, Any]:
    """Fills in the entries of `order` that are -1. The others add a linear cost to their QAP."""
    rows, fixed = np.flatnonzero(order < 0), np.flatnonzero(order >= 0)
    columns, taken = np.setdiff1d(np.arange(len(order)), order), order[fixed]
    if len(rows) < 2:
        order[rows] = columns
        return {}
    linear = None
    if len(fixed):
        linear = (a[np.ix_(rows, fixed)] @ b[np.ix_(columns, taken)].T
                  + a[np.ix_(fixed, rows)].T @ b[np.ix_(taken, columns)])
    run = _core.solve_qap(len(rows), a[np.ix_(rows, rows)], b[np.ix_(columns, columns)], linear,
                          settings)
    if run["status"] == "failed":
        raise RuntimeError(run["message"])
    order[rows] = columns[run["permutation"]]
    return run


def fixed_pairs(partial_match: Optional[ArrayLike], n: int) -> Indices:
    order = np.full(n, -1)
    pairs = np.atleast_2d(real_array([] if partial_match is None else partial_match,
                                     "partial_match"))
    if pairs.size == 0:
        return order
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError(f"partial_match has shape {pairs.shape}, but must have two columns")
    if not np.isin(pairs, np.arange(n)).all() or any(len(set(c)) < len(c) for c in pairs.T):
        raise InputError(f"each column of partial_match must hold distinct indices below {n}")
    order[pairs[:, 0].astype(int)] = pairs[:, 1]
    return order


def start_of(P0: Any) -> str:
    starts = {"barycenter": "barycenter", "randomized": "random"}
    if not isinstance(P0, str) or P0 not in starts:
        raise InputError('P0 must be "barycenter" or "randomized"')
    return starts[P0]


def seed_of(rng: Any) -> int:
    if rng is None or isinstance(rng, numbers.Integral):
        return 1 if rng is None else int(rng)
    if not isinstance(rng, (np.random.Generator, np.random.RandomState)):
        raise InputError(f"rng must be a seed, a Generator or a RandomState, not {rng!r}")
    return int.from_bytes(rng.bytes(8), "little")
