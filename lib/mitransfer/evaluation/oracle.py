"""Selection on the test labels, as several papers do. That is leakage, so its rows are marked."""

from collections.abc import Callable

import numpy as np

from mitransfer.arrays import Array
from mitransfer.methods.pipeline import Scorer
from mitransfer.stages.task import Task


def on_test_labels(trials: Array, labels: Array) -> Scorer:
    """A scorer that gives a candidate's accuracy on `labels`, those of the target's `trials`."""

    def scorer(task: Task, predict: Callable[[Task], Array]) -> float:
        return float(np.mean(predict(task)[trials] == labels))

    return scorer
