"""Arithmetic class means of the pooled sources, shared by the stages built on CSP."""

from collections.abc import Sequence

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Source, Task


def class_means(task: Task, unit_trace: bool = False) -> Array:
    """The arithmetic mean (classes present, channels, channels) of each class's source trials.

    It is equation 11 of Li et al. 2021. With `unit_trace`, each covariance is first divided by its
    trace (Li et al. 2022, equation 1).
    """
    counts = np.bincount(task.labels, minlength=task.n_classes)
    if np.count_nonzero(counts) < 2:
        raise InputError("CSP was left with trials of one class only. Keep more source trials.")
    if pooled := task.still_pooled:
        sums = pooled.values[_name(unit_trace)]
    else:
        sums = class_sums(task.sources, task.n_classes, unit_trace)[_name(unit_trace)]
    return sums[counts > 0] / counts[counts > 0, None, None]


def class_sums(
    sources: Sequence[Source], n_classes: int, unit_trace: bool = False
) -> dict[str, Array]:
    """The sums (classes, channels, channels) of each class's trials, as sufficient statistics."""
    sums = [_sums(source, n_classes, unit_trace) for source in sources]
    return {_name(unit_trace): np.sum(sums, axis=0)}


def _name(unit_trace: bool) -> str:
    return "unit_trace_class_sums" if unit_trace else "class_sums"


@memoised
def _sums(source: Source, n_classes: int, unit_trace: bool) -> Array:
    weights = np.eye(n_classes)[source.labels]
    if unit_trace:
        weights = weights / np.trace(source.covariances, axis1=1, axis2=2)[:, None]
    return np.tensordot(weights, source.covariances, axes=(0, 0))
