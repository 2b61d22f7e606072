"""Transfer joint matching (Long et al. 2014; Wei et al. 2023, equation 11)."""

from typing import NamedTuple

import numpy as np
from sklearn.metrics.pairwise import rbf_kernel

from mitransfer.arrays import Array
from mitransfer.geometry.joint_matching import matching_projection
from mitransfer.geometry.terms import marginal, unit_norm
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Domain, Source, Task


class _Kernel(NamedTuple):
    centred: Array  # (trials, landmarks), the sources' trials first
    scatter: Array  # (landmarks, landmarks): K H K'
    landmarks: Array  # which trials they are: all, unless there are too many


def tjm(task: Task, k: int, lambda_: float, gamma: float, rounds: int, landmarks: int) -> Task:
    """Replace the features (trials, features) of sources and target by Z = A'K, (trials, <= k).

    K (landmarks, trials) is the RBF kernel exp(-gamma |x - y|^2), and A (landmarks, k)

        minimises  tr A'K M K'A + lambda (|A_s|_2,1 + |A_u|_F^2)    subject to  A'K H K'A = I

    (equation 11), found in `rounds` reweightings. H centres the trials. M measures the gap between
    the means of the labelled and the unlabelled trials (equation 8), whose rows of A are A_s and
    A_u. So calibration trials count as source trials. K is centred, and each column of A is scaled
    to length one. With more trials than `landmarks`, evenly spaced ones stand for all.
    """
    source_trials = len(task.labels)
    # Centring takes away one dimension.
    k = min(k, landmarks, source_trials + len(task.target) - 1)
    calibration = tuple(task.calibration.tolist())
    embedded = _embedded(
        task.sources, task.target, calibration, k, lambda_, gamma, rounds, landmarks
    )
    return task.with_features(embedded[:source_trials], embedded[source_trials:])


@memoised
def _embedded(
    sources: tuple[Source, ...],
    target: Domain,
    calibration: tuple[int, ...],
    k: int,
    lambda_: float,
    gamma: float,
    rounds: int,
    landmarks: int,
) -> Array:
    """(trials, k). No label enters, so every way of choosing and of voting shares it."""
    kernel = _kernel(sources, target, gamma, landmarks)
    source_trials = sum(map(len, sources))
    is_calibration = np.isin(np.arange(len(target)), calibration)
    is_source = np.concatenate([np.ones(source_trials, dtype=bool), is_calibration])
    gap = kernel.centred.T @ unit_norm(marginal(is_source))[:, 0]
    projection = matching_projection(
        kernel.scatter, gap, is_source[kernel.landmarks], k, lambda_, rounds
    )
    return kernel.centred @ projection


@memoised
def _kernel(sources: tuple[Source, ...], target: Domain, gamma: float, landmarks: int) -> _Kernel:
    trials = np.vstack([domain.x for domain in (*sources, target)])
    rows = np.linspace(0, len(trials) - 1, min(landmarks, len(trials))).round().astype(int)
    kernel = rbf_kernel(trials, trials[rows], gamma=gamma)
    # Centred as in kernel PCA: a shared offset would use up most of a unit length.
    centred = kernel - kernel.mean(axis=0)
    return _Kernel(centred, centred.T @ centred, rows)
