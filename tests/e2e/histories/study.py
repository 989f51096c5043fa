"""A study as it stands at one moment, and the edits that may come next."""

import json
from dataclasses import dataclass, replace

VARIANTS = ["FW", "DCA-BPCG-ES", "auto", "mine", "mine(damping=0.5)"]
SETS = ["own", "data", "generated", "cuts"]
DEFINITIONS = ["bowl", "cone", "miss", "mine"]

PLUGIN = '''"""{remark}"""
import os, time
import numpy as np
import dcsweep

steps = 0

def interrupt():
    global steps
    steps += 1
    step, number = map(int, os.environ.get("INTERRUPT", "0 0").split())
    if steps == step:
        os.kill(os.getpid(), number)
    if 0 < step <= steps:
        time.sleep(0.002)

@dcsweep.family(version={bowl.version}, region="cone")
def bowl(size, seed, weight=1.0, tilt={bowl.default}):
    target = np.random.default_rng(seed).random(size) * {bowl.constant}{bowl.padding}
    return dcsweep.Problem(dcsweep.Quadratic(weight * np.eye(size), tilt - target))

@dcsweep.region(version={cone.version})
def cone(dimension, total={cone.default}):  # {remark}
    top = total * {cone.constant}{cone.padding}
    return lambda direction: top * (np.arange(dimension) == direction.argmin())

SCALE = {miss.constant} + {miss.default}{miss.padding}

@dcsweep.metric(version={miss.version})
def miss(x):
    return SCALE * np.abs(x).max()

@dcsweep.method(version={mine.version})
def mine(iterate, damping={mine.default}):
    interrupt()
    step = damping / (4 + {mine.constant}){mine.padding}
    iterate.move_to(iterate.x + step * (iterate.vertex(iterate.gradient) - iterate.x))
'''


@dataclass(frozen=True)
class Definition:
    version: int = 1
    constant: int = 1
    default: float = 1.0
    # Changes the text, and not the results.
    padding: str = ""


@dataclass(frozen=True)
class Study:
    variants: tuple = ("FW", "mine")
    seeds: tuple = (1, 2)
    weights: tuple = (1, 2)
    sets: tuple = ("own",)
    max_outer: int = 6
    tolerance: float = 1e-3
    data: int = 0
    remark: str = "A study"
    bowl: Definition = Definition()
    cone: Definition = Definition()
    miss: Definition = Definition()
    mine: Definition = Definition()

    def write(self, folder):
        seeds = f"seeds = {list(self.seeds)}"
        tables = {
            "own": f'family = "bowl"\nsizes = 3\n{seeds}\n'
                   f"parameters = {{ weight = {list(self.weights)} }}",
            "data": f'family = "file"\nfiles = ["q.txt"]\n{seeds}',
            "generated": f'family = "quadratic"\nsizes = 3\n{seeds}\nregion = "cone"',
            "cuts": f'family = "maxcut"\nsizes = 12\n{seeds}'}
        lines = ['plugins = ["plugin.py"]', 'store = "sweep.h5"',
                 f"variants = {json.dumps(self.variants)}",
                 f"limits = {{ max_outer = {self.max_outer}, tolerance = {self.tolerance} }}"]
        lines += [f'[[instances]]\nname = "{name}"\n{tables[name]}' for name in self.sets]
        (folder / "job.toml").write_text("\n".join(lines) + "\n")
        (folder / "plugin.py").write_text(PLUGIN.format(**vars(self)))
        (folder / "q.txt").write_text(f"{2.5 + self.data} 0.5 -1\n0.5 3 0.25\n-1 0.25 1.5\n")


FIRST_STUDIES = [Study(), Study(weights=(1,)), Study(sets=("data",)), Study(sets=("generated",))]


def toggled(chosen, choices, random):
    """With one choice added or dropped, and never empty."""
    choice = random.choice([one for one in choices if (one,) != chosen])
    return tuple(one for one in chosen if one != choice) if choice in chosen else (*chosen, choice)


def edit_definition(study, random):
    name = random.choice(DEFINITIONS if "own" in study.sets else DEFINITIONS[1:])
    old = getattr(study, name)
    changes = random.choice([{"constant": old.constant % 3 + 1}, {"constant": old.constant + 1},
                             {"default": 1.75 - old.default}, {"padding": old.padding + " + 0"}])
    if random.random() < 0.5:
        changes["version"] = old.version + 1
    return {name: replace(old, **changes)}


def edited(study, random):
    changes = random.choice([
        lambda: {"variants": toggled(study.variants, VARIANTS, random)},
        lambda: {"seeds": toggled(study.seeds, [1, 2, 3], random)},
        lambda: {"weights": toggled(study.weights, [1, 2, 4], random)},
        lambda: {"sets": toggled(study.sets, SETS, random)},
        lambda: random.choice([{"max_outer": 15 - study.max_outer},
                               {"tolerance": 1e-3 if study.tolerance > 1e-3 else 0.1}]),
        lambda: random.choice([{"data": study.data + 1}, {"remark": study.remark + "!"}]),
        *[lambda: edit_definition(study, random)] * 4])
    return replace(study, **changes())
