"""A recipe divided into what is done once for each subject, once for the cohort, and per target.

A stage's `traits` say what can be done ahead of the targets:

per_session   It treats each session alone. A subject's *contribution* is its sessions after the
              recipe's first such stages.
tangent_first It is `tangent`, and then the function `after_tangent` of its module.
pools         Its module's `total(sources, n_classes, **params)` gives arrays for a whole cohort.
              They are sums, from which the target's are taken away, unless the module has a
              `total_without(values, left_out, n_classes)`. The stage finds the rest in
              `task.still_pooled`, and never the total.
"""

from dataclasses import dataclass, replace
from typing import Any

from mitransfer.methods.declarations import stages
from mitransfer.methods.recipes import Recipe, Use


@dataclass(frozen=True)
class Precomputation:
    """The three parts of a recipe, in the order in which they run."""

    per_session: Recipe  # makes a contribution
    pooling: Recipe  # ends with the stage that has a total, or is empty
    method: dict[str, Any]  # as `Recipe.resolved`, for sources that are contributions


def divide(recipe: Recipe) -> Precomputation | None:
    """None if nothing can be done ahead. Contributions leave out the signal, for its size."""
    if recipe.needs_signal:
        return None
    uses, count = list(recipe.uses), 0
    while _is_per_session(uses, count):
        count += 1
    pooling_at = count
    if "tangent_first" in uses[count].stage.traits and _is_aligned(uses, count):
        uses[count : count + 1] = [Use(stages()["tangent"], {}), _after_tangent(uses[count])]
        count, pooling_at = count + 1, count + 2
    pools = "pools" in uses[pooling_at].stage.traits
    if not count and not pools:
        return None
    return Precomputation(
        Recipe(tuple(uses[:count])),
        Recipe(tuple(uses[count : pooling_at + 1] if pools else ())),
        {**Recipe(tuple(uses)).resolved, "sources_passed": count},
    )


def _is_per_session(uses: list[Use], place: int) -> bool:
    # Unless the sessions are aligned, the tangent space lies at the mean of all the sources.
    if uses[place].stage.name == "tangent":
        return _is_aligned(uses, place)
    return "per_session" in uses[place].stage.traits


def _is_aligned(uses: list[Use], place: int) -> bool:
    return place > 0 and uses[place - 1].stage.name == "align"


def _after_tangent(use: Use) -> Use:
    module = use.stage.function.partition(":")[0]
    return replace(use, stage=replace(use.stage, function=f"{module}:after_tangent"))
