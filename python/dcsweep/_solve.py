"""One problem, in the caller's process."""

import math
import numbers
import warnings
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _define
from ._arrays import Array, number
from ._errors import InputError
from ._problem import Measure, PlainProblem, Problem, RegionLike, Terms


@dataclass
class Result:
    """How a run ended. With several starts it is the best, and the counts are those of all.

    `status` is converged, iteration_limit, time_limit, stalled or failed; `message` says more.
    `trace` has a record for each iteration, with objective, dc_gap, lmo_calls and seconds.
    `flags` has a word for each reason to distrust the run, such as doubtful or not_smooth.
    """

    x: Array
    objective: float
    status: str
    message: str
    trace: Any = field(repr=False)
    dc_gap: float
    stationarity: float
    iterations: int
    lmo_calls: int
    seconds: float
    starts: int
    algorithm: str
    metrics: dict[str, float]
    flags: str = ""

    @property
    def success(self) -> bool:
        """Whether it converged."""
        return self.status == "converged"


def count(value: Any, name: str, most: int = 2**63 - 1) -> int:
    """1e4 will do for 10000."""
    if not isinstance(value, numbers.Integral) and number(value, name).is_integer():
        value = int(value)
    if isinstance(value, numbers.Integral) and 0 <= int(value) <= most:
        return int(value)
    raise InputError(f"{name} must be a whole number from 0 to {most}, not {value!r}")


@dataclass
class Options:
    """What the native half reads. None stands for no limit."""

    variant: str = "auto"
    tolerance: float = 1e-6
    relative_tolerance: float = 0.0
    max_outer: int = 200
    max_inner: int = 10000
    time_limit: Optional[float] = None
    stop_on: str = ""
    starts: Optional[int] = None
    budget: Optional[float] = None
    seed: int = 1
    check: bool = True
    start: str = ""

    def __post_init__(self) -> None:
        for name in "variant", "stop_on", "start":
            if not isinstance(getattr(self, name), str):
                raise TypeError(f"{name} must be a string, not {getattr(self, name)!r}")
        for name in "tolerance", "relative_tolerance", "time_limit", "budget":
            value = getattr(self, name)
            is_unlimited = value is None and name in ("time_limit", "budget")
            setattr(self, name, math.inf if is_unlimited else number(value, name))
        for name in "max_outer", "max_inner":
            setattr(self, name, count(getattr(self, name), name))
        self.starts = count(self.starts or 0, "starts")
        self.seed = count(self.seed, "seed", 2**64 - 1)
        self.check = bool(self.check)


def solve(f: Union[Terms, Problem], g: Terms = None, region: Optional[RegionLike] = None,
          start: Optional[ArrayLike] = None, *,
          dimension: Union[int, Sequence[int], None] = None, variant: str = "auto",
          tolerance: float = 1e-6, relative_tolerance: float = 0.0, max_outer: int = 200,
          max_inner: int = 10000, time_limit: Optional[float] = None, stop_on: str = "",
          starts: Optional[int] = None, budget: Optional[float] = None, seed: int = 1,
          check: bool = True, metrics: Optional[Mapping[str, Measure]] = None,
          callback: Optional[Callable[[Array, Any], object]] = None) -> Result:
    """Minimises f(x) - g(x) over a region.

    f, g, region, start, dimension and metrics are as in Problem; a Problem may stand in place of
    f and g. The region is a name ("simplex" by default), a table such as {"name": "l1-ball",
    "radius": 5}, an oracle or a Region. The limits are those of a job, with times in seconds.
    `starts` or `budget` keeps the best of several runs, whose starts `seed` decides.
    callback(x, record) is called after each iteration, with that iteration's record of the trace.

    An exception in any of these functions is raised from here. If the solver finds a fault, such
    as a gradient that does not match its values, it warns, and the status is "failed". It also
    warns of a noisy or kinked function, and of a method that never moves.
    """
    if isinstance(f, Problem) and g is not None:
        raise TypeError("a Problem has its own g")
    base = f if isinstance(f, Problem) else Problem(f, g)
    plain = PlainProblem(Problem(
        base.f, base.g, base.dimension if dimension is None else dimension,
        base.region if region is None else region, base.start if start is None else start,
        {**base.metrics, **(metrics or {})}, base.data))
    options = Options(variant, tolerance, relative_tolerance, max_outer, max_inner, time_limit,
                      stop_on, starts, budget, seed, check)

    def each_iteration(x: Array, records: Any) -> None:
        if callback is not None:
            callback(x.reshape(plain.shape), records[0])

    watched = callback is not None
    result = Result(**_core.solve(plain, options, each_iteration if watched else None,
                                  watched or plain.calls_python() or _define.has_definitions()))
    result.x = result.x.reshape(plain.shape) if result.x.size else np.full(plain.shape, np.nan)
    result.trace = result.trace.view(np.recarray)
    if result.status == "failed":
        warnings.warn(f"the run failed: {result.message}", RuntimeWarning, stacklevel=2)
    elif set(result.flags.split()) - {"doubtful"}:
        warnings.warn(result.message, RuntimeWarning, stacklevel=2)
    return result
