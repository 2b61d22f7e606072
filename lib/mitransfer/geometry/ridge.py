"""Ridge regression with leave-one-out outputs, in closed form."""

import numpy as np
from scipy.linalg import cholesky
from scipy.linalg.lapack import dtrtri

from mitransfer.arrays import Array


class LeftOutRidge:
    """Refits on changing goals, for trials X (n, features) with weights w (n, 1).

    The coefficients B minimise  sum_i w_i |x_i B - y_i|^2 + tr B'DB - 2 tr B'C,  where the
    diagonal `penalty` D (features,) and the `pull` C (features, classes) stand for a ridge and for
    other trials. With the hat matrix H, trial i left out has the output
    ((XB)_i - H_ii y_i) / (1 - H_ii).
    """

    def __init__(self, trials: Array, weights: Array, penalty: Array, pull: Array) -> None:
        self._roots = np.sqrt(weights)
        white = self._roots * trials / np.sqrt(penalty)
        pull = pull / np.sqrt(penalty)[:, None]
        # The system is solved over the trials or over the features, whichever are fewer.
        self._over_trials = len(white) < white.shape[1]
        if self._over_trials:
            self._factor = _inverse_factor(white @ white.T)  # F F' = I - H
            self._start = self._factor @ (self._factor.T @ (white @ pull))
        else:
            inverse = _inverse_factor(white.T @ white)
            self._factor = white @ inverse  # F F' = H
            self._start = self._factor @ (inverse.T @ pull)
        diagonal = np.einsum("nf,nf->n", self._factor, self._factor)[:, None]
        self._leverage = 1 - diagonal if self._over_trials else diagonal

    def outputs(self, goals: Array) -> Array:
        """The outputs (n, classes), each with its trial left out, for `goals` y (n, classes)."""
        weighted = self._roots * goals
        smoothed = self._factor @ (self._factor.T @ weighted)
        if self._over_trials:
            smoothed = weighted - smoothed
        fitted = (self._start + smoothed) / self._roots
        return (fitted - self._leverage * goals) / (1 - self._leverage)


def _inverse_factor(gram: Array) -> Array:
    """W with W W' = (gram + I)^-1: the inverse of the upper Cholesky factor."""
    gram[np.diag_indices_from(gram)] += 1
    return dtrtri(cholesky(gram, overwrite_a=True, check_finite=False))[0]
