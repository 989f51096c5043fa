"""A run that goes wrong through a user's code names the cause, and a right one is left in peace."""

import collections
import warnings

import numpy as np
import pytest
from python_package import ds

TARGET = np.array([0.2, 0.3, 0.5])
VARIANTS = ["auto", "FW", "BPCG", "DCA-FW-ES", "PG", "PDCAE"]


def bowl(x):
    return (x - TARGET) @ (x - TARGET), 2 * (x - TARGET)


def solve(*arguments, **options):
    """Also holds the run to warning of exactly what it flags or fails on."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        found = ds.solve(*arguments, **options)
    is_suspect = found.status == "failed" or found.flags not in ("", "doubtful")
    assert any(found.message in str(w.message) for w in heard) == is_suspect, found.message
    return found


def least_squares(seed, n=10):
    rng = np.random.default_rng(seed)
    a, b = rng.standard_normal((2 * n, n)), rng.standard_normal(2 * n)
    return lambda x: ((a @ x - b) @ (a @ x - b) / 2, a.T @ (a @ x - b))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("size", [0.1, 1e-7])
def test_noise_is_named_with_its_function(variant, size):
    rng = np.random.default_rng(0)

    def in_value(x):
        return bowl(x)[0] + size * rng.standard_normal(), bowl(x)[1]

    def in_gradient(x):
        return bowl(x)[0], bowl(x)[1] + size * rng.standard_normal(3)

    for f, g, words in [(in_value, None, "f is noisy"), (in_gradient, None, "gave gradients"),
                        ([bowl, bowl], in_value, "g is noisy")]:
        found = solve(f, g, dimension=3, variant=variant, starts=3, max_outer=5, max_inner=5)
        assert "noisy" in found.flags.split() and words in found.message


KINKS = {"l1": lambda x: (3 * np.abs(x).sum(), 3 * np.sign(x)),
         "max": lambda x: (9 * x.max(), 9.0 * (np.arange(len(x)) == x.argmax())),
         "hinge": lambda x: (9 * np.maximum(x - 0.01, 0).sum(), 9.0 * (x > 0.01))}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("kink", KINKS)
def test_a_kink_in_f_is_named_and_rounding_is_not_blamed(variant, kink):
    for seed in range(2):
        found = solve([least_squares(seed), KINKS[kink]], dimension=10, variant=variant,
                      region=ds.Region("box", lower=-1), max_outer=60, max_inner=30)
        assert found.success or found.flags == "not_smooth", (found.status, found.message)
        assert "rounding" not in found.message


@pytest.mark.parametrize("variant", VARIANTS)
def test_smooth_functions_are_not_taken_for_kinked_or_noisy(variant):
    f = least_squares(1)
    for smooth in [
            f, lambda x: (np.exp(30 * x).sum(), 30 * np.exp(30 * x)),
            lambda x: (np.hypot(x, 1e-3).sum(), x / np.hypot(x, 1e-3)),
            lambda x: ((np.abs(x) ** 1.5).sum(), 1.5 * np.sign(x) * np.abs(x) ** 0.5),
            lambda x: ((np.maximum(x, 0) ** 2).sum(), 2 * np.maximum(x, 0)),
            lambda x: tuple(map(np.float32, f(x.astype(np.float32)))),
            lambda x: (f(x)[0], [(f(x + 1e-8 * e)[0] - f(x)[0]) / 1e-8 for e in np.eye(10)])]:
        found = solve([f, smooth], KINKS["l1"], dimension=10, variant=variant, tolerance=0,
                      region=ds.Region("box", lower=-1), max_outer=20, max_inner=5)
        assert found.status != "failed" and not found.flags, found.message


@pytest.mark.parametrize("variant", ["auto", "DCA-BPCG", "DCA-FW-ES", "FW", "BPCG", "PG", "PDCAE"])
def test_a_relative_tolerance_alone_ends_soon_at_an_optimum_of_zero(variant):
    for f in bowl, ds.Quadratic(2 * np.eye(3), -2 * TARGET, TARGET @ TARGET):
        found = solve(f, dimension=3, variant=variant, tolerance=0, relative_tolerance=1e-6,
                      max_outer=10**5, time_limit=20)
        assert found.status in ("converged", "stalled") and found.lmo_calls < 2000
        assert np.abs(found.x - TARGET).max() < 1e-12 and "relative tol" not in found.message


def test_a_start_outside_the_default_region_says_what_that_is():
    for check in True, False:
        assert "simplex" in (found := solve(bowl, start=np.zeros(3), check=check,
                                            variant="FW", max_outer=0)).message
        assert "default" in found.message


def first_least(direction):
    return 1.0 * (np.arange(len(direction)) == direction.argmin())


@pytest.mark.parametrize("variant", ["auto", "FW"])
def test_a_number_that_is_not_finite_names_its_source(variant):
    def no_value(x):
        return np.nan, x

    def no_gradient(x):
        return 0.0, x * np.nan

    for f, g, region, words in [(no_value, None, None, "value of f"),
                                (bowl, no_value, None, "value of g"),
                                (no_gradient, None, None, "gradient of f"),
                                (bowl, no_gradient, None, "gradient of g"),
                                (bowl, None, lambda d: d * np.nan, "the oracle")]:
        found = solve(f, g, region, np.eye(3)[0], variant=variant)
        assert found.status == "failed" and words in found.message, found.message


def toward_vertex(iterate):
    return iterate.x + 2 / (iterate.iteration + 2) * (iterate.vertex(iterate.gradient) - iterate.x)


@pytest.mark.parametrize("region", ["simplex", first_least])
@pytest.mark.parametrize("step", [lambda it: it.x - 0.1 * it.gradient - 0.1,
                                  lambda it: toward_vertex(it) * (1 + (it.iteration == 9))])
def test_a_step_outside_the_region_is_blamed_on_the_method(region, step):
    ds.method(name="STRAY")(lambda iterate: iterate.move_to(step(iterate)))
    found = solve(bowl, None, region, np.eye(3)[0], variant="STRAY", max_outer=10)
    assert found.status == "failed" and "a step of the method STRAY" in found.message
    assert "start" not in found.message and "oracle maximises" not in found.message


def test_a_method_that_never_moves_is_told_so():
    @ds.method
    def idle(iterate):
        iterate.x[:] = toward_vertex(iterate)

    found = solve(bowl, dimension=3, variant="IDLE", max_outer=3)
    assert found.flags == "never_moved" and "move_to" in found.message


def test_memory_gives_back_what_it_got():
    kept = {"count": 2**62 + 1, "mask": np.array([True, False]), "list": [1, 2.5], 0: None,
            "single": np.float32(0.1), "word": "a", "last": collections.deque([(1, 2)], 3),
            "rows": np.arange(6, dtype=np.int16).reshape(2, 3)}
    draws = []

    @ds.method
    def keeper(iterate):
        if iterate.iteration == 0:
            iterate.memory.update(kept, rng=np.random.default_rng(1))
        assert repr({key: iterate.memory[key] for key in kept}) == repr(kept)
        iterate.memory["rows"] += 0
        draws.append(iterate.memory["rng"].random())
        iterate.move_to(toward_vertex(iterate))

    solve(bowl, dimension=3, variant="KEEPER", max_outer=3)
    assert draws == list(np.random.default_rng(1).random(3))
    kept["call"] = lambda: 0
    with pytest.raises(TypeError, match=r"keeper.*memory\['call'\].*checkpoint"):
        solve(bowl, dimension=3, variant="KEEPER")


SEEDS = """
import numpy as np, dcsweep

def problem(t, **more):
    return dcsweep.Problem(lambda x: ((x - t) @ (x - t), 2 * (x - t)), dimension=len(t), **more)

@dcsweep.family
def seeded(size, seed):
    return problem(np.random.default_rng(seed).random(size), start=np.eye(size)[0])

@dcsweep.family
def unseeded(size, seed):
    return problem(np.random.rand(size))

@dcsweep.family
def loose(size, seed):
    return problem(np.ones(size), start=np.random.dirichlet(np.ones(size)))

@dcsweep.family
def constant(size, seed):
    return problem(np.arange(size) / 9, start=np.eye(size)[0])

@dcsweep.family
def paired(size, seed):
    return seeded(size, (seed + 1) // 2)

@dcsweep.family
def falsy(size, seed):
    return seeded(size, seed or None)

@dcsweep.family
def restarted(size, seed):
    return problem(np.arange(size) / 9)
"""


@pytest.mark.parametrize("seeds, check", [([0, 1, 2, 3], "true"), ([3, 2, 0], "true"),
                                          ([0, 2], "false")])
def test_a_family_that_does_not_follow_its_seed_is_named(dcsweep, tmp_path, seeds, check):
    flagged = {"seeded": ("", []), "restarted": ("", []), "falsy": ("irreproducible", [0]),
               "unseeded": ("irreproducible", seeds), "loose": ("irreproducible", seeds),
               "constant": ("seed_ignored", [0, 2, 3]), "paired": ("seed_ignored", [2])}
    (tmp_path / "seeds.py").write_text(SEEDS)
    (tmp_path / "job.toml").write_text(
        f'plugins = ["seeds.py"]\nvariants = ["BPCG"]\ncheck = {check}\n' + "".join(
            f'[[instances]]\nfamily = "{name}"\nsizes = 3\nseeds = {seeds}\n' for name in flagged))
    dcsweep("run", tmp_path / "job.toml")
    table = ds.load(tmp_path / "job.h5")
    assert len(table) == len(flagged) * len(seeds)
    for family, seed, flags, message in table[["family", "seed", "flags", "message"]].values:
        flag, at_seeds = flagged[family]
        assert flags == (flag if seed in at_seeds and check == "true" else ""), (family, seed)
        assert (f"the family {family}" in message) == bool(flags)


@pytest.mark.parametrize("limit", [dict(time_limit=1e-9), dict(budget=100, starts=1)])
def test_no_kink_is_sought_where_time_is_short(limit):
    def flags(**more):
        return solve([least_squares(0), KINKS["l1"]], dimension=10, variant="FW", max_outer=8,
                     region=ds.Region("box", lower=-1), **more).flags

    assert (flags(), flags(**limit)) == ("not_smooth", "")
