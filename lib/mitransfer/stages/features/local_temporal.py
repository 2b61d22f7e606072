"""Covariances of the differences between nearby samples, weighted by their phase locking.

Local temporal covariances are from Wang and Zheng 2008, and the weights after Yu et al. 2020.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.signal import hilbert

from mitransfer.arrays import Array
from mitransfer.geometry.rank import with_full_rank
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Task


def local_temporal(task: Task, reach: float) -> Task:
    """Replace each covariance (channels, channels) by the `local_covariance` of its signal.

    Samples up to `reach` seconds apart are neighbours, and adjacent ones always are.
    """
    return task.map_trials(partial(_with_local_covariances, reach=reach))


@memoised
def _with_local_covariances(domain: AnyDomain, reach: float) -> AnyDomain:
    signal, sfreq = domain.signal_and_rate()
    lags = int(np.clip(round(reach * sfreq), 1, signal.shape[2] - 1))
    matrices = np.array([local_covariance(trial.astype(float), lags) for trial in signal])
    # An earlier alignment centred other matrices than these.
    return replace(domain, covariances=with_full_rank(matrices)[0], references={}, whitener=None)


def local_covariance(trial: Array, lags: int) -> Array:
    """(channels, channels) from a trial (channels, samples).

    It is the sum of w_lm (x_l - x_m)(x_l - x_m)' over samples with 0 < l - m <= lags, divided by
    twice the sum of the weights. w_lm = |mean over channels of exp(i (phase_l - phase_m))|.
    """
    analytic = hilbert(trial - trial.mean(axis=1, keepdims=True))
    amplitudes = np.abs(analytic)
    # A flat channel has no phase, and so no weight.
    phasors = analytic / np.where(amplitudes > 0, amplitudes, 1)
    scatter, total = np.zeros((len(trial), len(trial))), 0.0
    for lag in range(1, lags + 1):
        weights = np.abs(np.mean(phasors[:, lag:] * phasors[:, :-lag].conj(), axis=0))
        differences = trial[:, lag:] - trial[:, :-lag]
        scatter += (differences * weights) @ differences.T
        total += weights.sum()
    return scatter / (2 * total)
