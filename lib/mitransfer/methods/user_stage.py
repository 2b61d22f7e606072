"""Declaring a user's stage, `file.py:name` or `package.Class`, without importing it."""

import ast
import importlib.util
import re
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError, choose, suggest
from mitransfer.methods.declarations import (
    DEEP_PACKAGES,
    USER_MODULE,
    Parameter,
    Stage,
    require_deep,
)


def is_user_stage(name: str) -> bool:
    """Whether a recipe's item names a user's code. None of our stages has a dot in its name."""
    return "." in name


def declare(name: str, given: dict[str, Any], last: bool, home: Path) -> Stage:
    """The declaration. `takes` and `online` are removed from `given`, the stage's parameters."""
    file, _, attribute = name.rpartition(":")
    path = _find_file(file, attribute, home) if file else None
    packages = _imported_packages(path) if path else {name.partition(".")[0]}
    require_deep(name, [package for package in DEEP_PACKAGES if package in packages])
    if not file:
        _check_package(name)
    takes = choose(given.pop("takes", "any"), ("any", "signal"), "a value of `takes`")
    return Stage(
        name,
        f"{USER_MODULE}:{'classify' if last else 'transform'}",
        "Run the user's own code.",
        kind="classifier" if last else "transform",
        takes=takes,
        gives="unknown",
        # Whether it is handed calibration labels is settled in `Method.build`, which imports it.
        online=Parameter("flag", False).checked("online", given.pop("online", False)),
        traits=["network"] if packages & {*DEEP_PACKAGES, "braindecode"} else [],
        file=path,
    )


def _find_file(file: str, attribute: str, home: Path) -> Path:
    path = next((path for path in (home / file, Path(file)) if path.is_file()), None)
    if path is None or path.suffix != ".py":
        nearby = suggest(file, (path.name for path in home.glob("*.py")))
        raise InputError(f"there is no Python file '{file}' in {home.absolute()}. {nearby}")
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}. Correct it.") from None
    defined = [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.append(node.id)
    defined += [node.asname or node.name for node in nodes if isinstance(node, ast.alias)]
    if attribute not in defined and "*" not in defined:
        raise InputError(f"{path} does not define '{attribute}'. {suggest(attribute, defined)}")
    return path


def _imported_packages(path: Path) -> set[str]:
    """The packages that the file always imports, outside any function or `try`."""
    names = []
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}


def _check_package(name: str) -> None:
    if name.endswith(".py") or not re.fullmatch(r"\w+(\.\w+)+", name):
        raise InputError(f"write your own code as `file.py:name` or `package.Class`, not '{name}'.")
    package = name.partition(".")[0]
    if not importlib.util.find_spec(package):
        raise InputError(
            f"the package '{package}' is not installed. Install it, or for a file beside the "
            "study write `file.py:name`."
        )
