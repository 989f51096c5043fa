"""The dcsweep program inside an interpreter, where it can load plug-ins."""

import functools
import io
import os
import shutil
import signal
import sys
from typing import Any, NoReturn, Sequence, TextIO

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


class Log(io.FileIO):
    """A task that prints must not fail because the reader has left, as `head` does."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def as_log(stream: TextIO) -> TextIO:
    """Written line by line, since a worker that is killed would lose the rest."""
    if stream is None or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    stream.flush()
    return io.TextIOWrapper(io.BufferedWriter(Log(stream.fileno(), "w", closefd=False)),
                            stream.encoding, stream.errors, line_buffering=True)


def execute(arguments: Sequence[str], program: str = "") -> int:
    """Takes over the process: its signals, its BLAS and perhaps MPI. Gives the exit status."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.register_at_fork(after_in_child=end_on_stop_signals)
    os.register_at_fork(after_in_child=functools.partial(end_with, os.getpid()))
    sys.stdout, sys.stderr = as_log(sys.stdout), as_log(sys.stderr)
    words = [os.fsencode(word) for word in ("dcsweep", *arguments)]
    return _core.main(words, load_plugins, digests, os.fsencode(program),
                      os.fsencode(sys.executable))


def main() -> NoReturn:
    """The command that pip installs, and python -m dcsweep."""
    # For the workers, which have yet to import NumPy.
    limit_threads()
    program = shutil.which(sys.argv[0]) or shutil.which("dcsweep")
    sys.exit(execute(sys.argv[1:], os.path.abspath(program) if program else ""))
