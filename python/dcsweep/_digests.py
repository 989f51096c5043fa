"""A hash of each definition's code, by which a store notices an edit that kept the version."""

import functools
import hashlib
import sys
import types
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Callable, Iterable, Iterator, Optional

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
        parts = [text] if noted.places else describe(noted.function, {})
        noted.digest = hashlib.blake2b("\n".join(parts).encode(errors="replace"),
                                       digest_size=8).hexdigest()
    return {f"{key}=user{noted.version}": noted.digest or "" for key, noted in _noted.items()}


def describe(value: Any, seen: dict[int, Any]) -> Iterator[str]:
    """A function's code with the values, arrays and user's own objects that it names."""
    if value is None or isinstance(value, (bool, int, float, complex, str, bytes, np.generic,
                                           PurePath, range)):
        yield repr(value)
    elif id(value) not in seen:
        # It is kept, so that no other object gets its id.
        seen[id(value)] = value
        for part in parts_of(value):
            yield from describe(part, seen)


def is_users(value: Any) -> bool:
    """Of a module, or of a class by its module."""
    module = value if isinstance(value, types.ModuleType) else sys.modules.get(value.__module__)
    file = getattr(module, "__file__", None)
    return is_users_file(file) if file else getattr(module, "__name__", "") == "__main__"


def parts_of(value: Any) -> Iterable[Any]:
    """Nothing for most objects of installed packages."""
    kind = type(value)
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return [f"{value.shape} {hashlib.blake2b(value.tobytes()).hexdigest()}"]
    if isinstance(value, (tuple, list, dict)):
        return value.items() if isinstance(value, dict) else value
    if isinstance(value, (set, frozenset)):
        return sorted("".join(describe(item, {})) for item in value)
    if isinstance(value, types.CodeType):
        return f"{value.co_code.hex()} {value.co_names}", value.co_consts
    if isinstance(value, types.FunctionType) and is_users_file(value.__code__.co_filename):
        named = [value.__globals__.get(name) for name in sorted(names_in(value.__code__))]
        return (value.__code__, value.__defaults__, value.__kwdefaults__, *named,
                *map(content_of, value.__closure__ or ()))
    if isinstance(value, functools.partial):
        return value.func, value.args, value.keywords
    if isinstance(value, types.MethodType):
        return value.__func__, value.__self__
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, (type, types.ModuleType)):
        own = vars(value) if is_users(value) else {}
        return (*getattr(value, "__bases__", ()),
                *((name, item) for name, item in own.items()
                  if not name.startswith("__") or isinstance(item, types.FunctionType)))
    if kind.__module__.startswith("scipy.sparse") and hasattr(value, "tocsr"):
        entries = value.tocsr(copy=True)
        entries.sum_duplicates()
        return entries.shape, entries.indptr, entries.indices, entries.data
    if kind.__module__.startswith("pandas") and hasattr(value, "to_numpy"):
        return [value.to_numpy()]
    if is_users(kind) or kind is types.SimpleNamespace or kind.__module__.startswith("dcsweep."):
        return kind, getattr(value, "__dict__", None)
    return [getattr(value, "__wrapped__", None)]


def names_in(code: types.CodeType) -> set[str]:
    inner = (names_in(one) for one in code.co_consts if isinstance(one, types.CodeType))
    return set(code.co_names).union(*inner)


def content_of(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None
