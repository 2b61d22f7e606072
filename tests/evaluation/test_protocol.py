"""The calibration trials that a protocol draws."""

import numpy as np
import pytest
from hypothesis import given

from mitransfer import InputError
from mitransfer.evaluation.protocol import Protocol, class_shares, draw_calibration
from mitransfer.seeds import generator
from support.running import HANDS, SMALL, run_jobs, study_of
from support.samples import seeds

LABELS = np.array([0, 0, 1, 0, 1, 1, 0, 1, 0])


def draws(labels=LABELS, **keys):
    drawn = draw_calibration(labels, Protocol(["a", "b"], seed=4, **keys), "07")
    return [(draw.size, draw.repeat, draw.trials.tolist()) for draw in drawn]


def test_online_calibration_is_the_first_trials_of_each_class():
    assert class_shares(8, 3) == [3, 3, 2]
    assert draws(calibration=[5, 0], online=True) == [(0, 0, []), (5, 0, [0, 1, 2, 3, 4])]


def test_calibration_folds_take_turns_within_each_repeat():
    expected = [(0, 0, [])]
    for repeat in range(2):
        order = generator(4, "07", repeat).permutation(9).tolist()
        a, b = ([trial for trial in order if LABELS[trial] == label] for label in (0, 1))
        expected += [
            (4, 2 * repeat, sorted(a[:2] + b[:2])),
            (4, 2 * repeat + 1, sorted(a[2:4] + b[2:])),
        ]
    assert draws(calibration=[4, 0], calibration_folds=2, repeats=2) == expected


def test_calibration_must_leave_a_trial_of_each_class():
    assert len(draws(calibration=[7])) == 10
    with pytest.raises(InputError, match=r"of b \(4\) to give 4 to `calibration` 8 and keep"):
        draws(calibration=[8])
    with pytest.raises(InputError, match=r"of a \(5\) to give 3 .* 6 in each of 2 `calibration_"):
        draws(calibration=[6], calibration_folds=2)
    with pytest.raises(InputError, match=r"of b \(0\)"):
        draws(np.zeros(5, int), calibration=[2])
    assert draws(np.zeros(5, int)) == [(0, 0, [])]


@given(seeds)
def test_draws_are_balanced_nested_and_fixed_by_seed_target_and_repeat(seed):
    labels = np.repeat([0, 1], [30, 20])

    def draws(target="001", **keys):
        protocol = Protocol(HANDS, **{"calibration": [4, 10], "repeats": 2, "seed": seed, **keys})
        return {
            (d.size, d.repeat): d.trials.tolist()
            for d in draw_calibration(labels, protocol, target)
        }

    assert np.bincount(labels[draws()[10, 0]]).tolist() == [5, 5]
    assert set(draws()[4, 1]) < set(draws()[10, 1])
    assert draws()[10, 0] == draws("1", calibration=[10], repeats=5)[10, 0]
    assert draws()[10, 0] not in (draws()[10, 1], draws("2")[10, 0], draws(seed=seed + 1)[10, 0])


def test_too_few_trials_for_the_calibration_are_named():
    with pytest.raises(InputError, match=r"subject 03: has too few trials of left_hand \(12\)"):
        run_jobs(study_of(SMALL, calibration=24))
