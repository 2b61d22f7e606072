"""The named arrays of a file, with nested ones named as `outer.inner`."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing, suggest
from mitransfer.io.errors import KeyedError
from mitransfer.io.formats.matlab import MATLAB
from mitransfer.io.formats.numpy_files import NEVER_UNPICKLED, PICKLED
from mitransfer.io.registry import ArrayFormat, format_of


class Variables:
    """The arrays of a file and of its header. An unnamed one is `data`, in a header `labels`."""

    def __init__(self, path: Path, header: Path | None = None) -> None:
        self.values: dict[str, Any] = {}
        own = self._load(path, "data")
        if header:
            self._load(header, "labels")
        self.first_index, self.one_array = own.first_index, own.one_array
        self._keys = {key.casefold(): key for key in reversed(self.values)}

    def _load(self, path: Path, unnamed: str) -> ArrayFormat:
        # A header whose ending is that of no array format is tried as a MATLAB file.
        found = format_of(path)
        found = found if isinstance(found, ArrayFormat) else MATLAB
        self._flatten(unnamed if found.one_array else "", found.load(path))
        return found

    def _flatten(self, name: str, value: Any) -> None:
        if isinstance(value, dict):
            for key, inner in value.items():
                if not key.startswith(("__", "#")):
                    self._flatten(f"{name}.{key}" if name else key, inner)
            return
        self.values[name] = value
        if isinstance(value, list) and value and not any(np.isscalar(item) for item in value):
            for index, item in enumerate(value):
                self._flatten(f"{name}.{index}", item)

    def named(self, name: str) -> Any:
        """The variable of this name, in whatever letter case. A pickled one is refused."""
        key = name if name in self.values else self._keys.get(name.casefold())
        if key is None:
            raise InputError(f"has no variable '{name}'. {suggest(name, self.values)}")
        if self.values[key] is PICKLED:
            raise InputError(f"holds '{name}' as {NEVER_UNPICKLED}")
        return self.values[key]

    def field(self, struct: str, *names: str) -> Any:
        """The first of these fields that is there and not empty. `struct` is "" or ends in "."."""
        for name in names:
            key = self._keys.get(f"{struct}{name}".casefold())
            if key and not is_empty(self.values[key]) and self.values[key] is not PICKLED:
                return self.values[key]
        return None

    def structs_with(self, first: str, *others: str) -> list[str]:
        """The structs that have all these fields, empty or not, as `field` takes them."""
        found = [key[: -len(first)] for key in self.values if _ends_in(key, first)]
        return [s for s in found if all(f"{s}{name}".casefold() in self._keys for name in others)]

    def key(
        self,
        role: str,
        given: dict[str, str],
        usual: tuple[str, ...],
        beside: str = "",
        fits: Callable[[Any], bool] = lambda _: True,
    ) -> str | None:
        """The name that the study gives for `role`, else a usual one, or None.

        Of several with one name, the outermost counts, then that in the struct `beside`.
        """
        if role in given:
            return given[role]
        for name in usual:
            found = [
                key
                for key, value in self.values.items()
                if _ends_in(key, name) and not is_empty(value) and (value is PICKLED or fits(value))
            ]
            top = (
                [key for key in found if key.casefold() == name]
                or [key for key in found if key.casefold() == beside.casefold() + name]
                or found
            )
            for other in top[1:]:
                if not _same(self.values[top[0]], self.values[other]):
                    raise KeyedError(
                        f"has both '{top[0]}' and '{other}'. Name one in "
                        f"`variables: {{{role}: ...}}`. It holds: {self}.",
                        "variables",
                    )
            if top:
                return top[0]
        return None

    def find(
        self, role: str, given: dict[str, str], usual: tuple[str, ...], beside: str = ""
    ) -> Any:
        """The value of `key`, or None."""
        key = self.key(role, given, usual, beside)
        return None if key is None else self.named(key)

    def outline(self) -> dict[str, Any]:
        """The variables, the largest first, without the single items of cells."""
        kept = {k: v for k, v in self.values.items() if not re.search(r"\.\d+$|\.\d\d+\.", k)}
        return dict(sorted(kept.items(), key=lambda item: -_size(item[1])))

    def __str__(self) -> str:
        return listing((f"{key} {_shape(value)}" for key, value in self.outline().items()), 25)


def struct_of(key: str) -> str:
    """The prefix of a field's struct: `EEG.` for `EEG.data`, and nothing at the top level."""
    return key[: key.rfind(".") + 1]


def is_empty(value: Any) -> bool:
    """Whether a variable is missing or has no items."""
    return value is None or _size(value) == 0


def is_numeric(value: Any, *dimensions: int) -> bool:
    """Whether `value` is an array of real numbers with one of these numbers of `dimensions`."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.ndim in dimensions


def is_signal(value: Any) -> bool:
    """Whether it is a matrix, a stack of matrices or a cell of them."""
    if isinstance(value, list):
        return bool(value) and all(is_numeric(item, 1, 2) and item.size > 1 for item in value)
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiuc" and value.ndim >= 2


def items(value: Any) -> list[Any]:
    """A cell, a vector or a lone value as a list. A cell of one is read as a lone value."""
    if value is None:
        return []
    return value if isinstance(value, list) else list(np.ravel(value))


def numbers(value: Any) -> Array:
    """`value` as an array of floats. Ragged cells and anything but real numbers are refused."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise KeyedError(
            "has arrays of different sizes in one cell. Check `variables`.", "variables"
        ) from None
    if array.dtype.kind not in "fiu":
        raise KeyedError(
            f"holds {array.dtype} where real numbers belong. Check `variables`.", "variables"
        )
    return array.astype(float, copy=False)


def _ends_in(key: str, name: str) -> bool:
    return f".{key.casefold()}".endswith(f".{name}")


def _same(first: Any, second: Any) -> bool:
    try:
        return bool(np.array_equal(first, second))
    except ValueError:
        return False


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, list) else getattr(value, "size", 1)


def _shape(value: Any) -> str:
    if value is PICKLED:
        return "(pickled)"
    if value is None:
        return "(a MATLAB string, which cannot be read: save it with `cellstr`)"
    if isinstance(value, list):
        first = f", the first {value[0].shape}" if is_signal(value) else ""
        return f"(cell of {len(value)}{first})"
    return str(value.shape) if np.ndim(value) else f"= {str(value)[:20]}"
