"""Decorators that define families, regions, metrics and methods."""

import contextlib
import inspect
import numbers
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence, TypeVar, Union, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _digests
from ._arrays import Array, label, number, shaped
from ._errors import InputError
from ._memory import pack_memory, unpack_memory
from ._problem import PlainProblem, PlainRegion, Problem, RegionLike, as_region, setting, unpack

F = TypeVar("F", bound=Callable[..., Any])
Parameters = Optional[Mapping[str, Any]]


class Definition:
    """What all kinds share.

    The function's first `leading` arguments are no parameters, and those named in `given` need no
    default.
    """

    kind: str
    name: str
    version: int
    label: str
    file: str
    declared: dict[str, Any]
    wants_instance: bool

    def __init__(self, kind: str, function: Callable[..., Any], name: Optional[str], version: int,
                 parameters: Parameters, leading: int, given: Sequence[str] = ()) -> None:
        if not isinstance(version, numbers.Integral) or not 1 <= version < 2**31:
            raise InputError(f"a version is a whole number from 1, not {version!r}")
        self.kind, self.name, self.version = kind, name or function.__name__, int(version)
        self.description = (inspect.getdoc(function) or "").partition("\n")[0]
        self.label = label(f"the {kind} {self.name}", function)
        self.file = getattr(getattr(function, "__code__", None), "co_filename", "")

        signature = inspect.signature(function)
        rest = list(signature.parameters.values())[leading:]
        self.wants_instance = kind != "family" and any(p.name == "instance" for p in rest)
        self.declared = {p.name: p.default for p in rest
                         if isinstance(p.default, (numbers.Real, str)) and kind != "metric"}
        self.declared.update(parameters or {})
        try:
            extra = dict.fromkeys([*given, *["instance"] * self.wants_instance])
            signature.bind(*[None] * leading, **{**self.declared, **extra})
        except TypeError as error:
            raise TypeError(f"{self.label} does not fit its parameters: {error}") from None

        self.choices = {}
        self.defaults = {}
        for key, value in self.declared.items():
            if isinstance(value, (bool, np.bool_)):
                self.choices[key] = ["false", "true"]
            elif isinstance(value, (list, tuple)):
                if not value or not all(isinstance(word, str) for word in value):
                    raise InputError(f"the parameter {key} needs one default, or a list of words; "
                                     "the values to sweep go in the job")
                self.choices[key], value = list(value), value[0]
            self.defaults[key] = setting(value, key)

    def arguments(self, settings: Mapping[str, Any], view: Sequence[Any] = ()) -> dict[str, Any]:
        """The solver's numbers and words, in the types of their defaults."""
        arguments = dict(settings)
        for key, value in settings.items():
            if isinstance(self.declared[key], (bool, np.bool_)):
                arguments[key] = value == "true"
            elif isinstance(self.declared[key], numbers.Integral) and value.is_integer():
                arguments[key] = int(value)
        if self.wants_instance and view:
            dimension, of_family, size, seed, file, parameters, data = view
            arguments["instance"] = Instance(dimension, of_family, size, seed,
                                             Path(os.fsdecode(file)) if file else None, parameters,
                                             unpack(data))
        return arguments


# Where new definitions are noted: the session's own list, and above it that of a loading plug-in.
_lists: list[list[Definition]] = [[]]


def has_definitions() -> bool:
    """Whether the script or notebook itself has made any."""
    return bool(_lists[0])


def is_loading_plugin() -> bool:
    return len(_lists) > 1


@contextlib.contextmanager
def collected() -> Iterator[list[Definition]]:
    _lists.append([])
    try:
        yield _lists[-1]
    finally:
        _lists.pop()


def decorator(define: Callable[[Callable[..., Any]], Definition], function: Any) -> Any:
    """Serves both @family and @family(...), and leaves the function as it is."""
    def decorate(decorated: F) -> F:
        if not callable(decorated):
            raise TypeError(f"{decorated!r} is no function; a name is given as name=")
        made = define(decorated)
        _lists[-1].append(made)
        _digests.note(made.kind, made.name, made.version, decorated, is_loading_plugin())
        return decorated

    return decorate if function is None else decorate(function)


@dataclass
class Instance:
    """What a region or a metric gets, if it has an argument called `instance`.

    For an instance from a `file`, `size` is 0, and so is `seed` unless the family takes one. `data`
    is the Problem's.
    """

    dimension: int
    family: str
    size: int
    seed: int
    file: Optional[Path]
    parameters: dict[str, Any]
    data: dict[str, Any]


@overload
def family(function: F) -> F: ...


@overload
def family(*, name: Optional[str] = None, region: Optional[RegionLike] = None,
           parameters: Parameters = None, version: int = 1) -> Callable[[F], F]: ...


def family(function: Any = None, *, name: Optional[str] = None,
           region: Optional[RegionLike] = None, parameters: Parameters = None,
           version: int = 1) -> Any:
    """Defines a family from a function (size, seed, **parameters) -> Problem.

    If its first argument is called `file` or `path`, it takes a job's `files` instead, and each
    of the job's seeds if it has an argument `seed`. It must give the same Problem for the same
    arguments. `region` serves for a Problem that names none. `parameters` holds defaults: numbers,
    booleans, words, or lists of allowed words; the function's own defaults count too. Raise
    `version` when the results would change.
    """
    def define(make: Callable[..., Any]) -> Definition:
        names = list(inspect.signature(make).parameters)
        takes_files = names[:1] in (["file"], ["path"])
        takes_seed = takes_files and "seed" in names
        definition = Definition("family", make, name, version, parameters, 1 if takes_files else 2,
                                ["seed"] * takes_seed)
        own_region = as_region(region)

        def build(settings: Mapping[str, Any], *source: Any) -> PlainProblem:
            arguments = definition.arguments(settings)
            if takes_files:
                arguments.update(zip(["seed"], source[1:]))
                source = (Path(os.fsdecode(source[0])),)
            problem = make(*source, **arguments)
            if not isinstance(problem, Problem):
                raise TypeError(f"{definition.label} must return a dcsweep.Problem, not "
                                f"{type(problem).__name__}")
            try:
                return PlainProblem(problem, own_region)
            except (InputError, TypeError) as error:
                raise InputError(f"{definition.label}: {error}") from None

        _core.define_family(definition, build, takes_files, takes_seed)
        return definition

    return decorator(define, function)


@overload
def region(function: F) -> F: ...


@overload
def region(*, name: Optional[str] = None, parameters: Parameters = None,
           version: int = 1) -> Callable[[F], F]: ...


def region(function: Any = None, *, name: Optional[str] = None, parameters: Parameters = None,
           version: int = 1) -> Any:
    """Defines a region from a function (dimension, **parameters) -> oracle or Region."""
    def define(make: Callable[..., Any]) -> Definition:
        definition = Definition("region", make, name, version, parameters, 1)

        def build(settings: Mapping[str, Any], view: Sequence[Any]) -> PlainRegion:
            made = as_region(make(view[0], **definition.arguments(settings, view)))
            if made.oracle is None:
                raise TypeError(f"{definition.label} must return an oracle, or a Region with one")
            return PlainRegion(made, (view[0],))

        _core.define_region(definition, build, definition.wants_instance)
        return definition

    return decorator(define, function)


@overload
def metric(function: F) -> F: ...


@overload
def metric(*, name: Optional[str] = None, families: Union[str, Sequence[str]] = (),
           version: int = 1) -> Callable[[F], F]: ...


def metric(function: Any = None, *, name: Optional[str] = None,
           families: Union[str, Sequence[str]] = (), version: int = 1) -> Any:
    """Defines a column of a sweep from a function of the final x, for `families` or for all."""
    def define(measure: Callable[..., Any]) -> Definition:
        definition = Definition("metric", measure, name, version, None, 1)

        def checked(x: Array, view: Sequence[Any]) -> float:
            return number(measure(x, **definition.arguments({}, view)), definition.label)

        _core.define_metric(definition, checked, definition.wants_instance,
                            [families] if isinstance(families, str) else list(families))
        return definition

    return decorator(define, function)


class Iterate:
    """What a method sees of a run during one step, where phi = f - g. Its vectors are flat.

    `iteration` counts the earlier steps. `memory` is a dictionary for all that the method keeps
    between steps, which may be anything that pickle takes. Checkpoints hold it, and nothing else
    of the method's.
    """

    def __init__(self, loan: _core.Loan, iteration: int, memory: dict[str, Any]) -> None:
        self._loan, self._shape = loan, loan.point().shape
        self.iteration, self.memory = iteration, memory

    @property
    def x(self) -> Array:
        """The current point."""
        return self._loan.point()

    @property
    def objective(self) -> float:
        """phi at x."""
        return self._loan.objective()

    @property
    def gradient(self) -> Array:
        """Of phi at x."""
        return self._loan.gradient()

    def f(self, y: ArrayLike) -> tuple[float, Array]:
        """The value and gradient of f at any point."""
        return self._loan.part(True, shaped(y, self._shape, "f's argument"))

    def g(self, y: ArrayLike) -> tuple[float, Array]:
        """The value and a subgradient of g at any point."""
        return self._loan.part(False, shaped(y, self._shape, "g's argument"))

    def change_to(self, y: ArrayLike) -> float:
        """phi(y) - phi(x)."""
        return self._loan.change_to(shaped(y, self._shape, "change_to's argument"))

    def vertex(self, direction: ArrayLike) -> Array:
        """A point of the region that minimises <direction, .>. It counts as an LMO call."""
        return self._loan.vertex(shaped(direction, self._shape, "the direction"))

    def project(self, y: ArrayLike) -> Array:
        """The nearest point of the region."""
        return self._loan.project(shaped(y, self._shape, "project's argument"))

    def move_to(self, y: ArrayLike) -> None:
        """Makes y the current point. A step must end inside the region."""
        self._loan.move_to(shaped(y, self._shape, "move_to's argument"))


@overload
def method(function: F) -> F: ...


@overload
def method(*, name: Optional[str] = None, parameters: Parameters = None, projects: bool = False,
           version: int = 1) -> Callable[[F], F]: ...


def method(function: Any = None, *, name: Optional[str] = None, parameters: Parameters = None,
           projects: bool = False, version: int = 1) -> Any:
    """Defines a variant from a function (iterate, **parameters) that takes one step.

    Its name is letters and digits; the function's own loses its underscores. dcsweep keeps the
    clock, the trace and the checkpoints, and stops on stationarity. With `projects`, the method is
    refused for a region that has no projection.
    """
    def define(step: Callable[..., Any]) -> Definition:
        definition = Definition("method", step, name or step.__name__.replace("_", ""), version,
                                parameters, 1)

        def advance(settings: Mapping[str, Any], loan: _core.Loan, iteration: int,
                    memory: Mapping[str, Array]) -> dict[str, Array]:
            iterate = Iterate(loan, iteration, unpack_memory(memory))
            if step(iterate, **definition.arguments(settings)) is not None:
                raise TypeError(f"{definition.label} must call move_to, and return nothing")
            return pack_memory(iterate.memory, definition.label)

        _core.define_method(definition, advance, bool(projects))
        return definition

    return decorator(define, function)
