"""The package's own exception, and how a user's appears in a row of a store."""

import os
import sysconfig
import traceback
from types import TracebackType
from typing import Optional


class InputError(ValueError):
    """A fault in what the caller supplied: an argument, a file or a job."""

    __module__ = "dcsweep"


def describe(error: BaseException, trace: Optional[TracebackType]) -> str:
    """One line that begins with the user's own innermost line, as a row's message may be cut."""
    package = os.path.dirname(__file__) + os.sep
    library = sysconfig.get_path("stdlib") + os.sep
    frames = [frame for frame in traceback.extract_tb(trace)
              if not frame.filename.startswith((package, "<frozen"))]
    own = [frame for frame in frames
           if not frame.filename.startswith(library) and "-packages" + os.sep not in frame.filename]
    place = ""
    if frames:
        frame = (own or frames)[-1]
        place = f"{os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name}: "
    try:
        said = str(error)
    except Exception:
        said = "(its text cannot be had)"
    kind = "" if isinstance(error, InputError) else type(error).__name__
    line = place + ": ".join(part for part in (kind, said) if part)
    return " ".join(line.split()).encode(errors="replace").decode()
