"""The generalised eigenproblem against a dense solver."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.linalg import eigh

from mitransfer.geometry.eigenproblem import GeneralisedEigenproblem, in_their_span, narrowed
from support.samples import seeds, spd


def normal(*shape):
    return np.random.default_rng(shape).normal(size=shape)


@pytest.mark.parametrize("diagonal", [False, True])
@pytest.mark.parametrize(("columns", "dimensions"), [(30, 2), (30, 9), (4, 9)])
def test_the_projection_is_the_dense_solvers(diagonal, columns, dimensions):
    penalty = np.diag(np.arange(1.0, 15)) if diagonal else spd(0, 1, 14, 40)[0]
    kept, gaps = normal(14, columns), normal(14, 2)
    values, vectors = eigh(kept @ kept.T, penalty + gaps @ gaps.T)
    count = min(columns, dimensions)
    expected = vectors[:, ::-1][:, :count] / np.sqrt(values[::-1][:count])
    found = GeneralisedEigenproblem(np.diag(penalty) if diagonal else penalty, kept).projection(
        gaps, dimensions
    )
    assert_allclose(found * np.sign(found[0] * expected[0]), expected, atol=1e-9)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_a_wide_factor_narrows_to_its_rank(scale):
    factor = scale * normal(5, 3) @ normal(3, 9)
    narrow, square = narrowed(factor), normal(4, 4)
    assert narrow.shape == (5, 3)
    assert_allclose(narrow @ narrow.T, factor @ factor.T)
    assert narrowed(square) is square


def test_the_span_is_used_only_where_it_is_smaller():
    trials = normal(5, 8)
    sources, target = in_their_span(trials[:3], trials[3:])
    assert (sources.shape, target.shape) == ((3, 5), (2, 5))
    assert_allclose(sources @ target.T, trials[:3] @ trials[3:].T)
    assert_allclose(np.vstack(in_their_span(trials[:3, :5], trials[3:, :5])), trials[:, :5])


@given(seeds)
def test_the_projection_meets_its_constraint_at_the_dense_solvers_minimum(seed):
    random = np.random.default_rng(seed)
    root, kept, gaps = (random.normal(size=(9, columns)) for columns in (12, 6, 2))
    projection = GeneralisedEigenproblem(root @ root.T, kept).projection(gaps, 3)
    np.testing.assert_allclose(projection.T @ kept @ kept.T @ projection, np.eye(3), atol=1e-8)
    cost = root @ root.T + gaps @ gaps.T
    least = np.sum(1 / eigh(kept @ kept.T, cost, eigvals_only=True)[-3:])
    assert np.trace(projection.T @ cost @ projection) == pytest.approx(least)


@given(seeds)
def test_the_span_of_the_trials_keeps_their_inner_products(seed):
    trials = np.random.default_rng(seed).normal(size=(7, 30))
    reduced = np.vstack(in_their_span(trials[:4], trials[4:]))
    assert reduced.shape == (7, 7)
    np.testing.assert_allclose(reduced @ reduced.T, trials @ trials.T, atol=1e-9)
