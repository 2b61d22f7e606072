"""CSP, the terms of the subspace methods and their eigenproblem, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import eigh

from mitransfer.geometry import terms
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.geometry.eigenproblem import GeneralisedEigenproblem, in_their_span, narrowed
from support.samples import spd


def normal(*shape):
    return np.random.default_rng(shape).normal(size=shape)


@pytest.mark.parametrize("classes", [2, 3])
def test_filters_come_from_both_ends_for_each_class_against_the_rest(classes):
    means = spd(0, classes, size=6)
    groups = filter_groups(means, 2)
    assert len(groups) == {2: 2, 3: 6}[classes]
    for mean, high, low in zip(means, groups[::2], groups[1::2], strict=False):
        both = mean + (means.sum(axis=0) - mean) / (classes - 1)
        shares = np.sort(np.linalg.eigvals(np.linalg.solve(both, mean)).real)
        assert_allclose(np.diag(high.T @ mean @ high), shares[[5, 4]])
        assert_allclose(np.diag(low.T @ mean @ low), shares[:2])


def test_log_variances():
    matrices, filters = np.array([np.diag([1.0, 2]), np.diag([3.0, 1])]), np.array([[1, 1], [0, 2]])
    assert_allclose(np.exp(log_variances(matrices, filters)), [[1, 9], [3, 7]])
    assert_allclose(np.exp(log_variances(matrices, filters, True)), [[0.1, 0.9], [0.3, 0.7]])


def test_weights_give_the_gaps_between_means():
    assert_allclose(terms.marginal(np.arange(6) < 4).T, [[0.25] * 4 + [-0.5] * 2])
    labels, guessed = np.array([0, 0, 1, 2]), np.array([1, 0, 1])
    expected = np.array([[0.5, 0.5, 0, 0, 0, -1, 0], [0, 0, 1, 0, -0.5, 0, -0.5]]).T
    assert_allclose(terms.conditional(labels, guessed), expected)
    expected[4:] *= [(1 / 3) / (2 / 4), (2 / 3) / (1 / 4)]
    assert_allclose(terms.conditional(labels, guessed, prior_ratios=True), expected)


@pytest.mark.parametrize(
    ("guessed", "balance", "factors"),
    [(False, None, (1, 0)), (True, None, (2, 1)), (True, 0.3, (1.4, 0.3))],
)
def test_the_joint_discrepancy_weighs_its_parts(guessed, balance, factors):
    labels, guesses = np.array([0, 0, 1]), np.array([1, 0, 1, 1])
    overall = np.r_[[1 / 3] * 3, [-1 / 4] * 4]
    by_class = terms.conditional(labels, guesses, prior_ratios=bool(balance))
    expected = factors[0] * np.outer(overall, overall) + factors[1] * by_class @ by_class.T
    weights = terms.joint(labels, guesses if guessed else None, 4, balance)
    assert_allclose(weights @ weights.T, expected / np.linalg.norm(expected))


def test_scatters_within_and_between_classes_add_up_to_the_total():
    trials, labels = normal(9, 3), np.array([5, 2, 2, 5, 2, 7, 7, 2, 5])
    total, (within, between) = terms.total_scatter(trials), terms.class_scatters(trials, labels)
    assert_allclose(total @ total.T, 8 * np.cov(trials.T))
    parts = [trials[labels == label] for label in (2, 5, 7)]
    assert_allclose(within, sum((len(part) - 1) * np.cov(part.T) for part in parts))
    assert_allclose(within + between @ between.T, total @ total.T)


@pytest.mark.parametrize(("count", "neighbours"), [(7, 2), (4, 9), (2, 1)])
def test_roughness_is_that_of_the_neighbour_graph(count, neighbours):
    trials = normal(count, 3)
    squared = ((trials[:, None] - trials) ** 2).sum(axis=2)
    ranks = squared.argsort(axis=1).argsort(axis=1)
    near = (ranks > 0) & (ranks <= neighbours)
    weights = np.exp(-squared / 2) * (near | near.T)
    degrees = weights.sum(axis=1)
    laplacian = np.diag(degrees) - weights
    assert_allclose(terms.roughness(trials, neighbours), trials.T @ laplacian @ trials)
    laplacian /= np.sqrt(np.outer(degrees, degrees))
    assert_allclose(terms.roughness(trials, neighbours, True), trials.T @ laplacian @ trials)


def test_one_trial_is_not_rough():
    assert terms.roughness(normal(1, 3), 5).tolist() == [[0] * 3] * 3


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
