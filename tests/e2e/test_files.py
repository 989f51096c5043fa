"""Instance files and job files as other programs and other systems write them."""

import json

import h5py
import numpy as np
import pytest

N = 6
QAP = "3\n0 1 2\n3 0 4\n5 6 0\n0 7 8\n9 0 10\n11 15 {}\n"


def parts():
    random = np.random.default_rng(1)
    # B has rank 2, so rounding leaves it with eigenvalues just below zero.
    m, k = random.integers(-3, 4, (N, N)), random.integers(-3, 4, (2, N))
    a, b = random.integers(-9, 10, (2, N))
    return {"A": m.T @ m, "B": k.T @ k, "a": a, "b": b}


def write(path, datasets, **options):
    with h5py.File(path, "w") as file:
        for name, values in datasets.items():
            if values is not None:
                file.create_dataset(name, data=values, **options)
    return path


def solve(dcsweep, path, *arguments):
    done = dcsweep("solve", path, "--variant", "DCA-BPCG-WS-ES", "--json", *arguments)
    return json.loads(done.stdout)


def rows(store, *columns):
    with h5py.File(store) as file:
        return sorted(zip(*(file["runs"][column][:].tolist() for column in columns)))


def test_number_types_and_vector_shapes_do_not_change_the_task(dcsweep, tmp_path):
    plain = solve(dcsweep, write(tmp_path / "x.h5", {k: v * 1.0 for k, v in parts().items()}))
    for dtype, shape in ("i8", (N,)), ("i1", (N, 1)), ("f4", (1, N)), (">f8", (N,)):
        data = {k: v.reshape(shape if v.ndim == 1 else v.shape) for k, v in parts().items()}
        row = solve(dcsweep, write(tmp_path / "x.jld2", data, dtype=dtype, compression="gzip"))
        assert (row["task_id"], row["objective"]) == (plain["task_id"], plain["objective"])


def test_a_singular_matrix_rounded_to_float32_still_counts_as_convex(dcsweep, tmp_path):
    k = np.random.default_rng(2).normal(size=(2, N))
    data = {**parts(), "B": k.T @ k, "x0": np.full(N, 1 / N)}
    assert np.linalg.eigvalsh(data["B"].astype("f4").astype("f8")).min() < -1e-9
    assert solve(dcsweep, write(tmp_path / "x.h5", data, dtype="f4"))["status"] == "converged"


def test_an_indefinite_q_is_split_without_changing_the_objective(dcsweep, tmp_path):
    data = parts()
    q_matrix, q = data["A"] - 3 * data["B"], data["a"]
    assert np.linalg.eigvalsh(q_matrix).min() < 0 < np.linalg.eigvalsh(q_matrix).max()
    x0 = np.arange(1, N + 1) / sum(range(1, N + 1))
    file = write(tmp_path / "q.h5", {"Q": q_matrix, "q": q, "x0": x0})
    start = solve(dcsweep, file, "--max-outer", 0)
    gradient = q_matrix @ x0 + q
    assert start["objective"] == pytest.approx(x0 @ q_matrix @ x0 / 2 + q @ x0)
    assert start["stationarity"] == pytest.approx(gradient @ x0 - gradient.min())
    end = solve(dcsweep, file)
    assert end["status"] == "converged" and end["objective"] < start["objective"]


@pytest.mark.parametrize("change, hint", [
    ({"A": np.ones((N, 2))}, "A must be a square matrix, but is of shape 6 x 2"),
    ({"B": np.eye(2)}, "B must be 6 x 6"),
    ({"a": np.ones(5)}, "a must be a vector of length 6"),
    ({"a": 1.0}, "is a single number"),
    ({"B": None}, "B is missing"),
    ({"c": np.ones(N)}, "d is missing"),
    ({"Q": np.eye(N)}, "keep either"),
    ({"a": np.ones(N) * 1j}, "a must hold real numbers"),
    ({"a": [b"1"] * N}, "a must hold real numbers"),
    ({"B": np.diag([1, 1, np.inf, 1, 1, 1])}, "B[2, 2] is inf"),
    ({"A": np.triu(np.ones((N, N)))}, "A is not symmetric"),
    ({"A": -np.eye(N)}, "f is not convex"),
    ({"B": np.diag([1, 1, 1, 1, 1, -1e-6])}, "g is not convex"),
    ({"x0": np.ones(N)}, "x0 is not feasible"),
])
def test_a_fault_in_an_instance_file_is_named(dcsweep, tmp_path, change, hint):
    done = dcsweep("solve", write(tmp_path / "bad.h5", {**parts(), **change}), status=2)
    assert "bad.h5" in done.stderr and hint in done.stderr and done.stderr.count("\n") == 1


def test_a_huge_or_cut_instance_file_is_refused_at_once(dcsweep, tmp_path):
    file = write(tmp_path / "x.h5", {"q": np.ones(N)})
    with h5py.File(file, "a") as opened:
        opened.create_dataset("Q", (10**6, 10**6), "f8", chunks=(10, 10))
    assert "size limit" in dcsweep("solve", file, status=2).stderr
    file.write_bytes(write(file, parts()).read_bytes()[:-100])
    assert "truncated" in dcsweep("solve", file, status=2).stderr


@pytest.mark.parametrize("region, inside", [
    ("{ name = 'Box', lower = -1, upper = 2 }", lambda x: -1 <= x.min() and x.max() == 2),
    ("{ name = 'l1-ball', radius = 3 }", lambda x: 1 < abs(x).sum() <= 3 + 1e-9),
])
def test_a_job_can_choose_another_region(dcsweep, tmp_path, region, inside):
    write(tmp_path / "x.h5", {"Q": -np.eye(N), "q": -np.full(N, 5)})
    (tmp_path / "job.toml").write_text(
        f"variants = 'DCA-BPCG'\n[[instances]]\nfamily = 'file'\nfiles = '*.h5'\nregion = {region}")
    for _ in range(2):  # The second time, the pattern also matches the store.
        dcsweep("run", tmp_path / "job.toml")
    with h5py.File(tmp_path / "job.h5") as store:
        assert inside(store["points/values"][:])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_job_saved_on_windows_runs_in_any_locale(dcsweep, tmp_path, encoding):
    for folder, entry in ("données 1", 0), ("données 2", 1):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "plan.dat").write_text(QAP.format(entry))
    (tmp_path / "données 2" / "plan.sln").write_text("3 oops")
    (tmp_path / "best.csv").write_text("Instance;Best known\ndonnées 1/plan.dat;150,5\n", encoding)
    text = """Variants = ["dca-fw"]
        best_known = "best.csv"
        [Limits]
        max_outer = 1e1
        time_limit = "1-12:00:00"
        [[Instances]]
        family = "QAP"
        files = ['données ?\\*']
        """
    (tmp_path / "job.toml").write_text(text.replace("\n", "\r\n"), encoding)
    done = dcsweep("run", tmp_path / "job.toml", env={"LC_ALL": "de_DE.ISO-8859-1"})
    assert "plan.sln" in done.stderr and "ignored" in done.stderr
    (first, best), (second, none) = rows(tmp_path / "job.h5", "instance", "best_known")
    assert (first.decode(), second.decode()) == ("données 1/plan.dat", "données 2/plan.dat")
    assert best == 150.5 and np.isnan(none)


def test_a_task_that_cannot_fit_in_memory_is_warned_of(dcsweep, tmp_path):
    job = tmp_path / "job.toml"
    job.write_text("variants = 'DCA-FW'\n[[instances]]\nfamily = 'hard'\nsizes = [10, 2e4]\n"
                   "[slurm]\nmem_per_cpu = '1G'\ncpus_per_task = 2")
    warning = dcsweep("run", job, "--dry-run", env={"SLURM_MEM_PER_NODE": 3000}).stderr
    assert "hard-20000 needs about" in warning
    assert "has only 2 GiB" in dcsweep("submit", job, "--dry-run").stderr
    job.write_text(job.read_text().replace("2e4", "20"))
    assert dcsweep("submit", job, "--dry-run").stderr == ""


JOB = ("# 表の実験\nvariants{0}={0}['DCA-FW']{0}\n{0}[[instances]]\n"
       "family = 'quadratic{0}'\nsizes = [3,{0}4]  # ソ\u2028\x1b\nname = \"a # 'b\\\"\"\n")


@pytest.mark.parametrize("text", [
    *(JOB.format(space).encode() for space in "\u00a0\u202f\u3000\u200b"),
    JOB.format("").encode("shift_jis", "ignore") + b"# \xe0\x80\x80 \xed\xa0\x80",
])
def test_unicode_spaces_and_foreign_comments_do_not_change_a_job(dcsweep, tmp_path, text):
    job = tmp_path / "job.toml"
    job.write_text(JOB.format(""), "utf-8")
    clean = dcsweep("run", job, "--dry-run").stdout
    job.write_bytes(text)
    assert dcsweep("run", job, "--dry-run").stdout == clean and "a # 'b\"" in clean


@pytest.mark.parametrize("line, encoding, hint", [
    ('store = "表.h5"', "shift_jis", "not in UTF-8"),
    ("store\u3000= 'x.h5'", "shift_jis", "not in UTF-8"),
    ("store\u00a0= 'x.h5'", "cp1252", "not in UTF-8"),
    ("store = “x.h5”", "utf-8", "straight quotes"),
    ("store ＝ 'x.h5'", "utf-8", "'＝' can stand only in a string"),
])
def test_a_character_that_cannot_be_read_is_named(dcsweep, tmp_path, line, encoding, hint):
    (tmp_path / "job.toml").write_text(f"variants = 'auto'\n{line}\n", encoding)
    message = dcsweep("run", tmp_path / "job.toml", status=2).stderr
    assert "line 2" in message and hint in message
    assert ("TOML" in message) == (encoding == "utf-8")
