"""Slow change over a session, and telling it from classes that are stored in blocks."""

from functools import lru_cache

import numpy as np

from mitransfer.arrays import Array

_BLOCK = 32


def without_drift(trials: Array, width: float) -> Array:
    """(trials, features) minus their Gaussian-weighted running mean.

    The weights are those of SciPy's `gaussian_filter1d`, scaled to sum to one at the edges too.
    Applied as matrix products, a block of trials at a time, they are quick enough for a stream.
    """
    count = len(trials)
    reach = min(int(4 * width + 0.5), count)
    band, steady = _band(width, reach), np.empty(trials.shape)
    for start in range(0, count, _BLOCK):
        first, last = max(start - reach, 0), min(start + _BLOCK + reach, count)
        weights = band[: count - start, first - start + reach : last - start + reach]
        running = (weights / weights.sum(axis=1, keepdims=True)) @ trials[first:last]
        np.subtract(trials[start : start + _BLOCK], running, out=steady[start : start + _BLOCK])
    return steady


@lru_cache(maxsize=8)
def _band(width: float, reach: int) -> Array:
    """The weights (block, reach + block + reach) of a block's trials on their neighbours."""
    lags = np.arange(-reach, _BLOCK + reach) - np.arange(_BLOCK)[:, None]
    return np.where(np.abs(lags) <= reach, np.exp(-0.5 * (lags / width) ** 2), 0)


def slow_share(values: Array, width: float) -> float:
    """How much of the variance of (trials, columns) goes with the drift."""
    total = values.var(axis=0).sum()
    if not total:
        return 0.0
    steady = without_drift(values, width).var(axis=0).sum()
    return float(1 - steady / total)


def standardised(features: Array, drift: float | None) -> Array:
    """(trials, features) without drift and mean, scaled to a mean squared length of one."""
    trials = without_drift(features, drift) if drift else features
    trials = trials - trials.mean(axis=0)
    length = np.sqrt(mean_power(trials))
    if length:
        trials *= 1 / length
    return trials


def mean_power(trials: Array) -> float:
    """The mean squared length of `trials` (trials, features)."""
    return float(np.vdot(trials, trials)) / len(trials)
