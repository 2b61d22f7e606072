"""The stages' parameters and traits, as `stages.yaml` declares them.

Code that needs to know something about a stage asks its declaration, and never its name.
"""

import importlib.util
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

import yaml

from mitransfer.errors import InputError, choose

Trait = Literal[
    "transfer",  # It does nothing but fit the sources to the target, or choose and weigh them.
    "aligns",  # It recentres each session, so that the unit of the signal does not matter.
    "aligns_feature_means",  # It moves the sources' features onto the target's mean.
    "adapts",  # It looks at the target's other trials, as every stage that is not online does.
    "by_subject",  # It matters which source trials are whose.
    "needs_recentring",  # A stage that aligns must come before it.
    "reads_signal",  # It takes features, and needs the signal as well.
    "cuts_trials",  # Its `length`, in seconds, must fit in a trial.
    "adds_calibration",  # It adds the calibration trials to the training trials.
    "drops_sources",  # It leaves only the calibration trials to train on.
    "selects_subjects",  # It searches for the best subset of the source subjects.
    "idempotent",  # Twice in a row, it does what it does once.
    "network",  # It needs the extra `deep`, and the machine is asked for `threads` and `device`.
    # These say what can be computed ahead of the targets, as precomputation.py explains.
    "per_session",
    "per_session_once_aligned",
    "tangent_first",
    "pools",
]
Figure = Literal["embedding", "topography", "covariance", "feature_alignment"]

# Every stage of a user's runs through this module.
USER_MODULE = "mitransfer.stages.user.stage"
DEEP_PACKAGES = ("torch", "skorch")

_NUMBERS = {
    "positive": ("a number above 0", lambda value: value > 0),
    "weight": ("a number of 0 or more", lambda value: value >= 0),
    "part": ("a number above 0 and below 1", lambda value: 0 < value < 1),
    "fraction": ("a number from 0 to 1", lambda value: 0 <= value <= 1),
}
_ALLOWED: dict[str, Collection[str]] = {
    "type": (*_NUMBERS, "count", "flag", "names", "choice"),
    "kind": ("transform", "around", "classifier"),
    "takes": ("covariances", "features", "signal", "bands", "any"),
    "gives": ("features", "bands"),
    "labels": ("uses", "needs"),
    "search": ("settings", "sources"),
    "traits": get_args(Trait),
    "drawn_in": get_args(Figure),
}


@dataclass(frozen=True)
class Parameter:
    """A stage's parameter, with its default and the values that it allows."""

    type: str
    default: Any
    optional: bool = False  # whether null is allowed
    least: int = 1  # of a count
    choices: tuple[str, ...] = ()
    description: str = ""

    @property
    def allowed(self) -> str:
        """The values that it takes in words, unless they are `choices`."""
        words = {
            "flag": "true or false",
            "names": "a list of names",
            "count": f"a whole number of {self.least} or more",
        }
        return (words.get(self.type) or _NUMBERS[self.type][0]) + " or null" * self.optional

    def checked(self, name: str, value: Any) -> Any:
        """The value in its one spelling, or an error that says what is allowed."""
        if self.type == "any" or (value is None and self.optional):
            return value
        if self.type == "choice":
            return choose(value, self.choices, f"a value of `{name}`")
        is_number = type(value) in (int, float) and math.isfinite(value)
        if self.type == "flag":
            valid = isinstance(value, bool)
        elif self.type == "names":
            valid = isinstance(value, list | tuple) and len(value) > 0
        elif self.type == "count":
            valid = is_number and value == int(value) and value >= self.least
        else:
            valid = is_number and _NUMBERS[self.type][1](value)
        if not valid:
            raise InputError(f"`{name}` must be {self.allowed}, not {value!r}.")
        if self.type == "names":
            return [str(item) for item in value]
        return int(value) if self.type == "count" else value


@dataclass(frozen=True)
class Stage:
    """What is known about a stage without importing it."""

    name: str
    function: str  # as module:name
    summary: str
    kind: str = "transform"  # A stage of the kind `around` calls the later stages itself.
    takes: str = "covariances"
    gives: str | None = None
    labels: str | None = None  # whether its training uses or needs calibration labels
    search: str | None = None  # Choosing `sources` needs target labels, and `settings` does not.
    tuned: bool = False  # It cross-validates its hyperparameters on its training trials.
    online: bool = False  # A trial's result can be made independent of later trials.
    traits: Sequence[Trait] = ()
    params: Mapping[str, Parameter] = field(default_factory=dict)
    file: Path | None = None  # of a user's own stage
    drawn_in: Sequence[Figure] = ()  # the figures that show what it does
    variant_of: str | None = None  # a stage whose parameters of the same name mean the same

    @property
    def module(self) -> str:
        """The dotted name of the module that has its function."""
        return self.function.partition(":")[0]

    @property
    def group(self) -> str:
        """Its subpackage of `mitransfer.stages`, such as `align`, `classify` or `user`."""
        return self.module.split(".")[2]

    def __getstate__(self) -> dict[str, Any]:
        is_ours = self.name in stages()
        return {"name": self.name, "function": self.function} if is_ours else vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may come from another version, so today's declarations and modules hold."""
        ours, attribute = stages().get(state["name"]), state["function"].partition(":")[2]
        module = ours.module if ours else USER_MODULE
        vars(self).update(vars(ours) if ours else state, function=f"{module}:{attribute}")


@cache
def stages() -> dict[str, Stage]:
    """Each of our stages by name, in the order of their groups."""
    return read_stages(Path(__file__).with_name("stages.yaml"))


def read_stages(path: Path) -> dict[str, Stage]:
    """The stages that a file declares. An unknown field, trait or other value is an error."""
    declared, entries = {}, read_yaml(path)
    allowed = {**_ALLOWED, "variant_of": entries}
    for name, entry in entries.items():
        params = entry.pop("params", {})
        try:
            for key, value in (item for part in (entry, *params.values()) for item in part.items()):
                for word in value if isinstance(value, list) else [value]:
                    if key in allowed and word not in allowed[key]:
                        raise TypeError(f"'{word}' is not allowed as `{key}`")
            function = f"mitransfer.stages.{entry.pop('module')}:{name}"
            params = {key: Parameter(**fields) for key, fields in params.items()}
            declared[name] = Stage(name, function, params=params, **entry)
        except (TypeError, KeyError) as error:
            raise ValueError(f"{path}: correct the fields of `{name}` ({error}).") from None
    return declared


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Refuses a repeated key, where PyYAML would keep the later entry without a word."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        check_unique((key.value for key, _ in node.value), node.start_mark.name)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    """The content of one of the package's YAML files."""
    with path.open("rb") as file:
        return yaml.load(file, _Loader)


def check_unique(names: Iterable[str], place: object) -> None:
    """Refuse a name that comes twice in any letter case, since users' spellings ignore case."""
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise ValueError(f"{place}: `{name}` is declared twice. Rename or remove one.")
        seen.add(name.casefold())


def require_deep(title: str, packages: Iterable[str]) -> None:
    """Refuse the method or stage `title` unless these packages of the extra are installed."""
    if missing := [name for name in packages if not importlib.util.find_spec(name)]:
        raise InputError(
            f"{title} needs the extra mitransfer[deep], and {' and '.join(missing)} cannot be "
            'found. In your clone of mitransfer, run: pip install ".[deep]"'
        )
