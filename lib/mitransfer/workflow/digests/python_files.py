"""What a Python file does, imports and names, read without running it."""

import ast
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from mitransfer.workflow.layout import digest

_WRITING = {
    *("write_text", "write_bytes", "touch", "dump", "tofile", "to_csv", "to_json", "to_pickle"),
    *("save", "savez", "savez_compressed", "savetxt", "savemat", "FileHandler", "basicConfig"),
}


class Source(NamedTuple):
    """What a Python file does, and the names that it imports."""

    digest: str  # blind to comments, docstrings and layout
    imports: Sequence[str]  # a relative one starts with its dots


class Mentions(NamedTuple):
    """The signs that a Python file reads or writes other files."""

    texts: frozenset[str]  # its string literals, without those that name what it writes
    writes: bool
    extends_path: bool  # it touches sys.path


@cache
def read_source(content: bytes) -> Source:
    """Raises what `ast.parse` raises."""
    tree = ast.parse(content)
    imports: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            prefix = f"{module}." if node.module else module
            imports.update([module, *(prefix + alias.name for alias in node.names)])
        elif isinstance(node, ast.Call):
            imports.update(_imported_by(node))
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            # An attribute may have a docstring too, as each key of the study's schema does.
            node.body = [line for line in node.body if not _is_docstring(line)]
    return Source(digest(ast.dump(tree)), sorted(imports))


@cache
def read_mentions(content: bytes) -> Mentions:
    """A file that a stage writes, such as a log, must not count among its inputs."""
    nodes = list(ast.walk(ast.parse(content)))
    writing = [node for node in nodes if isinstance(node, ast.Call) and _writes(node)]
    places = [place for call in writing for place in _places(call)]
    names = {n.id for place in places for n in ast.walk(place) if isinstance(n, ast.Name)}
    for node in nodes:
        if isinstance(node, ast.Assign) and names & set(map(ast.unparse, node.targets)):
            places.append(node.value)
    written = {text for place in places for text in _texts(list(ast.walk(place)))}
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    extends_path = any(node.attr == "path" and _name(node.value) == "sys" for node in attributes)
    return Mentions(frozenset(_texts(nodes)) - written, bool(writing), extends_path)


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and bool(_texts([statement.value]))


def _imported_by(call: ast.Call) -> list[str]:
    """A name that is put together at run time stands for all modules of its package."""
    arguments = [*call.args, *(keyword.value for keyword in call.keywords)]
    if _name(call.func) not in ("import_module", "__import__", "resolve_name") or not arguments:
        return []
    first, *others = arguments
    if isinstance(first, ast.JoinedStr | ast.BinOp):
        start = _texts(list(ast.walk(first)))[:1]
        names = [text.rpartition(".")[0] + ".*" for text in start if "." in text]
    else:
        names = [text.partition(":")[0] for text in _texts([first])]
    packages = _texts(list(others[:1]))
    return names + [
        package + name
        for name in names
        for package in packages
        if name.startswith(".") and not name.startswith("..")
    ]


def _writes(call: ast.Call) -> bool:
    if _name(call.func) != "open":
        return _name(call.func) in _WRITING
    modes = _texts([*call.args, *(keyword.value for keyword in call.keywords)])
    return any(mode.strip("bt+") in ("w", "a", "x") for mode in modes)


def _places(call: ast.Call) -> list[ast.expr]:
    """The parts of a writing call that say where it writes."""
    if _name(call.func) in ("write_text", "write_bytes", "touch"):
        return [call.func]
    if _name(call.func) == "open":
        return [call.func, *call.args[:1]]
    path = call.args[1:2] if _name(call.func) == "dump" else call.args[:1]
    return [*path, *(keyword.value for keyword in call.keywords if keyword.arg == "filename")]


def _name(node: ast.AST) -> str:
    return getattr(node, "attr", None) or getattr(node, "id", "")


def _texts(nodes: list[ast.AST]) -> list[str]:
    return [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
