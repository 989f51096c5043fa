"""solve, generate and list, and what every command has in common."""

import itertools
import json
import re

import h5py
import numpy as np
import pytest

COLUMNS = """task_id set family instance n seed variant status message iterations lmo_calls seconds
    cpu_seconds objective dc_gap stationarity qap_cost polished_cost best_known""".split()


def solve(dcsweep, *arguments):
    return json.loads(dcsweep("solve", *arguments, "--json").stdout)


def read_qap(path):
    numbers = np.array(path.read_text().split(), dtype=float)
    n = int(numbers[0])
    return numbers[1:].reshape(2, n, n)


def cost(matrices, permutation):
    return (matrices[0] * matrices[1][np.ix_(permutation, permutation)]).sum()


@pytest.fixture
def qap(dcsweep, tmp_path):
    dcsweep("generate", "qap", 6, "--seed", 3, "-o", tmp_path / "six.dat")
    return tmp_path / "six.dat"


def test_every_command_has_help_with_an_example(dcsweep):
    listing = dcsweep("--help").stdout.split("Subcommands:")[1]
    commands = re.findall(r"^  ([a-z]+) ", listing, re.MULTILINE)
    assert {"solve", "generate", "list"} <= set(commands)
    for command in commands:
        examples = dcsweep(command, "--help").stdout.split("Example")[1]
        assert f"dcsweep {command}" in examples


@pytest.mark.parametrize("arguments, hint", [
    (["slove"], "did you mean 'solve'"),
    (["solve"], "FILE is required"),
    (["solve", "absent.dat"], "absent.dat: cannot read it"),
    (["solve", "/dev/stdin"], "save the instance to a file"),
    (["solve", "six.dat", "--max-outre", "3"], "did you mean '--max-outer'"),
    (["solve", "six.dat", "--max-outer", "1.5"], "--max-outer: '1.5'"),
    (["solve", "six.dat", "--time-limit", "soon"], "--time-limit: 'soon'"),
    (["solve", "six.dat", "--tolerance", "-1"], "below zero"),
    (["solve", "six.dat", "--variant", "DCA-BPGC"], "BPCG"),
    (["solve", "six.dat", "--start", "identiy"], "did you mean 'identity'"),
    (["solve", "six.dat", "--budget", "none"], "never end"),
    (["solve", "six.dat", "--sln", "six.dat"], "the instance itself"),
    (["solve", "six.dat", "--variant", "DCA-FW-LAZY"], "LAZY"),
    (["generate", "quadatic", "5", "-o", "x.h5"], "did you mean 'quadratic'"),
    (["generate", "hard", "1e9", "-o", "x.h5"], "1000000000"),
    (["generate", "qap", "5", "-o", "absent/x.dat"], "folder does not exist"),
])
def test_bad_usage_gives_one_line_and_status_2(dcsweep, qap, arguments, hint):
    done = dcsweep(*arguments, status=2, cwd=qap.parent)
    assert hint in done.stderr and done.stderr.count("\n") == 1
    assert done.stdout == ""


def test_solve_gives_a_permutation_with_its_true_cost(dcsweep, qap):
    matrices = read_qap(qap)
    row = solve(dcsweep, qap, "--variant", "dca-bpcg-es-ws", "--max-inner", "1e4")
    assert set(COLUMNS) <= set(row)
    assert (row["instance"], row["n"], row["variant"]) == ("six", 6, "DCA-BPCG-WS-ES")
    assert row["qap_cost"] == pytest.approx(cost(matrices, row["permutation"]), rel=1e-12)
    optimum = min(cost(matrices, p) for p in itertools.permutations(range(6)))
    assert row["qap_cost"] >= optimum - 1e-9 and row["best_known"] is None
    assert re.search(r"status +converged", dcsweep("solve", qap).stdout)


def test_without_a_variant_the_row_says_which_one_ran(dcsweep, qap):
    row = solve(dcsweep, qap)
    assert row["variant"] == "auto" and row["algorithm"].startswith("DCA-")
    assert solve(dcsweep, qap, "--variant", row["algorithm"])["objective"] == row["objective"]


def test_several_starts_find_the_optimum_and_its_solution_file_reads_back(dcsweep, qap):
    matrices = read_qap(qap)
    optimum = min(cost(matrices, p) for p in itertools.permutations(range(6)))
    row = solve(dcsweep, qap, "--starts", 200, "--sln", qap.with_suffix(".sln"))
    assert (row["starts"], row["polished_cost"]) == (200, optimum)
    n, stated, *permutation = map(int, qap.with_suffix(".sln").read_text().split())
    assert n == 6 and stated == cost(matrices, np.array(permutation) - 1) == optimum
    single = solve(dcsweep, qap)
    assert single["best_known"] == optimum and single["task_id"] != row["task_id"]


def test_a_budget_is_used_up_unless_the_starts_run_out(dcsweep, qap):
    assert solve(dcsweep, qap, "--budget", "200ms")["search_seconds"] >= 0.2
    assert "best of       3 starts" in dcsweep("solve", qap, "--budget", "1h", "--starts", 3).stdout


@pytest.mark.parametrize("family", ["quadratic", "hard", "qap"])
def test_a_generated_file_solves_as_the_generated_task_does(dcsweep, tmp_path, family):
    file = tmp_path / "instance"
    dcsweep("generate", family, 12, "--seed", "0x10", "-o", file)
    (tmp_path / "job.toml").write_text(
        f"variants = 'DCA-BPCG-WS-ES'\n[[instances]]\nfamily = '{family}'\nsizes = 12\nseeds = [16]"
    )
    dcsweep("run", tmp_path / "job.toml")
    row = solve(dcsweep, file, "--variant", "DCA-BPCG-WS-ES", "--seed", 16)
    with h5py.File(tmp_path / "job.h5") as store:
        for column in "objective", "iterations", "lmo_calls":
            assert store["runs"][column][0] == row[column]


def test_generate_gives_the_same_bytes_for_a_seed_and_others_for_another(dcsweep, tmp_path):
    for name, seed in ("a", 1), ("b", 1), ("c", 2):
        dcsweep("generate", "hard", 8, "--seed", seed, "-o", tmp_path / name)
    a, b, c = ((tmp_path / name).read_bytes() for name in "abc")
    assert a == b != c
    with h5py.File(tmp_path / "a") as file:
        assert set(file) == {"A", "B", "a", "b", "c", "d", "x0"}
        assert np.linalg.eigvalsh(file["A"][:]).min() >= 0.1 - 1e-9


def test_list_explains_each_part_in_a_line(dcsweep):
    text = dcsweep("list").stdout
    for name in "quadratic hard qap file simplex birkhoff FW BPCG WS ES BT secant theta".split():
        assert re.search(rf"^  {name} +\S+ \S+", text, re.MULTILINE), name
