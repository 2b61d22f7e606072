"""Ridge regression on the sources, refitted on the target's soft pseudo-labels.

It is the classifier of `Auto`, which docs/concepts/auto.md describes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.geometry.ridge import LeftOutRidge
from mitransfer.memoisation import memoised
from mitransfer.stages._class_means import class_means, class_sums
from mitransfer.stages.classify._drift import mean_power, slow_share, standardised, without_drift
from mitransfer.stages.online_state import OnlineState, in_window
from mitransfer.stages.task import Domain, Pooled, Prediction, Source, Task

# Above this share of slow variance in a source's labels, its classes come in blocks.
_BLOCKED_LABELS = 0.3
_CSP_PAIRS = 3
_SHARPNESS = 2  # of soft pseudo-labels, per standard deviation of the outputs
_TRIALS_FOR_FULL_SHARE = 40


@dataclass(frozen=True)
class Moments:
    """Of the pooled sources' standardised features X (trials, features) and one-hot labels Y."""

    axes: Array  # (features, features): the eigenvectors of X'X / n
    variances: Array  # (features,): its eigenvalues
    cross: Array  # (features, classes): X'Y / n, along the axes

    def weights(self, ridge: float) -> Array:
        """Ridge regression's coefficients (features, classes), along the axes."""
        return self.cross / (self.variances + ridge)[:, None]


@dataclass(frozen=True)
class SourceViews:
    """The sources' moments in each view: their features, and perhaps CSP's log variances."""

    features: Moments
    drift: float | None  # None if the sources' classes come in blocks, as the target's then will
    filters: Array | None = None  # (channels, filters) of CSP, if that view is wanted
    powers: Moments | None = None  # of the log variances behind them

    def describe(self, trials: Domain) -> Array:
        """(trials, features + filters): the features along their axes, then the log variances."""
        columns = [trials.x @ self.features.axes]
        if self.filters is not None and self.powers:
            columns.append(log_variances(trials.covariances, self.filters) @ self.powers.axes)
        return np.hstack(columns)

    def first_outputs(self, features: Array, powers: Array, ridge: float) -> Array:
        """(trials, classes) from standardised trials: ridge regression, or three views' mean.

        Regression on the features fails where the target's noise is unlike the sources'. The
        distance to the class means ignores that noise, and CSP all but a few directions.
        """
        outputs = features @ self.features.weights(ridge)
        if not self.powers:
            return outputs
        views = (outputs, features @ self.features.cross, powers @ self.powers.weights(ridge))
        return np.mean([view / (view.std() or 1) for view in views], axis=0)


@memoised
def source_views(
    sources: tuple[Source, ...],
    n_classes: int,
    drift: float | None,
    with_csp: bool,
    pooled: Pooled | None = None,
) -> SourceViews:
    """`pooled` has the sources' sufficient statistics, if they were computed ahead."""
    drifts = [_drift_of(source, n_classes, drift) for source in sources]
    classes = [np.eye(n_classes)[source.labels] for source in sources]
    count = sum(map(len, sources))
    sums = pooled.values if pooled else _products([s.x for s in sources], classes, drifts)
    features = _moments(sums, count)
    if drifts.count(None) > len(drifts) / 2:
        drift = None
    if not with_csp or np.count_nonzero(np.vstack(classes).any(axis=0)) < 2:
        return SourceViews(features, drift)
    task = Task(sources=sources, target=sources[0], n_classes=n_classes, pooled=pooled)
    filters = np.hstack(filter_groups(class_means(task), _CSP_PAIRS))
    powers = [log_variances(source.covariances, filters) for source in sources]
    return SourceViews(
        features, drift, filters, _moments(_products(powers, classes, drifts), count)
    )


def sufficient_statistics(
    sources: Sequence[Source], n_classes: int, drift: float | None, **_: Any
) -> dict[str, Array]:
    """The sources' sufficient statistics: X'X, X'Y and the class sums of their covariances."""
    drifts = [_drift_of(source, n_classes, drift) for source in sources]
    classes = [np.eye(n_classes)[source.labels] for source in sources]
    products = _products([source.x for source in sources], classes, drifts)
    return products | class_sums(sources, n_classes)


def _drift_of(source: Source, n_classes: int, drift: float | None) -> float | None:
    """None for a source whose classes come in blocks, which removing the drift would erase."""
    if not drift or _has_blocks(source.labels.astype(int).tobytes(), n_classes, drift):
        return None
    return drift


@lru_cache(maxsize=4096)
def _has_blocks(labels: bytes, n_classes: int, drift: float) -> bool:
    one_hot = np.eye(n_classes)[np.frombuffer(labels, dtype=int)]
    return slow_share(one_hot, drift) > _BLOCKED_LABELS


def _products(
    sessions: list[Array], classes: list[Array], drifts: list[float | None]
) -> dict[str, Array]:
    trials = np.vstack(list(map(standardised, sessions, drifts)))
    return {"gram": trials.T @ trials, "cross": trials.T @ np.vstack(classes)}


def _moments(sums: Mapping[str, Array], count: int) -> Moments:
    variances, axes = np.linalg.eigh(sums["gram"] / count)
    return Moments(axes, variances.clip(0), axes.T @ sums["cross"] / count)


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
        # Each trial is left out of its own output, or its pseudo-label would confirm itself.
        regression = LeftOutRidge(trials, weights, penalty, (1 - share) * moments.cross)
        for _ in range(self.rounds):
            soft = _soft_labels(outputs, labels)
            outputs = regression.outputs(soft - soft.mean(axis=0))
        return _soft_labels(outputs, labels), drift is not None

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
    target's goals are the last round's soft pseudo-labels, and the labels of its calibration
    trials, which weigh `label_weight` times as much. `views` takes the first pseudo-labels from
    three classifiers. Drift is left in if the outputs' share of slow variance exceeds the features'
    by `blocks`, as it does where the classes come in blocks.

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


@dataclass(frozen=True)
class _Recent:
    """The online state: the trials that the next one is fitted with."""

    fit: _Refitting
    described: Array
    labels: Array

    def __call__(self, trial: Domain) -> tuple[Array, OnlineState]:
        labels = np.append(self.labels, -1)
        used = in_window(labels >= 0, self.fit.window)
        described = np.vstack([self.described, self.fit.sources.describe(trial)])[used]
        scores = self.fit.scores(described, labels[used])[0][-1:]
        return scores, _Recent(self.fit, described, labels[used])


def _soft_labels(outputs: Array, labels: Array) -> Array:
    """Soft pseudo-labels (trials, classes), and one-hot rows where the label is known.

    Outputs are centred on the commoner class, so the boundary moves towards the rarer one.
    """
    # Sums over a few classes are several times quicker with each class's column in one piece.
    logits, known = np.asfortranarray(_SHARPNESS * outputs / (outputs.std() or 1)), labels >= 0
    # The softmax of the logits, and then of the logits minus `midway`.
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    first = odds / odds.sum(axis=1, keepdims=True)
    midway = np.mean(first.T @ logits / first.sum(axis=0)[:, None], axis=0)
    odds *= np.exp(-midway)
    soft = odds / odds.sum(axis=1, keepdims=True)
    soft[known] = np.eye(outputs.shape[1])[labels[known]]
    return soft
