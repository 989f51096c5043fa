"""The dcsweep program inside an interpreter, where it can load plug-ins."""

import io
import os
import shutil
import signal
import sys
from typing import NoReturn, Sequence

from . import _core
from ._plugins import load_plugins


def execute(arguments: Sequence[str], program: str = "") -> int:
    """Takes over the process: its signals, its BLAS and perhaps MPI. Gives the exit status."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # A worker ends without Python's clean-up, which would lose what a plug-in has printed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    words = [os.fsencode(word) for word in ("dcsweep", *arguments)]
    return _core.main(words, load_plugins, os.fsencode(program), os.fsencode(sys.executable))


def main() -> NoReturn:
    """The command that pip installs, and python -m dcsweep."""
    # For the workers, which have yet to import NumPy.
    for variable in "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
        os.environ.setdefault(variable, "1")
    program = shutil.which(sys.argv[0]) or shutil.which("dcsweep")
    sys.exit(execute(sys.argv[1:], os.path.abspath(program) if program else ""))
