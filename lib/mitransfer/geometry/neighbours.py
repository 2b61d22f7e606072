"""The exact nearest neighbours in Riemannian distance, with few distances measured.

Candidates are pruned in three steps, each tighter and costlier than the last: a lower bound from
tangent vectors for every pair, a narrow bracket from traces for the near pairs, and the distance
itself where brackets overlap at the k-th place.
"""

from typing import NamedTuple

import numpy as np
from pyriemann.geometry.base import invsqrtm, logm

from mitransfer.arrays import Array
from mitransfer.geometry.distances import squared_distances
from mitransfer.geometry.vectors import upper

_ROUNDING = 1e-9
_TINY = 1e-100


def tangent_vectors(matrices: Array, centre: Array) -> Array:
    """(n, c (c + 1) / 2): log(M^-1/2 C M^-1/2) for `matrices` C (n, c, c) and a `centre` M.

    Whatever M is, the distance between two such vectors never exceeds the Riemannian distance of
    their matrices (the exponential metric increasing property). It is close to it near M.
    """
    whitener = invsqrtm(centre)
    return upper(logm(whitener @ matrices @ whitener))


def nearest(queries: Array, candidates: Array, k: int, lower_bounds: Array) -> Array:
    """(queries, k): the k nearest `candidates` (m, c, c) of each of `queries` (n, c, c).

    Each row holds rising indices. Of equally near candidates the earlier is taken. No entry of
    `lower_bounds` (n, m) may exceed the squared distance of its pair.
    """
    if k >= len(candidates):
        return np.tile(np.arange(len(candidates)), (len(queries), 1))
    pool = _Pool(candidates)
    rows = []
    for query, bounds in zip(queries, lower_bounds, strict=True):
        low, high = _narrowed(shapes(query), pool, k, bounds)
        rows.append(_settled(query, candidates, k, low, high))
    return np.array(rows)


class Shapes(NamedTuple):
    """Matrices (..., c, c) scaled to determinant one, with what `bracket` needs of them."""

    matrices: Array
    inverses: Array
    log_scales: Array  # (...,): log(det) / c, before scaling
    conditions: Array  # (...,): no less than the condition number


def shapes(matrices: Array) -> Shapes:
    """The `Shapes` of positive definite matrices (..., c, c)."""
    log_scales = np.linalg.slogdet(matrices)[1] / matrices.shape[-1]
    scaled = matrices / np.exp(log_scales)[..., None, None]
    inverses = np.linalg.inv(scaled)
    return Shapes(scaled, inverses, log_scales, _traces(scaled) * _traces(inverses))


def bracket(one: Shapes, others: Shapes) -> tuple[Array, Array]:
    """Lower and upper bounds (n,) on the squared distances from `one` matrix A to n `others` B.

    With determinants of one, d^2 = sum_i y_i h(y_i), where y are the eigenvalues of
    Y = A^-1 B + B^-1 A - 2 I and h(y) = arccosh(1 + y / 2)^2 / y. Let t_p = tr Y^p. Since h'' > 0
    and h''' < 0, the quadratures of Gauss and of Radau enclose that sum:

        t_1 h(t_2 / t_1)  <=  d^2  <=  t_1 - w + w h(t_3 / t_2),    w = t_2^2 / t_3.

    The scales add c (log scale of A - log scale of B)^2.
    """
    size = len(one.matrices)
    excess = one.inverses @ others.matrices
    excess += others.inverses @ one.matrices
    excess -= 2 * np.eye(size)
    squared = excess @ excess
    traces = [_traces(excess), _traces(squared), np.einsum("nij,nji->n", squared, excess)]
    t1, t2, t3 = np.maximum(traces, _TINY)
    weight = np.minimum(t2**2 / t3, t1)
    of_scales = size * (one.log_scales - others.log_scales) ** 2
    low = of_scales + t1 * _h(t2 / t1)
    high = of_scales + t1 - weight + weight * _h(t3 / t2)
    # Y is not symmetric, so rounding in its traces grows faster than the condition numbers do.
    rounding = _ROUNDING + np.finfo(float).eps * (one.conditions + others.conditions) ** 1.5
    slack = rounding * (1 + of_scales + t1)
    return low - slack, high + slack


class _Pool:
    """The candidates' shapes, each worked out when it is first needed. Most never are."""

    def __init__(self, candidates: Array) -> None:
        self._candidates = candidates
        self._ready = np.zeros(len(candidates), dtype=bool)
        square, flat = candidates.shape, len(candidates)
        self._shapes = Shapes(np.empty(square), np.empty(square), np.empty(flat), np.empty(flat))

    def take(self, indices: Array) -> Shapes:
        new = indices[~self._ready[indices]]
        if len(new):
            for stored, found in zip(self._shapes, shapes(self._candidates[new]), strict=True):
                stored[new] = found
            self._ready[new] = True
        return Shapes(*(stored[indices] for stored in self._shapes))


def _narrowed(query: Shapes, pool: _Pool, k: int, bounds: Array) -> tuple[Array, Array]:
    """Bounds (m,) on one query's squared distances, narrow for all that may be among its k."""
    low = bounds * (1 - _ROUNDING) - _ROUNDING
    high = np.full(len(bounds), np.inf)
    waiting = np.argsort(low)
    batch_size = k + k // 4
    while len(waiting):
        batch, waiting = waiting[:batch_size], waiting[batch_size:]
        closer_low, high[batch] = bracket(query, pool.take(batch))
        low[batch] = np.maximum(low[batch], closer_low)
        waiting = waiting[low[waiting] <= _smallest(high, k)]
    return low, high


def _settled(query: Array, candidates: Array, k: int, low: Array, high: Array) -> Array:
    """The k nearest. Only those that the bounds put neither in nor out are measured."""
    is_in = high < _smallest(low, k + 1)
    places_left = k - np.count_nonzero(is_in)
    if places_left:
        undecided = np.flatnonzero(~is_in & (low <= _smallest(high, k)))
        ranking = np.argsort(squared_distances(candidates[undecided], query), kind="stable")
        is_in[undecided[ranking[:places_left]]] = True
    return np.flatnonzero(is_in)


def _smallest(values: Array, rank: int) -> float:
    return float(np.partition(values, rank - 1)[rank - 1])


def _traces(matrices: Array) -> Array:
    return np.einsum("...ii->...", matrices)


def _h(y: Array) -> Array:
    """arccosh(1 + y / 2)^2 / y, in a form that keeps its digits near zero."""
    return 4 * np.arcsinh(np.sqrt(y) / 2) ** 2 / y
