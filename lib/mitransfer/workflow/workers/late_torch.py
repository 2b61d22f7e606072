"""Keeping PyTorch and pyplot out of the workers that train no network and draw no figure.

pyRiemann imports PyTorch wherever it is installed, which costs every worker seconds and hundreds of
megabytes, but uses it only when it is given a tensor. It imports pyplot for its permutation tests.
"""

import importlib
import importlib.machinery
import importlib.util
import sys
from types import ModuleType
from typing import Any

_IMPORTS_TORCH = "pyriemann.geometry._backend"
_IMPORTS_PYPLOT = "pyriemann.stats"


class _TorchOnFirstUse:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module("torch"), name)


class _Loader(importlib.machinery.SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        # This is Python's way to make an import fail, which pyRiemann is ready for.
        modules: dict[str, Any] = sys.modules
        modules["torch"] = None
        try:
            super().exec_module(module)
        finally:
            del modules["torch"]
        vars(module)["torch"] = _TorchOnFirstUse()


class _Finder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        if name != _IMPORTS_PYPLOT and (name != _IMPORTS_TORCH or "torch" in sys.modules):
            return None
        spec = importlib.machinery.PathFinder.find_spec(name, path)
        if spec and spec.loader and name == _IMPORTS_PYPLOT:
            spec.loader = importlib.util.LazyLoader(spec.loader)
        elif spec and spec.origin and spec.origin.endswith(".py"):
            spec.loader = _Loader(name, spec.origin)
        return spec


def put_off_torch() -> None:
    """From now on, importing pyRiemann leaves PyTorch and pyplot until they are used."""
    sys.meta_path.insert(0, _Finder())
