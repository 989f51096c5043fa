"""Linear constraints with ties, in mixed units and with rounding dust.

HiGHS gets the clean constraints in units of one, and the solver gets them disguised.
"""

import numpy as np

from .regions import Region, by_highs, region


def dust(rng, shape):
    return rng.choice([-1, 1], shape) * 10 ** rng.uniform(-18, -14, shape)


class Polytope:
    """A x <= b, with equality in the first `equations` rows, and lower <= x <= upper."""

    def __init__(self, rng, n=8, m=6):
        a = rng.integers(-2, 3, (m, n)) * (rng.random((m, n)) < rng.choice([0.3, 0.6, 1]))
        if rng.random() < 0.3:  # two blocks that no row links
            a[:m // 2, n // 2:] = a[m // 2:, :n // 2] = 0
        self.equations = int(rng.integers(3))
        # The origin makes most sides zero.
        inside = rng.integers(0, 2, n) * (rng.random() < 0.5)
        slack = (np.arange(m) >= self.equations) * (rng.random(m) < 0.3)
        self.lower = -1.0 * (rng.random(n) < 0.2)
        self.upper = rng.integers(1, 4, n).astype(float)
        self.a, self.b = a.astype(float), (a @ inside + slack).astype(float)
        if rng.random() < 0.4:  # a row bounds the variables, and their own bounds stand for none
            self.a, self.b = np.vstack([self.a, np.ones(n)]), np.r_[self.b, n]
            self.upper[:] = rng.choice([np.inf, 1e9, 1e12])
        spread = rng.choice([0, 0, 4, 8])
        self.units, self.factors = (10 ** rng.uniform(-spread, spread, k) for k in self.a.T.shape)
        self.rng = rng

    def disguised(self):
        """A, b, lower and upper."""
        def dusty(x, chance):
            is_dusted = (x == 0) & (self.rng.random(x.shape) < chance)
            return np.where(is_dusted, dust(self.rng, x.shape), x)

        pick = self.rng.choice
        a = dusty(self.a, pick([0, 0, 0.1]) * self.a.any(axis=1)[:, None])
        b = dusty(self.b, pick([0, 0.5, 1, 1]) * self.a.any(axis=1))
        # MPS takes 1e20 for none, so the bounds that stand for none must not come near that.
        upper = np.where(self.upper * self.units > 1e18, np.inf, self.upper * self.units)
        return (self.factors[:, None] * a / self.units, self.factors * b,
                dusty(self.lower, pick([0, 0, 0.5])) * self.units, upper)

    def region(self, table):
        k = self.equations

        def violation(x):
            y = x / self.units
            excess = self.a @ y - self.b
            return np.r_[excess, -excess[:k], self.lower - y, y - self.upper].max()

        def least(d):
            upper = np.minimum(self.upper, 100)
            return by_highs(d * self.units, A_eq=self.a[:k], b_eq=self.b[:k], A_ub=self.a[k:],
                            b_ub=self.b[k:], bounds=np.c_[self.lower, upper])

        return Region(table, self.units, violation, least, {"faces"})

    def arrays(self):
        a, b, lower, upper = self.disguised()
        k = self.equations
        equations = dict(A_eq=a[:k], b_eq=b[:k]) if k else {}
        return dict(A_ub=a[k:], b_ub=b[k:], lower=lower, upper=upper, **equations)

    def write_mps(self, path):
        a, b, lower, upper = self.disguised()
        lines = ["NAME", "ROWS", " N cost"]
        lines += [f" {'E' if i < self.equations else 'L'} r{i}" for i in range(len(b))]
        lines += ["COLUMNS", *(f" x{j} r{i} {float(v)!r}" for (j, i), v in np.ndenumerate(a.T))]
        lines += ["RHS", *(f" b r{i} {float(v)!r}" for i, v in enumerate(b))]
        lines += ["BOUNDS", *(f" LO u x{j} {float(v)!r}" for j, v in enumerate(lower))]
        lines += [f" UP u x{j} {float(v)!r}" for j, v in enumerate(upper) if v < np.inf]
        path.write_text("\n".join([*lines, "ENDATA", ""]))
        return str(path)


@region("polytope")
def _(rng, folder):
    polytope = Polytope(rng)
    return polytope.region(dict(name="polytope", file=polytope.write_mps(folder / "region.mps")))
