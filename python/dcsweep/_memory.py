"""A method's `memory`, in the flat arrays of doubles that the solver keeps in its checkpoints."""

import pickle
from typing import Any, Mapping

import numpy as np

from ._arrays import REAL, Array
from ._problem import unpack

# The one array, whose bytes are a pickle of the whole dictionary.
PICKLE = "/pickle"


def pack_memory(memory: Any, method: str) -> dict[str, Array]:
    if isinstance(memory, dict) and not memory:
        return {}
    try:
        data = pickle.dumps(memory, pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        raise TypeError(f"{method} keeps in {unpicklable_place(memory)} what a checkpoint cannot "
                        f"hold, as pickle refuses it: {error}") from None
    return {PICKLE: np.frombuffer(data + bytes(-len(data) % REAL.itemsize), REAL)}


def unpicklable_place(memory: Any) -> str:
    for key, value in memory.items() if isinstance(memory, Mapping) else ():
        try:
            pickle.dumps((key, value), pickle.HIGHEST_PROTOCOL)
        except Exception:
            return f"memory[{key!r}]"
    return "memory"


def unpack_memory(packed: Mapping[str, Array]) -> Any:
    """Checkpoints of the release 69b60ca hold an array of doubles for each entry instead."""
    return pickle.loads(packed[PICKLE].data) if PICKLE in packed else unpack(packed)
