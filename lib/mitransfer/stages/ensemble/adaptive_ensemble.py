"""A vote of LDAs that gains one at each covariate shift (after Raza et al. 2019).

The target's trials are taken in order, offline too, and a trial draws on earlier ones only.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import stats
from scipy.signal import lfilter
from scipy.spatial.distance import cdist
from scipy.special import softmax
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from mitransfer.arrays import Array
from mitransfer.stages.classify.lda import lda
from mitransfer.stages.ensemble._voting import count_votes
from mitransfer.stages.online_state import WINDOW, OnlineState
from mitransfer.stages.task import Domain, Prediction, Task

# The newest are kept, so that a stream's memory is bounded.
_MOST_MEMBERS = 25
_SMOOTHINGS = np.linspace(0.01, 1, 100)
_VARIANCE_SMOOTHING = 0.05
_VARIANCE_KEPT = 0.95


def adaptive_ensemble(
    task: Task, limit: float, alpha: float, neighbours: int, confidence: float
) -> Prediction:
    """Scores (trials, classes): each class's share of a vote of LDAs, weighted by their accuracy.

    The first LDA learns from the sources' features. A trial marks a shift if its first principal
    component is `limit` standard deviations from its forecast, and Hotelling's test rejects it at
    the level `alpha`. The trials since the last shift then take their `neighbours`' class as a
    pseudo-label, where it has a share of `confidence` or more, and a further LDA learns from them.

    Calibration trials are scored by the first LDA, and are no part of the sequence.
    """
    features, labels = task.source_features, task.labels
    if len(np.unique(labels)) < 2 or np.bincount(labels).max() == 1:
        # One class, or one trial of each, has no spread to measure a shift by.
        return lda(task, shrinkage=True)
    ensemble = _Ensemble(
        detector=ShiftDetector.fit(features, limit, alpha),
        members=(_Member.fit(features, labels, task.n_classes),),
        features=features,
        labels=labels,
        n_sources=len(labels),
        waiting=features[:0],
        neighbours=neighbours,
        confidence=confidence,
    )
    scores = ensemble.scores(task.target.x)
    for trial in np.flatnonzero(~task.is_calibration):
        arrived = task.target.x[trial : trial + 1]
        scores[trial] = ensemble.scores(arrived)[0]
        ensemble = ensemble.after(arrived)
    return Prediction(scores, task.noting(shifts=ensemble.shifts), ensemble)


@dataclass(frozen=True)
class ShiftDetector:
    """Two tests for a covariate shift, applied to one trial at a time.

    A moving average of the first principal component warns, and Hotelling's T-squared confirms.
    """

    mean: Array  # (features,) of the sources
    axes: Array  # (features, components), which give the sources unit variance
    critical: float  # the squared length beyond which Hotelling's test rejects
    limit: float  # in standard deviations of the forecast's error
    smoothing: float
    forecast: float
    error_variance: float

    @classmethod
    def fit(cls, features: Array, limit: float, alpha: float) -> "ShiftDetector":
        """From the sources (trials, features). The smoothing is that which forecasts them best."""
        count, mean = len(features), features.mean(axis=0)
        _, singular, axes = np.linalg.svd(features - mean, full_matrices=False)
        variances = np.maximum(singular**2 / (count - 1), np.finfo(float).tiny)
        size = int(np.searchsorted(np.cumsum(variances), _VARIANCE_KEPT * variances.sum())) + 1
        axes = axes[:size].T / np.sqrt(variances[:size])
        # One new trial against n old ones: T^2 n (n - p) / (p (n^2 - 1)) follows F(p, n - p).
        scale = size * (count**2 - 1) / (count * (count - size))
        critical = scale * float(stats.f.isf(alpha, size, count - size))
        series = (features - mean) @ axes[:, 0]
        errors = [
            np.mean((series - _forecasts(series, smoothing)) ** 2) for smoothing in _SMOOTHINGS
        ]
        best = int(np.argmin(errors))
        return cls(mean, axes, critical, limit, float(_SMOOTHINGS[best]), 0, float(errors[best]))

    def __call__(self, features: Array) -> tuple[bool, "ShiftDetector"]:
        """Whether this trial (features,) marks a shift, and the detector for the next."""
        components = (features - self.mean) @ self.axes
        error = components[0] - self.forecast
        warned = error**2 > self.limit**2 * self.error_variance
        confirmed = components @ components > self.critical
        variance = self.error_variance + _VARIANCE_SMOOTHING * (error**2 - self.error_variance)
        forecast = self.forecast + self.smoothing * error
        return bool(warned and confirmed), replace(self, forecast=forecast, error_variance=variance)


def _forecasts(series: Array, smoothing: float) -> Array:
    """z_0 = 0 and z_t+1 = smoothing x_t + (1 - smoothing) z_t."""
    return lfilter([0, smoothing], [1, smoothing - 1], series)


@dataclass(frozen=True)
class _Member:
    """A shrinkage LDA. A class that its training trials lack is never predicted."""

    weights: Array  # (features, classes)
    offsets: Array  # (classes,)
    say: float  # the weight of its vote, which is its accuracy on its training trials

    @classmethod
    def fit(cls, features: Array, labels: Array, n_classes: int) -> "_Member":
        fitted = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto").fit(features, labels)
        weights, offsets = np.zeros((features.shape[1], n_classes)), np.full(n_classes, -np.inf)
        offsets[fitted.classes_] = 0
        # Of two classes, scikit-learn keeps the second's margin over the first.
        modelled = fitted.classes_[-len(fitted.coef_) :]
        weights[:, modelled], offsets[modelled] = fitted.coef_.T, fitted.intercept_
        return cls(weights, offsets, float(fitted.score(features, labels)))

    def scores(self, features: Array) -> Array:
        return softmax(features @ self.weights + self.offsets, axis=1)


@dataclass(frozen=True)
class _Ensemble:
    detector: ShiftDetector
    members: tuple[_Member, ...]
    features: Array  # the sources, then the target's trials that have a pseudo-label
    labels: Array
    n_sources: int
    waiting: Array  # the target's trials since the last shift
    neighbours: int
    confidence: float
    shifts: int = 0

    def __call__(self, trial: Domain) -> tuple[Array, OnlineState]:
        return self.scores(trial.x), self.after(trial.x)

    def scores(self, features: Array) -> Array:
        """(trials, classes): each class's share of the members' weighted vote."""
        weights = np.array([member.say for member in self.members])
        return count_votes(weights, np.array([member.scores(features) for member in self.members]))

    def after(self, arrived: Array) -> "_Ensemble":
        """The ensemble once it has seen one more trial (1, features)."""
        shifted, detector = self.detector(arrived[0])
        waiting = np.vstack([self.waiting, arrived])[-WINDOW:]
        seen = replace(self, detector=detector, waiting=waiting)
        if shifted:
            return replace(seen, shifts=self.shifts + 1)._grown()
        return seen

    def _grown(self) -> "_Ensemble":
        n_classes = len(self.members[0].offsets)
        shares = neighbour_shares(self.waiting, self.features, self.labels, self.neighbours)
        sure = shares.max(axis=1) >= self.confidence
        emptied = replace(self, waiting=self.waiting[:0])
        if not sure.any():
            return emptied
        features = np.vstack([self.features, self.waiting[sure]])
        labels = np.append(self.labels, shares[sure].argmax(axis=1))
        oldest_kept = max(self.n_sources, len(labels) - WINDOW)
        kept = np.r_[: self.n_sources, oldest_kept : len(labels)]
        members = (*self.members, _Member.fit(features[kept], labels[kept], n_classes))
        return replace(
            emptied, features=features[kept], labels=labels[kept], members=members[-_MOST_MEMBERS:]
        )


def neighbour_shares(trials: Array, known: Array, labels: Array, neighbours: int) -> Array:
    """(trials, classes): each class's share of the weights of a trial's nearest `known` trials.

    A neighbour at distance d weighs exp(-d^2 / 2 s^2), s being the distance of the farthest one.
    """
    squares = cdist(trials, known, "sqeuclidean")
    nearest = np.argsort(squares, axis=1, kind="stable")[:, :neighbours]
    squares = np.take_along_axis(squares, nearest, axis=1)
    weights = softmax(-squares / (2 * squares[:, -1:] + np.finfo(float).tiny), axis=1)
    return np.einsum("tn,tnc->tc", weights, np.eye(labels.max() + 1)[labels[nearest]])
