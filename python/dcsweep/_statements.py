"""What the top-level statements of a Python file bind and use."""

import ast
from typing import Any, Iterator, Optional

# A global name, and the attribute that is taken of it, if any.
Use = tuple[str, Optional[str]]

FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda
DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
IMPORTS = ast.Import, ast.ImportFrom


def spell(node: Any) -> str:
    """The same for any comments, docstrings and layout, and in any version of Python."""
    if isinstance(node, list):
        return "[" + ",".join(spell(item) for item in node if not is_docstring(item)) + "]"
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = (f"{name}={spell(value)}" for name, value in ast.iter_fields(node)
              if value is not None and value != [])
    return f"{type(node).__name__}({','.join(fields)})"


def is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def is_main_guard(node: ast.stmt) -> bool:
    return (isinstance(node, ast.If) and not node.orelse
            and ast.unparse(node.test) == "__name__ == '__main__'")


def bound_name(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """The node and those within it, but for the insides of functions and classes."""
    yield node
    if not isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        for child in ast.iter_child_nodes(node):
            yield from in_scope(child)


def binds(node: ast.AST) -> set[str]:
    """The names that it binds in its own scope. Those of a comprehension count too."""
    names = set()
    for inner in in_scope(node):
        if isinstance(inner, ast.Name) and not isinstance(inner.ctx, ast.Load):
            names.add(inner.id)
        elif isinstance(inner, DEFINITIONS):
            names.add(inner.name)
        elif isinstance(inner, ast.alias):
            names.add(bound_name(inner))
    return names


def uses(node: ast.AST) -> set[Use]:
    """The names from outside that it reads or changes."""
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
        return {(node.value.id, node.attr)}
    if isinstance(node, ast.Name):
        return {(node.id, None)}
    if not isinstance(node, FUNCTIONS):
        return {use for child in ast.iter_child_nodes(node) for use in uses(child)}
    body: list[ast.AST] = list(node.body) if isinstance(node.body, list) else [node.body]
    own = {argument.arg for argument in ast.iter_child_nodes(node.args)
           if isinstance(argument, ast.arg)}
    for statement in body:
        own |= binds(statement) - comprehended(statement)
    own -= {name for inner in ast.walk(node) if isinstance(inner, ast.Global)
            for name in inner.names}
    outside = [child for child in ast.iter_child_nodes(node) if child not in body]
    return ({use for child in outside for use in uses(child)}
            | {use for statement in body for use in uses(statement) if use[0] not in own})


def comprehended(node: ast.AST) -> set[str]:
    return {name for inner in in_scope(node) if isinstance(inner, ast.comprehension)
            for name in binds(inner.target)}


def root_of(node: ast.AST) -> Optional[str]:
    """The name that `a.b(c)[d].e` begins with."""
    while isinstance(node, (ast.Attribute, ast.Subscript, ast.Call)):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None


def has_effects(node: ast.stmt, suspects: set[str]) -> bool:
    """Whether running the statement may change more than the names that it binds.

    An import, a definition and a plain assignment do not, unless they call one of `suspects`, draw
    random numbers or write into an array.
    """
    if isinstance(node, (*IMPORTS, ast.Pass)) or is_docstring(node):
        return False
    if isinstance(node, DEFINITIONS):
        body = node.body if isinstance(node, ast.ClassDef) else []
        return (any(root_of(decorator) in suspects for decorator in node.decorator_list)
                or any(has_effects(inner, suspects) for inner in body))
    if not isinstance(node, (ast.Assign, ast.AnnAssign)):
        return True
    for inner in in_scope(node):
        if isinstance(inner, (ast.Subscript, ast.Attribute)) and isinstance(inner.ctx, ast.Store):
            return True
        if isinstance(inner, ast.Call) and (
                root_of(inner) in suspects or "random" in ast.unparse(inner.func)
                or any(keyword.arg == "out" for keyword in inner.keywords)):
            return True
    return False


def module_named_in(node: ast.AST) -> Optional[str]:
    """The module of a call such as import_module("helper")."""
    if not (isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant)):
        return None
    imports = ast.unparse(node.func).endswith(("import_module", "__import__"))
    return str(node.args[0].value) if imports else None
