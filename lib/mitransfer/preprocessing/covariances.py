"""Covariance matrices of trials, whatever their length and unit."""

import numpy as np
from pyriemann.geometry.covariance import covariances

from mitransfer.arrays import Array

_PYRIEMANN_NAMES = {"oas": "oas", "ledoit-wolf": "lwf"}


def estimate(epochs: Array, estimator: str) -> Array:
    """(trials, channels, channels) from (trials, channels, samples). NaN trials stay NaN."""
    count, channels, samples = epochs.shape
    matrices = np.full((count, channels, channels), np.nan)
    for trial in np.flatnonzero(np.isfinite(epochs[:, 0, 0])):
        epoch = epochs[trial].astype(float)
        # With too few samples each trial has a null space of its own, which only shrinkage fills.
        name = _PYRIEMANN_NAMES.get(estimator, "oas" if samples <= channels else "cov")
        # The shrinkage formulas square variances, which in volts are near the smallest floats.
        scale = epoch.std() or 1
        matrices[trial] = covariances(epoch[None] / scale, name)[0] * scale**2
    return matrices
