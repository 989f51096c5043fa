"""Whatever users call an array, as the contiguous doubles that the solver takes."""

import math
import os
from typing import Any, Callable

import numpy as np
import numpy.typing as npt

from ._errors import InputError

Array = npt.NDArray[np.float64]
Indices = npt.NDArray[np.int64]
Shape = tuple[int, ...]

# The native half makes its arrays from these.
empty = np.empty
REAL, WHOLE, SEED = np.dtype(np.float64), np.dtype(np.int64), np.dtype(np.uint64)
ITERATION = np.dtype((np.record, [("objective", REAL), ("dc_gap", REAL), ("lmo_calls", WHOLE),
                                  ("seconds", REAL)]))


def real_array(value: Any, name: str) -> Array:
    """Copies only if it must."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    if value is None:
        raise TypeError(f"{name} is None, where numbers are needed")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO":
            return np.asarray(array, dtype=REAL, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is no array of real numbers: {error}") from None
    raise TypeError(f"{name} must hold real numbers, not {array.dtype}")


def finite_array(value: Any, name: str) -> Array:
    array = real_array(value, name)
    if not np.isfinite(array).all():
        where = tuple(int(k) for k in np.argwhere(~np.isfinite(np.atleast_1d(array)))[0])
        raise InputError(f"{name} has an entry that is not finite, at {where}")
    return array


def shaped(value: Any, shape: Shape, name: str) -> Array:
    """A row, a column or a flat vector will do too, but not a matrix of another shape."""
    if (type(value) is np.ndarray and value.dtype is REAL and value.shape == shape
            and value.flags.c_contiguous):
        return value
    array = real_array(value, name)
    if array.size != math.prod(shape) or (array.shape != shape and array.squeeze().ndim > 1):
        raise InputError(f"{name} has shape {array.shape}, but x has shape {shape}")
    return array


def number(value: Any, name: str) -> float:
    if isinstance(value, float):
        return value
    array = real_array(value, name)
    if array.size != 1:
        raise InputError(f"{name} has shape {array.shape}, but must be one number")
    return float(array.item())


def label(role: str, function: Callable[..., Any]) -> str:
    """Names a function in a message about what it returned, when no traceback would."""
    code = getattr(function, "__code__", None)
    if code is None:
        return role
    return f"{role} ({os.path.basename(code.co_filename)}, line {code.co_firstlineno})"
