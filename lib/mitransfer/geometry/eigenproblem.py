"""The generalised eigenproblem of the stages `tca`, `jda`, `wbda`, `jgsa` and `mekt`.

Each finds the projection A that

    minimises  tr A'(penalty + gaps gaps')A    subject to    A' kept kept' A = I.

`gaps` holds differences between source and target means, so its term is a maximum mean
discrepancy (MMD). It has a column or two per class, and it is what changes between rounds.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eigh, qr

from mitransfer.arrays import Array

_NEGLIGIBLE = 1e-12


class GeneralisedEigenproblem:
    """The eigenproblem kept kept' a = value (penalty + gaps gaps') a, for changing `gaps`.

    What does not depend on the gaps is solved once.
    """

    def __init__(self, penalty: Array, kept: Array) -> None:
        """`penalty` is positive definite (n, n), or its diagonal (n,); `kept` is (n, r)."""
        self._penalty = penalty if penalty.ndim == 1 else cho_factor(penalty)
        kept = narrowed(kept)
        self._solved = self._solve(kept)
        self._gram = kept.T @ self._solved

    def projection(self, gaps: Array, dimensions: int) -> Array:
        """A (n, dimensions), or fewer columns if `kept` has a lower rank. `gaps` is (n, few).

        With B = penalty + gaps gaps', the leading eigenpairs (l, v) of kept' B^-1 kept (r, r) give
        the columns B^-1 kept v / l. Woodbury's identity gives B^-1 from the factored penalty.
        """
        solved_gaps = self._solve(gaps)
        overlap = gaps.T @ self._solved
        correction = np.linalg.solve(np.eye(gaps.shape[1]) + gaps.T @ solved_gaps, overlap)
        values, vectors = _leading(self._gram - overlap.T @ correction, dimensions)
        vectors = vectors / values
        return self._solved @ vectors - solved_gaps @ (correction @ vectors)

    def _solve(self, right: Array) -> Array:
        """penalty^-1 right, for `right` (n, any)."""
        if isinstance(self._penalty, tuple):
            return cho_solve(self._penalty, right, check_finite=False)
        return right / self._penalty[:, None]


def _leading(matrix: Array, count: int) -> tuple[Array, Array]:
    """At most `count` eigenvalues, falling, and their vectors. Negligible ones are left out."""
    size = len(matrix)
    # Asking LAPACK for a subset pays only when the subset is small.
    if 6 * count < size:
        wanted = (size - count, size - 1)
        values, vectors = eigh(matrix, check_finite=False, overwrite_a=True, subset_by_index=wanted)
    else:
        values, vectors = eigh(matrix, check_finite=False, overwrite_a=True, driver="evd")
    count = min(count, int(np.count_nonzero(values > _NEGLIGIBLE * values[-1])))
    return values[::-1][:count], vectors[:, ::-1][:, :count]


def narrowed(factor: Array) -> Array:
    """For a `factor` F (n, r), a G (n, <= n) with G G' = F F'. That is F itself if r <= n."""
    if factor.shape[1] <= factor.shape[0]:
        return factor
    values, vectors = _leading(factor @ factor.T, len(factor))
    return vectors * np.sqrt(values)


def in_their_span(sources: Array, target: Array) -> tuple[Array, Array]:
    """Both sets of trials in an orthonormal basis of their span, if that is the smaller space.

    Each is (trials, features), and becomes (trials, all trials): the rows of R' for X' = Q R. All
    inner products between trials are kept.
    """
    trials = np.vstack([sources, target])
    if len(trials) >= trials.shape[1]:
        return sources, target
    (triangle,) = qr(trials.T, mode="r", check_finite=False)
    coordinates = triangle[: len(trials)].T
    return coordinates[: len(sources)], coordinates[len(sources) :]
