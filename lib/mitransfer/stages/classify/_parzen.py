"""Naive Bayes on Parzen window densities (Ang et al. 2012, equations 16 to 21).

SciPy's `gaussian_kde` gives the same densities, but fails on a class of one trial.
"""

from typing import Self

import numpy as np
from scipy.special import logsumexp, softmax

from mitransfer.arrays import Array


class ParzenBayes:
    """A classifier in scikit-learn's manner, for features (trials, features)."""

    def fit(self, features: Array, labels: Array) -> Self:
        """Each window has the width (4 / 3n)^(1/5) sigma, for a class of n trials."""
        self.trials_ = [features[labels == label] for label in np.unique(labels)]
        # Where a class does not vary, the spread of all trials has to do.
        spare = np.where(np.ptp(features, axis=0) > 0, features.std(axis=0), 1)
        self.widths_ = []
        for trials in self.trials_:
            spread = trials.std(axis=0, ddof=min(1, len(trials) - 1))
            spread = np.where(spread > 1e-9 * spare, spread, spare)
            self.widths_.append((4 / (3 * len(trials))) ** 0.2 * spread)
        return self

    def predict_proba(self, features: Array) -> Array:
        """(trials, fitted classes), with the classes' shares of the training trials as priors."""
        joint = [
            np.log(len(trials)) + sum(map(_log_density, features.T, trials.T, widths))
            for trials, widths in zip(self.trials_, self.widths_, strict=True)
        ]
        return softmax(np.column_stack(joint), axis=1)


def _log_density(points: Array, centres: Array, width: float) -> Array:
    """But for a constant that all classes share."""
    exponents = -0.5 * ((points[:, None] - centres) / width) ** 2
    return logsumexp(exponents, axis=1) - np.log(len(centres) * width)
