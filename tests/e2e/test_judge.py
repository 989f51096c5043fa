"""Every family, region and method against NumPy, SciPy and HiGHS; see judge/__init__.py."""

import os
import re

import judge
import pytest


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("judge")


@pytest.fixture(scope="module")
def rows(dcsweep, folder):
    return judge.judged_rows(dcsweep, folder, range(int(os.environ.get("JUDGE_SEEDS", 4))))


def test_every_answer_holds_for_the_original_data(rows):
    assert not [f"{row['set']} / {row['variant']}: {fault}"
                for row in rows for fault in row["faults"]]


def test_everything_that_is_listed_was_judged(dcsweep, rows):
    sections = re.findall(r"^(\w[^\n]*)\n((?:  .*\n)+)", dcsweep("list").stdout, re.MULTILINE)
    listed = {title: {line.split()[0] for line in lines.splitlines()} for title, lines in sections
              if not title.startswith("Parameters")}
    names = [row["variant"].partition("(")[0].split("-") for row in rows]
    judged = {
        "Families": {row["family"] for row in rows},
        "Regions": {row["region"].partition(" ")[0] for row in rows},
        "Methods": {words[0] for words in names},
        "Subsolvers": {word for words in names for word in words[1:2]},
        "Options": {word for words in names for word in words[2:]},
        "Line searches": {name for row in rows
                          for name in re.findall(r"line_search=([\w-]+)", row["variant"])},
    }
    judged["Line searches"].add("secant")  # the default, which no name spells out
    assert listed.keys() == judged.keys()
    assert not {name for title in listed for name in listed[title] - judged[title]}


def test_verify_agrees_with_the_judge(dcsweep, folder, rows):
    assert f"{len(rows)} right" in dcsweep("verify", folder / "judged.h5", timeout=3600).stdout
