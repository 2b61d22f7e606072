"""The best individual features by mutual information (Ang et al. 2012, equations 7 to 12)."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.stats import entropy

from mitransfer.arrays import Array
from mitransfer.stages.classify._parzen import ParzenBayes
from mitransfer.stages.task import AnyDomain, Task

# The entropy is averaged over so many quantiles at most, or the cost would grow as trials squared.
_MOST_POINTS = 500


def informative_features(task: Task, k: int, paired: bool) -> Task:
    """Keep the `k` columns of the features (trials, features) that tell most about the class.

    They are ranked by `mutual_information` on the sources. With `paired`, features 2i and 2i + 1
    are kept together, as `band_csp` orders them, so up to 2k remain.
    """
    features, labels = task.source_features, task.labels
    information = np.array([mutual_information(values, labels) for values in features.T])
    kept = np.isin(np.arange(len(information)), np.argsort(-information, kind="stable")[:k])
    if paired:
        pair = np.arange(len(kept)) // 2
        kept = np.isin(pair, pair[kept])
    task = task.map_trials(partial(_with_only, kept))
    return task.noting(features=np.flatnonzero(kept).tolist())


def mutual_information(values: Array, labels: Array) -> float:
    """H(class) - H(class | feature) in nats, for one feature's `values` (trials,)."""
    count = min(len(values), _MOST_POINTS)
    points = np.sort(values)[((np.arange(count) + 0.5) * len(values) / count).astype(int)]
    posteriors = ParzenBayes().fit(values[:, None], labels).predict_proba(points[:, None])
    return float(entropy(np.bincount(labels)) - entropy(posteriors, axis=1).mean())


def _with_only(kept: Array, domain: AnyDomain) -> AnyDomain:
    return replace(domain, features=domain.x[:, kept])
