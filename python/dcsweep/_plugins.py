"""Running the text of a job's plug-ins."""

import linecache
import os
import sys
import types
from pathlib import Path
from typing import Sequence

from . import _define
from ._errors import InputError


def load_plugins(files: Sequence[tuple[bytes, str]]) -> list[list[str]]:
    """Takes each file's path and text, and gives the names that each defines."""
    paths = [os.fsdecode(path) for path, _ in files]
    owners: dict[tuple[str, str], tuple[str, str]] = {}
    names = []
    for path, (_, text) in zip(paths, files):
        with _define.collected() as made:
            execute_module(path, text)
        for definition in made:
            # One plug-in may import another, and so make its definitions again.
            first, home = owners.setdefault((definition.kind, definition.name.lower()),
                                            (path, definition.file))
            if os.path.realpath(home) != os.path.realpath(definition.file):
                raise InputError(
                    f"{first} and {path} both define the {definition.kind} {definition.name}")
        names.append([definition.name for definition in made])
    return names


def execute_module(path: str, text: str) -> None:
    """As an import would, so that the files beside it can be imported too."""
    folder = os.path.dirname(path)
    if folder not in sys.path:
        sys.path.append(folder)
    # Under its bare name it could hide a library that it is named after.
    module = types.ModuleType(f"dcsweep_plugin_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    # Tracebacks show the text that runs, whatever has become of the file.
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    exec(compile(text, path, "exec", dont_inherit=True), module.__dict__)
