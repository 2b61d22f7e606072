"""A recipe: stages in order with their parameters, and what follows from them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError, choose, listing, suggest
from mitransfer.methods.declarations import Parameter, Stage, Trait, stages
from mitransfer.methods.user_stage import declare, is_user_stage


@dataclass(frozen=True)
class Use:
    """A stage at one place in a recipe, with the values of all its parameters."""

    stage: Stage
    params: Mapping[str, Any]

    @property
    def search(self) -> str | None:
        """What is left to search. No hyperparameter is, if all of them are given."""
        fixed = self.stage.search == "settings" and None not in self.params.values()
        return None if fixed else self.stage.search

    @property
    def arguments(self) -> dict[str, Any]:
        """For the stage's function. A user's parameters may be of any shape, so they go as JSON."""
        stage = self.stage
        if not is_user_stage(stage.name):
            return dict(self.params)
        return {
            "name": stage.name,
            "file": str(stage.file) if stage.file else None,
            "settings": json.dumps(self.params, sort_keys=True),
            "signal": stage.takes == "signal",
        }

    def __str__(self) -> str:
        defaults = {name: parameter.default for name, parameter in self.stage.params.items()}
        changed = [
            f"{key}={value}" for key, value in self.params.items() if value != defaults.get(key)
        ]
        return f"{self.stage.name}({', '.join(changed)})" if changed else self.stage.name


@dataclass(frozen=True)
class Recipe:
    """A method as data: it can be checked, compared and printed without importing a stage."""

    uses: tuple[Use, ...]

    @classmethod
    def parse(cls, items: Sequence[Any], home: Path = Path()) -> "Recipe":
        """From items `stage` or `{stage: {parameter: value}}`. Users' own files are in `home`."""
        uses = (_parse_use(item, place == len(items), home) for place, item in enumerate(items, 1))
        recipe = cls(tuple(uses))
        recipe._check_order()
        return recipe

    def __str__(self) -> str:
        return " > ".join(map(str, self.uses))

    def has(self, trait: Trait) -> bool:
        """Whether some stage has the trait."""
        return any(trait in use.stage.traits for use in self.uses)

    def locate(self, key: str) -> tuple[int, str, Parameter]:
        """The stage that `parameter` or `stage.parameter` belongs to."""
        places: dict[str, list[tuple[int, str, Parameter]]] = {}
        for index, use in enumerate(self.uses):
            for name, parameter in use.stage.params.items():
                for spelling in (name, f"{use.stage.name}.{name}"):
                    places.setdefault(spelling, []).append((index, name, parameter))
        # A user's stage declares no parameters, so the last one takes whatever no other claims.
        by_user = [index for index, use in enumerate(self.uses) if is_user_stage(use.stage.name)]
        if by_user and "." not in key:
            last = by_user[-1]
            if key not in places or key in self.uses[last].params:
                return last, key, Parameter("any", None)
        if key not in places:
            plain = [name for name in places if "." not in name or "." in key]
            hint = suggest(key, plain) if plain else "It has none."
            raise InputError(f"`{key}` is not a parameter of this method. {hint}")
        if len(places[key]) > 1:
            full = {f"{self.uses[index].stage.name}.{name}" for index, name, _ in places[key]}
            remedy = f"Write one of: {listing(sorted(full))}" if len(full) > 1 else "Set it there"
            raise InputError(f"several stages of the recipe have `{key}`. {remedy}.")
        return places[key][0]

    def with_params(self, params: Mapping[str, Any]) -> "Recipe":
        """The recipe with these values, checked. A key is `parameter` or `stage.parameter`."""
        uses = list(self.uses)
        for key, value in params.items():
            index, name, parameter = self.locate(key)
            changed = {**uses[index].params, name: parameter.checked(key, value)}
            uses[index] = replace(uses[index], params=changed)
        return Recipe(tuple(uses))

    @property
    def steps(self) -> list[dict[str, Any]]:
        """Plain data from which a job builds the method."""
        return [
            {
                "function": use.stage.function,
                "kind": use.stage.kind,
                "params": use.arguments,
                "picks_sources": use.search == "sources",
            }
            for use in self.uses
        ]

    @property
    def items(self) -> list[dict[str, Any]]:
        """What `parse` reads, with every parameter spelt out."""
        items = []
        for use in self.uses:
            params = dict(use.params)
            if is_user_stage(use.stage.name):
                params |= {"takes": use.stage.takes, "online": use.stage.online}
            items.append({use.stage.name: params})
        return items

    @property
    def resolved(self) -> dict[str, Any]:
        """The plain data that `Method.build` takes."""
        tuned = any(use.stage.tuned for use in self.uses)
        return {"steps": self.steps, "search": self.search, "labels": self.labels, "tuned": tuned}

    @property
    def search(self) -> str | None:
        """What is left to search: `sources`, or only hyperparameters (`settings`), or None."""
        return _strongest([use.search for use in self.uses], ("sources", "settings"))

    @property
    def labels(self) -> str | None:
        """Whether training `needs` calibration labels or only `uses` them; else None."""
        return _strongest([use.stage.labels for use in self.uses], ("needs", "uses"))

    @property
    def aligns(self) -> bool:
        """Whether some stage recentres each session, so that the signal's unit does not matter."""
        return self.has("aligns")

    @property
    def requirements(self) -> list[str]:
        """What it needs besides covariances, of `calibration`, `rest` and `signal`."""
        needs = {
            "calibration": self.labels == "needs" or self.search == "sources",
            "rest": self.needs_rest,
            "signal": self.needs_signal,
        }
        return [name for name, needed in needs.items() if needed]

    @property
    def needs_rest(self) -> bool:
        """Whether a stage aligns on the rest window."""
        return any(use.params.get("period") == "rest" for use in self.uses)

    @property
    def needs_signal(self) -> bool:
        """Whether a stage needs the signal, and not only its covariances."""
        return self.has("reads_signal") or any(use.stage.takes == "signal" for use in self.uses)

    @property
    def offline_stages(self) -> list[str]:
        """The stages that keep it from running online."""
        return [use.stage.name for use in self.uses if not use.stage.online]

    def _check_order(self) -> None:
        form, searching, may_be_aligned, banded = "covariances", None, False, False
        for place, use in enumerate(self.uses, start=1):
            stage = use.stage
            if stage.takes == "features" and form in ("covariances", "bands"):
                extractors = [
                    other.name
                    for other in stages().values()
                    if other.gives == "features" and (other.takes == "bands") == (form == "bands")
                ]
                raise InputError(
                    f"`{stage.name}` works on features. Put one of these before it: "
                    f"{listing(extractors)}."
                )
            if stage.takes == "bands" and form == "covariances":
                raise InputError(f"`{stage.name}` works on bands. Put `filter_bank` before it.")
            if "needs_recentring" in stage.traits and not may_be_aligned:
                raise InputError(
                    f"`{stage.name}` works on recentred trials. Put `align` before it."
                )
            if "reads_signal" in stage.traits and banded:
                raise InputError(
                    f"`{stage.name}` reads the signal, which `filter_bank` does not keep. Leave "
                    "one of them out."
                )
            if stage.takes not in ("any", form) and form in ("features", "bands"):
                raise InputError(
                    f"`{stage.name}` works on {stage.takes}, but an earlier stage has turned the "
                    f"trials into {form}. Move it before that stage."
                )
            if stage.kind == "classifier" and place < len(self.uses):
                raise InputError(f"`{stage.name}` is a classifier, so it must come last.")
            if stage.labels == "needs" and searching:
                raise InputError(
                    f"`{searching}` scores its candidates without calibration labels, which "
                    f"`{stage.name}` needs. Leave one of them out."
                )
            form = stage.gives or form
            banded |= form == "bands"
            may_be_aligned |= "aligns" in stage.traits or is_user_stage(stage.name)
            if use.search:
                searching = stage.name
        if not self.uses or self.uses[-1].stage.kind != "classifier":
            classifiers = [other.name for other in stages().values() if other.kind == "classifier"]
            raise InputError(f"a recipe must end with a classifier: {listing(classifiers)}.")


def _strongest(values: list[str | None], order: tuple[str, ...]) -> str | None:
    return next((value for value in order if value in values), None)


def _parse_use(item: Any, last: bool, home: Path) -> Use:
    with_params = isinstance(item, dict) and len(item) == 1
    name, given = next(iter(item.items())) if with_params else (item, {})
    if not isinstance(name, str) or not isinstance(given, dict):
        raise InputError(
            f"write a stage as `name` or `{{name: {{parameter: value}}}}`, not {item}."
        )
    if is_user_stage(name):
        params = {str(key): value for key, value in given.items()}
        return Use(declare(name, params, last, home), params)
    stage = stages()[choose(name, stages(), "a stage")]
    use = Use(stage, {key: parameter.default for key, parameter in stage.params.items()})
    return Recipe((use,)).with_params({str(key): value for key, value in given.items()}).uses[0]
