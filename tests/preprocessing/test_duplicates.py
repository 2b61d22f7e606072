"""Trials and files that occur twice."""

import numpy as np
import pytest

from mitransfer.preprocessing.quality.duplicates import (
    CONFLICTING,
    DUPLICATE,
    drop_duplicates,
    duplicated_files,
    first_occurrences,
    shared_trials,
    some_channels,
)
from support.known_recordings import NAMES, block, noise, subject


def scatters(trials):
    return trials @ trials.swapaxes(1, 2)


def test_some_channels_are_spread_over_the_list():
    assert some_channels("abcdefghijklmnopq") == list("acegikmo")
    assert some_channels("abcd", 3) == list("abc")
    assert some_channels("ab") == list("ab")


@pytest.mark.parametrize("unit", [1e-6, 1e3])
@pytest.mark.parametrize(
    ("channels", "near", "far"),
    [(2, 1e-8, 1e-3), (3, 1e-3, 0.05), (4, 0.005, 0.1), (8, 0.003, 0.04)],
)
def test_a_duplicate_may_be_scaled_and_the_more_channels_the_more_rounded(
    unit, channels, near, far
):
    trials, error = noise(20, channels, 40), noise(channels, 40)
    trials[5], trials[9], trials[19] = (
        3 * trials[2],
        trials[2] + near * error,
        trials[3] + far * error,
    )
    mixing = unit * (np.diag(np.arange(1, channels + 1) ** 2) + 1)
    expected = [{5: 2, 9: 2}.get(trial, trial) for trial in range(20)]
    assert first_occurrences(scatters(mixing @ trials)).tolist() == expected
    bridged = np.concatenate([trials, trials[:, :1]], axis=1)
    assert first_occurrences(scatters(unit * bridged)).tolist() == expected


def test_a_loud_source_that_all_trials_share_hides_no_duplicate():
    trials = noise(20, 4, 40)
    trials[7] = trials[2] + 0.003 * noise(4, 40)
    firsts = first_occurrences(scatters((np.eye(4) + 20) @ trials))
    assert np.flatnonzero(firsts != np.arange(20)).tolist() == [7]


def test_duplicates_where_little_tells_trials_apart():
    powers = np.array([1, 2, 1, 1 + 1e-7, 2])[:, None, None]
    assert first_occurrences(powers).tolist() == [0, 1, 0, 3, 1]
    assert first_occurrences(powers * np.ones((2, 2))).tolist() == [0, 1, 0, 3, 1]
    assert first_occurrences(powers * np.eye(3)).tolist() == [0] * 5
    assert len(set(first_occurrences(scatters(noise(900, 2, 300))))) == 900


@pytest.mark.parametrize("as_covariances", [False, True])
def test_duplicates_are_dropped_and_conflicting_labels_take_the_original_along(as_covariances):
    first, second = block("aabbabab", 1), block("abbaba", 2, NAMES[::-1])
    first.task[0], first.dropped[0] = np.nan, "loud"
    first.task[4] = first.task[1] + (0 if as_covariances else 5)
    second.task[1], second.task[3] = first.task[2, ::-1], first.task[3, ::-1]
    if as_covariances:
        for one in (first, second):
            one.task, one.sfreq = scatters(one.task), None
    drop_duplicates([first, second])
    assert first.dropped == ["loud", "", "", CONFLICTING, DUPLICATE, "", "", ""]
    assert second.dropped == ["", DUPLICATE, "", CONFLICTING, "", ""]
    assert np.isnan(second.task).all(axis=(1, 2)).tolist() == list(map(bool, second.dropped))


@pytest.mark.parametrize(
    ("labels", "repeated", "dropped"), [("a", 1, 1), ("ab", 1, 0), ("abb", 1, 1), ("abba", 2, 0)]
)
def test_a_file_that_is_half_a_duplicate_is_left_for_the_check(labels, repeated, dropped):
    first, second, third = block("abbaab", 1), block(labels, 2), block("ababa", 3)
    second.task[:repeated], third.task[0] = first.task[:repeated], first.task[4]
    drop_duplicates([first, second, third])
    assert [one.dropped.count(DUPLICATE) for one in (first, second, third)] == [0, dropped, 1]


def test_the_smallest_cases_of_duplicates():
    twice = block("aa", task=noise(1, 4, 40)[[0, 0]])
    drop_duplicates([twice, block(channels=["O1"])])
    drop_duplicates([block("a", dropped=["loud"])])
    assert twice.dropped == ["", ""]
    drop_duplicates([twice])
    assert twice.dropped == ["", DUPLICATE]


@pytest.mark.parametrize(
    ("channels", "factor", "near", "far"),
    [(1, 1, 0, 1e-6), (2, 1e6, 1e-5, 3e-3), (3, 1e6, 2e-3, 0.03), (4, 1e-6, 2e-3, 0.03)],
)
def test_a_file_is_a_duplicate_if_half_of_it_is_in_another(channels, factor, near, far):
    names = NAMES[:channels]

    def duplicates(repeated, error):
        first, second = block("abbaabab", 1, names), block("abba", 2, names[::-1])
        first.task *= np.arange(1, channels + 1)[:, None]
        rounded = first.task[:repeated] * (1 + error * noise(repeated, channels, 40))
        second.task[:repeated], first.task[7] = factor * rounded[:, ::-1], first.task[6]
        subjects = [subject("s", block("ab", 3, names), first), subject("t", second)]
        return duplicated_files(subjects, names)

    assert duplicates(2, near) == [("s1", "t0")]
    assert duplicates(1, near) == duplicates(2, far) == []


def test_trials_in_common_are_counted_for_each_pair_of_files():
    first, second = block("abbaab", 1), block("abbaab", 2, NAMES[::-1])
    second.task[:2], second.task[5] = first.task[3:5, ::-1], second.task[4]
    subjects = [subject("s", block(seed=3), first), subject("t", second)]
    assert shared_trials(subjects, NAMES) == {("s1", "t0"): 2}
