"""Matrix completion over the nuclear-norm ball, with a loss that outliers cannot pull far.

The Huber loss less a convex term is flat for large residuals. Run this file to solve one instance
with and without that term, or sweep completion.toml.
"""

from typing import Callable

import numpy as np
import dcsweep


@dcsweep.family(parameters={"rank": 2, "observed": 0.6, "outliers": 0.05, "capped": True})
def completion(size: int, seed: int, rank: int, observed: float, outliers: float,
               capped: bool) -> dcsweep.Problem:
    """A matrix of low rank from some of its entries, a few of which are wrong."""
    rng = np.random.default_rng(seed)
    truth = rng.standard_normal((size, rank)) @ rng.standard_normal((rank, size + size // 2))
    seen = rng.random(truth.shape) < observed
    data = truth + 10 * (rng.random(truth.shape) < outliers)

    def huber(bend: float) -> Callable[[np.ndarray], tuple[float, np.ndarray]]:
        def loss(X: np.ndarray) -> tuple[float, np.ndarray]:
            residual = seen * (X - data)
            slope = np.clip(residual, -bend, bend)
            return np.sum(slope * (residual - slope / 2)), slope
        return loss

    def excess(X: np.ndarray) -> tuple[float, np.ndarray]:
        """Zero for residuals up to 3, and as steep as huber(1) from 4 on."""
        (outer, outer_slope), (inner, inner_slope) = huber(4)(X), huber(3)(X)
        return outer - inner, outer_slope - inner_slope

    def error(X: np.ndarray) -> float:
        return float(np.linalg.norm((X - truth)[~seen]) / np.linalg.norm(truth[~seen]))

    ball = dcsweep.Region("nuclear-ball", radius=np.linalg.norm(truth, "nuc"))
    return dcsweep.Problem(huber(1), excess if capped else None, region=ball,
                           start=np.zeros(truth.shape), metrics={"error": error})


if __name__ == "__main__":
    for is_capped in False, True:
        problem = completion(20, seed=1, rank=2, observed=0.6, outliers=0.05, capped=is_capped)
        result = dcsweep.solve(problem, variant="PDCAE", max_outer=500)
        print(f"capped={is_capped}: error {result.metrics['error']:.3f} on the unseen entries")
