"""The confound checks' features and their test, against their formulas."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import linalg, stats

from mitransfer.evaluation.confounds.experiment import CONFOUND_CHECKS, score_confound_checks
from mitransfer.evaluation.confounds.features import (
    _centred_logarithms,
    order_columns,
    signal_columns,
)
from mitransfer.evaluation.confounds.scoring import Score, TrialTable, p_above_chance, score_target
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import splits_of
from mitransfer.preprocessing.confounds.signals import Measures
from support import known_recordings
from support.samples import spd


def session_of(*files):
    """Each file is a string of classes."""
    places = [(file, row) for file, labels in enumerate(files) for row in range(len(labels))]
    labels = np.array(list("".join(files)))
    return SimpleNamespace(labels=labels, places=np.array(places), trials=np.arange(len(labels)))


def test_order_sees_places_and_earlier_labels_and_rounds_begin_with_each_file():
    columns = order_columns(session_of("abb", "abaab"), ["a", "b"])
    trials = {name: np.flatnonzero(column).tolist() for name, column in columns.items()}
    assert trials["place 3"] == trials["part 3"] == [3]
    assert trials["class 0, 1 before"] == [1, 4, 6, 7]
    assert trials["class 1, 3 before"] == [4, 5, 7]
    assert trials["class 0, 1 before in its round"] == [1, 4, 6]
    assert "class 0, 2 before in its round" not in trials


def test_rounds_of_three_classes():
    columns = order_columns(session_of("a", "abcbca"), ["a", "b", "c"])
    assert np.flatnonzero(columns["class 0, 1 before in its round"]).tolist() == [2]
    assert np.flatnonzero(columns["class 1, 2 before in its round"]).tolist() == [6]


@pytest.mark.parametrize("size", [3, 12, 13])
def test_centred_logarithms_follow_their_formula(size):
    matrices = spd(0, 5, size, samples=40)
    scales = np.diag(np.median([np.diag(matrix) for matrix in matrices], axis=0) ** -0.5)
    scaled = [scales @ matrix @ scales for matrix in matrices]
    reference = size * sum(matrix / np.trace(matrix) for matrix in scaled) / 5
    whitener = linalg.inv(linalg.sqrtm(reference + 0.05**2 * np.eye(size)))
    lacking = [np.full((size, size), np.nan), np.zeros((size, size))]
    logs = _centred_logarithms(np.array([*matrices, *lacking]))
    assert np.isnan(logs[5:]).all()
    for matrix, log in zip(scaled, logs[:5], strict=True):
        white = whitener @ matrix @ whitener
        white += 0.05 * np.trace(white) / size * np.eye(size)
        expected = linalg.logm(white) if size <= 12 else np.diag(np.log(np.diag(white)))
        np.testing.assert_allclose(log, expected, atol=1e-8)


@pytest.mark.parametrize(("size", "features"), [(3, 6), (12, 78), (13, 13)])
def test_features_are_centred_and_a_trial_has_a_length_of_about_one(size, features):
    measures = Measures([f"E{n}" for n in range(size)], covariances=spd(0, 8, size, samples=40))
    matrix = np.array(list(signal_columns(session_of("abababab"), {0: measures}).values()))
    assert matrix.shape == (features, 8)
    np.testing.assert_allclose(matrix.mean(axis=1), 0, atol=1e-12)
    assert np.sum(matrix**2, axis=0).mean() == pytest.approx(1)


def test_blinks_are_clipped_half_a_range_beyond_the_outer_tenths():
    values = np.r_[-1000.0, 1:10, 1000]
    measures = Measures(["Fp1"], slow=values[:, None, None])
    (column,) = signal_columns(session_of("a" * 11), {0: measures}).values()
    np.testing.assert_allclose(column, stats.zscore([-3, *range(1, 10), 13]))


def test_files_are_joined_by_channel_name_and_one_without_the_signal_is_missing():
    slow = known_recordings.noise(4, 2, 3)
    whole = signal_columns(session_of("abab"), {0: Measures(["F7", "F8"], slow)})
    blocks = [
        Measures(["F7", "F8"], slow[:2]),
        Measures([]),
        Measures(["F8", "F7"], slow[2:, ::-1]),
    ]
    parts = signal_columns(session_of("ab", "a", "ab"), dict(enumerate(blocks)))
    assert list(parts) == list(whole)
    for name, column in whole.items():
        np.testing.assert_allclose(parts[name], np.insert(column, 2, np.nan))


@pytest.mark.parametrize(("mutual", "trials"), [(False, 80), (True, 40)])
@pytest.mark.parametrize("allowance", [0, 0.02])
def test_the_p_value_is_binomial_over_all_subjects_trials(mutual, trials, allowance):
    scores = [Score(0.6, 0.5, 40), Score(0.7, 0.54, 40)]
    test = stats.binomtest(round(0.65 * trials), trials, 0.52 + allowance, alternative="greater")
    assert p_above_chance(scores, mutual, allowance) == pytest.approx(test.pvalue)
    assert p_above_chance([Score(0, 0.5, 40)], mutual, allowance) == 1


def alternating(*names):
    blocks = (known_recordings.block("ab" * 10, seed) for seed in range(len(names)))
    return known_recordings.stored(*map(known_recordings.subject, names, blocks))


@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ({"transfer": "subjects"}, 0.5),
        ({"transfer": "sessions", "split": "kfold"}, 0.5),
        ({"transfer": "sessions", "split": "time"}, 1),
    ],
)
def test_the_check_of_order_allows_for_balance_and_for_the_other_checks(keys, share):
    order = score_confound_checks(alternating("1", "2"), {}, Protocol(["a", "b"], **keys), False)[
        -1
    ]
    assert [score.accuracy for score in order.scores.values()] == [1, 1]
    trials = share * sum(score.trials for score in order.scores.values())
    assert order.p == pytest.approx(len(CONFOUND_CHECKS) * (0.5 + 1 / 20) ** trials)


@pytest.mark.parametrize("transfer", ["subjects", "datasets"])
def test_targets_with_source_data_sets_are_judged_by_each_other(transfer):
    paths, classes = alternating("1", "2"), ["a", "b"]
    check = score_confound_checks(
        paths, {}, Protocol(classes, transfer=transfer), cross_dataset=True
    )[-1]
    assert (
        check.scores
        == score_confound_checks(paths, {}, Protocol(classes), cross_dataset=False)[-1].scores
    )
    assert check.notes[-1].startswith("Trained on the other targets")


def test_trials_that_cannot_be_read_give_every_check_the_reason():
    controls = score_confound_checks(
        {"1": ["absent.npz"]}, {}, Protocol(["a", "b"]), cross_dataset=False
    )
    assert [control.name for control in controls] == list(CONFOUND_CHECKS)
    assert all("FileNotFoundError" in control.notes[0] for control in controls)


@pytest.mark.parametrize(("calibration", "accuracy"), [(0, 0), (10, 1)])
def test_calibration_corrects_a_confound_that_is_reversed_in_the_target(calibration, accuracy):
    protocol = Protocol(["a", "b"], calibration=[calibration], repeats=2)
    table = TrialTable(alternating("1", "2"), protocol)
    signs = [np.where(entry.session.labels == "a", 1.0, -1.0) for entry in table.entries]
    features = table.matrix([{"side": signs[0]}, {"side": -signs[1]}])
    assert score_target(features, splits_of(table, "1"), protocol, "1").accuracy == accuracy
