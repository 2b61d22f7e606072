"""Ridge regression on the sources, refitted on the target's own soft guesses. See docs/concepts/auto.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.ridge import LeftOutRidge
from mitransfer.stages.classify._drift import mean_power, slow_share, standardised, without_drift
from mitransfer.stages.classify._source_views import SourceViews, source_sums, source_views
from mitransfer.stages.online_state import OnlineState, in_window
from mitransfer.stages.task import Domain, Prediction, Source, Task

_SHARPNESS = 2  # of soft guesses, per standard deviation of the outputs
_TRIALS_FOR_FULL_SHARE = 40


@dataclass(frozen=True)
class _Refitting:
    sources: SourceViews
    rounds: int
    ridge: float
    share: float
    label_weight: float
    blocks: float
    window: int | None

    def scores(self, described: Array, labels: Array) -> tuple[Array, bool]:
        """Scores (trials, classes), and whether drift was removed. Unknown labels are -1."""
        moments = self.sources.features
        features, powers = np.hsplit(described, [len(moments.axes)])
        trials, drift = self._steadied(standardised(features, None))
        outputs = self.sources.first_outputs(trials, standardised(powers, drift), self.ridge)
        share = self.share * min(1, len(trials) / _TRIALS_FOR_FULL_SHARE)
        weights = share / len(trials) * np.where(labels >= 0, self.label_weight, 1)[:, None]
        penalty = (1 - share) * moments.variances + self.ridge
        # Each trial is left out of its own output, or a guess would confirm itself.
        regression = LeftOutRidge(trials, weights, penalty, (1 - share) * moments.cross)
        for _ in range(self.rounds):
            guesses = _soft_guesses(outputs, labels)
            outputs = regression.outputs(guesses - guesses.mean(axis=0))
        return _soft_guesses(outputs, labels), drift is not None

    def _steadied(self, trials: Array) -> tuple[Array, float | None]:
        """Standardised trials without their drift, unless it seems to be the classes; its width."""
        if not (drift := self.sources.drift):
            return trials, None
        steady = without_drift(trials, drift)
        steady -= steady.mean(axis=0)
        # `trials` have a power of one, or of zero if they are all alike.
        slow_features = mean_power(trials) - mean_power(steady)
        outputs = trials @ self.sources.features.weights(self.ridge)
        if slow_share(outputs, drift) - slow_features > self.blocks:
            return trials, None
        steady *= 1 / (np.sqrt(mean_power(steady)) or 1)
        return steady, drift


def self_training(
    task: Task,
    drift: float | None,
    rounds: int,
    views: bool,
    ridge: float,
    share: float,
    label_weight: float,
    blocks: float,
    window: int | None,
) -> Prediction:
    """Minimise (1 - share) E_sources + share E_target + ridge |B|^2, `rounds` times over.

    Each E is the mean squared error of X B, for standardised features X (trials, features). The
    target's goals are the last round's soft guesses, and the labels of its calibration trials,
    which weigh `label_weight` guesses each. `views` takes the first guesses from three classifiers.
    Drift is left in if the outputs' share of slow variance exceeds the features' by `blocks`, as
    it does where the classes come in blocks.
    Online, each trial is fitted with the calibration trials and the last `window` others.
    """
    sources = source_views(task.sources, task.n_classes, drift, views, task.still_pooled)
    fit = _Refitting(sources, rounds, ridge, share, label_weight, blocks, window)
    trials = sources.describe(task.target)
    labels = np.full(len(trials), -1)
    labels[task.calibration[: len(task.calibration_labels)]] = task.calibration_labels
    if not task.online:
        scores, steadied = fit.scores(trials, labels)
        return Prediction(scores, task.noting(drift_removed=steadied))
    scores = np.full((len(trials), task.n_classes), 1 / task.n_classes)
    known = task.is_calibration
    for trial in np.flatnonzero(~known):
        if trial >= task.wanted_from:
            seen = np.flatnonzero(known | (np.arange(len(trials)) <= trial))
            used = seen[in_window(known[seen], window)]
            scores[trial] = fit.scores(trials[used], labels[used])[0][np.searchsorted(used, trial)]
    return Prediction(scores, task, _Recent(fit, trials, labels))


def total(
    sources: Sequence[Source], n_classes: int, drift: float | None, **_: Any
) -> dict[str, Array]:
    """The cohort's Gram matrix and class sums. See `methods.division`."""
    return source_sums(sources, n_classes, drift)


@dataclass(frozen=True)
class _Recent:
    """The trials that the next one is fitted with."""

    fit: _Refitting
    described: Array
    labels: Array

    def __call__(self, trial: Domain) -> tuple[Array, OnlineState]:
        labels = np.append(self.labels, -1)
        used = in_window(labels >= 0, self.fit.window)
        described = np.vstack([self.described, self.fit.sources.describe(trial)])[used]
        scores = self.fit.scores(described, labels[used])[0][-1:]
        return scores, _Recent(self.fit, described, labels[used])


def _soft_guesses(outputs: Array, labels: Array) -> Array:
    """Outputs are centred on the commoner class, so the boundary moves towards the rarer one."""
    # Sums over a few classes are several times quicker with each class's column in one piece.
    logits, known = np.asfortranarray(_SHARPNESS * outputs / (outputs.std() or 1)), labels >= 0
    # The softmax of the logits, and then of the logits minus `midway`.
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    first = odds / odds.sum(axis=1, keepdims=True)
    midway = np.mean(first.T @ logits / first.sum(axis=0)[:, None], axis=0)
    odds *= np.exp(-midway)
    guesses = odds / odds.sum(axis=1, keepdims=True)
    guesses[known] = np.eye(outputs.shape[1])[labels[known]]
    return guesses
