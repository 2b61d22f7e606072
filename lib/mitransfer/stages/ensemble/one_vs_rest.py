"""A model of two classes for each class against the rest (Ang et al. 2012, equation 25)."""

from dataclasses import replace
from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.task import Prediction, Remainder, Task


def one_vs_rest(task: Task, remainder: Remainder) -> Prediction:
    """Scores (trials, classes): p_k / sum_j p_j, for the score p_k of class k against the rest.

    The later stages run once for each class, or just once if there are two. A class that the
    sources lack is never predicted.
    """
    present = np.unique(task.labels)
    if len(present) <= 2:
        return remainder(task)
    predictions = [remainder(_against_rest(task, label)) for label in present]
    choices = [prediction.task.chosen for prediction in predictions]
    by_class = {
        key: [chosen.get(key) for chosen in choices] for key in choices[0] if key not in task.chosen
    }
    return task.noting(**by_class).fusing(predictions, partial(_fused, present, task.n_classes))


def _against_rest(task: Task, label: int) -> Task:
    return replace(
        task,
        sources=tuple(
            replace(source, labels=(source.labels == label).astype(int)) for source in task.sources
        ),
        n_classes=2,
        calibration_labels=(task.calibration_labels == label).astype(int),
    )


def _fused(present: Array, n_classes: int, scores: Array) -> Array:
    """(trials, classes) from the models' scores (present classes, trials, 2)."""
    fused = np.zeros((scores.shape[1], n_classes))
    # Every model may be certain of the rest.
    fused[:, present] = np.maximum(scores[:, :, 1].T, np.finfo(float).tiny)
    return fused / fused.sum(axis=1, keepdims=True)
