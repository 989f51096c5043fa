"""A plug-in, as written against the release 69b60ca. The recorded stores hold its text."""

import numpy as np

import dcsweep


@dcsweep.region(name="tall simplex", parameters={"total": 1.0})
def tall(dimension, total):
    return lambda direction: total * (np.arange(dimension) == direction.argmin())


@dcsweep.family(parameters={"weights": "1,1", "flip": False}, version=2)
def nearest(size, seed, weights, flip):
    a, b = map(float, weights.split(","))
    target = np.sin(seed + np.arange(size)) * (-b if flip else b)
    return dcsweep.Problem(lambda x: (a * (x - target) @ (x - target), 2 * a * (x - target)),
                           dcsweep.Quadratic(np.eye(size) / 2), data={"target": target},
                           metrics={"first": lambda x: x[0]})


@dcsweep.family(region="box")
def costs(path, seed=0):
    linear = np.roll(np.loadtxt(path), seed) - 1
    return dcsweep.Problem(dcsweep.Quadratic(np.eye(len(linear)), linear))


@dcsweep.metric(families="nearest")
def miss(x, instance):
    return np.abs(x - instance.data["target"]).max()


@dcsweep.method(version=2)
def averaging(iterate, lag=2.0):
    steps = iterate.memory["steps"] = iterate.memory.get("steps", 0) + 1
    iterate.move_to(iterate.x + 2 / (steps + lag) * (iterate.vertex(iterate.gradient) - iterate.x))
