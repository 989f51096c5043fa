"""Problems on which the release 69b60ca could store a wrong answer as converged."""

import numpy as np
import scipy.sparse as sp

import dcsweep


@dcsweep.family(region="spectraplex")
def thrice(size, seed):
    """The distance to a matrix whose largest eigenvalue is threefold. The optimum is -11/6."""
    target = np.diag(np.r_[2, 2, 2, np.linspace(0, 0.9, size - 3)])
    start = np.diag(np.eye(size)[-1])
    return dcsweep.Problem(dcsweep.Quadratic(sp.eye(size * size), -target.ravel()), start=start)


@dcsweep.family
def units(size, seed):
    """(v^2 - u^2) / 2 - 0.3 v over the unit square, as x = (u / c, v c). The optimum is -0.545."""
    c = float(size)
    upper = np.array([1 / c, c])
    return dcsweep.Problem(dcsweep.Quadratic(np.diag([-c**2, c**-2]), [0, -0.3 / c]),
                           region=lambda d: upper * (d < 0), start=upper * [0.5, 0.9])


@dcsweep.family
def wide(size, seed):
    """A linear cost on matrices of 2 x 8. The optimum is -sqrt(2)."""
    cost = np.zeros((2, 8))
    cost[0, [0, 5]] = 1
    return dcsweep.Problem(lambda x: ((cost * x).sum(), cost), region="nuclear-norm-ball",
                           dimension=(2, 8))
