"""Move the sources' mean onto the target's (Li, Chen and Zhang 2022, equations 10 and 11)."""

from dataclasses import dataclass, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.online_state import OnlineState
from mitransfer.stages.task import Domain, Task


def mean_alignment(task: Task) -> Task:
    """Replace the sources' features f (trials, features) by f - (m_s - m_t).

    m_s is the mean of the pooled sources, and m_t the target's. Online the sources stay, and each
    target trial moves the other way, with the m_t of the calibration trials and those so far.
    """
    if task.online:
        return _online(task)
    sources, target = task.source_features, task.target.x
    moved = sources - sources.mean(axis=0) + target.mean(axis=0)
    shown = task.showing(before_mean_alignment=sources, after_mean_alignment=moved)
    shown = shown.noting(mean_shift=round(float(np.linalg.norm(moved[0] - sources[0])), 6))
    return shown.with_features(moved, target)


def _online(task: Task) -> Task:
    """The classifier is trained once, so each trial moves instead, by the mean so far."""
    known, features = task.is_calibration, task.target.x
    shift = _Shift(task.source_features.mean(axis=0), features[known].sum(axis=0), int(known.sum()))
    moved = np.empty_like(features)
    if known.any():
        moved[known] = shift.applied(features[known])
    for trial in np.flatnonzero(~known):
        shift = shift.including(features[trial])
        moved[trial] = shift.applied(features[trial])
    return replace(task, target=replace(task.target, features=moved), online_state=shift)


@dataclass(frozen=True)
class _Shift:
    source_mean: Array
    total: Array  # of the target's features so far
    count: int

    def including(self, features: Array) -> "_Shift":
        return _Shift(self.source_mean, self.total + features, self.count + 1)

    def applied(self, features: Array) -> Array:
        return features - self.total / self.count + self.source_mean

    def __call__(self, trial: Domain) -> tuple[Domain, OnlineState]:
        shift = self.including(trial.x[0])
        return replace(trial, features=shift.applied(trial.x)), shift
