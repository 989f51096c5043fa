"""Objectives by their formulas. Each gives, at x, phi and its gradient, and the sizes of the terms
that the two sum."""

import numpy as np
import scipy.sparse
from scipy.special import expit


def quadratic(Q, q, constant=0.0):
    def phi(x):
        sizes = abs(Q) @ np.abs(x) + np.abs(q)
        return (x @ (Q @ x / 2 + q) + constant, Q @ x + q, np.abs(x) @ sizes + abs(constant), sizes)
    return phi


def study(data):
    """From the arrays A, B, a and b, and perhaps c and d."""
    difference = quadratic(data["A"] - data["B"], data["a"] - data["b"])
    if "c" not in data:
        return difference

    def phi(x):
        value, gradient, size, sizes = difference(x)
        c, d, n = data["c"], data["d"], len(x)
        up, down = np.exp(c @ x / n) / n, 0.1 * np.logaddexp(0, d * x).sum()
        return (value + up - down, gradient + up * c / n - 0.1 * d * expit(d * x),
                size + up + down, sizes + np.abs(up * c / n) + np.abs(d))
    return phi


def assignment(a, b, c=0):
    """<AX, XB> + <C, X>"""
    cross = np.kron(a, b)
    return quadratic(cross + cross.T, np.ravel(c + np.zeros_like(a)))


def orthogonal(rng, n):
    return np.linalg.qr(rng.standard_normal((n, n)))[0]


def hard_quadratic(rng, region):
    """Q and q in the region's units, for an objective of a size near one."""
    n = len(region.units)
    if region.shape:
        # The distance to a matrix whose largest eigenvalue or singular value is repeated.
        k = min(region.shape)
        values = np.r_[np.full(rng.integers(2, 4), 2.0), rng.random(k)][:k]
        left = orthogonal(rng, region.shape[0])[:, :k]
        right = left if len(set(region.shape)) == 1 else orthogonal(rng, region.shape[1])[:, :k]
        Q, q = scipy.sparse.identity(n, format="csc"), -(left * values @ right.T).ravel()
        return Q / region.units[0] ** 2, q / region.units
    kind = rng.choice(["generic", "ties", "repeated", "diagonal", "linear"])
    q = rng.integers(-1, 2, n) if kind in ("ties", "linear") else rng.standard_normal(n)
    u = orthogonal(rng, n)
    Q = {"generic": rng.standard_normal((n, n)), "ties": rng.integers(-1, 2, (n, n)),
         "repeated": u * rng.choice([-1, 2], n) @ u.T, "diagonal": np.diag(rng.standard_normal(n)),
         "linear": np.zeros((n, n))}[kind]
    Q = Q / np.outer(region.units, region.units)
    Q = (Q + Q.T) / 2
    return scipy.sparse.csc_matrix(Q) if kind == "diagonal" else Q, q / region.units
