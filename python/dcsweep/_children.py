"""The processes that a user's code starts, as with multiprocessing or joblib."""

import contextlib
import ctypes
import multiprocessing
import os
import sys
import threading
import time
import zipfile
from typing import Iterator, Mapping

PACKAGE = """\
import importlib.util, sys
spec = importlib.util.spec_from_file_location("dcsweep", {file!r})
sys.modules["dcsweep"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["dcsweep"])
"""

PLUGIN = """\
from dcsweep._children import end_with
from dcsweep._plugins import execute_module
end_with({owner})
execute_module(__name__, {path!r}, {text!r})
"""


def file_in_memory() -> int:
    """os.memfd_create, which conda-forge's Python lacks as it is built for an older glibc."""
    close_on_exec = 1
    descriptor: int = ctypes.CDLL(None, use_errno=True).memfd_create(b"plugins", close_on_exec)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return descriptor


def offer_to_children(plugins: Mapping[str, tuple[str, str]]) -> None:
    """Lets children import the plug-ins, given the path and the text of each by its module's name.

    A new interpreter gets its parent's sys.path, and imports a function's module by name. So the
    path gains a zip archive with a module of each plug-in's name, which runs the text that the
    parent ran. The archive is in memory, and so is gone however the parent ends.
    """
    descriptor = file_in_memory()
    with open(descriptor, "wb", closefd=False) as file, zipfile.ZipFile(file, "w") as archive:
        # This copy of the package need not be on the path either.
        package = os.path.join(os.path.dirname(os.path.abspath(__file__)), "__init__.py")
        archive.writestr("dcsweep.py", PACKAGE.format(file=package))
        for name, (path, text) in plugins.items():
            archive.writestr(f"{name}.py", PLUGIN.format(path=path, text=text, owner=os.getpid()))
    sys.path.insert(0, f"/proc/{os.getpid()}/fd/{descriptor}")


def end_with(owner: int) -> None:
    """Ends this process once that one is gone. The pool of a worker that has crashed would
    otherwise wait for ever, and keep the sweep's output open."""
    def watch() -> None:
        # Unlike the folder, this link is gone before anyone has waited for the process.
        while os.path.exists(f"/proc/{owner}/exe"):
            time.sleep(0.5)
        os._exit(1)

    if os.path.exists(f"/proc/{owner}/exe"):
        threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def own_pools() -> Iterator[None]:
    """For a copy of a session, which must neither use the session's pools nor leave its own."""
    inherited = multiprocessing.active_children()
    # joblib keeps its pool for the next call, but the threads that feed it are not in the copy.
    loky = "joblib.externals.loky.reusable_executor"
    held = vars(sys.modules[loky]) if loky in sys.modules else {}
    sessions_pool, held["_executor"] = held.get("_executor"), None
    try:
        yield
    finally:
        # Until the copy ends, the session's pool must stay alive, or it would be tidied up.
        held["_executor"] = sessions_pool
        for child in set(multiprocessing.active_children()).difference(inherited):
            child.terminate()
