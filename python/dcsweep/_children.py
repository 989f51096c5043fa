"""Lets the processes that a plug-in starts import it, as multiprocessing and joblib need.

Such a child is a new interpreter that gets its parent's sys.path, and imports a function's module
by name. So the path gains a zip archive with a module of each plug-in's name, which runs the text
that the parent ran. The archive is in memory, and so is gone however the parent ends.
"""

import ctypes
import os
import sys
import zipfile
from typing import Mapping

PACKAGE = """\
import importlib.util, sys
spec = importlib.util.spec_from_file_location("dcsweep", {file!r})
sys.modules["dcsweep"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["dcsweep"])
"""

PLUGIN = """\
from dcsweep._plugins import execute_module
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
    """Takes the path and the text of each, by its module's name."""
    descriptor = file_in_memory()
    with open(descriptor, "wb", closefd=False) as file, zipfile.ZipFile(file, "w") as archive:
        # This copy of the package need not be on the path either.
        package = os.path.join(os.path.dirname(os.path.abspath(__file__)), "__init__.py")
        archive.writestr("dcsweep.py", PACKAGE.format(file=package))
        for name, (path, text) in plugins.items():
            archive.writestr(f"{name}.py", PLUGIN.format(path=path, text=text))
    sys.path.insert(0, f"/proc/{os.getpid()}/fd/{descriptor}")
