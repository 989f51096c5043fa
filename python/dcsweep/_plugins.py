"""Running the text of a job's plug-ins."""

import importlib.machinery
import importlib.util
import linecache
import os
import re
import sys
from pathlib import Path
from typing import Sequence

from . import _define, _digests
from ._children import offer_to_children
from ._errors import InputError


def load_plugins(files: Sequence[tuple[bytes, str]]) -> None:
    """Takes each file's path and text."""
    paths = [os.fsdecode(path) for path, _ in files]
    owners: dict[tuple[str, str], tuple[str, str]] = {}
    modules = by_module_name([(path, text) for path, (_, text) in zip(paths, files)])
    offer_to_children(modules)
    for name, (path, text) in modules.items():
        made = execute_module(name, path, text)
        for definition in made:
            # One plug-in may import another, and so make its definitions again.
            first, home = owners.setdefault((definition.kind, definition.name.lower()),
                                            (path, definition.file))
            if os.path.realpath(home) != os.path.realpath(definition.file):
                raise InputError(
                    f"{first} and {path} both define the {definition.kind} {definition.name}")
    # Now, while the modules that they import are still the files that ran.
    _digests.digests()


def by_module_name(files: Sequence[tuple[str, str]]) -> dict[str, tuple[str, str]]:
    """Under its bare name a plug-in could hide a library that it is named after."""
    modules = {}
    for path, text in files:
        name = "dcsweep_plugin_" + re.sub(r"\W", "_", Path(path).stem)
        while name in modules:
            name += "_"
        modules[name] = path, text
    return modules


def execute_module(name: str, path: str, text: str) -> list[_define.Definition]:
    """As an import would, so that the files beside it can be imported too."""
    folder = os.path.dirname(path)
    if folder not in sys.path:
        sys.path.append(folder)
    # The program's arguments are not the plug-in's.
    sys.argv[:] = [path]
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(name, None))
    module.__file__ = path
    sys.modules[module.__name__] = module
    # Tracebacks show the text that runs, whatever has become of the file.
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    with _define.collected() as made:
        exec(compile(text, path, "exec", dont_inherit=True), module.__dict__)
    return made
