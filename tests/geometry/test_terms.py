"""The terms of the subspace methods against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mitransfer.geometry import terms


def normal(*shape):
    return np.random.default_rng(shape).normal(size=shape)


def test_weights_give_the_gaps_between_means():
    assert_allclose(terms.marginal(np.arange(6) < 4).T, [[0.25] * 4 + [-0.5] * 2])
    labels, pseudo_labels = np.array([0, 0, 1, 2]), np.array([1, 0, 1])
    expected = np.array([[0.5, 0.5, 0, 0, 0, -1, 0], [0, 0, 1, 0, -0.5, 0, -0.5]]).T
    assert_allclose(terms.conditional(labels, pseudo_labels), expected)
    expected[4:] *= [(1 / 3) / (2 / 4), (2 / 3) / (1 / 4)]
    assert_allclose(terms.conditional(labels, pseudo_labels, prior_ratios=True), expected)


@pytest.mark.parametrize(
    ("with_pseudo_labels", "balance", "factors"),
    [(False, None, (1, 0)), (True, None, (2, 1)), (True, 0.3, (1.4, 0.3))],
)
def test_the_joint_discrepancy_weighs_its_parts(with_pseudo_labels, balance, factors):
    labels, pseudo_labels = np.array([0, 0, 1]), np.array([1, 0, 1, 1])
    overall = np.r_[[1 / 3] * 3, [-1 / 4] * 4]
    by_class = terms.conditional(labels, pseudo_labels, prior_ratios=bool(balance))
    expected = factors[0] * np.outer(overall, overall) + factors[1] * by_class @ by_class.T
    weights = terms.joint(labels, pseudo_labels if with_pseudo_labels else None, 4, balance)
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


def test_the_joint_discrepancy_is_the_published_matrix():
    labels, pseudo_labels = np.array([0, 0, 1]), np.array([1, 0])
    weights = np.array([[1 / 3] * 3 + [-1 / 2] * 2, [0.5, 0.5, 0, 0, -1], [0, 0, 1, -1, 0]]).T
    matrix = weights * [2, 1, 1] @ weights.T
    found = terms.joint(labels, pseudo_labels, 2)
    np.testing.assert_allclose(found @ found.T, matrix / np.linalg.norm(matrix))
