"""What pandas, R and Octave write by default reads as the data that they were given."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dumped_files import same

INPUTS = Path(__file__).parents[1] / "inputs"
ENDS = np.array([[1, 2, 3, 4, 1], [2, 3, 4, 5, 3]])
WEIGHTS = [0.5, 1.234, 2, 3, 4]
SQUARE = np.array([[4, 1, 0, 2], [1, -3, 5, 0], [0, 5, 2, -1], [2, 0, -1, 1.5]])
DENSE = np.array([[0, 1, 2, 0], [0, 0, 3, 0], [4, 0, 0, 5], [0, 6, 0, 0]])


def holds(read, file, what, **options):
    """Whether the file gives that data, with no warning but the one on counting from 1."""
    if what == "square":
        return same(read("programme", file, **options)["Q"], SQUARE)
    upper = np.zeros((5, 5))
    upper[tuple(ENDS - 1)] = WEIGHTS if what == "weighted" else 1
    doubts = read.run("undirected", file, options).stderr.splitlines()
    assert all("count from 1" in line for line in doubts), doubts
    return same(read("undirected", file, "", **options)["matrix"], upper + upper.T)


EDGES = pd.DataFrame(dict(zip("uv", ENDS)))
NAMES = np.array(["", "New York", "b", "c", "d", "e"])
FRAMES = [
    ("edges", EDGES), ("edges", pd.DataFrame(NAMES[ENDS.T])),
    ("weighted", EDGES.assign(weight=WEIGHTS)), ("weighted", pd.DataFrame(ENDS.T).join(
        pd.Series(WEIGHTS, name=2))),
    ("square", pd.DataFrame(SQUARE)), ("square", pd.DataFrame(SQUARE, [*"abcd"], [*"abcd"])),
    ("square", pd.DataFrame(SQUARE, [0, 2, 1, 3], [0, 2, 1, 3])),
    ("square", pd.DataFrame(SQUARE, columns=[*"abcd"])),
]


@pytest.mark.parametrize("what, frame", FRAMES)
def test_pandas_default_labels_are_passed_over(read, tmp_path, what, frame):
    for separator in " \t,;|:":
        frame.to_csv(file := tmp_path / "x.txt", sep=separator)
        assert holds(read, file, what), file.read_text()


@pytest.mark.parametrize("what, frame", FRAMES)
def test_a_table_without_some_labels_is_right_or_names_the_choice(read, tmp_path, what, frame):
    for separator, (header, index) in itertools.product(" ,", [(True, False), (False, True)]):
        frame.to_csv(file := tmp_path / "x.txt", sep=separator, header=header, index=index)
        assert holds(read, file, what, header=header, row_labels=index), file.read_text()
        said = read.run("programme" if what == "square" else "undirected", file, {}).stderr
        is_named = any(hint in said for hint in ("header=", "row_labels=", "must be a square"))
        assert is_named or holds(read, file, what), file.read_text()


@pytest.mark.parametrize("separator", " \t,;")
def test_labels_under_a_short_header_may_lack_quotes_or_repeat(read, tmp_path, separator):
    plain, file = tmp_path / "plain.txt", tmp_path / "x.txt"
    EDGES.to_csv(plain, index=False)
    expected = read("undirected", plain, "count from 1")["matrix"]
    # As R's write.table with quote=FALSE.
    EDGES.set_axis(range(1, 6)).to_csv(file, sep=separator, index_label=False)
    assert same(read("undirected", file, "row_labels=")["matrix"], expected)
    EDGES.set_axis([0, 1, 2, 0, 1]).to_csv(file, sep=separator)
    assert same(read("undirected", file, "")["matrix"], expected)


def test_a_weighted_path_under_a_title_keeps_its_first_column(read, tmp_path):
    (file := tmp_path / "x.txt").write_text("My path\n0 1 7\n1 2 5\n2 3 7\n3 4 2\n")
    upper = np.diag([7, 5, 7, 2], 1)
    assert same(read("undirected", file, "taken as a title")["matrix"], upper + upper.T)


def test_rs_default_labels_are_passed_over(read, tmp_path):
    tables = (INPUTS / "r/tables.txt").read_text().split("== ")[1:]
    assert len(tables) == 48
    for table in tables:
        heading, _, text = table.partition("\n")
        (file := tmp_path / "x.txt").write_text(text)
        assert holds(read, file, heading.split()[0]), table
        if "x\\" in text:
            assert read("undirected", file)["names"][0] == 'a "x" y'


@pytest.mark.parametrize("form", ["text", "zip", "hdf5", "v6", "v7"])
def test_octaves_variables_keep_their_rows_and_columns(read, form):
    file = INPUTS / f"octave/{form}.mat"
    expected = dict(dense=DENSE, whole=DENSE, narrow=DENSE, thin=DENSE, flags=DENSE > 0,
                    diagonal=2 * np.eye(4), permutation=np.eye(4)[:, [1, 2, 0, 3]])
    if form.startswith("v"):
        assert "sparse logical" in read.refusal("matrix", file, array="thin_flags")
    else:
        expected["thin_flags"] = DENSE > 0
    for name, matrix in expected.items():
        assert same(read("matrix", file, array=name), matrix), name
    found = read("programme", file, "'p/name'")
    assert same(found["Q"], DENSE + DENSE.T)
    assert (found["q"], found["lower"], found["upper"]) == ([1, -2, 0.5, 3], [], [2] * 4)
    assert "must hold real numbers" in read.refusal("matrix", file, array="notes")


def test_octaves_other_forms_are_read_or_named(read):
    assert same(read("matrix", INPUTS / "octave/ascii.mat"), DENSE)
    for form in "binary", "v4":
        assert "-v7" in read.refusal("matrix", INPUTS / f"octave/{form}.mat")


@pytest.mark.parametrize("name, line", [("dense", " 0 6 0 0\n"), ("thin", "3 4 5\n")])
def test_octaves_text_with_a_line_lost_or_added_is_refused(read, tmp_path, name, line):
    for count in 0, 2:
        text = (INPUTS / "octave/text.mat").read_text().replace(line, line * count)
        (file := tmp_path / "x.txt").write_text(text)
        assert "dimensions" in read.refusal("matrix", file, array=name)


def test_pandas_numbers_beside_a_named_column_are_a_header(read, tmp_path):
    pd.DataFrame(ENDS.T).assign(w=WEIGHTS).to_csv(file := tmp_path / "x.csv", index=False)
    assert holds(read, file, "weighted")


@pytest.mark.parametrize("titles, ends", [
    ([1, 0], ENDS), ([1, 2], ENDS), ([1, 2], ENDS - 1), ([2, 1], NAMES[ENDS]), ([0, 2], ENDS)])
def test_pandas_numbers_of_chosen_columns_get_a_warning(read, tmp_path, titles, ends):
    pd.DataFrame(ends.T, columns=titles).to_csv(file := tmp_path / "x.csv", index=False)
    assert "line 1 is taken as an edge" in read.run("undirected", file, {}).stderr
    pd.DataFrame(ENDS.T).to_csv(file, index=False, header=False)
    assert holds(read, file, "edges")
