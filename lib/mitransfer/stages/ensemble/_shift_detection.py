"""Two tests for a covariate shift, one trial at a time (after Raza et al. 2019).

A moving average of the first principal component warns, and Hotelling's T-squared confirms.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import stats
from scipy.signal import lfilter

from mitransfer.arrays import Array

_SMOOTHINGS = np.linspace(0.01, 1, 100)
_VARIANCE_SMOOTHING = 0.05
_VARIANCE_KEPT = 0.95


@dataclass(frozen=True)
class ShiftDetector:
    """The state of both tests. Calling it gives the next state, and leaves this one as it is."""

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
