"""Declaring a stage that is not ours, without importing it: `file.py:name` or `package.Class`."""

import ast
import importlib.util
import re
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError, choose, suggest
from mitransfer.methods.declarations import Parameter, Stage
from mitransfer.methods.networks import EXTRA, require


def is_user_stage(name: str) -> bool:
    """Whether a recipe's item names a user's code. None of our stages has a dot in its name."""
    return "." in name


def declare(name: str, given: dict[str, Any], last: bool, home: Path) -> Stage:
    """Takes `takes` and `online` out of `given`; the rest are the code's own parameters."""
    file, _, attribute = name.rpartition(":")
    path = _find_file(file, attribute, home) if file else None
    packages = _imported_packages(path) if path else {name.partition(".")[0]}
    require([package for package in EXTRA if package in packages], name)
    if not file:
        _check_package(name)
    takes = choose(given.pop("takes", "any"), ("any", "signal"), "a value of `takes`")
    return Stage(
        name,
        f"mitransfer.stages.user.stage:{'classify' if last else 'transform'}",
        "the user's own",
        kind="classifier" if last else "transform",
        takes=takes,
        gives="unknown",
        # Whether it is handed calibration labels is settled in `Method.build`, which imports it.
        online=Parameter("flag", False).checked("online", given.pop("online", False)),
        traits=["network"] if packages & {*EXTRA, "braindecode"} else [],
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
    """Those that the file imports whatever happens: not in a function, nor in a `try`."""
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
