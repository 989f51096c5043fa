"""Arrays that NumPy, SciPy and h5py write come back as they were, or are refused with the cause."""

import gzip
import io
import json
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from dumped_files import same

RANDOM = np.random.default_rng(1)
WIDE = RANDOM.normal(size=(4, 6)) * 10.0 ** RANDOM.integers(-30, 30, (4, 6))
WIDE[RANDOM.random((4, 6)) < 0.5] = 0
Q = WIDE.T @ WIDE
Q = (Q + Q.T) / 2


def parts(matrix):
    return {name: getattr(matrix, name) for name in ("data", "indices", "indptr", "shape")}


def save_npz(path, arrays):
    flat = {}
    for name, value in arrays.items():
        inner = {**parts(value), "format": value.format} if sparse.issparse(value) else None
        flat |= {f"{name}_{part}": inner[part] for part in inner} if inner else {name: value}
    with path.open("wb") as file:
        np.savez_compressed(file, **flat)


def save_hdf5(path, arrays):
    with h5py.File(path, "w") as file:
        for name, value in arrays.items():
            if not sparse.issparse(value):
                file[name] = value
                continue
            for part in "data", "indices", "indptr":
                file[f"{name}/{part}"] = getattr(value, part)
            file[name].attrs.update({"shape": value.shape, "encoding-type": "csr_matrix"})


def save_mat73(path, arrays):
    """By MATLAB's conventions: a text header, reversed shapes and compressed columns."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in arrays.items():
            if sparse.issparse(value):
                value = value.tocsc()
                file[name + "/data"] = value.data
                file[name + "/ir"] = value.indices.astype("u8")
                file[name + "/jc"] = value.indptr.astype("u8")
                file[name].attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            elif np.size(value) == 0:
                file[name] = np.zeros(2, "u8")
                file[name].attrs["MATLAB_empty"] = np.uint8(1)
            else:
                file[name] = np.atleast_2d(value).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


SAVERS = {
    "npz": save_npz,
    "hdf5": save_hdf5,
    "mat5": lambda path, arrays: scipy.io.savemat(path, arrays, appendmat=False),
    "mat7": lambda path, arrays: scipy.io.savemat(path, arrays, False, do_compression=True),
    "mat73": save_mat73,
}


@pytest.fixture(params=SAVERS)
def save(request, tmp_path):
    def save(**arrays):
        SAVERS[request.param](tmp_path / "x.data", arrays)
        return tmp_path / "x.data"
    return save


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix])
def test_a_programme_keeps_all_its_parts(read, save, kind):
    vectors = {"q": RANDOM.normal(size=6), "x0": np.arange(6.0), "b_eq": np.ones(4),
               "upper": [1, 2, 3, 4, 5, np.inf]}
    found = read("programme", save(Q=kind(Q), A_eq=kind(WIDE), A_ub=kind(WIDE[:3]), lower=-1.0,
                                   b_ub=[7, np.inf, 8], constant=2.5, **vectors))
    assert same(found["Q"], Q) and sparse.issparse(found["Q"]) == (kind is sparse.csr_matrix)
    assert same(found["A_eq"], WIDE) and same(found["A_ub"], WIDE[[0, 2]])
    assert (found["lower"], found["b_ub"], found["constant"]) == ([-1] * 6, [7, 8], 2.5)
    assert all(found[name] == list(values) for name, values in vectors.items())


def test_what_is_absent_empty_or_unknown_is_not_used(read, save):
    found = read("programme", save(Q=Q, A_eq=np.zeros((0, 0)), b_eq=[], lower=[]))
    assert not found["b_eq"] and not found["lower"] and found["q"] == [0] * 6
    assert not read("programme", save(Q=Q, best=np.zeros(6)), "ignoring 'best'")["lower"]
    assert not read("programme", save(Q=Q, A_ub=WIDE), "without b_ub")["b_ub"]


LINEAR, LOW, SIDES = np.arange(6.0), -np.ones(6), np.arange(4.0)


@pytest.mark.parametrize("within", ["", "p/"])
@pytest.mark.parametrize("arrays", [
    dict(Q=Q, q=LINEAR, lower=LOW, A_eq=WIDE[:2], b_eq=SIDES[:2], A_ub=WIDE[2:], b_ub=SIDES[2:]),
    dict(H=Q, f=LINEAR, lb=LOW, ub=[], Aeq=WIDE[:2], beq=SIDES[:2], A=WIDE[2:], b=SIDES[2:]),
    dict(H=Q, f=LINEAR, lb=LOW, Aeq=WIDE[:2], beq=SIDES[:2], Aineq=WIDE[2:], bineq=SIDES[2:]),
    dict(P=Q, q=LINEAR, lb=LOW, A=WIDE[:2], b=SIDES[:2], G=WIDE[2:], h=SIDES[2:]),
    dict(P=np.triu(Q), q=LINEAR, lb=LOW, A=WIDE * [[1], [1], [1], [-1]], l=[0, 1, -1e30, -3],
         u=[0, 1, 2, np.inf]),
], ids=["ours", "quadprog", "problem", "cvxopt", "osqp"])
def test_a_programme_reads_alike_under_other_solvers_names(read, tmp_path, arrays, within):
    save_hdf5(tmp_path / "x.h5", {within + name: value for name, value in arrays.items()})
    scipy.io.savemat(tmp_path / "x.mat", {"p": arrays} if within else arrays)
    for file in tmp_path.iterdir():
        found = read("programme", file)
        assert same(found["Q"], Q) and (found["q"], found["lower"]) == ([*LINEAR], [*LOW])
        assert same(found["A_eq"], WIDE[:2]) and same(found["A_ub"], WIDE[2:])
        assert found["b_eq"] + found["b_ub"] == [*SIDES]
        assert read("sniff", file) == ["x", "a quadratic programme"]


@pytest.mark.parametrize("arrays, name", [
    (dict(Q=Q, obj=LINEAR), "obj"), (dict(Q=Q, f=LINEAR), "f"), (dict(Q=Q, c=LINEAR), "d is"),
    (dict(H=Q, g=LINEAR), "g"), (dict(Q=Q, q=LINEAR, LB=LOW), "LB"),
    (dict(Q=Q, lower=LOW, lb=LOW), "lb"), (dict(Q=Q, G=WIDE, h=SIDES), "h"),
    (dict(H=Q, q=LINEAR, A=WIDE, b=SIDES), "b"), (dict(P=Q, q=LINEAR, A=WIDE, b=SIDES), "b"),
    (dict(Q=Q, modelsense="max"), "modelsense"), (dict(Q=Q, objcon=3.0), "objcon"),
    (dict(P=Q, q=LINEAR, r=3.0), "r"), (dict(Q=Q, x_lb=LOW), "x_lb"), (dict(Q=Q, lvar=LOW), "lvar"),
    (dict(G=Q, g0=LINEAR), "g0"), (dict(qp_Q=Q, qp_q=LINEAR), "qp_q"),
    (dict(Q=Q, E=WIDE, e=SIDES), "e"), (dict(Q=Q, constraints=dict(A_eq=WIDE)), "constraints"),
])
def test_a_part_of_uncertain_meaning_is_never_left_out(read, tmp_path, arrays, name):
    for within in "", "p/":
        scipy.io.savemat(file := tmp_path / "x.mat", {"p": arrays} if within else arrays)
        assert within + name in read.refusal("programme", file)


def test_a_part_in_another_group_or_without_a_name_is_never_left_out(read, tmp_path):
    save_hdf5(file := tmp_path / "x.h5", {"Q": Q, "data/q": LINEAR})
    assert "'data/q' looks like a linear term" in read.refusal("programme", file)
    save_hdf5(file, {"objective/Q": Q, "rows/A_eq": WIDE, "rows/b_eq": SIDES})
    assert "'rows/b_eq' looks like the side" in read.refusal("programme", file)
    save_hdf5(file, {"Q": Q, "q": LINEAR, "lambda/lower": LOW})
    assert not read("programme", file, "ignoring the group 'lambda'")["lower"]
    save_hdf5(file, {**parts(sparse.csr_matrix(Q)), "q": LINEAR})
    assert read("programme", file)["q"] == [*LINEAR]
    save_hdf5(file, {"p/Q": Q, "p/q": LINEAR})
    with h5py.File(file, "a") as opened:
        opened["p"].attrs["upper"] = 2
    read("programme", file, "ignoring the attribute 'upper' of p")
    np.savez(file := tmp_path / "x.npz", Q, LINEAR)
    assert "'arr_1' looks like a linear term" in read.refusal("programme", file)


def test_one_of_several_programmes_is_chosen_by_name(read, tmp_path):
    scipy.io.savemat(file := tmp_path / "x.mat",
                     {"one": dict(Q=Q, q=LOW), "two": dict(Q=Q, q=LINEAR)})
    assert "array=NAME" in read.refusal("programme", file)
    for name in "two", "two.Q":
        assert read("programme", file, "ignoring 'one'", array=name)["q"] == [*LINEAR]


@pytest.mark.parametrize("within", [False, True])
def test_a_matlab_array_with_fewer_numbers_than_its_dimensions_is_refused(read, tmp_path, within):
    scipy.io.savemat(file := tmp_path / "x.mat", {"p": {"W": WIDE}} if within else {"W": WIDE})
    shapes = (np.array([5, 8, rows, 6], "<u4").tobytes() for rows in (4, 6))
    file.write_bytes(file.read_bytes().replace(*shapes))
    assert "need 36 numbers, but it has 24" in read.refusal("matrix", file)


def test_a_lone_matrix_is_q_or_a_graph_under_any_name(read, save):
    assert same(read("programme", file := save(M=sparse.csr_matrix(Q)))["Q"], Q)
    assert read("sniff", file) == ["x", "a matrix"]
    assert same(read("undirected", file)["matrix"], Q)
    assert "array=NAME" in read.refusal("matrix", file := save(M=Q, W=WIDE))
    assert same(read("matrix", file, array="W"), WIDE)


def test_a_qap_has_a_linear_term_only_if_c_is_there(read, save):
    A, B, C = RANDOM.integers(0, 99, (3, 4, 4)) * 1.0
    found = read("qap", save(A=A, B=sparse.csr_matrix(B), C=C))
    assert found == {"A": [*A.flat], "B": [*B.flat], "C": [*C.flat]}
    assert read("qap", save(A=A, B=B, D=C), "ignoring 'D'")["C"] == []


@pytest.mark.parametrize("arrays, hint", [
    ({"Q": Q * 1j}, "Q must hold real numbers"),
    ({"Q": sparse.csr_matrix(np.diag([1, np.nan]))}, "Q[1, 1] is nan"),
    ({"Q": sparse.csr_matrix(np.tri(3))}, "symmetrise=true"),
    ({"Q": Q, "A_eq": WIDE.T, "b_eq": np.ones(4)}, "is it transposed?"),
    ({"Q": Q, "A_eq": WIDE, "b_eq": np.ones(3)}, "b_eq must be a vector of length 4"),
    ({"Q": Q, "lower": 1.0, "upper": 0.0}, "the region is empty"),
    ({"Q": Q, "lower": np.nan}, "lower[0] is nan"),
])
def test_a_fault_in_an_array_is_named(read, save, arrays, hint):
    assert hint in read.refusal("programme", save(**arrays))


def test_a_file_that_is_cut_short_is_refused(read, save):
    whole = (file := save(Q=Q)).read_bytes()
    for length in len(whole) - 1, len(whole) // 2, 130:
        file.write_bytes(whole[:length])
        read.refusal("programme", file)


@pytest.mark.parametrize("name", ["npz", "mat7"])
def test_a_changed_byte_never_changes_a_packed_matrix(read, tmp_path, name):
    SAVERS[name](file := tmp_path / "x", {"Q": Q})
    whole = file.read_bytes()
    for at in range(140, len(whole) - 80, 17):
        file.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
        read.refusal("matrix", file)


@pytest.mark.parametrize("dtype", ["?", "i1", ">u2", ">i4", "u8", "f2", ">f4", "f8", "g"])
@pytest.mark.parametrize("order", "CF")
def test_npy_of_any_real_type_and_order(read, tmp_path, dtype, order):
    matrix = np.array([[0, 1, 2.5], [3e-6, 100, -7 if "u" not in dtype else 7]]).astype(dtype)
    np.save(tmp_path / "x.npy", np.asarray(matrix, order=order))
    assert same(read("matrix", tmp_path / "x.npy"), matrix.astype(float))


@pytest.mark.parametrize("convert", [
    sparse.csr_matrix, sparse.csc_matrix, sparse.coo_matrix, sparse.dia_matrix,
    lambda matrix: sparse.bsr_matrix(matrix, blocksize=(2, 3)),
])
def test_scipys_sparse_formats(read, tmp_path, convert):
    for matrix in WIDE, np.zeros((4, 6)):
        sparse.save_npz(tmp_path / "x.npz", convert(matrix))
        assert same(read("matrix", tmp_path / "x.npz"), matrix)


def test_a_matlab_structure_gives_its_matrix(read, tmp_path):
    graph = sparse.csc_matrix(Q != 0)
    scipy.io.savemat(tmp_path / "x.mat", {"Problem": {"name": "x", "A": graph, "id": 3}})
    assert same(read("graph", tmp_path / "x.mat", "'Problem/id'")["matrix"], graph)


@pytest.mark.parametrize("change, hint", [
    ({"indices": [0, 1, 3]}, "indices[2] is 3"),
    ({"indptr": [0, 2, 1, 3]}, "never fall"),
    ({"data": [1.0]}, "'data' must have 3 entries"),
    ({"shape": [10**12, 10**12]}, "size limit"),
    ({"shape": [3]}, "as 'shape'"),
    ({"format": "lil"}, "'lil'"),
])
def test_sparse_parts_that_do_not_fit_are_refused(read, tmp_path, change, hint):
    np.savez(tmp_path / "x.npz", **{**parts(sparse.eye(3, format="csr")), **change})
    assert hint in read.refusal("matrix", tmp_path / "x.npz")


def test_sparse_parts_with_no_format_are_rows(read, tmp_path):
    save_hdf5(file := tmp_path / "x.h5", parts(sparse.csr_matrix(np.tri(3))))
    assert same(read("matrix", file, "taken as csr"), np.tri(3))


def test_a_pickle_is_refused_with_what_to_do(read, tmp_path):
    np.savez(tmp_path / "x.npz", Q=sparse.eye(3))
    assert "save_npz" in read.refusal("programme", tmp_path / "x.npz")


@pytest.mark.parametrize("size, hint", [(30000, "cut short"), (10**6, "size limit")])
def test_a_declared_size_is_checked_before_memory_is_taken(read, tmp_path, size, hint):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (size, size)})
    (tmp_path / "x.npy").write_bytes(header.getvalue())
    with zipfile.ZipFile(tmp_path / "x.npz", "w") as archive:
        archive.writestr("Q.npy", header.getvalue())
    (tmp_path / "x.mtx").write_text(f"%%MatrixMarket matrix array real general\n{size} {size}\n")
    for file in tmp_path.iterdir():
        assert hint in read.refusal("programme", file)


def test_gzip_is_checked_before_it_is_unpacked(read, tmp_path):
    file = tmp_path / "x.csv.gz"
    file.write_bytes(gzip.compress(b" " * 2**20) * 65)
    assert "unpacks to more than the limit of 64 MiB" in read.refusal("best_known", file)
    file.write_bytes(gzip.compress(b"1 2\n3 4\n")[:-3])
    assert "cut short" in read.refusal("matrix", file)


@pytest.mark.parametrize("n", [50, 5000])
def test_a_sparse_split_must_be_convex(read, tmp_path, n):
    laplacian = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n), "csr")
    save_npz(file := tmp_path / "x.npz", {"A": laplacian, "B": laplacian})
    assert same(read("programme", file)["B"], laplacian)
    save_npz(file, {"A": laplacian, "B": laplacian - 0.01 * sparse.eye(n)})
    assert "g is not convex" in read.refusal("programme", file)


@pytest.mark.parametrize("kind", [np.asarray, sparse.coo_matrix])
def test_matrix_market_as_scipy_writes_it(read, tmp_path, kind):
    for matrix in WIDE, Q, np.triu(Q, 1) - np.tril(Q, -1):
        with gzip.open(tmp_path / "x.mtx.gz", "wb") as file:
            scipy.io.mmwrite(file, kind(matrix), precision=17)
        assert same(read("matrix", tmp_path / "x.mtx.gz"), matrix)


def test_a_table_of_numbers_is_q_if_it_is_square(read, tmp_path):
    np.savetxt(file := tmp_path / "x.csv", Q, delimiter=",")
    assert same(read("programme", file)["Q"], Q)
    np.savetxt(file, WIDE)
    assert "must be a square matrix, but is of shape 4 x 6" in read.refusal("programme", file)


def test_solve_finds_the_same_task_in_every_format(dcsweep, save, tmp_path):
    identity = np.eye(20)
    np.save(tmp_path / "Q.npy", identity)
    rows = [json.loads(dcsweep("solve", file, "--json").stdout)
            for file in (tmp_path / "Q.npy", save(Q=identity))]
    rows.append(json.loads(dcsweep("solve", save(Q=sparse.eye(20, format="csr")), "--json").stdout))
    assert [row["objective"] for row in rows] == pytest.approx([0.025] * 3, abs=1e-6)
    assert rows[0]["task_id"] == rows[1]["task_id"]
