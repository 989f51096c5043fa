"""Which edits to a plug-in count as edits to a definition."""

import pytest
from python_package import ds
from sweeps import write_job

FILES = {"mine.py": '''"""A study."""
import numpy as np
import dcsweep
import helper
from shapes import curvature

SHIFT = 0.5
WEIGHTS = {"l1": 1.0}
WEIGHTS["l1"] *= 2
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
    ('["l1"] *= 2', '["l1"] *= 3', "metric norm"),
    ('"short", 0.25', '"short", 0.5', "method SHORT"),
    ("DAMPING = 1.0", "DAMPING = 0.9", "method SHORT"),
    ("UNUSED = 3", "helper.DAMPING = 0.9", "method SHORT")])
def test_only_the_definition_that_an_edit_reaches_is_named(dcsweep, job, old, new, changed):
    write_files(job.parent, old, new)
    said = dcsweep("run", job, "--dry-run", env={"PYTHONDONTWRITEBYTECODE": 1}).stderr
    assert said.count("has changed") == bool(changed), said
    assert not changed or f"the {changed} has changed" in said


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
