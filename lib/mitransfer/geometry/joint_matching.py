"""The eigenproblem of transfer joint matching (Wei et al. 2023, equation 11), round by round.

It is that of the module `eigenproblem`, with a diagonal penalty, one gap, and a scatter that never
changes. So all but the eigendecomposition itself costs n^2 a round.
"""

from functools import partial

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.blas import dsyr2

from mitransfer.arrays import Array

_NEGLIGIBLE = 1e-12
# Below this size single precision saves too little to be worth its rounding.
_SMALLEST_FOR_SINGLE = 128
# Single precision tells two directions apart if their eigenvalues differ by this share of the top.
_RESOLVED_IN_SINGLE = 1e-6


def matching_projection(
    scatter: Array, gap: Array, is_source: Array, k: int, ridge: float, rounds: int
) -> Array:
    """The projection A (n, k) of the last round, with fewer columns if `scatter` has less rank.

    `scatter` (n, n) is K H K', and `gap` (n,) gives K M K' = gap gap'. Each round takes the k
    leading solutions of K H K' a = value (K M K' + ridge G) a. The diagonal G starts as the
    identity, and then follows the last A in the rows where `is_source` (n,) holds.
    """
    weights = np.ones(len(scatter))
    # Early rounds pass on only row norms, each a sum over all directions, which rounding spares.
    single = len(scatter) >= _SMALLEST_FOR_SINGLE
    for _ in range(rounds - 1):
        problem = MatchingRound(scatter, gap, ridge * weights)
        projection = problem.rough_projection(k) if single else None
        if projection is None:
            projection, single = problem.projection(k), False
        weights = trial_weights(projection, is_source)
    return MatchingRound(scatter, gap, ridge * weights).projection(k)


def trial_weights(projection: Array, is_source: Array) -> Array:
    """G's diagonal (n,): 1 / |row of A| for a source trial, and 1 for the others.

    For this `projection` A (n, k), tr A'G A is then |A_s|_2,1 + |A_u|_F^2 (equation 10).
    """
    squares = np.einsum("ij,ij->i", projection, projection)
    return np.where(is_source, 1 / np.sqrt(squares + np.finfo(float).eps), 1)


class MatchingRound:
    """scatter a = value (diag(penalty) + gap gap') a, as an ordinary symmetric eigenproblem.

    With D = diag(penalty)^-1/2 and u = D gap, the right side is whitened by D (I - c u u'), where
    c = 1 / (r + r^2) and r = sqrt(1 + u'u).
    """

    def __init__(self, scatter: Array, gap: Array, penalty: Array) -> None:
        self._scales = 1 / np.sqrt(penalty)
        u = self._scales * gap
        r = np.sqrt(1 + u @ u)
        self._u, self._cu = u, u / (r + r**2)
        # With S = D scatter D, whitening gives S - u p' - p u' for p = c S u - c^2 (u'S u) u / 2.
        scaled = scatter * self._scales
        scaled *= self._scales[:, None]
        pulled = scaled @ self._cu
        pulled -= (self._cu @ pulled) / 2 * u
        # Only the lower triangle is updated, and only that is read.
        self._whitened = dsyr2(-1, u, pulled, a=scaled.T, lower=True, overwrite_a=True)

    def projection(self, k: int) -> Array:
        """The k leading directions (n, k), as far as the rank goes, each of length one."""
        values, vectors = self._decomposed(k, np.float64)
        rank = np.count_nonzero(values > _NEGLIGIBLE * values[0])
        return self._directions(vectors[:, : min(k, rank)])

    def rough_projection(self, k: int) -> Array | None:
        """The same in single precision, or None if that cannot tell which directions lead."""
        values, vectors = self._decomposed(k, np.float32)
        k = min(k, len(values))
        last_kept = values[k - 1]
        first_left = values[k] if k < len(values) else 0
        if last_kept - first_left <= _RESOLVED_IN_SINGLE * values[0]:
            return None
        return self._directions(vectors[:, :k])

    def _decomposed(self, k: int, precision: type) -> tuple[Array, Array]:
        """At least the k + 1 largest eigenvalues, falling, and their vectors."""
        matrix = self._whitened.astype(precision)
        size = len(matrix)
        solve = partial(eigh, matrix, check_finite=False, overwrite_a=True)
        # Asking LAPACK for a subset pays only when the subset is small.
        if 10 * k < size:
            values, vectors = solve(subset_by_index=(size - k - 1, size - 1))
        else:
            values, vectors = solve(driver="evd")
        return values[::-1], vectors[:, ::-1]

    def _directions(self, vectors: Array) -> Array:
        """From whitened `vectors` v (n, k) back to a = D (I - c u u') v, of length one."""
        directions = vectors.astype(float)
        directions -= np.outer(self._u @ directions, self._cu).T
        directions *= self._scales[:, None]
        # At the constraint's scale the last directions, which are noise, would equal the first.
        directions /= np.sqrt(np.einsum("ij,ij->j", directions, directions))
        return directions
