"""What the report is told about each method of an experiment."""

import json
import re
from dataclasses import asdict
from typing import Any

from mitransfer.methods.baselines import changed_settings, contrast, with_shared_settings
from mitransfer.methods.catalogue import catalogue
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.user_stage import is_user_stage
from mitransfer.study.variants import Variant


def describe_methods(variants: list[Variant]) -> list[dict[str, Any]]:
    """Plain data for `report.data.series.Series`."""
    by_stages: dict[str, list[Variant]] = {}
    for variant in variants:
        by_stages.setdefault(_stages(variant.recipe), []).append(variant)
    return [
        {
            "name": variant.name,
            "params": variant.params_json,
            "paper": variant.entry.paper,
            "reconstruction": variant.entry.reconstruction,
            "stages": [[str(use), list(use.stage.traits)] for use in variant.recipe.uses],
            "written": None if variant.name in catalogue() else str(variant.entry.recipe),
            "searches": variant.recipe.search is not None,
            "tuned": any(use.stage.tuned for use in variant.recipe.uses),
            "learns": may_learn(variant.recipe),
            "baseline": _baseline(variant, by_stages),
        }
        for variant in variants
    ]


def may_learn(recipe: Recipe) -> bool:
    """A user's function gets the calibration labels. A class, told by its capital, does not."""
    names = [use.stage.name for use in recipe.uses if is_user_stage(use.stage.name)]
    has_function = any(not re.search(r"[.:][A-Z]\w*$", name) for name in names)
    return has_function or recipe.labels is not None


def _stages(recipe: Recipe) -> str:
    return " ".join(use.stage.name for use in recipe.uses)


def _baseline(variant: Variant, by_stages: dict[str, list[Variant]]) -> dict[str, Any] | None:
    if not variant.entry.baseline:
        return None
    entry = catalogue()[variant.entry.baseline]
    published = variant.entry.recipe if variant.name in catalogue() else None
    recipe = with_shared_settings(entry.recipe, variant.recipe, published)
    # The same recipe serves under any name, though the name asked for comes first.
    found = [
        other
        for other in by_stages.get(_stages(recipe), [])
        if other.recipe == recipe and other is not variant
    ]
    found.sort(key=lambda other: other.name != entry.name)
    settings = changed_settings(recipe, entry.recipe)
    keys = "".join(f", {key}: {json.dumps(value)}" for key, value in settings.items())
    return {
        "to_run": f"{{name: {entry.name}{keys}}}" if keys else entry.name,
        "method": [found[0].name, found[0].params_json] if found else None,
        "needs_labels": "calibration" in recipe.requirements,
        **asdict(contrast(variant.recipe, recipe)),
    }
