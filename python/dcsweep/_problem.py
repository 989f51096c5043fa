"""Problems and regions as users state them, and in the plain form that the native half reads."""

import math
import numbers
import operator
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Shape, finite_array, label, number, real_array, shaped
from ._errors import InputError

Function = Callable[[Array], tuple[Any, ArrayLike]]
Terms = Union[Function, Sequence[Function], None]
Map = Callable[[Array], ArrayLike]
Measure = Callable[[Array], Any]


class Quadratic:
    """x'Qx / 2 + q'x + constant, which the solver handles without calling Python.

    Q is dense or any of SciPy's sparse matrices, and need be neither symmetric nor definite.
    Either Q or q may be None. Calling it gives the value and the gradient.
    """

    def __init__(self, Q: Any, q: Optional[ArrayLike] = None, constant: float = 0.0) -> None:
        if Q is None and q is None:
            raise InputError("a Quadratic needs Q or q")
        if hasattr(Q, "tocsr"):
            Q = Q.tocsr(copy=True)
            Q.data = finite_array(Q.data, "Q")
            Q.sum_duplicates()
        elif Q is not None:
            Q = finite_array(Q, "Q")
        if Q is not None and (len(Q.shape) != 2 or Q.shape[0] != Q.shape[1]):
            raise InputError(f"Q has shape {Q.shape}, but must be square")
        linear = np.zeros(Q.shape[0]) if q is None else finite_array(q, "q")
        if Q is not None and linear.size != Q.shape[0]:
            raise InputError(f"q has shape {linear.shape}, but Q has shape {Q.shape}")
        self.Q = Q
        self.q: Array = linear.ravel()
        self._layout: Shape = linear.shape
        self.constant = number(constant, "the constant")

    def __call__(self, x: Array) -> tuple[float, Array]:
        flat = shaped(x, self.q.shape, "the point").ravel() if np.ndim(x) < 2 else np.ravel(x)
        product = 0 * flat if self.Q is None else (self.Q @ flat + flat @ self.Q) / 2
        value = flat @ (product / 2 + self.q) + self.constant
        return float(value), (product + self.q).reshape(np.shape(x))

    def _parts(self) -> tuple[Any, ...]:
        if not hasattr(self.Q, "indptr"):
            return self.Q, None, None, self.q, self.constant
        if self.Q.nnz == 0:
            return None, None, None, self.q, self.constant
        starts, columns = (np.array(part, np.intc) for part in (self.Q.indptr, self.Q.indices))
        return self.Q.data, starts, columns, self.q, self.constant


class Region:
    """Region("l1-ball", radius=5) is one that `dcsweep list` names; Region(oracle) is your own.

    oracle(direction) gives a point of the region that minimises <direction, x>. The projected
    methods also need project(x), the nearest point. violation(x) says by how much x lies outside,
    and is 0 inside; the checks and `dcsweep verify` use it.
    """

    def __init__(self, oracle: Union[str, Map], *, project: Optional[Map] = None,
                 violation: Optional[Measure] = None, **parameters: Any) -> None:
        if isinstance(oracle, str) and (project or violation):
            raise InputError("project and violation go with an oracle, not with a region's name")
        if not isinstance(oracle, str) and (parameters or not callable(oracle)):
            raise TypeError("a region is a name with parameters, or an oracle without")
        self.name = oracle if isinstance(oracle, str) else ""
        self.oracle = None if isinstance(oracle, str) else oracle
        self.project, self.violation = project, violation
        self.parameters = {key: setting(value, key) for key, value in parameters.items()}


RegionLike = Union[str, Mapping[str, Any], Region, Map]


@dataclass
class Problem:
    """Minimise f - g over a region: what a family returns.

    f and g are convex. Each is a function x -> (value, gradient), a Quadratic, a list of these to
    be summed, or None. f is smooth; for g a subgradient will do. `dimension` is a number or the
    shape of x, and may be left to `start` or a Quadratic. Without `start`, runs begin at a vertex
    that the seed chooses. Each metric is a function of the final x, and a column of the store.
    `data` holds arrays for regions and metrics that are defined elsewhere.
    """

    f: Terms
    g: Terms = None
    dimension: Union[int, Sequence[int], None] = None
    region: Optional[RegionLike] = None
    start: Optional[ArrayLike] = None
    metrics: Mapping[str, Measure] = field(default_factory=dict)
    data: Mapping[str, ArrayLike] = field(default_factory=dict)


def setting(value: Any, name: str) -> Union[float, str]:
    """A parameter's value as a job would give it."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    return value if isinstance(value, str) else number(value, f"the parameter {name}")


def as_region(given: Optional[RegionLike], fallback: Optional[Region] = None) -> Region:
    """A table without a name sets parameters of the fallback, as in a job."""
    fallback = fallback or Region("simplex")
    if given is None:
        return fallback
    if isinstance(given, Region):
        return given
    if not isinstance(given, Mapping):
        return Region(given)
    parameters = dict(given)
    if "name" in parameters:
        return Region(parameters.pop("name"), **parameters)
    if fallback.oracle is not None:
        raise InputError("a region with an oracle takes no parameters")
    merged: dict[str, Any] = {**fallback.parameters, **parameters}
    return Region(fallback.name, **merged)


def on_shape(function: Callable[[Array], Any], shape: Shape, role: str) -> Callable[[Array], Any]:
    if not callable(function):
        raise TypeError(f"{role} must be a function, not {type(function).__name__}")
    return function if len(shape) == 1 else lambda x: function(x.reshape(shape))


def checked_function(function: Function, shape: Shape, role: str) -> Function:
    call, name = on_shape(function, shape, role), label(role, function)
    of_value, of_gradient = f"the value of {name}", f"the gradient of {name}"

    def checked(x: Array) -> tuple[float, Array]:
        pair = call(x)
        if not isinstance(pair, (tuple, list)) or len(pair) != 2:
            raise TypeError(f"{name} must return (value, gradient), not {type(pair).__name__}")
        return number(pair[0], of_value), shaped(pair[1], shape, of_gradient)

    return checked


def checked_map(function: Map, shape: Shape, role: str) -> Map:
    call, name = on_shape(function, shape, role), f"the result of {label(role, function)}"
    return lambda x: shaped(call(x), shape, name)


def checked_measure(function: Measure, shape: Shape, role: str) -> Measure:
    call, name = on_shape(function, shape, role), label(role, function)
    return lambda x: number(call(x), name)


class PlainRegion:
    def __init__(self, region: Region, shape: Shape) -> None:
        self.name, self.parameters = region.name, dict(region.parameters)
        self.oracle = self.project = self.violation = None
        if region.oracle is not None:
            self.oracle = checked_map(region.oracle, shape, "the oracle")
        if region.project is not None:
            self.project = checked_map(region.project, shape, "the projection")
        if region.violation is not None:
            self.violation = checked_measure(region.violation, shape, "the violation")


def listed(terms: Terms) -> list[Any]:
    if terms is None:
        return []
    return list(terms) if isinstance(terms, (list, tuple)) else [terms]


def shape_of(problem: Problem) -> Shape:
    if isinstance(problem.dimension, numbers.Integral):
        return (int(problem.dimension),)
    if isinstance(problem.dimension, Sequence):
        return tuple(operator.index(length) for length in problem.dimension)
    if problem.dimension is not None:
        raise TypeError(f"dimension must be a whole number or a shape, not {problem.dimension!r}")
    if problem.start is not None:
        return real_array(problem.start, "the start").shape or (1,)
    for term in listed(problem.f) + listed(problem.g):
        if isinstance(term, Quadratic):
            return term.q.shape
    raise InputError("the number of variables is unknown: give a start or a dimension")


def layout_of(problem: Problem, shape: Shape) -> Shape:
    """What a region of matrices goes by: the shape of x, or for a flat x that of a matrix q."""
    layouts = [term._layout for term in listed(problem.f) + listed(problem.g)
               if isinstance(term, Quadratic) and sum(n > 1 for n in term._layout) > 1]
    return layouts[0] if len(shape) == 1 and layouts else shape


class PlainProblem:
    """Its functions take flat vectors, and give floats and contiguous arrays of the right size."""

    def __init__(self, problem: Problem, own_region: Optional[Region] = None) -> None:
        self.shape = shape_of(problem)
        if min(self.shape, default=0) < 1:
            raise InputError(f"x would have shape {self.shape}, and no entries")
        self.dimension = math.prod(self.shape)
        self.f = [self.plain_term(term, "f") for term in listed(problem.f)]
        self.g = [self.plain_term(term, "g") for term in listed(problem.g)]
        self.layout = layout_of(problem, self.shape)
        self.region = PlainRegion(as_region(problem.region, own_region), self.shape)
        self.start = None
        if problem.start is not None:
            self.start = shaped(finite_array(problem.start, "the start"), self.shape, "the start")
        self.metrics = {name: checked_measure(measure, self.shape, f"the metric {name}")
                        for name, measure in problem.metrics.items()}
        self.data = pack(problem.data, "data")

    def plain_term(self, term: Function, role: str) -> Any:
        if not isinstance(term, Quadratic):
            return checked_function(term, self.shape, role)
        if term.q.size != self.dimension:
            raise InputError(f"the Quadratic in {role} has shape {term.q.shape * 2}, but x has "
                             f"shape {self.shape}")
        return term._parts()

    def calls_python(self) -> bool:
        return any(map(callable, [*self.f, *self.g, self.region.oracle, *self.metrics.values()]))


# The solver keeps flat arrays, so each has its shape beside it, under its name and this.
SHAPE = "/shape"


def pack(arrays: Mapping[str, ArrayLike], role: str) -> dict[str, Array]:
    packed = {}
    for name, value in arrays.items():
        packed[name] = real_array(value, f"{role}[{name!r}]")
        packed[name + SHAPE] = np.array(packed[name].shape, float)
    return packed


def unpack(packed: Mapping[str, Array]) -> dict[str, Any]:
    return {name: array.reshape(packed[name + SHAPE].astype(int))[()]
            for name, array in packed.items() if name + SHAPE in packed}
