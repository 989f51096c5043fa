"""The code that a definition depends on: its own statement, the statements that may change
anything, and all that these name, in its file and in the user's modules."""

import ast
import functools
import importlib.machinery
import importlib.util
import linecache
import os
import sys
import sysconfig
from collections import defaultdict
from typing import NamedTuple, Optional, Sequence, Union

from . import _statements as statements
from ._statements import DEFINITIONS, IMPORTS, bound_name, spell


class Place(NamedTuple):
    file: str
    line: int


@functools.lru_cache(maxsize=None)
def is_users_file(path: str) -> bool:
    """False for what is installed, such as NumPy, and for dcsweep itself."""
    folders = os.path.dirname(__file__), sysconfig.get_path("stdlib")
    real = os.path.realpath(path)
    return not ({"site-packages", "dist-packages"} & set(real.split(os.sep))
                or any(real.startswith(os.path.realpath(one) + os.sep) for one in folders))


def find_module(name: str, folders: Optional[Sequence[str]] = None) -> Optional[str]:
    """The file of a user's module, by its full name, or by its name within some folders."""
    spec = None
    for part in name.split("."):
        try:
            spec = (importlib.util.find_spec(part) if folders is None
                    else importlib.machinery.PathFinder.find_spec(part, list(folders)))
        except (ImportError, ValueError, KeyError):
            return None
        if spec is None:
            return None
        folders = list(spec.submodule_search_locations or [])
    file = spec.origin if spec is not None else None
    return file if file and file.endswith(".py") and is_users_file(file) else None


class File:
    def __init__(self, path: str) -> None:
        self.path = path
        try:
            body = ast.parse("".join(linecache.getlines(path))).body
        except (SyntaxError, ValueError):
            body = []
        self.body = [node for node in body
                     if not statements.is_docstring(node) and not statements.is_main_guard(node)]
        self.binders: dict[str, list[ast.stmt]] = defaultdict(list)
        for node in self.body:
            for name in statements.binds(node):
                self.binders[name].append(node)
        self.uses = {node: statements.uses(node) for node in self.body}
        suspects = {name for name, binders in self.binders.items()
                    if not all(self.is_harmless_import(node, name) for node in binders)}
        if "*" in suspects:
            suspects |= {name for used in self.uses.values() for name, _ in used
                         if name not in self.binders}
        self.effects = [node for node in self.body if statements.has_effects(node, suspects)]

    def at(self, line: int) -> Optional[ast.stmt]:
        """The statement with this line, which may be that of a decorator."""
        return next((node for node in self.body if line <= (node.end_lineno or 0)), None)

    def modules(self, node: Union[ast.Import, ast.ImportFrom], alias: ast.alias,
                ) -> tuple[Optional[str], Optional[str]]:
        """The user's files that the import names: as the module itself, and as its `from`."""
        if isinstance(node, ast.Import):
            return find_module(alias.name), None
        folder = os.path.normpath(os.path.join(self.path, *[".."] * node.level))
        within = [folder] if node.level else None
        package = f"{node.module}." if node.module else ""
        return (find_module(package + alias.name, within) if alias.name != "*" else None,
                find_module(node.module or "__init__", within))

    def is_harmless_import(self, node: ast.stmt, name: str) -> bool:
        """Whether it takes the name from what is installed, and has nothing to do with chance."""
        return isinstance(node, IMPORTS) and not any(
            any(self.modules(node, alias))
            or "random" in f"{getattr(node, 'module', '')}{alias.name}"
            for alias in node.names if bound_name(alias) == name)


class Slice:
    def __init__(self, files: dict[str, File], others: set[Place]) -> None:
        """`others` are the places of all definitions, which change nothing by being made."""
        self.files, self.others = files, others
        self.taken: dict[File, set[ast.stmt]] = {}
        self.imports: set[str] = set()
        self.needed: set[tuple[File, str, Optional[str]]] = set()

    def file(self, path: str) -> File:
        if path not in self.files:
            self.files[path] = File(path)
        file = self.files[path]
        if file not in self.taken:
            self.taken[file] = set()
            for node in self.without_definitions(file, file.effects):
                self.take(file, node)
            # Importing a module has its effects too.
            for node in file.body:
                if isinstance(node, IMPORTS):
                    for alias in node.names:
                        for module in filter(None, file.modules(node, alias)):
                            self.file(module)
        return file

    def without_definitions(self, file: File, nodes: Sequence[ast.stmt]) -> list[ast.stmt]:
        defining = {file.at(place.line) for place in self.others if place.file == file.path}
        return [node for node in nodes if node not in defining]

    def take(self, file: File, node: Optional[ast.stmt]) -> None:
        if node is None or node in self.taken[file]:
            return
        self.taken[file].add(node)
        for inner in ast.walk(node):
            if isinstance(inner, IMPORTS):
                for alias in inner.names:
                    self.follow(file, inner, alias, None)
            elif name := statements.module_named_in(inner):
                self.enter(find_module(name), None)
        for name, attribute in file.uses[node]:
            self.need(file, name, attribute)

    def need(self, file: File, name: str, attribute: Optional[str]) -> None:
        if (file, name, attribute) in self.needed:
            return
        self.needed.add((file, name, attribute))
        for node in file.binders.get(name, file.binders.get("*", [])):
            if not isinstance(node, IMPORTS):
                self.take(file, node)
                continue
            for alias in node.names:
                if bound_name(alias) in (name, "*"):
                    self.imports.add(f"{getattr(node, 'module', '')} {spell(alias)}")
                    self.follow(file, node, alias, name if alias.name == "*" else attribute)
        if name in ("globals", "vars", "eval", "exec"):
            # These can reach any name.
            for node in self.without_definitions(file, file.body):
                self.take(file, node)

    def follow(self, file: File, node: Union[ast.Import, ast.ImportFrom], alias: ast.alias,
               attribute: Optional[str]) -> None:
        """Into the module, if it is the user's. `attribute` is what is used of the import."""
        module, package = file.modules(node, alias)
        is_dotted = alias.asname is None and "." in alias.name
        self.enter(module, None if is_dotted else attribute)
        self.enter(package, attribute if alias.name == "*" else alias.name)

    def enter(self, path: Optional[str], name: Optional[str]) -> None:
        """Takes one name of a module, or all of it."""
        if path is None:
            return
        file = self.file(path)
        for one in [name] if name else list(file.binders):
            self.need(file, one, None)

    def text(self) -> str:
        """Neither the files' names count, nor the order of functions that are defined once."""
        parts = list(self.imports)
        for file, nodes in self.taken.items():
            movable = {node for node in nodes if isinstance(node, DEFINITIONS[:2])
                       and all(len(file.binders[name]) == 1 for name in statements.binds(node))}
            parts += map(spell, movable)
            parts.append(spell([node for node in file.body if node in nodes - movable]))
        return "\n".join(sorted(part for part in parts if part != "[]"))


def slices(definitions: Sequence[Sequence[Place]]) -> list[str]:
    """The text of each definition, from the places of its statements."""
    files: dict[str, File] = {}
    others = {places[0] for places in definitions if places}
    texts = []
    # A long chain of calls or operators in a user's code is a deep recursion here.
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 10_000))
    try:
        for places in definitions:
            found = Slice(files, others)
            for path, line in places:
                found.take(found.file(path), found.file(path).at(line))
            texts.append(found.text())
    finally:
        sys.setrecursionlimit(limit)
    return texts
