"""The field's families against brute force, NumPy and SciPy."""

import csv
import itertools
import json

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

SEEDS = range(3)


@pytest.fixture
def solve(dcsweep):
    return lambda *words: json.loads(dcsweep("solve", *words, "--json").stdout)


@pytest.fixture
def save(tmp_path):
    """Call it with a name and arrays, or one matrix, to get their file."""
    def write(name, matrix=None, **arrays):
        path = tmp_path / (f"{name}.npz" if arrays else f"{name}.npy")
        np.savez(path, **arrays) if arrays else np.save(path, matrix)
        return path
    return write


def symmetric(matrix):
    upper = np.triu(matrix, 1)
    return upper + upper.T


def parts(name, matrix):
    rows = sparse.csr_matrix(matrix)
    return {f"{name}_{part}": getattr(rows, part)
            for part in ("data", "indices", "indptr", "shape", "format")}


def least_on_box(Q, q, lower, upper):
    """Over the stationary points of every face."""
    best = np.inf
    for sides in itertools.product(range(3), repeat=len(q)):
        free = np.equal(sides, 2)
        x = np.where(free, 0, np.where(sides, upper, lower)).astype(float)
        x[free] = np.linalg.lstsq(Q[free][:, free], -(Q @ x + q)[free], rcond=None)[0]
        x = x.clip(lower, upper)
        best = min(best, x @ (Q @ x / 2 + q))
    return best


@pytest.mark.parametrize("seed", SEEDS)
def test_a_boxqp_reaches_its_maximum(solve, tmp_path, seed):
    random = np.random.default_rng(seed)
    Q = symmetric(random.normal(size=(6, 6))) + np.diag(random.normal(-2, 2, 6))
    c = random.normal(size=6)
    np.savetxt(tmp_path / "box.in", np.vstack([c, Q]), header="6", comments="")
    run = solve(tmp_path / "box.in", "--starts", 40)
    x = np.array(run["solution"])
    assert (run["family"], run["sense"]) == ("boxqp", "max") and 0 <= x.min() <= x.max() <= 1
    assert run["value"] == pytest.approx(x @ (Q @ x / 2 + c), rel=1e-12)
    assert run["value"] == pytest.approx(-least_on_box(-Q, -c, 0, 1), rel=1e-10)
    assert run["rounded_value"] == pytest.approx(-run["objective"])


@pytest.mark.parametrize("density", [0, 0.15, 0.5, 0.85, 1])
def test_a_clique_is_the_largest(solve, save, density):
    A = symmetric(np.random.default_rng(1).random((12, 12)) < density).astype(float)
    subsets = np.array(list(itertools.product((0, 1), repeat=12)))
    sizes = subsets.sum(1)
    largest = sizes[((subsets @ A) * subsets).sum(1) == sizes * (sizes - 1)].max()
    run = solve(save("graph", A), "--family", "clique")
    members = run["solution"]
    assert run["value"] == len(members) == largest
    assert A[np.ix_(members, members)].sum() == largest * (largest - 1)
    if 0 < density:
        assert run["objective"] >= 1 / (2 * largest) - 1 - 1e-9


@pytest.mark.parametrize("seed, spread", [(0, 0), (1, 0), (2, 6)])
def test_a_cut_is_the_heaviest(solve, save, seed, spread):
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform(-spread, spread, (12, 12))
    W = symmetric(random.integers(-3, 6, (12, 12)) * sizes)
    signs = np.array(list(itertools.product((-1, 1), repeat=12)))
    heaviest = (W.sum() - ((signs @ W) * signs).sum(1)).max() / 4
    run = solve(save("graph", W), "--family", "maxcut", "--starts", 20)
    inside = np.isin(np.arange(12), run["solution"])
    assert run["value"] == pytest.approx(W[inside][:, ~inside].sum(), rel=1e-12)
    assert run["value"] == pytest.approx(heaviest, rel=1e-12)


def test_no_flip_improves_a_polished_cut(dcsweep, solve, tmp_path):
    path = tmp_path / "graph.txt"
    dcsweep("generate", "maxcut", 2000, "--parameter", "weights=signs", "-o", path)
    i, j, w = np.loadtxt(path, skiprows=1, dtype=int).T
    W = sparse.coo_matrix((w, (i - 1, j - 1)), shape=(2000, 2000))
    run = solve(path)
    s = np.where(np.isin(np.arange(2000), run["solution"]), 1, -1)
    assert (s * ((W + W.T) @ s)).max() <= 0
    assert run["value"] == w[s[i - 1] != s[j - 1]].sum() > run["rounded_value"]


@pytest.mark.parametrize("sizes", [(6, 6), (4, 6), (6, 5)])
@pytest.mark.parametrize("fixed", [{}, {0: 2, 3: 1}])
@pytest.mark.parametrize("directed", [False, True])
def test_a_matching_has_the_most_overlap(solve, save, sizes, fixed, directed):
    random = np.random.default_rng(sum(sizes))
    graphs = [random.integers(-1, 5, (n, n)) for n in sizes]
    graphs = [graph if directed else graph + graph.T for graph in graphs]
    A, B = (np.pad(graph, (0, 6 - len(graph))) for graph in graphs)
    overlaps = {p: (A * B[np.ix_(p, p)]).sum() for p in itertools.permutations(range(6))
                if all(p[i] == j for i, j in fixed.items())}
    run = solve(save("a", graphs[0]), save("b", graphs[1]), "--starts", 60, "--parameter",
                "fixed=" + ",".join(f"{i}:{j}" for i, j in fixed.items()))
    assert run["value"] == overlaps[tuple(run["solution"])] == max(overlaps.values())


def test_fixed_pairs_count_in_the_objective_and_go_by_name(dcsweep, solve, tmp_path):
    (tmp_path / "a.csv").write_text("ann,bob,2\nbob,cy,3\ncy,di,5\n")
    (tmp_path / "b.csv").write_text("w,x,2\nx,y,3\ny,z,5\n")
    (tmp_path / "known.csv").write_text("left,right\nann,z\nbob,y\ncy,x\ndi,w\n")
    words = tmp_path / "a.csv", tmp_path / "b.csv", "--parameter"
    assert "ann:w bob:x cy:y di:z" in dcsweep("solve", *words, "fixed=bob:x").stdout
    run = solve(*words, "fixed=known.csv")
    assert run["value"] == -run["objective"] == 2 * (2 * 5 + 3 * 3 + 5 * 2)
    assert "no vertex 'eve'" in dcsweep("solve", *words, "fixed=eve:x", status=2).stderr
    assert "two pairs" in dcsweep("solve", *words, "fixed=ann:x,bob:x", status=2).stderr


@pytest.mark.parametrize("seed, size", [(0, 1), (1, 1), (2, 1e16)])
def test_a_qaps_linear_term_counts_everywhere(solve, save, seed, size):
    A, B, C = np.random.default_rng(seed).integers(0, 9, (3, 6, 6)).astype(float)
    C *= 10
    C[0, 0] *= size
    costs = {p: (A * B[np.ix_(p, p)]).sum() + C[range(6), p].sum()
             for p in itertools.permutations(range(6))}
    words = save("with", A=A, B=B, C=C), "--family", "qap"
    assert solve(*words, "--starts", 60)["value"] == min(costs.values())
    still = solve(*words, "--start", "identity", "--max-outer", 0)
    assert still["objective"] == pytest.approx(costs[tuple(range(6))])
    p = np.array(still["solution"])
    for pair in itertools.combinations(range(6), 2):
        swapped = p.copy()
        swapped[list(pair)] = p[list(pair[::-1])]
        assert costs[tuple(swapped)] >= still["value"]
    assert solve(save("without", A=A, B=B), "--family", "qap")["content"] != still["content"]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_programme_keeps_its_bounds_and_constant_dense_or_sparse(solve, save, seed):
    random = np.random.default_rng(seed)
    Q = np.diag(random.normal(size=7))
    Q[0, 3] = Q[3, 0] = Q[2, 5] = Q[5, 2] = 1.5
    rest = {"q": random.normal(size=7), "lower": -random.random(7), "upper": 1 + random.random(7),
            "constant": 10}
    least = least_on_box(Q, rest["q"], rest["lower"], rest["upper"]) + 10
    for path in save("dense", Q=Q, **rest), save("sparse", **parts("Q", Q), **rest):
        assert solve(path, "--starts", 200)["value"] == pytest.approx(least, abs=1e-5)


def test_a_programme_ends_stationary_on_its_polytope(solve, save):
    random = np.random.default_rng(1)
    Q, q = symmetric(random.normal(size=(8, 8))), random.normal(size=8)
    rows = {"A_eq": random.random((2, 8)), "A_ub": random.normal(size=(3, 8))}
    rows.update(b_eq=rows["A_eq"].sum(1) / 2, b_ub=rows["A_ub"].sum(1) / 2 + 0.1)
    run = solve(save("polytope", Q=Q, q=q, lower=0, **rows), "--stop-on", "stationarity",
                "--max-outer", 5000)
    x = np.array(run["solution"])
    assert x.min() > -1e-9 and np.allclose(rows["A_eq"] @ x, rows["b_eq"])
    assert (rows["A_ub"] @ x <= rows["b_ub"] + 1e-9).all()
    assert run["value"] == pytest.approx(x @ (Q @ x / 2 + q))
    assert (Q @ x + q) @ x - linprog(Q @ x + q, **rows).fun < 1e-5


def test_a_sparse_programme_is_never_made_dense(solve, save):
    n = 50_000  # Above the limit for a dense matrix.
    q = np.random.default_rng(1).normal(size=n)
    path = save("wide", **parts("Q", 2 * sparse.identity(n)), q=q, lower=0, upper=1)
    assert np.allclose(solve(path)["solution"], (-q / 2).clip(0, 1), atol=1e-5)


def test_another_region_replaces_a_familys_own_and_says_so(dcsweep, save):
    W = symmetric(np.ones((4, 4)))
    for words, said in (((save("graph", W), "--family", "maxcut"), "rounded and polished only"),
                        ((save("box", Q=W, lower=0, upper=2),), "constraints are replaced")):
        done = dcsweep("solve", *words, "--region", "simplex", "--json")
        assert said in done.stderr and sum(json.loads(done.stdout)["solution"]) == pytest.approx(1)


def test_what_cannot_be_told_or_used_is_refused(dcsweep, save, tmp_path):
    (tmp_path / "edges.csv").write_text("a,b\nb,c\nc,d\n")
    for words, said in (((tmp_path / "edges.csv",), "--family"),
                        ((save("open", Q=np.eye(3), lower=0),), "unbounded"),
                        ((save("more", Q=np.eye(3), upper=2), "--family", "boxqp"), "holds more"),
                        ((tmp_path / "edges.csv", "--family", "clique", "--parameter", "planted=3"),
                         "only for generated")):
        assert said in dcsweep("solve", *words, status=2).stderr


@pytest.mark.parametrize("family, name", [("boxqp", "x.in"), ("clique", "x.clq"),
                                          ("maxcut", "x.txt"), ("matching", "x.mtx")])
def test_a_generated_file_is_the_jobs_instance_and_verify_rechecks_it(dcsweep, solve, tmp_path,
                                                                      family, name):
    dcsweep("generate", family, 30, "--seed", 3, "-o", tmp_path / name)
    alone = solve(*sorted(tmp_path.glob("x*"), reverse=True), "--seed", 3)
    (tmp_path / "job.toml").write_text(
        f'store = "s.h5"\nvariants = ["auto", "FW", "DCA-BPCG-WS-ES"]\n[[instances]]\n'
        f'family = "{family}"\nsizes = 30\nseeds = [3]\n')
    dcsweep("run", tmp_path / "job.toml")
    dcsweep("verify", tmp_path / "s.h5")
    with h5py.File(tmp_path / "s.h5", "r+") as store:
        runs = store["runs"]
        row = list(runs["variant"]).index(b"auto")
        assert (alone["family"], alone["objective"]) == (family, runs["objective"][row])
        runs["value"][row] += 1
    done = dcsweep("verify", tmp_path / "s.h5", status=1)
    assert "the stored answer gives" in done.stdout + done.stderr


@pytest.mark.parametrize("name, starts, share", [
    ("boxqp/spar070-050-1.in", 100, 1), ("clique/keller4.clq.b", 3, 1), ("gset/G11.txt", 5, 0.98),
    ("qplib/QPLIB_0018.qplib", 200, 1)])
def test_published_values_are_reached_and_not_passed(solve, shared, name, starts, share):
    path = shared / "collections" / name
    run = solve(path, "--starts", starts)
    with open(path.with_name("best-known.csv")) as table:
        known = float(dict(csv.reader(table))[run["instance"]])
    assert share - 1e-7 <= run["value"] / known <= 1 + 1e-7


@pytest.mark.parametrize("weight", [1, 0.1])
def test_frank_wolfe_steps_on_a_sparse_graph_are_numpys(solve, save, weight):
    """Whole weights let a product start from the last; they differ, so that no slope is a tie."""
    random = np.random.default_rng(1)
    W = weight * symmetric((random.random((60, 60)) < 0.1) * random.integers(1, 4000, (60, 60)))
    path = save("phi", **parts("Q", W / 2), x0=np.linspace(-0.1, 0.11, 60), lower=-1, upper=1)
    x = np.linspace(-0.1, 0.11, 60)
    for _ in range(6):
        d = np.where(W @ x < 0, 1, -1) - x
        x = x + d * (min(1, -(d @ W @ x) / (d @ W @ d)) if d @ W @ d > 0 else 1)
    assert np.allclose(solve(path, "--variant", "FW", "--max-outer", 6)["solution"], x)
