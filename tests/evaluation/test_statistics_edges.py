"""The statistics at the smallest and the largest numbers of subjects."""

import numpy as np
import pytest

from mitransfer.evaluation import statistics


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
    counts = [[20, 20], [10, 90], [1]]
    assert [statistics.effective_trials(np.array(c)) for c in counts] == [40, 36, 1]
