"""What a recipe can compute once for each subject and once for the cohort, ahead of the targets.

The traits of its stages decide:

per_session
    The stage treats each session alone. The per-subject cache holds a subject's sessions after the
    recipe's first such stages.
per_session_once_aligned
    It treats each session alone only if the stage before it aligns them.
tangent_first
    It is `tangent`, and then the function `after_tangent` of its module.
pools
    Its module's `sufficient_statistics(sources, n_classes, **params)` gives those of a cohort. They
    are sums, from which the target's are subtracted, unless the module has a
    `statistics_without(values, left_out, n_classes)`. The stage finds those of its sources in
    `task.still_pooled`, and never sees those of the whole cohort.
"""

from dataclasses import dataclass, replace
from typing import Any

from mitransfer.methods.declarations import stages
from mitransfer.methods.recipes import Recipe, Use


@dataclass(frozen=True)
class Precomputation:
    """The three parts of a recipe, in the order in which they run."""

    per_session: Recipe  # fills the per-subject cache
    pooling: Recipe  # ends with the stage that has sufficient statistics, or is empty
    method: dict[str, Any]  # as `Recipe.resolved`, for sources from the per-subject cache


def precomputation_of(recipe: Recipe) -> Precomputation | None:
    """None if nothing can be computed ahead. The cache leaves out the signal, for its size."""
    if recipe.needs_signal:
        return None
    uses, count, aligned = list(recipe.uses), 0, False
    while "per_session" in (traits := uses[count].stage.traits) or (
        aligned and "per_session_once_aligned" in traits
    ):
        count, aligned = count + 1, "aligns" in traits
    pooling_at = count
    if aligned and "tangent_first" in traits:
        stage = replace(uses[count].stage, function=f"{uses[count].stage.module}:after_tangent")
        uses[count : count + 1] = [Use(stages()["tangent"], {}), Use(stage, uses[count].params)]
        count, pooling_at = count + 1, count + 2
    pools = "pools" in uses[pooling_at].stage.traits
    if not count and not pools:
        return None
    return Precomputation(
        Recipe(tuple(uses[:count])),
        Recipe(tuple(uses[count : pooling_at + 1] if pools else ())),
        {**Recipe(tuple(uses)).resolved, "sources_passed": count},
    )
