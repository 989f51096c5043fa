"""Regions by their definitions. Each function draws one, and may write its files in `folder`."""

from dataclasses import dataclass, field
from typing import Callable

import numpy as np
from scipy.optimize import linear_sum_assignment, linprog

REGIONS = {}


@dataclass
class Region:
    table: dict  # as a job names it
    units: np.ndarray  # the size of each variable
    violation: Callable  # of x, as a share of those sizes
    least: Callable  # the least <d, x> over the region
    abilities: set = field(default_factory=set)  # see variants.py
    shape: tuple = ()  # if x is a matrix


def region(name):
    return lambda draw: REGIONS.setdefault(name, draw)


def some_radius(rng):
    return float(rng.choice([1, 3, 1e-8, 1e8, 10 ** rng.uniform(-8, 8)]))


def by_highs(d, **constraints):
    """HiGHS's tolerances are absolute, so the constraints must be of a size near one."""
    size = np.abs(d).max()
    if size == 0:
        return 0.0
    tight = dict(primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-10)
    found = linprog(d / size * 1e3, method="highs-ds", options=tight, **constraints)
    assert found.status == 0, found.message
    return found.fun * size / 1e3


def budget(table, n, unit, total, cap=np.inf, exact=False, signed=False, abilities=()):
    """In units: 0 <= x <= cap, or |x| <= cap if signed, and |x|_1 <= total, or = if exact."""
    def violation(x):
        y = np.abs(x / unit) if signed else x / unit
        excess = y.sum() - total
        return max(abs(excess) if exact else excess, -y.min(), y.max() - cap)

    def least(d):
        costs = np.r_[d, -d] if signed else d
        rows = {f"A_{'eq' if exact else 'ub'}": np.ones((1, costs.size)),
                f"b_{'eq' if exact else 'ub'}": [total]}
        return unit * by_highs(costs, bounds=(0, min(cap, total)), **rows)

    return Region(table, np.full(n, unit), violation, least,
                  {"faces", "projection", "symmetry", *abilities})


def simplex(n, radius=1.0):
    return budget(dict(name="simplex", radius=radius), n, radius, 1, exact=True,
                  abilities={"away"})


def k_sparse(n, k, tau):
    return budget(dict(name="k-sparse", k=k, tau=tau), n, tau, k, cap=1, signed=True)


def box(lower, upper, table):
    units = np.maximum(np.abs(lower), np.abs(upper))
    return Region(table, units, lambda x: (np.maximum(lower - x, x - upper) / units).max(),
                  lambda d: np.minimum(d * lower, d * upper).sum(), {"faces", "projection"})


def norm_ball(table, n, p, abilities):
    radius = table["radius"]
    return Region(table, np.full(n, radius), lambda x: np.linalg.norm(x / radius, p) - 1,
                  lambda d: -radius * np.linalg.norm(d, p / (p - 1)), abilities)


def birkhoff(n):
    def violation(x):
        x = x.reshape(n, n)
        return max(-x.min(), np.abs(np.r_[x.sum(0), x.sum(1)] - 1).max())

    def least(d):
        return d.reshape(n, n)[linear_sum_assignment(d.reshape(n, n))].sum()

    return Region(dict(name="birkhoff"), np.ones(n * n), violation, least, {"faces", "away"})


@region("simplex")
def _(rng, folder):
    return simplex(9, some_radius(rng))


@region("unit-simplex")
def _(rng, folder):
    radius = some_radius(rng)
    return budget(dict(name="unit-simplex", radius=radius), 9, radius, 1)


@region("hypersimplex")
def _(rng, folder):
    k = float(rng.choice([1, 2.5, 3, 0.1 * 3 * 10, 9]))
    return budget(dict(name="hypersimplex", k=k), 9, 1.0, k, cap=1, exact=True)


@region("l1-ball")
def _(rng, folder):
    radius = some_radius(rng)
    return budget(dict(name="l1-ball", radius=radius), 9, radius, 1, signed=True)


@region("k-sparse")
def _(rng, folder):
    return k_sparse(9, int(rng.integers(1, 12)), some_radius(rng))


@region("box")
def _(rng, folder):
    ends = np.sort(rng.choice([-2.0, -1, 0, 1, 3], 2, replace=False))
    if rng.random() < 0.4:
        lower, upper = map(float, ends * some_radius(rng))
        return box(np.full(9, lower), np.full(9, upper), dict(name="box", lower=lower, upper=upper))
    bounds = np.outer(10 ** rng.uniform(-8, 8, 9), ends)
    np.savetxt(folder / "bounds.csv", bounds, delimiter=",")
    return box(*bounds.T, dict(name="box", file=str(folder / "bounds.csv")))


@region("l2-ball")
def _(rng, folder):
    return norm_ball(dict(name="l2-ball", radius=some_radius(rng)), 9, 2,
                     {"projection", "symmetry"})


@region("lp-ball")
def _(rng, folder):
    p = float(rng.choice([1.1, 1.5, 3, 20]))
    return norm_ball(dict(name="lp-ball", p=p, radius=some_radius(rng)), 9, p, {"symmetry"})


@region("birkhoff")
def _(rng, folder):
    return birkhoff(4)


@region("nuclear-ball")
def _(rng, folder, shapes=((2, 8), (5, 3), (33, 35), (36, 33))):
    shape, radius = shapes[rng.integers(len(shapes))], some_radius(rng)
    return Region(dict(name="nuclear-ball", rows=shape[0], radius=radius),
                  np.full(np.prod(shape), radius),
                  lambda x: np.linalg.norm(x.reshape(shape), "nuc") / radius - 1,
                  lambda d: -radius * np.linalg.norm(d.reshape(shape), 2), {"projection"}, shape)


@region("spectraplex")
def _(rng, folder):
    n, radius = int(rng.choice([4, 33, 36])), some_radius(rng)

    def lowest(x):
        return np.linalg.eigvalsh(x.reshape(n, n) + x.reshape(n, n).T)[0] / 2

    def violation(x):
        x = x.reshape(n, n) / radius
        return max(-lowest(x), np.abs(x - x.T).max(), abs(np.trace(x) - 1))

    return Region(dict(name="spectraplex", radius=radius), np.full(n * n, radius), violation,
                  lambda d: radius * lowest(d), {"projection"}, (n, n))
