"""A subject's learning curve without transfer: accuracy against its own calibration trials."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mitransfer.errors import InputError
from mitransfer.evaluation.cohort import Cohort, Trials
from mitransfer.evaluation.labels_saved import REPEATS
from mitransfer.evaluation.runs import evaluate
from mitransfer.evaluation.splits import Split, splits_of

_LABELS_PER_CLASS = (1, 2, 5, 10, 20, 36, 50, 75, 100, 150, 250, 500)
# Of the rarest class's trials. The rest are needed to score.
_LARGEST_SHARE = 0.8


def own_curves(cohort: Cohort, target: str, method: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For each scored session, the numbers of `labels` and the mean `accuracy` with each.

    The calibration trials are drawn as for every method. Without any, accuracy is at chance.
    """
    n_classes, curves = len(cohort.protocol.classes), []
    for trials in _scored_sessions(cohort, target):
        counts = np.bincount(trials.source.labels, minlength=n_classes)
        most = int(_LARGEST_SHARE * counts.min())
        per_class = [count for count in _LABELS_PER_CLASS if count < most]
        if most:
            per_class.append(most)
        sizes = [n_classes * count for count in per_class]
        protocol = replace(
            cohort.protocol,
            calibration=sizes,
            repeats=REPEATS,
            calibration_folds=1,
            unlabelled=None,
            oracle=False,
        )
        hits: dict[int, list[float]] = {size: [] for size in sizes}
        for outcome in evaluate(method, [Split((), trials)], protocol, target):
            if outcome.condition == "main":
                hits[outcome.calibration].append(np.mean(outcome.labels == outcome.predicted))
        accuracy = [1 / n_classes, *(float(np.mean(hits[size])) for size in sizes)]
        curves.append({"session": trials.session, "labels": [0, *sizes], "accuracy": accuracy})
    return curves


def _scored_sessions(cohort: Cohort, target: str) -> Iterator[Trials]:
    if target not in cohort.usable:
        return
    if cohort.protocol.transfer in ("subjects", "datasets"):
        yield from cohort.sessions(target)
        return
    try:
        splits = splits_of(cohort, target)
    except InputError:  # The check has named the subject.
        return
    # The folds of a session all have that session as their target.
    yield from (split.target for split in splits if not split.fold)


def seconds_per_trial(cohort: Cohort, target: str) -> float | None:
    """The usual time from one cue to the next, where the files have it."""
    files = cohort.subjects[target][0].recordings
    known = [file["seconds_per_trial"] for file in files if file.get("seconds_per_trial")]
    return float(np.median(known)) if known else None
