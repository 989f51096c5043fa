"""Which edits to a plug-in count as edits to a definition."""

import functools
import types

import pandas
import pytest
from python_package import ds
from scipy import sparse
from sweeps import write_job

from dcsweep._digests import describe
from dcsweep._slices import Place, slices

FILES = {"mine.py": '''"""A study."""
import numpy as np
import dcsweep
import helper
from shapes import curvature

SHIFT = 0.5
WEIGHTS = {"l1": np.sqrt(2)}
UNUSED = 3

def target(size):
    return np.arange(size) + SHIFT

class Norm:
    power = 2
    def __call__(self, x):
        return WEIGHTS["l1"] * np.sum(np.abs(x) ** self.power)

@dcsweep.family
def bowl(size, seed):
    return dcsweep.Problem(dcsweep.Quadratic(curvature(size) + seed, target(size)))

@dcsweep.metric
def norm(x):
    return Norm()(x)

def stepper(name, length):
    def step(iterate):
        iterate.move_to(helper.toward(iterate.x, iterate.vertex(iterate.gradient), length))
    dcsweep.method(step, name=name)

stepper("short", 0.25)
''', "helper.py": '''DAMPING = 1.0

def toward(x, vertex, length):
    return x + DAMPING * length * (vertex - x)

def spare():
    return 7
''', "shapes.py": '''import numpy

def curvature(size):
    return 4 * numpy.eye(size)
'''}


def write_files(folder, old="", new=""):
    assert any(old in text for text in FILES.values())
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new))


@pytest.fixture(scope="module")
def job(dcsweep, tmp_path_factory):
    job = write_job(tmp_path_factory.mktemp("texts"), {"family": "bowl", "sizes": 3},
                    variants=["short"], max_outer=3)
    job.write_text('plugins = ["mine.py"]\n' + job.read_text())
    write_files(job.parent)
    dcsweep("run", job, env={"PYTHONDONTWRITEBYTECODE": 1})
    return job


@pytest.mark.parametrize("old, new, changed", [
    ('"""A study."""', "# Another study.\n\n", None),
    ("np.arange(size) + SHIFT", "(np.arange(size)\n        + SHIFT)  # Off the grid.", None),
    ("UNUSED = 3", "UNUSED = 4", None),
    ("return 7", "return 8", None),
    ('stepper("short", 0.25)', 'stepper("short", 0.25)\nstepper("long", 0.5)', None),
    ("SHIFT = 0.5", "SHIFT = 0.6", "family bowl"),
    ("4 * numpy", "5 * numpy", "family bowl"),
    ("power = 2", "power = 3", "metric norm"),
    ("np.sqrt(2)", "np.sqrt(3)", "metric norm"),
    ('"short", 0.25', '"short", 0.5', "method SHORT"),
    ("DAMPING = 1.0", "DAMPING = 0.9", "method SHORT")])
def test_only_the_definition_that_an_edit_reaches_is_named(dcsweep, job, old, new, changed):
    write_files(job.parent, old, new)
    said = dcsweep("run", job, "--dry-run", env={"PYTHONDONTWRITEBYTECODE": 1}).stderr
    assert said.count("has changed") == bool(changed), said
    assert not changed or f"the {changed} has changed" in said


HELPER = """RATE = 1
SETTINGS = {}
def configure(rate):
    SETTINGS["rate"] = rate
def rate():
    return SETTINGS.get("rate", RATE)
"""


@pytest.mark.parametrize("statements", [
    "from helper import rate, configure\nconfigure(EDIT)",
    "from helper import *\ndone = configure(EDIT)",
    "from helper import rate, SETTINGS\nSETTINGS['rate'] = EDIT",
    "import helper\nfrom helper import rate\nhelper.RATE = EDIT",
    "from helper import rate\nimport patch",
    "import importlib\nrate = importlib.import_module('patch').helper.rate",
    "def setup(x):\n  global RATE; RATE = x\nsetup(EDIT)\nrate = lambda: RATE",
    "S = {}\ndef fill(s):\n  s[0] = EDIT\ndone = fill(S)\nrate = lambda: S[0]",
    "S = [1]\nT = S\nT *= EDIT\nrate = lambda: len(S)",
    "S = []\ndef keep(f):\n  S.append(f)\n@keep\ndef one():\n  return EDIT\nrate = lambda: S[0]()",
    "import numpy as np\nA = np.random.rand(EDIT)\nB = np.random.rand()\nrate = lambda: B",
    "from numpy.random import seed, rand\n_ = seed(EDIT)\nB = rand()\nrate = lambda: B",
    "def one():\n  return EDIT\nrate = lambda: globals()['one']()"])
def test_an_edit_counts_by_whatever_way_it_reaches_a_definition(tmp_path, monkeypatch, statements):
    def text(name, value):
        folder = tmp_path / name
        folder.mkdir()
        monkeypatch.syspath_prepend(folder)
        source = statements.replace("EDIT", value) + "\ndef definition():\n  return rate()\n"
        (folder / "helper.py").write_text(HELPER)
        (folder / "patch.py").write_text(f"import helper; helper.RATE = {value}")
        (folder / "mine.py").write_text(source)
        return slices([[Place(str(folder / "mine.py"), source.count("\n"))]])

    assert text("first", "2") == text("moved", "2") != text("edited", "3")


class Holder:
    def __init__(self, weight):
        self.weight = weight


@pytest.mark.parametrize("wrap", [
    Holder, lambda x: types.SimpleNamespace(x=x), lambda x: sparse.eye(3) * x, lambda x: {x, "a"},
    lambda x: functools.lru_cache(lambda: x), lambda x: functools.partial(max, x),
    lambda x: type("Settings", (), {"rate": x}), lambda x: ds.Quadratic(None, [x]),
    lambda x: pandas.Series([x]), lambda x: Holder(x).__init__])
def test_a_notebooks_text_follows_the_objects_that_it_names(wrap):
    def text(value):
        held = wrap(value)
        return list(describe(lambda: held, {}))

    assert text(2.0) == text(2.0) != text(3.0)


def test_an_edit_in_a_notebook_is_noticed(tmp_path):
    job = {"store": tmp_path / "sweep.h5", "variants": "FW",
           "instances": [{"family": "cell", "sizes": 3}]}

    def run(weight):
        @ds.family
        def cell(size, seed):
            return ds.Problem(ds.Quadratic(None, [weight, seed, 3]))
        return ds.run(job, quiet=True)

    assert list(run(-1).objective) == [-1]
    with pytest.warns(UserWarning, match="the family cell has changed"):
        run(-2)
