import numpy as np
import dcsweep


@dcsweep.family(region={"name": "unit-simplex", "radius": 20}, parameters={"weight": 0.1})
def regression(size: int, seed: int, weight: float) -> dcsweep.Problem:
    """|Ax - b|^2 / 2 + weight (|x|_1 - |x|_2), where x = z[0] - z[1] and z >= 0."""
    rng = np.random.default_rng(seed)
    A = rng.standard_normal((size // 2, size)) / np.sqrt(size // 2)
    truth = np.r_[rng.choice([-1, 1], 5), np.zeros(size - 5)]
    b = A @ truth + 0.02 * rng.standard_normal(size // 2)

    def f(z: np.ndarray) -> tuple[float, np.ndarray]:
        residual = A @ (z[0] - z[1]) - b
        return residual @ residual / 2 + weight * z.sum(), np.outer([1, -1], residual @ A) + weight

    def g(z: np.ndarray) -> tuple[float, np.ndarray]:
        norm = float(np.linalg.norm(z[0] - z[1]))
        return weight * norm, np.outer([weight, -weight], z[0] - z[1]) / (norm or 1)

    return dcsweep.Problem(f, g, start=np.zeros((2, size)),
                           metrics={"error": lambda z: np.linalg.norm(z[0] - z[1] - truth)})
