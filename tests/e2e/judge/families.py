"""Instances of each family. Each function writes one in `folder`, and says what it means."""

from dataclasses import dataclass, field
from typing import Callable, Optional

import h5py
import numpy as np
import scipy.io
import scipy.sparse

from . import objectives, regions
from .polytopes import Polytope

FAMILIES = {}


@dataclass
class Case:
    table: dict  # a job's [[instances]]
    phi: Callable  # see objectives.py
    region: regions.Region
    abilities: set = field(default_factory=lambda: {"quadratic"})  # see variants.py
    # The worth of a rounded or polished answer, or NaN if it is no answer to the problem.
    worth: Optional[Callable] = None
    maximises: bool = False


def family(name):
    return lambda draw: FAMILIES.setdefault(name, draw)


def programme(rng, folder, region, **constraints):
    """A quadratic over the region, which the job names unless the file has its constraints."""
    Q, q = objectives.hard_quadratic(rng, region)
    scipy.io.savemat(folder / "programme.mat", dict(Q=Q, q=q, **constraints))
    table = dict(family="file", files=[str(folder / "programme.mat")])
    if not constraints:
        table["region"] = region.table
    dense = set() if scipy.sparse.issparse(Q) else {"dense"}
    return Case(table, objectives.quadratic(Q, q), region, {"quadratic", *dense})


@family("file")
def _(rng, folder, dcsweep):
    polytope = Polytope(rng)
    return programme(rng, folder, polytope.region({}), **polytope.arrays())


def generated(name, rng, folder, dcsweep, region, abilities):
    n, seed = len(region.units), int(rng.integers(1, 10**6))
    dcsweep("generate", name, n, "--seed", seed, "-o", folder / "data.h5")
    with h5py.File(folder / "data.h5") as file:
        phi = objectives.study({key: array[()] for key, array in file.items()})
    return Case(dict(family=name, sizes=[n], seeds=[seed]), phi, region, abilities)


@family("quadratic")
def _(rng, folder, dcsweep):
    return generated("quadratic", rng, folder, dcsweep, regions.simplex(10), {"quadratic", "dense"})


@family("hard")
def _(rng, folder, dcsweep):
    return generated("hard", rng, folder, dcsweep, regions.k_sparse(14, 10, 10.0), {"dense"})


def weights(rng, n, symmetric=True):
    """Whole numbers with many ties, of one unit or of many."""
    exponents = [0, rng.integers(-8, 9), rng.integers(-8, 9, (n, n))][rng.integers(3)]
    w = rng.integers(-1, 3, (n, n)) * 10.0 ** exponents
    return np.triu(w) + np.triu(w, 1).T if symmetric else w


def write_graph(path, adjacency):
    scipy.io.mmwrite(path, scipy.sparse.coo_matrix(adjacency), precision=17)
    return str(path)


def permutation_cost(a, b, c=None):
    def cost(p):
        if sorted(p) != list(range(len(a))):
            return np.nan
        return (a * b[np.ix_(p, p)]).sum() + (0 if c is None else c[range(len(a)), p].sum())
    return cost


@family("qap")
def _(rng, folder, dcsweep, n=5):
    a, b, c = weights(rng, n, rng.random() < 0.5), weights(rng, n, False), weights(rng, n, False)
    np.savez(folder / "qap.npz", A=a, B=b, C=c)
    table = dict(family="qap", files=[str(folder / "qap.npz")], parameters=dict(linear=True))
    return Case(table, objectives.assignment(a, b, c), regions.birkhoff(n),
                {"quadratic", "dense", "symmetry", "balance"}, permutation_cost(a, b, c))


@family("matching")
def _(rng, folder, dcsweep, n=5):
    a, b = (np.abs(weights(rng, n)) for _ in "ab")
    pair = [write_graph(folder / "a.mtx", a), write_graph(folder / "b.mtx", b)]
    return Case(dict(family="matching", pairs=[pair]), objectives.assignment(-a, b),
                regions.birkhoff(n), worth=permutation_cost(a, b), maximises=True)


@family("boxqp")
def _(rng, folder, dcsweep, n=8):
    Q, q = weights(rng, n), weights(rng, n)[0]
    np.savez(folder / "box.npz", Q=Q, q=q)
    box = regions.box(np.zeros(n), np.ones(n), {})
    return Case(dict(family="boxqp", files=[str(folder / "box.npz")]), objectives.quadratic(-Q, -q),
                box, worth=lambda x: x @ (Q @ x / 2 + q) if box.violation(x) <= 0 else np.nan,
                maximises=True)


@family("clique")
def _(rng, folder, dcsweep, n=10):
    a = np.triu(rng.random((n, n)) < 0.6, 1) * 1.0
    a += a.T

    def size(clique):
        return len(clique) if (a + np.eye(n))[np.ix_(clique, clique)].all() else np.nan

    return Case(dict(family="clique", files=[write_graph(folder / "graph.mtx", a)]),
                objectives.quadratic(-2 * a - np.eye(n), np.zeros(n)), regions.simplex(n),
                worth=size, maximises=True)


@family("maxcut")
def _(rng, folder, dcsweep, n=10):
    w = weights(rng, n) * (1 - np.eye(n))

    def weight(side):
        return w[np.ix_(side, np.setdiff1d(range(n), side))].sum()

    return Case(dict(family="maxcut", files=[write_graph(folder / "graph.mtx", w)]),
                objectives.quadratic(w / 2, np.zeros(n), -w.sum() / 4),
                regions.box(-np.ones(n), np.ones(n), {}), worth=weight, maximises=True)
