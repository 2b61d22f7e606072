"""Statistics over trials, and the score of a pick, against the textbook's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mitransfer.evaluation.statistics import (
    best_on_others,
    chance_threshold,
    paired_trials_p,
    trials_interval,
)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 40), st.integers(1, 40))
def test_equal_weights_give_the_exact_binomial_interval(right, wrong):
    count = right + wrong
    weights = np.full(count, 1 / count)
    low, high = stats.binomtest(right, count).proportion_ci()
    hits, strata = np.arange(count) < right, np.zeros(count, int)
    assert trials_interval(weights * hits, weights, strata) == pytest.approx((low, high))
    assert trials_interval(weights * ~hits, weights, strata) == pytest.approx((1 - high, 1 - low))


def test_the_interval_of_balanced_accuracy_covers_with_a_rare_class():
    random, strata = np.random.default_rng(0), np.repeat([0, 1], [10, 70])
    weights, recalls = np.array([1 / 20, 1 / 140])[strata], np.array([0.5, 0.95])[strata]
    ends = [
        trials_interval(weights * (random.random(80) < recalls), weights, strata)
        for _ in range(300)
    ]
    assert np.mean([low <= 0.725 <= high for low, high in ends]) >= 0.95


def test_a_doubtful_rare_class_counts_as_fewer_trials():
    strata = np.repeat([0, 1], [4, 100])
    weights, hits = np.array([1 / 8, 1 / 200])[strata], np.arange(104) >= 2
    # Only the rare class varies: 4 (1/8)^2 / 4 = 1/64, as 12 trials do at a score of 3/4.
    expected = stats.binomtest(9, 12).proportion_ci()
    assert trials_interval(weights * hits, weights, strata) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(("won", "lost"), [(0, 0), (4, 0), (5, 5), (15, 5), (40, 22)])
def test_paired_trials_are_close_to_the_exact_mcnemar_test(won, lost):
    exact = stats.binomtest(won, won + lost).pvalue if won else 1
    found = paired_trials_p(np.repeat([0.01, -0.01, 0], [won, lost, 30]))
    assert found == pytest.approx(exact, rel=0.1)


def test_a_subject_has_no_say_in_its_method():
    scores = np.array([[1.0, 0.5], [0.5, 0.6], [0.5, 0.6]])
    assert best_on_others(scores).tolist() == [0.5, 0.5, 0.5]


def test_the_best_of_many_guessers_seldom_passes_its_threshold():
    best = np.random.default_rng(0).binomial(40, 0.5, (2000, 30)).max(axis=1) / 40
    assert np.mean(best > chance_threshold(40, 0.5, 30)) <= 0.05
    assert np.mean(best > chance_threshold(40, 0.5)) > 0.5
