"""The Riemannian mean of many matrices less a few of them, without reading the rest again.

The mean minimises f(M) = sum_n d(M, C_n)^2 / 2. The gradient and the Hessian of f at one point are
sums over the matrices, so those of a subset are a total less a part. From a point near the mean of
all, one Newton step then leads to the mean of the subset.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from pyriemann.geometry.base import expm, logm
from scipy.sparse.linalg import LinearOperator, cg

from mitransfer.arrays import Array
from mitransfer.geometry.means import curvatures
from mitransfer.geometry.vectors import layout, unupper, upper

_CLOSE_TO_THE_MEAN = 0.01  # in Riemannian distance
_NEGLIGIBLE_CURVATURE = 1e-5
_ENTRIES_AT_A_TIME = 2**20
# A step V leaves an error below |V|_F (_THIRD_ORDER |V|_2 + _HESSIAN_ERROR). The constants are
# measured, not derived: on real recordings the error stays below a tenth of that.
_THIRD_ORDER = 0.02
_HESSIAN_ERROR = 1e-4


@dataclass(frozen=True)
class Expansion:
    """f to second order at a point M, in tangent vectors of d = c (c + 1) / 2 entries."""

    whitener: Array  # (c, c): W with W' M W = I
    descent: Array  # (d,): minus the gradient, sum_n log(W' C_n W)
    hessian: Array  # (d, d), in single precision: it only ever meets a small step


def expand(sessions: Sequence[Array]) -> Expansion:
    """f near the mean of all the matrices in `sessions`, each of shape (n, c, c).

    Newton's method from the log-Euclidean mean, on a few matrices at a time.
    """
    count = sum(map(len, sessions))
    whitener = expm(-sum(logm(matrices).sum(axis=0) for matrices in sessions) / count / 2)
    for _ in range(20):
        found = _expansion_at(whitener, sessions)
        step = _solved(_product_with(found.hessian), found.descent)
        if np.linalg.norm(step) < _CLOSE_TO_THE_MEAN:
            break
        whitener = whitener @ expm(-step / 2)
    return found


def mean_without(expansion: Expansion, left_out: Array) -> tuple[Array, float]:
    """The mean (c, c) of the matrices of `expansion` less `left_out` (n, c, c), and its error.

    With the descent g and the Hessian H of all, and g', H' of those left out, the step V solves
    (H - H') V = g - g'. The error is a Riemannian distance that the exact mean lies within.
    """
    part = _Spectra(left_out, expansion.whitener)
    of_all = _product_with(expansion.hessian)
    step = _solved(
        lambda vector: of_all(vector) - part.hessian_times(vector),
        expansion.descent - part.descent(),
    )
    error = np.linalg.norm(step) * (_THIRD_ORDER * np.linalg.norm(step, 2) + _HESSIAN_ERROR)
    root = np.linalg.inv(expansion.whitener @ expm(-step / 2))
    return root.T @ root, float(error)


class _Spectra:
    """The eigendecompositions U exp(L) U' of whitened matrices, and their terms of f."""

    def __init__(self, matrices: Array, whitener: Array) -> None:
        values, self._vectors = np.linalg.eigh(whitener.T @ matrices @ whitener)
        self._logs = np.log(values)
        self._curvatures = curvatures(self._logs)

    def descent(self) -> Array:
        return _summed(_composed(self._vectors, self._logs))

    def hessian_times(self, vector: Array) -> Array:
        """sum_n U (K * U' V U) U', where K holds the curvatures and * is entry by entry."""
        transposed = self._vectors.swapaxes(1, 2)
        rotated = transposed @ unupper(vector[None]) @ self._vectors
        return _summed(self._vectors @ (self._curvatures * rotated) @ transposed)

    def moments(self) -> Array:
        """(d, d): sum of s A_ik A_jl, in row (i, k) and column (j, l).

        K is smooth, so a few terms s p p' of its own eigendecomposition make it up. Each adds
        s A V A to the Hessian's product with V, where A = U diag(p) U'.
        """
        weights, profiles = np.linalg.eigh(self._curvatures)
        size = weights.shape[1]
        matrix, term = np.nonzero(np.abs(weights) > _NEGLIGIBLE_CURVATURE * size)
        weights = weights[matrix, term]
        scaled = profiles[matrix, :, term] * np.sqrt(np.abs(weights))[:, None]
        factors = _composed(self._vectors.astype(np.float32)[matrix], scaled.astype(np.float32))
        rows, columns = np.triu_indices(size)
        entries = factors[:, rows, columns]
        adding, subtracting = entries[weights > 0], entries[weights < 0]
        return adding.T @ adding - subtracting.T @ subtracting


def _expansion_at(whitener: Array, sessions: Sequence[Array]) -> Expansion:
    size = len(whitener)
    entries = size * (size + 1) // 2
    descent, moments = np.zeros(entries), np.zeros((entries, entries), dtype=np.float32)
    for batch in _batches(sessions):
        spectra = _Spectra(batch, whitener)
        descent += spectra.descent()
        moments += spectra.moments()
    return Expansion(whitener, descent, _hessian_of(moments, size))


def _hessian_of(moments: Array, size: int) -> Array:
    """Entry ((i, j), (k, l)) is w_ij w_kl (T_ik,jl + T_il,jk) / 2, with the weights of `upper`."""
    rows, columns = np.triu_indices(size)
    _, place, weights = layout(size)
    hessian = np.empty_like(moments)
    for row, (i, j) in enumerate(zip(rows, columns, strict=True)):
        block = moments[np.ix_(place[i], place[j])]
        hessian[row] = (block + block.T)[rows, columns] * (weights * weights[row] / 2)
    return hessian


def _batches(sessions: Sequence[Array]) -> Iterator[Array]:
    waiting: list[Array] = []
    for matrices in sessions:
        waiting.append(matrices)
        if sum(each.size for each in waiting) >= _ENTRIES_AT_A_TIME:
            yield np.concatenate(waiting)
            waiting = []
    if waiting:
        yield np.concatenate(waiting)


def _product_with(hessian: Array) -> Callable[[Array], Array]:
    return lambda vector: (hessian @ vector.astype(hessian.dtype)).astype(float)


def _solved(hessian_times: Callable[[Array], Array], descent: Array) -> Array:
    """Newton's step, as a symmetric (c, c) matrix."""
    operator = LinearOperator((len(descent),) * 2, hessian_times, dtype=float)
    return unupper(cg(operator, descent, rtol=1e-5)[0][None])[0]


def _composed(vectors: Array, values: Array) -> Array:
    return (vectors * values[:, None, :]) @ vectors.swapaxes(1, 2)


def _summed(matrices: Array) -> Array:
    return upper(matrices.sum(axis=0, keepdims=True))[0]
