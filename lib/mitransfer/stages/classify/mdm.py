"""Minimum distance to the Riemannian mean of each class (Barachant et al. 2012)."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from functools import partial

import numpy as np
from scipy.special import softmax

from mitransfer.arrays import Array
from mitransfer.geometry.distances import squared_distances
from mitransfer.geometry.mean_expansion import Expansion, expand, mean_without
from mitransfer.geometry.means import riemann_mean
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Domain, Prediction, Source, Task

# The Hessians of 128 channels and two classes. Beyond that, each target finds its own means.
_MOST_HESSIAN_ENTRIES = 140_000_000


def mdm(task: Task) -> Prediction:
    """Scores (trials, classes): the softmax of -d(C, M_k)^2 over the classes k.

    M_k is the Riemannian mean of the sources' class k, and d(C, M) = |log(M^-1/2 C M^-1/2)|_F.
    """
    if pooled := task.still_pooled:
        means = _from_statistics(task, pooled.values["means"], pooled.values["errors"])
    else:
        means = riemann_class_means(task.sources)
    return task.scored_by(partial(distance_scores, means, task.n_classes))


def riemann_class_means(sources: tuple[Source, ...]) -> dict[int, Array]:
    """The Riemannian mean (c, c) of each class that the pooled sources have."""
    labels = np.unique(np.concatenate([source.labels for source in sources]))
    return {
        label: _mean(tuple(source for source in sources if label in source.labels), label)
        for label in labels.tolist()
    }


def distance_scores(means: dict[int, Array], n_classes: int, trials: Domain) -> Array:
    """(trials, classes): the softmax of minus the squared distances to the class means."""
    return softmax(-_squared_distances(means, n_classes, trials), axis=1)


def sufficient_statistics(sources: Sequence[Source], n_classes: int) -> dict[str, Array]:
    """The cohort's sufficient statistics: for each class, the `Expansion` about its mean."""
    channels = len(sources[0].channels)
    if n_classes * (channels * (channels + 1) // 2) ** 2 > _MOST_HESSIAN_ENTRIES:
        return {}
    values: dict[str, Array] = {}
    for label in range(n_classes):
        expansion = expand([_trials_of(label, source) for source in sources])
        values |= {f"{label}.{name}": array for name, array in vars(expansion).items()}
    return values


def statistics_without(
    values: Mapping[str, Array], left_out: Sequence[Source], n_classes: int
) -> dict[str, Array]:
    """The other sources' class `means` (classes, c, c), and their `errors` (classes,)."""
    means, errors = [], []
    for label in range(n_classes):
        expansion = Expansion(*(values[f"{label}.{field.name}"] for field in fields(Expansion)))
        trials = np.concatenate([_trials_of(label, source) for source in left_out])
        mean, error = mean_without(expansion, trials)
        means.append(mean)
        errors.append(error)
    return {"means": np.array(means), "errors": np.array(errors)}


def _from_statistics(task: Task, close_means: Array, errors: Array) -> dict[int, Array]:
    """The approximate class means, or the exact ones if a prediction could differ.

    The target's labels have a part in the errors, so a prediction that depended on them would leak.
    """
    means = dict(enumerate(close_means))
    if _is_decided(np.sqrt(_squared_distances(means, task.n_classes, task.target)), errors):
        return means
    return {
        label: riemann_mean(np.concatenate([_trials_of(label, s) for s in task.sources]), start)
        for label, start in means.items()
    }


def _is_decided(distances: Array, errors: Array) -> bool:
    """Whether each trial keeps its nearest mean if each mean moves by its error."""
    farthest_of_nearest = (distances + errors).min(axis=1, keepdims=True)
    contenders = np.count_nonzero(distances - errors <= farthest_of_nearest, axis=1)
    return bool(np.all(contenders == 1))


def _squared_distances(means: dict[int, Array], n_classes: int, trials: Domain) -> Array:
    distances = np.full((len(trials), n_classes), np.inf)
    for label, mean in means.items():
        distances[:, label] = squared_distances(trials.covariances, mean)
    return distances


@memoised
def _mean(sources: tuple[Source, ...], label: int) -> Array:
    trials = [_trials_of(label, source) for source in sources]
    if len(sources) == 1 or min(map(len, trials)) < 10:
        return riemann_mean(np.concatenate(trials))
    # Each source's mean is memoised, and the mean of those is a close start.
    source_means = np.array([_mean((source,), label) for source in sources])
    counts = np.array([len(each) for each in trials], dtype=float)
    return riemann_mean(np.concatenate(trials), riemann_mean(source_means, weights=counts))


def _trials_of(label: int, source: Source) -> Array:
    return source.covariances[source.labels == label]
