"""TJM against the paper's dense matrices, and the search of its hyperparameters."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import eigh
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import normalize

from mitransfer.evaluation.runs import on_test_labels
from mitransfer.geometry.joint_matching import MatchingRound, matching_projection
from mitransfer.stages.adapt import tjm_search
from mitransfer.stages.adapt.tjm import tjm
from support.samples import method_of, task_and_labels


def kernel_of(trials, features):
    return rbf_kernel(normalize(np.random.default_rng(0).normal(size=(trials, features))), gamma=1)


def terms_of(kernel, is_source):
    """K H K', and the vector whose square is K M K' with M of unit norm (equations 7 and 8)."""
    centring = np.eye(len(kernel)) - 1 / len(kernel)
    weights = np.where(is_source, 1 / is_source.sum(), -1 / (~is_source).sum())
    return kernel @ centring @ kernel, kernel @ weights / np.linalg.norm(weights)


@pytest.mark.parametrize(
    ("trials", "k", "rounds", "tolerance"),
    [
        (30, 5, 1, 1e-9),
        (30, 5, 4, 1e-9),
        (30, 29, 4, 1e-9),
        (140, 100, 10, 1e-3),
        (140, 9, 10, 1e-3),
    ],
)
def test_the_projection_is_the_dense_solvers(trials, k, rounds, tolerance):
    is_source = np.arange(trials) < 0.6 * trials
    scatter, gap = terms_of(kernel_of(trials, 40), is_source)
    weights = np.ones(trials)
    for _ in range(rounds):
        cost = np.outer(gap, gap) + 0.01 * np.diag(weights)
        dense = normalize(eigh(scatter, cost)[1][:, -k:], axis=0)
        weights = np.where(is_source, 1 / np.linalg.norm(dense, axis=1), 1)
    found = matching_projection(scatter, gap, is_source, k, 0.01, rounds)
    np.testing.assert_allclose(found @ found.T, dense @ dense.T, atol=tolerance)


def test_single_precision_is_given_up_where_the_kernel_has_little_rank():
    is_source = np.arange(140) < 80
    smooth, rich = (terms_of(kernel_of(140, features), is_source) for features in (3, 40))
    assert MatchingRound(*rich, np.ones(140)).rough_projection(100) is not None
    assert MatchingRound(*smooth, np.ones(140)).rough_projection(100) is None
    assert matching_projection(*smooth, is_source, 100, 1, 2).shape[1] < 100


@pytest.fixture
def small_grid(monkeypatch):
    monkeypatch.setattr(tjm_search, "LAMBDAS", (0.01, 1))
    monkeypatch.setattr(tjm_search, "DIMENSIONS", (1, 30))
    return list(product((3, 2, 1), (0.01, 1), (1, 30)))


def test_on_test_labels_the_search_finds_the_best_mstjm_of_its_grid(small_grid):
    task, labels = task_and_labels(calibration=6, effect=0.85, trials=40)
    scored = np.flatnonzero(~task.is_calibration)
    scorer = on_test_labels(scored, labels[scored])
    predictions = [
        method_of("MSTJM", n_sources=n, k=k, **{"lambda": ridge}).predict(task, scorer)
        for n, ridge, k in small_grid
    ]
    hits = [np.sum(one.labels[scored] == labels[scored]) for one in predictions]
    best = int(np.argmax(hits))
    assert best > 0
    found = method_of("MSTJM-search").predict(task, scorer)
    np.testing.assert_allclose(found.scores, predictions[best].scores)
    chosen = found.task.chosen
    assert (len(chosen["sources"]), chosen["tjm_lambda"], chosen["tjm_k"]) == small_grid[best]


def test_an_unbiased_search_hides_the_calibration_labels_from_its_candidates(
    small_grid, monkeypatch
):
    labels_shown = []

    def watched(task, *settings, **named):
        labels_shown.append(len(task.calibration_labels))
        return tjm(task, *settings, **named)

    monkeypatch.setattr(tjm_search, "tjm", watched)
    chosen = method_of("MSTJM-search").predict(task_and_labels(calibration=6)[0]).task.chosen
    # Each source is fitted once for each lambda and k, and the chosen ones again with the labels.
    assert labels_shown == [0] * len(small_grid) + [6] * len(chosen["sources"])


def test_with_every_setting_given_the_search_is_mstjm():
    task, _ = task_and_labels(calibration=6, effect=0.8)
    settings = {"n_sources": 2, "k": 7, "lambda": 0.5}
    searched, fixed = (method_of(n, **settings).predict(task) for n in ("MSTJM-search", "MSTJM"))
    np.testing.assert_array_equal(searched.scores, fixed.scores)
