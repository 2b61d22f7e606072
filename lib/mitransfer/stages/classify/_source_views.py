"""What self-training knows of the sources, and the first guesses that they give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.memoisation import memoised
from mitransfer.stages._class_means import class_means, class_sums
from mitransfer.stages.classify._drift import slow_share, standardised
from mitransfer.stages.task import Domain, Pooled, Source, Task

# Above this share of slow variance in a source's labels, its classes come in blocks.
_BLOCKED_LABELS = 0.3
_CSP_PAIRS = 3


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
    """`pooled` has what `source_sums` would give, if the cohort's total has supplied it."""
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


def source_sums(sources: Sequence[Source], n_classes: int, drift: float | None) -> dict[str, Array]:
    """What `source_views` adds up over the sources: X'X, X'Y and the class sums."""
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
