"""Unbiased scorers of a search's candidates. The one on the test labels is in `evaluation`."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Domain, Source, Task

# Leaving out each of a hundred sources would make a search cost their number squared.
MOST_HELD_OUT = 10


def on_calibration(task: Task, predict: Callable[[Task], Array]) -> float:
    """Accuracy on the calibration trials, whose labels the candidate is not shown."""
    predicted = predict(task.uncalibrated())
    return float(np.mean(predicted[task.calibration] == task.calibration_labels))


def on_sources(task: Task, predict: Callable[[Task], Array]) -> float:
    """Mean accuracy under leave-one-subject-out cross-validation within the sources."""
    base = replace(task, online=False).uncalibrated()
    accuracies = [
        np.mean(predict(replace(base, sources=others, target=hide_labels(held))) == held.labels)
        for others, held in _held_out(task)
    ]
    # Rounded so that equal counts tie whatever the order of summation.
    return round(float(np.mean(accuracies)), 12)


def _held_out(task: Task) -> Iterator[tuple[tuple[Source, ...], Source]]:
    subjects = task.subjects
    if len(subjects) > 1:
        spread = np.linspace(0, len(subjects) - 1, min(len(subjects), MOST_HELD_OUT))
        for subject in (subjects[round(place)] for place in spread):
            others = tuple(source for source in task.sources if source.subject != subject)
            for held in task.sources:
                if held.subject == subject:
                    yield others, held
    else:
        # One subject: its sessions take turns, or the halves of its only session.
        parts = task.sources if len(task.sources) > 1 else _halves(task.sources[0])
        for held in parts:
            yield tuple(part for part in parts if part is not held), held


@memoised
def hide_labels(source: Source) -> Domain:
    """The source as a target. It is the same object each time, so work on it is memoised."""
    return source.unlabelled()


@memoised
def _halves(source: Source) -> tuple[Source, ...]:
    early = np.zeros(len(source), dtype=bool)
    for label in np.unique(source.labels):
        trials = np.flatnonzero(source.labels == label)
        early[trials[: len(trials) // 2]] = True
    return source.take(np.flatnonzero(early)), source.take(np.flatnonzero(~early))
