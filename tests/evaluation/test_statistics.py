"""Against values worked by hand or printed in the textbooks' examples."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given, strategies

from mitransfer.evaluation import statistics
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


def test_unequal_sessions_count_as_fewer_trials():
    assert statistics.effective_trials(np.array([40, 40, 40])) == 120
    assert statistics.effective_trials(np.array([10, 190])) == 38


@given(strategies.integers(1, 6), strategies.sampled_from([0, 0.1]))
def test_few_subjects_or_equal_scores_give_a_remark_and_no_nan(subjects, difference):
    with warnings.catch_warnings(action="error"):
        (found,) = statistics.compare(np.full((1, subjects), difference))
        assert statistics.friedman(np.full((3, subjects), 0.5)) is None
    assert found.remark
    assert "nan" not in repr(found)
