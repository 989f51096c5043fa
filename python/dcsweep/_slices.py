"""The code that a definition depends on: its own statement, and all that this names, in its file
and in the user's modules. Nothing is run or imported to find it."""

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
        self.changes = {node: self.reached_from(node) for node in self.body}

    def at(self, line: int) -> Optional[ast.stmt]:
        """The statement with this line, which may be that of a decorator."""
        return next((node for node in self.body if line <= (node.end_lineno or 0)), None)

    def reached_from(self, node: ast.stmt) -> set[str]:
        """The variables that the statement may change, also through functions and other names."""
        direct = statements.may_change(node)
        names, waiting = set(direct), list(direct)
        while waiting:
            for binder in self.binders.get(waiting.pop(), []):
                new = {name for name, _ in self.uses[binder]} - names
                names |= new
                waiting += new
        variables = {name for name in names if any(
            not isinstance(binder, (*DEFINITIONS, *IMPORTS))
            for binder in self.binders.get(name, []))}
        if isinstance(node, (*DEFINITIONS, ast.Assign, ast.AnnAssign)) and all(
                isinstance(target, ast.Name) for target in getattr(node, "targets", [])):
            return variables
        # Such a statement is there for its effect, as np.random.seed(1) or helper.RATE = 2 is.
        return variables | direct


class Slice:
    def __init__(self, files: dict[str, File], others: set[Place]) -> None:
        """`others` are the places of all definitions, which change nothing by being made."""
        self.files, self.others = files, others
        self.taken: dict[File, set[ast.stmt]] = defaultdict(set)
        self.imports: set[str] = set()
        self.needed: set[tuple[File, str, Optional[str]]] = set()

    def file(self, path: str) -> File:
        if path not in self.files:
            self.files[path] = File(path)
        return self.files[path]

    def take(self, file: File, node: Optional[ast.stmt]) -> None:
        if node is None or node in self.taken[file]:
            return
        self.taken[file].add(node)
        for inner in ast.walk(node):
            if isinstance(inner, IMPORTS):
                for alias in inner.names:
                    self.follow(file, inner, alias, None)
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
        defining = {file.at(place.line) for place in self.others if place.file == file.path}
        for node, changed in file.changes.items():
            if name in changed and node not in defining:
                self.take(file, node)

    def follow(self, file: File, node: Union[ast.Import, ast.ImportFrom], alias: ast.alias,
               attribute: Optional[str]) -> None:
        """Into the module, if it is the user's. `attribute` is what is used of the import."""
        if isinstance(node, ast.Import):
            is_leaf = alias.asname is not None or "." not in alias.name
            return self.enter(find_module(alias.name), attribute if is_leaf else None)
        folder = os.path.normpath(os.path.join(file.path, *[".."] * node.level))
        within = [folder] if node.level else None
        package = f"{node.module}." if node.module else ""
        if alias.name != "*":
            self.enter(find_module(package + alias.name, within), attribute)
        self.enter(find_module(node.module or "__init__", within),
                   attribute if alias.name == "*" else alias.name)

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
