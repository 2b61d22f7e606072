"""The geodesic flow kernel (Gong et al. 2012), as features whose inner product it is."""

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.task import Task


def gfk(task: Task, d: int) -> Task:
    """Features X R (trials, 2d), whose inner products are x' G y with G = R R'.

    G is the mean of P(t) P(t)' over t from 0 to 1, where the basis P(t) (features, d) follows the
    geodesic from the sources' first `d` principal axes to the target's. `d` is capped at half the
    features, and below each domain's number of trials.
    """
    sources, target = task.source_features, task.target.x
    d = max(1, min(d, sources.shape[1] // 2, len(sources) - 1, len(target) - 1))
    root = flow_root(_principal_axes(sources, d), _principal_axes(target, d))
    return task.with_features(sources @ root, target @ root)


def flow_root(start: Array, end: Array) -> Array:
    """R (features, 2d) such that R R' is the mean projector along the geodesic of subspaces.

    `start` and `end` are orthonormal bases (features, d). With their principal angles a, the
    geodesic's basis at t is `along` cos(t a) + `away` sin(t a).
    """
    left, cosines, right = np.linalg.svd(start.T @ end)
    along = start @ left
    away = end @ right.T - along * cosines
    sines = np.linalg.norm(away, axis=0)
    angles = np.arctan2(sines, cosines)
    # At angle zero the flow stands still and has no second direction.
    away = away / np.where(sines > 1e-7, sines, np.inf)
    # The means of cos^2, cos sin and sin^2 over the flow, and their Cholesky factor.
    first = (1 + np.sinc(2 * angles / np.pi)) / 2
    mixed = sines * np.sinc(angles / np.pi) / 2
    remaining = np.maximum(1 - first - mixed**2 / first, 0)
    return np.hstack([(along * first + away * mixed) / np.sqrt(first), away * np.sqrt(remaining)])


def _principal_axes(trials: Array, count: int) -> Array:
    _, _, axes = np.linalg.svd(trials - trials.mean(axis=0), full_matrices=False)
    return axes[:count].T
