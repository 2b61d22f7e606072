"""What each stage takes, gives and can be told, as `stages.yaml` declares it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from mitransfer.errors import InputError, choose

_NUMBERS = {
    "positive": ("a number above 0", lambda value: value > 0),
    "weight": ("a number of 0 or more", lambda value: value >= 0),
    "part": ("a number above 0 and below 1", lambda value: 0 < value < 1),
    "fraction": ("a number from 0 to 1", lambda value: 0 <= value <= 1),
}


@dataclass(frozen=True)
class Parameter:
    """A stage's setting: its default, and which values it allows."""

    type: str
    default: Any
    optional: bool = False
    least: int = 1
    choices: tuple[str, ...] = ()

    def checked(self, name: str, value: Any) -> Any:
        """The value in its one spelling, or an error that says what is allowed."""
        if self.type == "any" or (value is None and self.optional):
            return value
        if self.type == "choice":
            return choose(value, self.choices, f"a value of `{name}`")
        is_number = type(value) in (int, float) and math.isfinite(value)
        if self.type == "flag":
            wanted, valid = "true or false", isinstance(value, bool)
        elif self.type == "names":
            wanted, valid = "a list of names", isinstance(value, list | tuple) and len(value) > 0
        elif self.type == "count":
            wanted = f"a whole number of {self.least} or more"
            valid = is_number and value == int(value) and value >= self.least
        else:
            wanted, allowed = _NUMBERS[self.type]
            valid = is_number and allowed(value)
        if not valid:
            if self.optional:
                wanted += " or null"
            raise InputError(f"`{name}` must be {wanted}, not {value!r}.")
        if self.type == "names":
            return [str(item) for item in value]
        return int(value) if self.type == "count" else value


@dataclass(frozen=True)
class Stage:
    """A stage's declaration. The head of `stages.yaml` explains the fields."""

    name: str
    function: str  # module:name
    summary: str
    kind: str = "transform"
    takes: str = "covariances"
    gives: str | None = None
    labels: str | None = None
    search: str | None = None
    tuned: bool = False
    online: bool = False
    traits: Sequence[str] = ()
    params: Mapping[str, Parameter] = field(default_factory=dict)
    file: Path | None = None  # of a user's own stage


def read_tables(stem: str) -> list[dict[str, Any]]:
    """The content of `stem.yaml`, and then of each `stem-*.yaml`."""
    folder, loader = Path(__file__).parent, getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    paths = [folder / f"{stem}.yaml", *sorted(folder.glob(f"{stem}-*.yaml"))]
    return [yaml.load(path.read_text(encoding="utf-8"), loader) for path in paths]


def merged(tables: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """One table from several. Of two entries with one name, the later stays."""
    return {name: entry for table in tables for name, entry in table.items()}


@cache
def stages() -> dict[str, Stage]:
    """Each of our stages by name. None is imported."""
    declared = {}
    for name, entry in merged(read_tables("stages")).items():
        params = {key: Parameter(**spec) for key, spec in entry.pop("params", {}).items()}
        function = f"mitransfer.stages.{entry.pop('module')}:{name}"
        declared[name] = Stage(name, function, params=params, **entry)
    return declared
