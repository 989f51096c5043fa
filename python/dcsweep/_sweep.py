"""Sweeps and reports, which run in a child so that the caller's process stays as it is."""

import contextlib
import json
import numbers
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterator, Mapping, NoReturn, Optional, Sequence, Union

import numpy as np

from . import _core, _define
from ._children import own_pools
from ._errors import InputError
from ._files import PathLike, load
from ._program import execute

if TYPE_CHECKING:
    import pandas

Job = Union[PathLike, Mapping[str, Any]]

EXIT_FAILED, EXIT_BAD_INPUT, EXIT_RESUMABLE = 1, 2, 75
ERROR = "dcsweep: error: "
FINISHED = re.compile(r"Finished after .* failed, 0 remaining\.")


def run(job: Job, *, store: Optional[PathLike] = None, workers: Optional[int] = None,
        quiet: bool = False, **options: Any) -> "pandas.DataFrame":
    """Runs the tasks of a job that its store lacks, and gives the job's rows as `load` does.

    The job is a file, or a dictionary with a file's keys, whose paths are relative to the working
    directory. A dictionary without a store keeps nothing on disk. Further options are those of
    `dcsweep run`, as in retry_failed=True. After Ctrl-C, the same call goes on where it stopped.

    A job without `plugins` can use what the script or notebook has defined, with one worker.
    """
    if _define.is_loading_plugin():
        raise InputError('a plug-in must keep dcsweep.run under if __name__ == "__main__":')
    with job_file(job) as (file, directory):
        has_plugins = _core.names_plugins(os.fsencode(file))
        if store is None and isinstance(job, Mapping) and "store" not in job:
            store = file.with_suffix(".h5")
        path = Path(store).expanduser() if store else store_of(file, directory)
        words = ["run", *flags(store=path, directory=directory, workers=workers, **options),
                 "--", str(file)]
        uses_session = _define.has_definitions() and not has_plugins
        if uses_session and workers == 1:
            words.remove("--workers=1")
        try:
            status, output = call(words, quiet, forked=uses_session and workers in (None, 1))
        except InputError as error:
            if not uses_session or workers in (None, 1) or "unknown" not in str(error):
                raise
            raise InputError(f"{error}. Several workers know only the definitions in the job's "
                             "`plugins`, so put yours in a file") from None
        # A library such as MPI may end the process with the status that failed tasks give, and a
        # rank that is not the master leaves an error to the master. The store cannot tell, as its
        # rows and its plan may be those of an earlier run.
        if not path.exists() or (status == EXIT_FAILED and not FINISHED.search(output)):
            raise RuntimeError(f"dcsweep run ended with status {status} before its tasks were "
                               "done; its output gives the cause"
                               + " if you leave out `quiet`" * quiet)
        rows = load(path, last_job=True)
    if status == EXIT_RESUMABLE:
        warnings.warn("the sweep stopped early; run it again to go on", stacklevel=2)
    elif len(failures := rows.message[rows.status == "failed"]):
        warnings.warn(f"{len(failures)} of {len(rows)} tasks failed, the first with: "
                      f"{failures.iloc[0]}", stacklevel=2)
    return rows


def report(source: Union[Job, Sequence[Job]], output: PathLike = "report", *, quiet: bool = False,
           **options: Any) -> Path:
    """Writes tables and figures into the folder `output`, and gives that folder.

    Each source is a store, another solver's CSV, or a job, which stands for its store. Options are
    those of `dcsweep report`, as in against="weight" or variant=["FW", "PG"].
    """
    sources = [source] if isinstance(source, (str, os.PathLike, Mapping)) else source
    paths = []
    for one in sources:
        if isinstance(one, Mapping) and "store" not in one:
            raise InputError("a job without a store has kept no results to report")
        if isinstance(one, Mapping) or Path(one).suffix.lower() == ".toml":
            with job_file(one) as (file, directory):
                paths.append(store_of(file, directory))
        else:
            paths.append(Path(one).expanduser())
    folder = Path(output).expanduser()
    call(["report", *flags(output=folder, **options), "--", *map(str, paths)], quiet)
    return folder


def store_of(file: Path, directory: Path) -> Path:
    return Path(os.fsdecode(_core.store_of(os.fsencode(file), os.fsencode(directory))))


@contextlib.contextmanager
def job_file(job: Job) -> Iterator[tuple[Path, Path]]:
    """The file, and the folder that its paths are relative to."""
    if not isinstance(job, Mapping):
        file = Path(job).expanduser().absolute()
        file.stat()
        yield file, file.parent
        return
    with tempfile.TemporaryDirectory(prefix="dcsweep-") as folder:
        file = Path(folder) / "job.toml"
        file.write_text("".join(pair + "\n" for pair in toml_pairs(job)), encoding="utf-8")
        try:
            yield file, Path.cwd()
        except InputError as error:
            # The caller has seen neither this file nor its lines.
            raise InputError(re.sub(re.escape(str(file)) + r"(, line \d+)?", "the job",
                                    str(error))) from None


def toml_pairs(table: Mapping[str, Any]) -> list[str]:
    return [f"{toml(str(key))} = {toml(value)}" for key, value in table.items()
            if value is not None]


def toml(value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        # TOML has no room for the larger seeds, which a job takes in quotes.
        return f'"{value}"' if isinstance(value, int) and value >= 2**63 else str(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(toml_pairs(value)) + " }"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(toml, value)) + "]"
    raise TypeError(f"a job holds numbers, words, lists and dictionaries, not {value!r}")


def flags(**options: Any) -> list[str]:
    words = []
    for name, values in options.items():
        flag = "--" + name.replace("_", "-")
        for value in values if isinstance(values, (list, tuple)) else [values]:
            if value is not None and value is not False:
                words.append(flag if value is True else f"{flag}={value}")
    return words


def call(words: Sequence[str], quiet: bool, forked: bool = False) -> tuple[int, str]:
    """Runs a command, passes its output on, and raises its error. Gives status and output."""
    reading, writing = os.pipe()
    with open(reading, errors="replace") as output:
        try:
            child: Union[Fork, subprocess.Popen[bytes]]
            child = Fork(words, writing) if forked else spawn(words, writing)
        finally:
            os.close(writing)
        lines = []
        try:
            for line in output:
                lines.append(line)
                if not line.startswith(ERROR) and (not quiet or "warning: " in line):
                    sys.stdout.write(line)
        except BaseException:
            # It saves its work, and must find someone to hear that. A second Ctrl-C ends it.
            os.kill(child.pid, signal.SIGINT)
            try:
                output.read()
            except KeyboardInterrupt:
                os.kill(child.pid, signal.SIGKILL)
            raise
        finally:
            status = child.wait()
    _, failed, message = "".join(lines).rpartition(ERROR)
    if status != 0 and failed:
        raise (InputError if status == EXIT_BAD_INPUT else RuntimeError)(message.strip())
    if status not in (0, EXIT_FAILED, EXIT_RESUMABLE):
        raise RuntimeError(f"dcsweep {words[0]} ended with status {status}: {''.join(lines[-5:])}")
    return status, "".join(lines)


def spawn(words: Sequence[str], output: int) -> "subprocess.Popen[bytes]":
    launcher = Path(__file__).with_name("_launch.py")
    return subprocess.Popen([sys.executable, launcher, "", *words], stdin=subprocess.DEVNULL,
                            stdout=output, stderr=output)


class Fork:
    """A copy of this process, which has the definitions that are in no file."""

    def __init__(self, words: Sequence[str], output: int) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        started: "queue.Queue[Union[int, OSError]]" = queue.Queue()

        def fork() -> None:
            try:
                pid = os.fork()
            except OSError as error:
                return started.put(error)
            if pid == 0:
                self.serve(words, output)
            started.put(pid)

        # GNU OpenMP keeps a team of threads for each thread that has used it, and would wait for
        # them in the copy, where they do not exist. A new thread has no team.
        threading.Thread(target=fork).start()
        outcome = started.get()
        if isinstance(outcome, OSError):
            raise outcome
        self.pid = outcome

    @staticmethod
    def serve(words: Sequence[str], output: int) -> NoReturn:
        status = 128
        try:
            os.dup2(output, 1)
            os.dup2(output, 2)
            # A notebook's own streams belong to threads that the copy lacks.
            sys.stdout = sys.stderr = open(1, "w", closefd=False)
            with own_pools():
                status = execute(words)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)

    def wait(self) -> int:
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
