"""The statistics, against values worked by hand or published in textbooks."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from scipy import stats

from mitransfer.evaluation import statistics
from mitransfer.evaluation.statistics import (
    best_on_others,
    chance_threshold,
    paired_trials_p,
    trials_interval,
)
from support.samples import seeds

# Student's sleep data (1908): the second drug minus the first.
SLEEP = np.array([[1.2, 2.4, 1.3, 1.3, 0, 1.0, 1.8, 0.8, 4.6, 1.4]])


def test_students_paired_example():
    (found,) = statistics.compare(SLEEP)
    assert (found.difference.mean, found.difference.sd) == pytest.approx((1.58, 1.23), abs=0.001)
    assert (found.t, found.effect_size) == pytest.approx((4.0621, 1.2846), abs=1e-4)
    assert found.p_t == pytest.approx(0.002833, abs=1e-6)
    # Nine differences are positive, so two of the 2^9 sign patterns are as extreme.
    assert found.p_permutation == pytest.approx(2 / 512)
    assert (found.better, found.worse) == (9, 0)


@given(seeds)
def test_the_permutation_test_counts_ties_as_whole_numbers_would(seed):
    counts = np.random.default_rng(seed).integers(-3, 5, 7)
    counts[0] = 1
    sums = np.abs(np.array(list(itertools.product([-1, 1], repeat=7))) @ counts)
    (found,) = statistics.compare((100 + counts[None]) / 144 - 100 / 144)
    assert found.p_permutation == pytest.approx(np.mean(sums >= abs(counts.sum())))


def test_holms_correction():
    assert statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert statistics.holm([0.6, 0.7]) == [1, 1]
    found = statistics.compare(np.vstack([SLEEP, -SLEEP, 0 * SLEEP]))
    assert [each.p_holm for each in found] == [4 / 512, 4 / 512, None]


@pytest.mark.parametrize(
    ("trials", "chance", "percent"),
    [(20, 0.5, 70), (40, 0.5, 62.5), (100, 0.5, 58), (40, 0.25, 37.5)],
)
def test_chance_thresholds(trials, chance, percent):
    assert 100 * statistics.chance_threshold(trials, chance) == pytest.approx(percent)


def test_friedman_when_all_subjects_agree():
    scores = np.array([[0.9, 0.8, 0.7, 0.6]]) - [[0], [0.1], [0.2]]
    assert statistics.friedman(scores) == pytest.approx((8, np.exp(-4)))
    assert statistics.mean_ranks(scores).tolist() == [1, 2, 3]


def test_the_interval_of_students_example():
    (found,) = statistics.compare(SLEEP)
    assert found.difference.interval == pytest.approx((0.7001, 2.4599), abs=1e-4)


def coverage(estimates, truth):
    return np.mean([one.interval[0] <= truth <= one.interval[1] for one in estimates])


@pytest.mark.parametrize("subjects", [3, 5, 9])
def test_intervals_cover_the_true_mean_and_difference_95_times_in_100(subjects):
    """Simulated studies: subjects differ in skill and in gain, and have 144 trials each."""
    random = np.random.default_rng(subjects)
    skill = random.normal(0.7, 0.05, (4000, subjects))
    gain = random.normal(0.03, 0.03, skill.shape)
    before, after = (random.binomial(144, p) / 144 for p in (skill, skill + gain))
    assert coverage(statistics.estimates(before), 0.7) == pytest.approx(0.95, abs=0.012)
    differences = [one.difference for one in statistics.compare((after - before)[:1000])]
    assert coverage(differences, 0.03) == pytest.approx(0.95, abs=0.022)


@given(strategies.integers(1, 6), strategies.sampled_from([0, 0.1]))
def test_few_subjects_or_equal_scores_give_a_remark_and_no_nan(subjects, difference):
    with warnings.catch_warnings(action="error"):
        (found,) = statistics.compare(np.full((1, subjects), difference))
        assert statistics.friedman(np.full((3, subjects), 0.5)) is None
    assert found.remark
    assert "nan" not in repr(found)


def test_one_two_and_three_subjects():
    scores = np.array([[1.0, 3, 5]])
    one, two, three = (statistics.estimates(scores[:, :count])[0] for count in (1, 2, 3))
    assert (one.mean, one.sd, one.interval) == (1, None, None)
    assert (two.sd, two.interval) == (pytest.approx(2**0.5), None)
    # The tables give t(2) = 4.303.
    assert three.interval == pytest.approx(3 + np.array([-4.303, 4.303]) * 2 / 3**0.5, abs=1e-3)
    assert statistics.estimates(scores[:0]) == []


def test_comparisons_say_why_a_value_is_missing():
    rows = np.array([[1e-14, 0, -1e-14], [0.1, 0.1, 0.1 + 1e-13], [0.1, -0.2, -0.3], [0, 0, 1e-9]])
    identical, constant, varied, tiny = statistics.compare(rows)
    assert (identical.remark, identical.better, identical.worse) == ("identical scores", 0, 0)
    assert (constant.remark, constant.t, constant.p_t) == (
        "the same difference for all",
        None,
        None,
    )
    assert (constant.p_permutation, constant.p_holm, constant.effect_size) == (0.25, 0.75, None)
    assert (varied.remark, varied.better, varied.worse) == ("", 1, 2)
    assert tiny.t == pytest.approx(1)
    assert statistics.compare(rows[2:3, :2])[0].remark == "too few subjects"


def test_many_subjects_are_resampled_from_the_seed():
    row = np.random.default_rng(0).normal(0.2, 1, (1, 15))
    default, same, other = (statistics.compare(row, *seed)[0] for seed in ([], [0], [1]))
    assert default.p_permutation == same.p_permutation != other.p_permutation
    assert other.p_permutation == pytest.approx(other.p_t, abs=0.03)


def test_the_smallest_corrected_p():
    sizes = [(9, 3), (3, 5), (30, 2)]
    assert [statistics.smallest_holm_p(*size) for size in sizes] == [6 / 512, 1, 4 / 10_000]


def test_ranks_count_rounding_errors_as_ties():
    scores = np.array([[0.1 + 0.2] * 3, [0.3] * 3, [0.2] * 3])
    assert statistics.mean_ranks(scores).tolist() == [1.5, 1.5, 3]
    assert statistics.friedman(scores) == pytest.approx((6, np.exp(-3)))
    assert statistics.friedman(scores[1:]) is statistics.friedman(scores[:, :2]) is None
    assert statistics.friedman(scores[[0, 1, 1]] + [0, 0.1, 0.2]) is None


def test_unequal_sessions_count_as_fewer_trials():
    counts = [[20, 20], [10, 90], [1], [40, 40, 40], [10, 190]]
    assert [statistics.effective_trials(np.array(c)) for c in counts] == [40, 36, 1, 120, 38]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(strategies.integers(0, 40), strategies.integers(1, 40))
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
