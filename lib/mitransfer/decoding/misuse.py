"""Warnings for calls from Python that run, but may not mean what the caller thinks."""

import inspect
import warnings
from pathlib import Path

import numpy as np

from mitransfer.methods.recipes import Recipe, Use
from mitransfer.methods.user_stage import is_user_stage
from mitransfer.stages.task import Domain, Source
from mitransfer.stages.user.imports import load_code, takes_a_task

FEW_TRIALS = 10
# Subjects and amplifiers differ by a few times in amplitude, and units by a thousand.
_OTHER_UNIT = 100


def warn(message: str) -> None:
    """Issue a warning that points at the line that called into mitransfer."""
    package, frame, level = Path(__file__).parents[1], inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _adapts(use: Use) -> bool:
    """Whether a trial's prediction depends on the target's other trials."""
    if is_user_stage(use.stage.name):
        return _is_given(use, "X_target")
    return "adapts" in use.stage.traits or not use.stage.online


def _tells_subjects_apart(use: Use) -> bool:
    """Whether the result depends on which subject each source trial comes from."""
    if is_user_stage(use.stage.name):
        return _is_given(use, "groups")
    return "by_subject" in use.stage.traits


def _is_given(use: Use, argument: str) -> bool:
    """A user's function gets the whole task, and an estimator what its `fit` asks for."""
    code = load_code(use.stage.name, use.arguments["file"])
    fit = getattr(code, "fit", None)
    return takes_a_task(code) or (callable(fit) and argument in inspect.signature(fit).parameters)


def about_pooled_sources(recipe: Recipe, title: str) -> None:
    """Warn, after a `fit` without `groups`, if the recipe would have made use of them."""
    if any(map(_tells_subjects_apart, recipe.uses)):
        warn(
            f"`fit` got no `groups`, so {title} treats all trials as one subject's. Give each "
            "trial's subject as `groups`; in cross-validation, also call "
            "sklearn.set_config(enable_metadata_routing=True) and pass params={'groups': groups}. "
            "If they are one subject's, say so with fit([X], [y]) or with equal `groups`."
        )


def about_few_trials(recipe: Recipe, title: str, count: int) -> None:
    """Warn if a recipe that adapts is given only `count` trials of some subject."""
    if count < FEW_TRIALS and any(map(_adapts, recipe.uses)):
        live = "a method that runs online and its" if recipe.offline_stages else "the model's"
        warn(
            f"{title} adapts to the trials that it is given, and {count} trial(s) of a subject are "
            "too few: adapting to so few removes the differences between their classes. Pass the "
            f"whole session, or for one trial at a time use {live} `stream()`."
        )


def about_units(recipe: Recipe, title: str, sources: tuple[Source, ...], target: Domain) -> None:
    """Warn if the target seems to be in another unit than the sources, and is not aligned."""
    if recipe.aligns:
        return
    trained = np.median([_amplitude(source) for source in sources])
    given = _amplitude(target)
    if not 1 / _OTHER_UNIT < given / trained < _OTHER_UNIT:
        warn(
            f"these trials have an amplitude of about {given:.2g} and the training trials of "
            f"{trained:.2g}, and {title} does not align them. Give both in one unit; a saved "
            "decoder holds volts."
        )


def _amplitude(domain: Domain) -> float:
    return float(np.sqrt(np.median(np.diagonal(domain.covariances, axis1=1, axis2=2))))
