"""Nothing in an HDF5 instance is ignored or made up in silence."""

import json

import h5py
import numpy as np
import pytest

N = 20
PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


@pytest.fixture
def write(tmp_path):
    def write(name="x.h5", options=None, **datasets):
        with h5py.File(tmp_path / name, "w") as file:
            for key, values in datasets.items():
                file.create_dataset(key, data=values, **(options or {}))
        return tmp_path / name
    return write


@pytest.fixture
def solve(dcsweep):
    def solve(path, *arguments, warning=None):
        done = dcsweep("solve", path, "--json", *arguments)
        assert warning in done.stderr if warning else done.stderr == ""
        return json.loads(done.stdout)
    return solve


@pytest.fixture
def refusal(dcsweep):
    def refusal(path):
        message = dcsweep("solve", path, status=2).stderr
        assert path.name in message and message.count("\n") == 1
        return message
    return refusal


def add_virtual_identity(path, rows, source="source.h5", **options):
    layout = h5py.VirtualLayout((N, N), "f8")
    for part in rows:
        layout[part] = h5py.VirtualSource(source, "Q", (N, N))[part]
    with h5py.File(path, "a") as file:
        file.create_virtual_dataset("Q", layout, **options)
    return path


def test_a_virtual_dataset_needs_every_entry_of_its_sources(write, solve, refusal):
    source = write("source.h5", Q=np.eye(N))
    file = add_virtual_identity(write(), [np.s_[:5], np.s_[5:]])
    assert solve(file)["task_id"] == solve(source)["task_id"]
    write("source.h5", Q=np.eye(N)[:-1])
    assert "shape 19 x 20" in refusal(file)
    write("source.h5", P=np.eye(N))
    assert "source 'Q'" in refusal(file) and "is missing" in refusal(file)
    with h5py.File(source, "w") as opened:
        opened.create_dataset("Q", (N, N), "f8")
    assert "never written" in refusal(file)
    source.unlink()
    assert "source file 'source.h5' is missing" in refusal(file)


def test_a_virtual_source_is_found_beside_a_file_that_moved_with_it(write, solve):
    write("source.h5", Q=np.eye(N))
    file = add_virtual_identity(write(), [np.s_[:]], source="/no/such/folder/source.h5")
    assert solve(file)["objective"] == pytest.approx(0.025, abs=1e-6)


def test_a_virtual_dataset_with_a_gap_or_a_loop_is_refused(write, solve, refusal):
    write("source.h5", Q=np.eye(N))
    overlapping = [np.s_[:10], np.s_[9:-1]]
    assert "no source for 20 of its 400" in refusal(add_virtual_identity(write(), overlapping))
    chosen = add_virtual_identity(write(), overlapping, fillvalue=0)
    assert solve(chosen, warning="fill value 0")["objective"] == pytest.approx(0, abs=1e-6)
    assert "loop" in refusal(add_virtual_identity(write(), [np.s_[:]], source="."))


@pytest.mark.parametrize("options, written, cause", [
    ({}, 0, "q was created but never written"),
    ({"fillvalue": 1}, 0, "q was created but never written"),
    ({"chunks": (6,)}, 0, "q was created but never written"),
    ({"chunks": (6,)}, 18, "q was only partly written: the chunk at [18]"),
    ({"chunks": (6,), "compression": "gzip"}, 6, "the chunk at [6]"),
    ({"chunks": (6,), "fillvalue": np.nan}, 6, "the chunk at [6]"),
])
def test_what_was_never_written_is_not_read_as_zeros(write, refusal, options, written, cause):
    file = write(Q=np.eye(N))
    with h5py.File(file, "a") as opened:
        q = opened.create_dataset("q", (N,), "f8", **options)
        if written:
            q[:written] = 1
    assert cause in refusal(file)


@pytest.mark.parametrize("libver", ["earliest", "latest"])
def test_a_matrix_written_by_blocks_needs_a_chosen_fill_value(write, solve, refusal, libver):
    def blocks(**options):
        with h5py.File(file := write(), "w", libver=libver) as opened:
            matrix = opened.create_dataset("Q", (N, N), "f8", chunks=(10, 10), **options)
            matrix[:10, :10] = matrix[10:, 10:] = np.eye(10)
        return file
    assert "[0, 10] is missing" in refusal(blocks())
    row = solve(blocks(fillvalue=0), warning="partly written")
    assert row["task_id"] == solve(write(Q=np.eye(N)))["task_id"]


def test_external_storage_must_be_whole(write, solve, refusal, dcsweep, tmp_path):
    raw = tmp_path / "q.raw"
    raw.write_bytes(bytes(8) + np.eye(N).tobytes())
    with h5py.File(file := write(), "a") as opened:
        opened.create_dataset("Q", (N, N), "f8", external=[(str(raw), 8, h5py.h5f.UNLIMITED)])
    assert solve(file)["objective"] == pytest.approx(0.025, abs=1e-6)
    with h5py.File(relative := write("y.h5"), "a") as opened:
        opened.create_dataset("Q", (N, N), "f8", external=[(raw.name, 8, 8 * N * N)])
    assert "0.025" in dcsweep("solve", relative, env={"HDF5_EXTFILE_PREFIX": "${ORIGIN}"}).stdout
    raw.write_bytes(raw.read_bytes()[:-8])
    assert "q.raw', which is cut short" in refusal(file)
    raw.unlink()
    assert "q.raw', which cannot be read" in refusal(file)


def test_a_link_that_leads_nowhere_is_named(write, solve, refusal):
    source = write("source.h5", linear=np.ones(N))
    with h5py.File(file := write(Q=np.eye(N)), "a") as opened:
        opened["q"] = h5py.ExternalLink("source.h5", "linear")
    assert solve(file)["objective"] == pytest.approx(1.025, abs=1e-6)
    source.unlink()
    assert "q is a link to 'linear' in the file 'source.h5'" in refusal(file)
    with h5py.File(file := write(Q=np.eye(N)), "a") as opened:
        opened["x0"] = h5py.SoftLink("/gone")
    assert "x0 is a link to '/gone'" in refusal(file)


@pytest.mark.parametrize("options", [
    {"compression": "lzf"},
    {"compression": "lzf", "shuffle": True, "fletcher32": True, "chunks": (7, 50)},
    {"compression": "lzf", "scaleoffset": 0},
    {"compression": "gzip", "shuffle": True, "fletcher32": True},
    {"compression": "szip"},
])
def test_compression_does_not_change_the_task(write, solve, options):
    random = np.random.default_rng(3)
    half = random.integers(0, 9, (70, 70)) * (random.random((70, 70)) < 0.2)
    plain = solve(write(Q=half + half.T), "--max-outer", 0)
    packed = solve(write(options=options, Q=half + half.T), "--max-outer", 0)
    assert packed["task_id"] == plain["task_id"]


def test_lzf_is_read_and_a_damaged_chunk_is_refused(write, solve, refusal):
    file = write(options={"compression": "lzf", "chunks": True}, Q=np.eye(N), q=np.zeros(N))
    assert solve(file)["objective"] == pytest.approx(0.025, abs=1e-6)
    with h5py.File(file, "a") as opened:
        opened["q"].id.write_direct_chunk((0,), b"\x00a\x3f\xff")
    assert "cannot read q, which may be damaged" in refusal(file)


def test_a_filter_that_is_not_installed_is_named(write, refusal):
    with h5py.File(file := write(), "a") as opened:
        matrix = opened.create_dataset("Q", (2, 2), "f8", chunks=(2, 2), compression=400,
                                       allow_unknown_filter=True)
        matrix.id.write_direct_chunk((0, 0), b"packed")
    assert "Q is compressed with the HDF5 filter 400" in refusal(file)


def test_all_that_is_not_used_is_named_once(write, dcsweep, tmp_path):
    file = write(Q=np.eye(3), low=np.zeros(3), A_eq=np.ones((1, 3)), x_0=np.ones(3))
    with h5py.File(file, "a") as opened:
        opened["extras/note"] = np.ones(3)
        opened["broken"] = h5py.SoftLink("/gone")
        opened.attrs["sense"] = "max"
        opened["Q"].attrs.update(scale=2, MATLAB_class="double")
    job = tmp_path / "job.toml"
    job.write_text("variants = ['auto', 'DCA-FW']\n" + "".join(
        f"[[instances]]\nfamily = 'file'\nfiles = 'x.h5'\nseeds = 2\nregion = '{region}'\n"
        for region in ("simplex", "box")))
    solved = dcsweep("solve", file)
    assert "region        simplex(radius=1)\n" in solved.stdout
    for done in solved, dcsweep("run", job):
        for name in ("'low'", "'A_eq'", "'x_0'", "group 'extras'", "'broken'",
                     "attribute 'sense'", "attribute 'scale' of Q", "q is missing"):
            assert done.stderr.count(name) == 1, done.stderr
        assert "MATLAB" not in done.stderr


def test_solve_prints_the_regions_parameters(write, dcsweep):
    file = write(Q=np.eye(N), c=np.ones(N), d=np.ones(N))
    assert "region        k-sparse(k=10,tau=10)\n" in dcsweep("solve", file).stdout


@pytest.mark.parametrize("dtype", ["?", "u1", ">i2", "u8", "f2", "f4", np.longdouble])
def test_booleans_and_all_number_types_are_read(write, solve, dtype):
    row = solve(write(Q=PATH.astype(dtype), q=[0, -1, 0]))
    assert row["objective"] == pytest.approx(-1)
    assert row["task_id"] == solve(write(Q=PATH * 1.0, q=[0, -1, 0]))["task_id"]


def test_bytes_of_bits_and_enumerations_are_read_as_their_codes(write, solve):
    plain = solve(write(Q=PATH))["task_id"]
    with h5py.File(file := write(), "a") as opened:
        matrix = h5py.h5d.create(opened.id, b"Q", h5py.h5t.STD_B8LE, h5py.h5s.create_simple((3, 3)))
        matrix.write(h5py.h5s.ALL, h5py.h5s.ALL, PATH.astype("u1"), h5py.h5t.STD_B8LE)
    assert solve(file)["task_id"] == plain
    file = write(options={"dtype": h5py.enum_dtype({"far": 0, "near": 1}, "i2")}, Q=PATH)
    assert solve(file, warning="Q is an enumeration")["task_id"] == plain


def test_an_absent_linear_term_is_zero(write, solve):
    eye, zeros = np.eye(N), np.zeros(N)
    assert solve(write(Q=eye))["task_id"] == solve(write(Q=eye, q=zeros))["task_id"]
    whole = solve(write(A=2 * eye, B=eye, a=zeros, b=zeros))["task_id"]
    assert solve(write(A=2 * eye, B=eye))["task_id"] == whole
    assert solve(write(A=2 * eye, B=eye, a=zeros), warning="b is missing")["task_id"] == whole


def gram(seed, dtype):
    """Of rank 3, and with rows of very different sizes for an odd seed."""
    random = np.random.default_rng(seed)
    m = random.normal(size=(3, N)) * 10 ** (seed % 2 * random.uniform(-1, 1, N))
    return m.astype(dtype).T @ m.astype(dtype)


@pytest.mark.parametrize("seed", range(4))
def test_rounding_in_a_gram_matrix_is_accepted(write, solve, seed):
    wide = gram(seed, "f4").astype("f8")
    assert np.linalg.eigvalsh(wide).min() < -1e-10 * np.linalg.norm(wide)
    x0 = np.full(N, 1 / N)
    for matrix, warning in (wide, None), (gram(seed, "f2"), None), (wide / 3, "for rounding"):
        row = solve(write(A=np.eye(N), B=matrix, x0=x0), "--max-outer", 0, warning=warning)
        assert row["objective"] == pytest.approx(x0 @ (np.eye(N) - matrix) @ x0 / 2)


def test_the_inverse_of_a_kernel_counts_as_symmetric(write, solve):
    t = np.linspace(0, 1, N)
    inverse = np.linalg.inv(np.exp(-np.subtract.outer(t, t) ** 2) + 1e-8 * np.eye(N))
    assert abs(inverse - inverse.T).max() > 1e-10 * abs(inverse).max()
    ids = [solve(write(A=matrix, B=np.eye(N)), "--max-outer", 0)["task_id"]
           for matrix in (inverse, (inverse + inverse.T) / 2)]
    assert ids[0] == ids[1]


@pytest.mark.parametrize("matrix, cause", [
    ([[1, 0.3], [0.3001, 1]], "not symmetric"),
    ([[1e9, 0.1], [0, 1]], "not symmetric"),
    ([[1e7, 1e6], [1e6 + 1, 1e7]], "not symmetric"),
    ([[1e7, 0], [0, -0.5]], "not convex"),
    ([[1e6, 1e6 + 1], [1e6 + 1, 1e6]], "not convex"),
    ([[1e9, 0, 0], [0, 0.5, 1], [0, 1, 0.5]], "not convex"),
    ([[1, 1.00001], [1.00001, 1]], "not convex"),
])
def test_a_real_fault_does_not_pass_for_rounding(write, refusal, matrix, cause):
    assert cause in refusal(write(A=matrix, B=np.eye(len(matrix))))


@pytest.mark.parametrize("size", [1e100, 1e140])
def test_entries_up_to_the_limit_are_solved_and_verified(write, solve, dcsweep, tmp_path, size):
    assert solve(write(Q=size * np.eye(N)))["objective"] == pytest.approx(0.025 * size)
    qap = tmp_path / "x.dat"
    qap.write_text(f"3\n0 {size} 0\n{size} 0 1\n0 1 0\n0 {size} 2\n{size} 0 3\n2 3 0\n")
    assert solve(qap, "--starts", 5)["polished_cost"] < 10 * size
    job = tmp_path / "job.toml"
    job.write_text("variants = ['auto', 'DCA-FW-ES']\n[[instances]]\nfamily = 'file'\n"
                   "files = 'x.h5'\n[[instances]]\nfamily = 'qap'\nfiles = 'x.dat'\n"
                   "[limits]\nmax_outer = 5\nmax_inner = 100\n")
    dcsweep("run", job)
    dcsweep("verify", tmp_path / "job.h5")


def test_an_entry_beyond_the_limit_is_refused_with_it(write, refusal):
    assert "q[1] is -1e+300, which is beyond the limit of 1e+140" in refusal(
        write(Q=np.eye(2), q=[0, -1e300]))
