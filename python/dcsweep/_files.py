"""Instance files and stores."""

import os
import warnings
from typing import TYPE_CHECKING, Any, Optional, Union

import numpy as np

from . import _core
from ._arrays import Indices
from ._errors import InputError

if TYPE_CHECKING:
    import pandas

PathLike = Union[str, "os.PathLike[str]"]

KINDS = "qap", "programme", "boxqp", "graph", "matrix"


class Record(dict[str, Any]):
    """A dictionary whose entries are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"{name}; there are {', '.join(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return list(self)


def path_bytes(path: PathLike) -> bytes:
    """Raises Python's own error for a file that is not there."""
    path = os.path.expanduser(path)
    os.stat(path)
    return os.fsencode(path)


def read(path: PathLike, kind: Optional[str] = None, **options: Any) -> Record:
    """The data of an instance file, in any format that the program reads.

    `kind` is told from the content where that is certain. Beside `kind` and `n` the result has:

    qap                 A, B, C (the linear costs) and best_known
    programme, boxqp    Q and q, or the split A, B, a and b; c, d, constant, maximize, x0, lower,
                        upper, A_eq, b_eq, A_ub and b_ub
    graph               adjacency, directed and names
    matrix              Q

    What a file lacks is None, and a sparse matrix is SciPy's CSR. The options are the readers'
    own, such as directed=True or array="X". What a reader had to assume comes as a warning.
    """
    file = path_bytes(path)
    if kind is None:
        kind, *others = sorted(_core.kinds_of(file))
        if others:
            raise InputError(f"{path} could be of several kinds; give one as kind=: "
                             + ", ".join([kind, *others]))
    if kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    words = {name: str(value).lower() if isinstance(value, bool) else str(value)
             for name, value in options.items()}
    record = Record(kind=kind, **_core.read(file, kind, words))
    for warning in record.pop("warnings"):
        warnings.warn(warning, stacklevel=2)
    return record


def cut(entries: Any, offsets: Indices) -> Any:
    cells = np.empty(len(offsets) - 1, object)
    for row, (begin, end) in enumerate(zip(offsets, offsets[1:])):
        cells[row] = entries[begin:end]
    return cells


def load(store: PathLike, *, traces: bool = True, points: bool = False,
         last_job: bool = False) -> "pandas.DataFrame":
    """A store's rows, with those in its journal, so a sweep may still be running.

    The columns are those of /runs and /details. Two more tell the rows of earlier jobs: `last_job`
    is False for them, and `superseded` is True where an edit has replaced them. With `last_job`
    they are left out, and without it a warning counts them. `traces` adds `trace`, whose cells are
    like Result.trace. `points` adds `x`, flat, and `solution`, the discrete answer if there is one.
    No code from the store is run.
    """
    import pandas

    table, ours, trace, x, solution, notes = _core.load(path_bytes(store), traces, points, last_job)
    if stale := np.count_nonzero(ours["superseded"] | ~ours["last_job"]):
        notes.append(
            f"{stale} of the {len(ours['last_job'])} rows of {store} are from earlier jobs, and an "
            f"edit has replaced {np.count_nonzero(ours['superseded'])} of them; the columns "
            "last_job and superseded say which" + ", and last_job=True leaves them out" * (
                not ours["last_job"].all()))
    lists = {"trace": cut(trace[0].view(np.recarray), trace[1])} if traces else {}
    if points:
        lists.update(x=cut(*x), solution=cut(*solution))
    for name, column in {**lists, **ours}.items():
        # A parameter or a metric keeps its name.
        while name in table:
            name += "_"
        table[name] = column
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return pandas.DataFrame(table)
