"""Correlation alignment (Sun, Feng and Saenko 2016)."""

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.task import Task


def coral(task: Task, lambda_: float) -> Task:
    """Whiten the sources' features X_s (trials, features), then colour them as the target's.

    X_s becomes X_s (C_s + lambda I)^-1/2 (C_t + lambda I)^1/2, for the covariances C of the pooled
    sources and of the target. The target stays as it is.
    """
    sources, target = task.source_features, task.target.x
    whitened = _times_power(sources, sources, lambda_, -0.5)
    return task.with_features(_times_power(whitened, target, lambda_, 0.5), target)


def _times_power(trials: Array, of: Array, ridge: float, power: float) -> Array:
    """trials (cov(of) + ridge I)^power, without forming the covariance."""
    _, singular, axes = np.linalg.svd(of - of.mean(axis=0), full_matrices=False)
    gains = (singular**2 / max(len(of) - 1, 1) + ridge) ** power - ridge**power
    return ridge**power * trials + (trials @ axes.T * gains) @ axes
