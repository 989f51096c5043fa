"""A hash of each definition's code, by which a store notices an edit that kept the version."""

import hashlib
import sys
import types
from dataclasses import dataclass
from typing import Any, Callable, Iterator, Optional

import numpy as np

from ._slices import Place, is_users_file, slices


@dataclass
class Noted:
    version: int
    function: Callable[..., Any]
    # The statements that made it and that hold its function; none outside a plug-in.
    places: list[Place]
    digest: Optional[str] = None


_noted: dict[str, Noted] = {}


def note(kind: str, name: str, version: int, function: Callable[..., Any], in_plugin: bool) -> None:
    """Call it while the statement that makes the definition runs."""
    places = []
    frame: Optional[types.FrameType] = sys._getframe()
    while frame is not None and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    if in_plugin and frame is not None:
        places.append(Place(frame.f_code.co_filename, frame.f_lineno))
        code = getattr(function, "__code__", None)
        if code is not None and is_users_file(code.co_filename):
            places.append(Place(code.co_filename, code.co_firstlineno))
    _noted[f"{kind}.{name}".lower()] = Noted(version, function, places)


def digests() -> dict[str, str]:
    """Each is computed once, before any task has run and changed a variable."""
    new = [noted for noted in _noted.values() if noted.digest is None]
    for noted, text in zip(new, slices([noted.places for noted in new])):
        # A notebook has no one text, so there the objects themselves must tell.
        parts = [text] if noted.places else describe(noted.function, set())
        noted.digest = hashlib.blake2b("\n".join(parts).encode(errors="replace"),
                                       digest_size=8).hexdigest()
    return {f"{key}=user{noted.version}": noted.digest or "" for key, noted in _noted.items()}


def describe(value: Any, seen: set[int]) -> Iterator[str]:
    """A function's code with the plain values, arrays and user's functions that it names."""
    if value is None or isinstance(value, (bool, int, float, complex, str, bytes, np.generic)):
        yield repr(value)
    elif id(value) in seen:
        return
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.shape} {hashlib.blake2b(value.tobytes()).hexdigest()}"
    elif isinstance(value, (tuple, list, dict)):
        # A tuple may be a passing one, whose id another then gets; it cannot hold itself alone.
        if not isinstance(value, tuple):
            seen.add(id(value))
        for item in value.items() if isinstance(value, dict) else value:
            yield from describe(item, seen)
    elif isinstance(value, types.CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        yield from describe(value.co_consts, seen)
    elif isinstance(value, types.FunctionType) and is_users_file(value.__code__.co_filename):
        seen.add(id(value))
        named = [value.__globals__.get(name) for name in sorted(names_in(value.__code__))]
        yield from describe((value.__code__, value.__defaults__, value.__kwdefaults__, *named,
                             *map(content_of, value.__closure__ or ())), seen)


def names_in(code: types.CodeType) -> set[str]:
    inner = (names_in(one) for one in code.co_consts if isinstance(one, types.CodeType))
    return set(code.co_names).union(*inner)


def content_of(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None
