"""The dcsweep program inside an interpreter, where it can load plug-ins."""

import functools
import io
import os
import shutil
import signal
import sys
from typing import NoReturn, Sequence

from . import _core
from ._children import end_with
from ._digests import digests
from ._plugins import load_plugins
from ._threads import limit_threads


def end_on_stop_signals() -> None:
    """To the program these mean "save and leave", which a process that a plug-in forks would never
    do. Its pool could then not end it."""
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.SIG_DFL)


def execute(arguments: Sequence[str], program: str = "") -> int:
    """Takes over the process: its signals, its BLAS and perhaps MPI. Gives the exit status."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.register_at_fork(after_in_child=end_on_stop_signals)
    os.register_at_fork(after_in_child=functools.partial(end_with, os.getpid()))
    # A worker may be killed, which would lose what a plug-in has printed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    words = [os.fsencode(word) for word in ("dcsweep", *arguments)]
    return _core.main(words, load_plugins, digests, os.fsencode(program),
                      os.fsencode(sys.executable))


def main() -> NoReturn:
    """The command that pip installs, and python -m dcsweep."""
    # For the workers, which have yet to import NumPy.
    limit_threads()
    program = shutil.which(sys.argv[0]) or shutil.which("dcsweep")
    sys.exit(execute(sys.argv[1:], os.path.abspath(program) if program else ""))
