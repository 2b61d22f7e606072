"""Importing the code that a recipe names, once or afresh."""

import importlib.util
import inspect
import pkgutil
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError


@cache
def load_code(name: str, file: str | None) -> Any:
    """What `name` stands for: an attribute of `file`, or without one a `package.Class`."""
    if file is None:
        try:
            return pkgutil.resolve_name(name)
        except (ImportError, AttributeError) as error:
            raise InputError(f"{name} cannot be imported ({error}). Check its spelling.") from None
    return getattr(_module(Path(file).absolute()), name.rpartition(":")[2])


@cache
def _module(path: Path) -> Any:
    # Last in the path, so that its neighbours can be imported but shadow no library.
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    spec = importlib.util.spec_from_file_location(f"_user_{path.stem}_{len(sys.modules)}", path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = module
    spec.loader.exec_module(module)
    return module


def takes_a_task(code: Any) -> bool:
    """Whether it is a function whose first argument is `task`. All else is an estimator."""
    return inspect.isfunction(code) and list(inspect.signature(code).parameters)[:1] == ["task"]


@lru_cache(8)
def for_one_draw(function: Any, draw: tuple[str, bytes, bytes]) -> Any:
    """The function from a fresh copy of its module.

    A model that it kept in a global would carry one draw's labels to a draw that scores them.
    """
    module: Any = sys.modules.get(function.__module__)
    spec = getattr(module, "__spec__", None)
    if not (spec and spec.loader) or vars(module).get(function.__name__) is not function:
        return function
    fresh = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(fresh)
    return getattr(fresh, function.__name__)


def loaded_again(name: str, file: str | None) -> Any:
    """The code from a new run of its module, which builds anew whatever that module holds."""
    if file:
        return getattr(_module.__wrapped__(Path(file).absolute()), name.rpartition(":")[2])
    parent, _, attribute = name.rpartition(".")
    spec = getattr(pkgutil.resolve_name(parent), "__spec__", None)
    if not (spec and spec.loader):
        return load_code(name, file)
    fresh = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(fresh)
    return getattr(fresh, attribute)
