"""Importing the code that a recipe names, once or afresh."""

import importlib.util
import inspect
import pkgutil
import sys
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError

_modules: dict[Path, Any] = {}


@dataclass(frozen=True)
class UserFile:
    """A user's file, located when its method is built, so that a later `chdir` changes nothing."""

    written: str  # as the recipe has it
    path: Path  # absolute

    def __fspath__(self) -> str:
        return str(self.path)

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.written, str(self.path))


File = UserFile | str | None


def _reopened(written: str, path: str) -> UserFile | str:
    """A pickle may have moved with the file, so a process that has not run it looks anew."""
    return UserFile(written, Path(path)) if Path(path) in _modules else located(written)


def located(file: str) -> UserFile | str:
    """The file in the working directory, or still its name if it is not there yet."""
    return UserFile(file, Path(file).absolute()) if Path(file).is_file() else file


def load_code(name: str, file: File) -> Any:
    """What `name` stands for: an attribute of `file`, or without one a `package.Class`."""
    if file is None:
        try:
            return pkgutil.resolve_name(name)
        except (ImportError, AttributeError) as error:
            raise InputError(f"{name} cannot be imported ({error}). Check its spelling.") from None
    path = Path(file).absolute()
    if path not in _modules:
        _modules[path] = _run_file(path)
    return getattr(_modules[path], name.rpartition(":")[2])


def _run_file(path: Path) -> Any:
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
    module, name = sys.modules.get(function.__module__), function.__name__
    if not module or vars(module).get(name) is not function:
        return function
    return getattr(_run_again(module), name)


def loaded_again(name: str, file: File) -> Any:
    """The code from a new run of its module, which builds anew whatever that module holds."""
    if file:
        return getattr(_run_file(Path(file).absolute()), name.rpartition(":")[2])
    parent, _, attribute = name.rpartition(".")
    return getattr(_run_again(pkgutil.resolve_name(parent)), attribute)


def _run_again(module: Any) -> Any:
    """A fresh copy of the module, or the module itself if it has no loader."""
    spec = getattr(module, "__spec__", None)
    if not (spec and spec.loader):
        return module
    fresh = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(fresh)
    return fresh
