"""Riemannian distances and nearest neighbours against pyRiemann's."""

import numpy as np
import pytest
from hypothesis import given, strategies
from pyriemann.geometry.distance import distance_riemann, pairwise_distance
from scipy.spatial.distance import cdist

from mitransfer.geometry import neighbours
from mitransfer.geometry.distances import squared_distances
from mitransfer.geometry.neighbours import bracket, nearest, shapes, tangent_vectors
from mitransfer.geometry.rank import with_full_rank
from support.samples import seeds, spd


def lower_bounds(queries, candidates):
    centre = queries.mean(axis=0)
    vectors = tangent_vectors(queries, centre), tangent_vectors(candidates, centre)
    return cdist(*vectors, "sqeuclidean")


def pyriemanns(queries, candidates, k):
    return np.sort(np.argsort(pairwise_distance(queries, candidates), axis=1)[:, :k])


@given(seeds, strategies.sampled_from([1, 5, 20, 59, 500]), strategies.sampled_from([7, 200]))
def test_the_nearest_are_pyriemanns(seed, k, samples):
    queries, candidates = (
        1e-12 * spd(seed, 6, samples=samples),
        1e-12 * spd(seed + 7, 60, samples=samples),
    )
    expected = pyriemanns(queries, candidates, k)
    for bounds in (lower_bounds(queries, candidates), np.zeros((6, 60))):
        np.testing.assert_array_equal(nearest(queries, candidates, k, bounds), expected)


@pytest.mark.parametrize("size", [1, 2, 22])
def test_the_nearest_are_pyriemanns_after_an_average_reference(size):
    matrices = spd(0, 70, size=size, samples=100)
    if size > 2:
        average = np.eye(size) - 1 / size
        matrices = with_full_rank(average @ matrices @ average)[0]
    queries, candidates = matrices[:10], matrices[10:]
    found = nearest(queries, candidates, 5, lower_bounds(queries, candidates))
    np.testing.assert_array_equal(found, pyriemanns(queries, candidates, 5))


def test_of_equal_candidates_the_earlier_are_taken():
    matrices = spd(0, 4)
    candidates = np.concatenate([matrices] * 3)
    found = nearest(matrices, candidates, 2, lower_bounds(matrices, candidates))
    assert found.tolist() == [[0, 4], [1, 5], [2, 6], [3, 7]]


@given(seeds, strategies.sampled_from([5, 7, 200]))
def test_a_bracket_holds_pyriemanns_distance(seed, samples):
    matrices = with_full_rank(spd(seed, 20, samples=samples))[0]
    matrices[1] = 3 * matrices[0]
    low, high = bracket(shapes(matrices[0]), shapes(matrices))
    exact = pairwise_distance(matrices[:1], matrices, squared=True)[0]
    assert np.all((low <= exact) & (exact <= high))


@given(seeds)
def test_shapes_bound_the_condition_number(seed):
    matrices = spd(seed, 5, samples=7)
    assert np.all(shapes(matrices).conditions >= np.linalg.cond(matrices))


def test_few_distances_are_measured(monkeypatch):
    measured, measure = [], neighbours.squared_distances

    def counting(matrices, other):
        measured.append(len(matrices))
        return measure(matrices, other)

    monkeypatch.setattr(neighbours, "squared_distances", counting)
    matrices = spd(0, 220, size=10, samples=60)
    queries, candidates = matrices[:20], matrices[20:]
    nearest(queries, candidates, 20, lower_bounds(queries, candidates))
    assert sum(measured) < len(queries)


@given(seeds)
def test_distances_are_pyriemanns(seed):
    *matrices, other = spd(seed, 6)
    expected = [distance_riemann(matrix, other) ** 2 for matrix in matrices]
    np.testing.assert_allclose(squared_distances(np.array(matrices), other), expected)
