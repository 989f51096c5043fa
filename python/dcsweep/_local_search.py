"""SciPy's two methods for a QAP, which minimise the sum of a[i, j] * b[p[i], p[j]] + c[i, p[i]].

Each gives a permutation and the count that SciPy calls `nit`.
"""

import numpy as np

from . import _core
from ._arrays import Array, Indices


def faq(a: Array, b: Array, c: Array, start: Array, max_iterations: int,
        tolerance: float) -> tuple[Indices, int]:
    """Frank-Wolfe with exact steps on <a X, X b> + <c, X>, and then the nearest permutation.

    Vogelstein et al., "Fast approximate quadratic programming for graph matching", 2015.
    """
    n = len(a)
    x = start
    gradient = a @ x @ b.T + a.T @ x @ b + c
    for iteration in range(1, max_iterations + 1):
        vertex = _core.assign(gradient, n)
        direction = -x
        direction[np.arange(n), vertex] += 1
        # The gradient is affine, so its change along the direction gives the curvature too.
        change = a @ b.T[vertex] + a.T @ b[vertex] + c - gradient
        slope, curvature = np.vdot(gradient, direction), np.vdot(change, direction)
        if curvature > 0 and 0 <= -slope <= curvature:
            step = -slope / curvature
        else:
            step = float(slope + curvature / 2 <= 0)
        x = x + step * direction
        gradient = gradient + step * change
        if step * np.linalg.norm(direction) < tolerance * np.sqrt(n):
            break
    return _core.assign(-x, n), iteration


def two_opt(a: Array, b: Array, c: Array, start: Indices) -> tuple[Indices, int]:
    """Makes the first exchange that lowers the cost, until none does. It counts the pairs i <= j
    that a search in that order looks at."""
    def cost(p: Indices) -> float:
        return float(np.sum(a * b[np.ix_(p, p)]) + np.sum(c[np.arange(len(p)), p]))

    def across(m: Array) -> Array:
        """m[i, j] + m[j, i] - m[i, i] - m[j, j] for each pair."""
        differences: Array = np.add(m[i, j] - m[i, i], m[j, i] - m[j, j])
        return differences

    i, j = np.triu_indices(len(a))
    across_a = across(a)
    order, least, looked_at = start, cost(start), 0
    while True:
        placed = b[np.ix_(order, order)]
        changes = across(a @ placed.T + a.T @ placed + c[:, order]) + across_a * across(placed)
        for pair in np.flatnonzero(changes < 0):
            exchanged = order.copy()
            exchanged[[i[pair], j[pair]]] = order[[j[pair], i[pair]]]
            # Rounding may promise a gain that is none, and would then never let the search end.
            if (lower := cost(exchanged)) < least:
                order, least, looked_at = exchanged, lower, looked_at + int(pair) + 1
                break
        else:
            return order, looked_at + len(i)
