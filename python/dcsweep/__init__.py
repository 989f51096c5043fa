"""Minimise f(x) - g(x) over a convex region, once or in sweeps. See docs/python.md."""

from . import _load  # noqa: F401
from ._assignment import AssignmentResult, linear_sum_assignment, quadratic_assignment
from ._core import version as __version__
from ._define import Instance, Iterate, family, method, metric, region
from ._errors import InputError
from ._files import Record, load, read
from ._problem import Problem, Quadratic, Region
from ._solve import Result, solve
from ._sweep import report, run

__all__ = [
    "AssignmentResult", "InputError", "Instance", "Iterate", "Problem", "Quadratic", "Record",
    "Region", "Result", "__version__", "family", "linear_sum_assignment", "load", "method",
    "metric", "quadratic_assignment", "read", "region", "report", "run", "solve",
]
