"""A method as the report knows it, from `workflow.jobs.descriptions`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any, Self

from mitransfer.report.data.wording import in_words


@dataclass(frozen=True)
class Baseline:
    """What a method is compared with, which has the same settings in the stages they share."""

    to_run: str  # as a study writes it
    method: list[str] | None  # its name and parameters, if the experiment has it
    needs_labels: bool
    added: list[str]
    removed: list[str]
    transfer_alone: bool

    @property
    def difference(self) -> str:
        """Completes "The method ..."."""
        added, removed = in_words(self.added), in_words(self.removed)
        if self.removed and self.transfer_alone:
            return f"also learns from the sources, with {added}" if added else "uses the sources"
        if added and removed:
            return f"has {added} in place of {removed}"
        if added or removed:
            return f"adds {added}" if added else f"lacks {removed}"
        return "has the same stages in another order or number"


@dataclass(frozen=True)
class Series:
    """One method with one set of parameters."""

    name: str
    params: str
    paper: str | None
    reconstruction: bool
    stages: list[tuple[str, list[str]]]  # each as a recipe writes it, with its traits
    written: str | None  # a user's recipe, before `params`
    searches: bool
    tuned: bool
    learns: bool  # may train on the calibration labels
    baseline: Baseline | None

    @classmethod
    def described_by(cls, method: Mapping[str, Any]) -> Self:
        """From the plain data that the plan gives of a method."""
        baseline = Baseline(**method["baseline"]) if method["baseline"] else None
        return cls(**{**method, "baseline": baseline})

    @property
    def recipe(self) -> str:
        """As in "align > csp(pairs=2) > lda"."""
        return " > ".join(stage for stage, _ in self.stages)

    def before(self, trait: str) -> list[str]:
        """The stages that precede the first one with this trait."""
        return [stage for stage, _ in takewhile(lambda each: trait not in each[1], self.stages)]

    @property
    def reads_calibration(self) -> bool:
        """Whether calibration labels may reach it, to train on or to choose by."""
        return self.learns or self.searches

    @cached_property
    def values(self) -> dict[str, Any]:
        """What the study set, by parameter."""
        return json.loads(self.params)

    @cached_property
    def title(self) -> str:
        """What tables call it, as in "RA-TS (k=20)"."""
        return self.title_without()

    def title_without(self, *hidden: str) -> str:
        """The title without these parameters."""
        name = f"{self.name} (reconstruction)" if self.reconstruction else self.name
        shown = [f"{key}={short(value)}" for key, value in self.values.items() if key not in hidden]
        return f"{name} ({', '.join(shown)})" if shown else name


def short(value: Any) -> str:
    """A parameter's value without commas, which separate the parameters."""
    return "+".join(map(str, value)) if isinstance(value, list) else str(value)
