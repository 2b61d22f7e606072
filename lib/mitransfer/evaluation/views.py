"""What one example target looks like before and after a method, as arrays for figures.

The target's labels are added afterwards, to colour points. No view is scored.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pyriemann.geometry.tangentspace import tangent_space
from scipy.signal import welch

from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Trials
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import on_test_labels, predict_split, task_of
from mitransfer.evaluation.splits import Split
from mitransfer.methods.method import Method
from mitransfer.stages.task import Task

View = tuple[dict[str, Any], dict[str, Array]]

_MOST_SOURCE_POINTS, _MOST_TARGET_POINTS = 400, 150


def view_recordings(split: Split, protocol: Protocol, with_signal: Trials | None) -> View:
    """The trials before any method, and each class's spectra if there is a signal."""
    task = task_of(split, np.empty(0, dtype=int), protocol)
    about, arrays = _view(task, split)
    source = with_signal.source if with_signal else None
    if source is not None and source.signal is not None and source.sfreq:
        length = min(source.signal.shape[2], round(source.sfreq))
        arrays["frequencies"], power = welch(source.signal, source.sfreq, nperseg=length)
        classes = range(len(protocol.classes))
        arrays["spectra"] = np.array(
            [power[source.labels == label].mean(axis=0) for label in classes]
        )
        about["spectra_channels"] = list(source.channels)
    return about, arrays


def view_method(resolved: Mapping[str, Any], split: Split, protocol: Protocol) -> View:
    """The first draw of the largest calibration size, with unbiased selection if possible."""
    method, labels = Method.build(resolved), split.target.source.labels
    draws = split.draws(protocol, split.target.source.subject)
    draw = max(draws, key=lambda draw: draw.size)
    scored = split.scored(draw.trials)
    biased = method.unbiased_selection(draw.size) is None
    scorer = on_test_labels(scored, labels[scored]) if biased else None
    seen = predict_split(method, split, draw.trials, protocol, scorer).task
    about, arrays = _view(seen, split)
    if "before_mean_alignment" in seen.views:
        arrays |= {"target_features": seen.target.x, "source_labels": seen.labels}
    return {**about, "leaked": biased}, {**arrays, **seen.views}


def _view(task: Task, split: Split) -> View:
    target, labels = task.target, split.target.source.labels
    of_sources = _spread(len(task.labels), _MOST_SOURCE_POINTS)
    of_target = _spread(len(target), _MOST_TARGET_POINTS)
    if target.features is None:
        matrices = np.concatenate(
            [task.source_covariances[of_sources], target.covariances[of_target]]
        )
        points = np.asarray(tangent_space(matrices, matrices.mean(axis=0)))
    else:
        points = np.vstack([task.source_features[of_sources], target.x[of_target]])
    about = {"target": target.subject, "channels": list(target.channels), "leaked": False}
    return about, {
        "points": points.astype(np.float32),
        "point_labels": np.r_[task.labels[of_sources], labels[of_target]],
        "is_target": np.arange(len(points)) >= len(of_sources),
        "target_labels": labels,
        "covariance": target.covariances[0],
    }


def _spread(count: int, most: int) -> Array:
    """A fixed random choice: even steps could fall on one class."""
    return np.sort(np.random.default_rng(0).permutation(count)[:most])
