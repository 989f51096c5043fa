"""The public collections read as independent parsers read them."""

import csv
import gzip

import numpy as np
import pytest
from scipy import io, optimize, sparse

from dumped_files import same


@pytest.fixture
def files(shared):
    def files(pattern):
        found = sorted((shared / "collections").glob(pattern))
        assert found, pattern
        return found
    return files


def undirected(n, rows, columns, weights):
    half = sparse.coo_matrix((weights, (rows, columns)), (n, n))
    return half + half.T


def dimacs_graph(path):
    if path.suffix != ".b":
        lines = [line.split() for line in path.read_text().splitlines()]
        n = next(int(line[2]) for line in lines if line[:1] == ["p"])
        edges = np.array([line[1:] for line in lines if line[:1] == ["e"]], int) - 1
        return undirected(n, *edges.T, np.ones(len(edges)))
    length, rest = path.read_bytes().split(b"\n", 1)
    header, rows = rest[:int(length)], rest[int(length):]
    n = next(int(line.split()[2]) for line in header.splitlines() if line.startswith(b"p"))
    bits, half = np.unpackbits(np.frombuffer(rows, np.uint8)), np.zeros((n, n))
    for i in range(n):
        half[i, :i], bits = bits[:i], bits[8 * (i // 8 + 1):]
    return half + half.T


def test_dimacs_graphs(read, files):
    for path in files("clique/*.clq*"):
        warning = "count each twice" if path.name == "DSJC500.5.clq" else None
        assert same(read("undirected", path, warning)["matrix"], dimacs_graph(path)), path
        assert read("sniff", path) == [path.name.split(".clq")[0], "a DIMACS graph"]


def test_gset_graphs(read, files):
    for path in files("gset/G*"):
        i, j, weights = np.loadtxt(path, int, skiprows=1).T
        expected = undirected(int(path.read_text().split()[0]), i - 1, j - 1, weights)
        assert same(read("undirected", path)["matrix"], expected), path
        assert read("sniff", path) == [path.stem, "a Gset graph"]


def test_boxqp_instances(read, files):
    for path in files("boxqp/*.in"):
        size, *numbers = map(float, path.read_text().split())
        linear, *rows = np.reshape(numbers, (-1, int(size)))
        found = read("programme", path)
        assert same(found["Q"], np.array(rows)) and found["q"] == list(linear), path
        assert found["maximise"] and {*found["lower"]} == {0} and {*found["upper"]} == {1}
        assert read("sniff", path) == [path.stem, "a BoxQP instance"]


def test_matrix_market_files(read, files):
    for path in files("mtx/*.mtx"):
        if "complex" in path.name:
            assert "line 1: the matrix is complex" in read.refusal("matrix", path)
            continue
        # SciPy does not take the free format of these copies.
        plain = path.with_name("nist_ex1.mtx") if "freeformat" in path.name else path
        warning = "diagonal" if "real_skew" in path.name else None
        assert same(read("matrix", path, warning), io.mmread(plain)), path


def test_qplib_0018_has_the_published_optimum(read, files):
    found = read("programme", *files("qplib/QPLIB_0018.qplib"))
    Q, q = found["Q"].toarray(), np.array(found["q"])
    assert same(found["A_eq"], np.ones((1, 50))) and found["b_eq"] == [1] and not found["b_ub"]
    assert {*found["lower"]} == {0} and {*found["upper"]} == {np.inf} and not found["x0"]
    best = min(optimize.minimize(
        lambda x: (x @ Q @ x / 2 + q @ x, Q @ x + q), start, jac=True, bounds=[(0, 1)] * 50,
        constraints=optimize.LinearConstraint(np.ones(50), 1, 1), tol=1e-10).fun
        for start in np.eye(50))
    assert best + found["constant"] == pytest.approx(-6.386014982, abs=1e-6)


def test_other_qplib_instances_are_read_or_refused_with_the_reason(read, files):
    found = read("programme", *files("qplib/QPLIB_8777.qplib"))
    assert (found["A_eq"].shape, found["A_eq"].nnz) == ((2500, 10000), 7499)
    for name in "0343", "2712":
        assert read("programme", *files(f"qplib/*{name}*"))["b_eq"]
    assert "integer variables" in read.refusal("programme", *files("qplib/*0031*"))
    assert "quadratic constraints" in read.refusal("programme", *files("qplib/*1157*"))


def test_the_connectome_is_a_directed_graph_with_names(read, files):
    path, = files("matching/*edgelist.csv")
    found = read("graph", path, "taken as directed")
    edges = found["matrix"].todok().items()
    assert ({(found["names"][i], found["names"][j], weight) for (i, j), weight in edges}
            == {(i, j, float(weight)) for i, j, weight in csv.reader(path.open())})


def test_taie_instances_are_qaps_packed_or_not(read, files, tmp_path):
    for path in files("taie/tai45e0[12].dat"):
        packed = tmp_path / (path.name + ".gz")
        packed.write_bytes(gzip.compress(path.read_bytes()))
        found = read("qap", packed)
        assert found["A"] + found["B"] == [*map(float, path.read_text().split())][-2 * 45**2:]
        assert read("sniff", path) == read("sniff", packed) == [path.stem, "a QAP"]


def test_best_known_tables(read, files):
    for path in files("*/best-known.csv"):
        assert read("best_known", path) == {
            row["instance"]: float(row["best_known"]) for row in csv.DictReader(path.open())}
