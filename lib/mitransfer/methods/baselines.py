"""The recipe that a method is to be compared with, and what sets the two apart."""

from dataclasses import dataclass, replace
from typing import Any

from mitransfer.methods.declarations import Trait
from mitransfer.methods.recipes import Recipe, Use


@dataclass(frozen=True)
class Contrast:
    """How a method differs from its baseline, with each stage written as in a recipe."""

    added: list[str]
    removed: list[str]
    transfer_alone: bool


def with_shared_settings(baseline: Recipe, method: Recipe, published: Recipe | None) -> Recipe:
    """`baseline` with the method's hyperparameters in the stages that both have.

    `published` is the method as the catalogue has it, if it does. Then only what the study changed
    is carried over, since the rest is the difference that its paper compares.
    """
    settings: dict[str, dict[str, Any]] = {}
    for index, use in enumerate(method.uses):
        of_stage = settings.setdefault(_family(use), {})
        for key, value in use.params.items():
            if published is None or value != published.uses[index].params.get(key):
                of_stage[key] = value
    # If that makes the two equal, the hyperparameters are what is compared. The baseline then keeps
    # its own in the transfer stages, and failing that in all.
    for spared in (set(), {"transfer"}):
        uses = (
            use if spared & {*use.stage.traits} else _with(use, settings) for use in baseline.uses
        )
        matched = Recipe(tuple(uses))
        if matched.steps != method.steps:
            return matched
    return baseline


def _family(use: Use) -> str:
    return use.stage.variant_of or use.stage.name


def _with(use: Use, settings: dict[str, dict[str, Any]]) -> Use:
    given = settings.get(_family(use), {})
    return replace(use, params={key: given.get(key, value) for key, value in use.params.items()})


def changed_settings(recipe: Recipe, original: Recipe) -> dict[str, Any]:
    """The keys that a study writes beside a method's name to turn `original` into `recipe`."""
    names = [key for use in recipe.uses for key in use.params]
    return {
        key if names.count(key) == 1 else f"{use.stage.name}.{key}": value
        for use, before in zip(recipe.uses, original.uses, strict=True)
        for key, value in use.params.items()
        if value != before.params[key]
    }


def contrast(method: Recipe, baseline: Recipe) -> Contrast:
    """The two differ in transfer alone if the method adds transfer stages, and nothing else."""
    added, removed = _lacking(method, baseline), _lacking(baseline, method)
    transfer: set[Trait] = {"transfer"}
    adds_transfer = bool(added) and not removed
    if removed and all("drops_sources" in use.stage.traits for use in removed.values()):
        # Both learn from the calibration trials, so what the method adds is the sources.
        transfer |= {"drops_sources", "adds_calibration"}
        adds_transfer = True
    same_rest = _without(method, transfer) == _without(baseline, transfer)
    return Contrast(list(added), list(removed), adds_transfer and same_rest)


def _lacking(recipe: Recipe, other: Recipe) -> dict[str, Use]:
    """The stages of `recipe` that `other` does not have with the same values, by their text."""
    return {str(use): use for use in recipe.uses if use not in other.uses}


def _without(recipe: Recipe, traits: set[Trait]) -> list[Use]:
    kept: list[Use] = []
    for use in recipe.uses:
        repeated = "idempotent" in use.stage.traits and kept[-1:] == [use]
        if traits.isdisjoint(use.stage.traits) and not repeated:
            kept.append(use)
    return kept
