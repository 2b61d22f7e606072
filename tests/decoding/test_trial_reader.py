"""Trials that a program hands over, as arrays or as Epochs."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from sklearn.covariance import oas

from mitransfer import InputError
from mitransfer.decoding import trial_reader
from support.known_recordings import NAMES, noise

TRIALS, REST = noise(3, 4, 30), noise(3, 4, 20)


def domain(trials=TRIALS, rest=None, estimator="sample", names=None, sfreq=None):
    return trial_reader.TrialReader(None, "M", estimator, names, sfreq).domain(trials, rest, "s")


def epochs(values=TRIALS, names=NAMES, kinds="eeg", bads=()):
    info = mne.create_info(names, 50, kinds)
    info["bads"] = list(bads)
    return mne.EpochsArray(
        values, info, np.array([[0, 0, 7], [50, 0, 9], [99, 0, 7]]), verbose="error"
    )


def test_arrays_of_trials():
    plain = domain(rest=REST)
    assert (plain.subject, plain.channels, plain.sfreq) == ("s", ("ch1", "ch2", "ch3", "ch4"), None)
    assert_allclose([plain.covariances[1], plain.rest[1]], [np.cov(TRIALS[1]), np.cov(REST[1])])
    assert_equal(plain.signal, TRIALS)
    named = domain(TRIALS, REST, "OAS", ["EEG C3", "Cz", "C4", "Pz"], 80)
    assert (named.channels, named.sfreq) == (tuple(NAMES), 80)
    assert_allclose([named.covariances[1], named.rest[1]], [oas(t[1].T)[0] for t in (TRIALS, REST)])
    assert domain(np.int32(99 * TRIALS), estimator="ledoit-wolf").signal.dtype == float


@pytest.mark.parametrize("unit", [1e-12, 1e4])
def test_square_arrays_are_covariances_if_symmetric(unit):
    matrices = unit * np.array([[[2, 1 + 1e-4], [1, 2]]])
    assert domain(matrices).signal is None
    assert_allclose(domain(matrices).covariances, matrices, rtol=1e-3)
    assert domain(unit * np.array([[[2, 1.001], [1, 2]]])).signal is not None
    assert domain(np.full((2, 1, 1), unit)).signal is None


def test_epochs_bring_their_labels_rate_and_good_channels():
    given = epochs(kinds=["eeg", "eog", "eeg", "eeg"], bads=["C4"])
    found = domain(given, epochs(REST, NAMES[::-1]), names=["a", "b"], sfreq=9)
    assert (found.channels, found.sfreq) == (("C3", "Pz"), 50)
    assert_allclose(found.signal, TRIALS[:, [0, 3]])
    assert_allclose(found.rest[0], np.cov(REST[0, [3, 0]]))
    for trials, rest in ((epochs(), REST), (TRIALS, epochs(REST)), (epochs(), epochs(REST, NAMES))):
        assert_allclose(domain(trials, rest).rest[0], np.cov(REST[0]))
    assert_allclose(domain(epochs(), epochs(REST, NAMES[::-1])).rest[0], np.cov(REST[0, ::-1]))
    assert trial_reader.labels_of(given, None, 3).tolist() == [7, 9, 7]
    assert trial_reader.labels_of(given, list("xyz"), 3).tolist() == list("xyz")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: domain(estimator="lwf"), "'lwf' is not a value of `covariance`"),
        (lambda: domain(names=["a"]), "1 names for 4 channels"),
        (lambda: domain(rest=REST[:2]), "`rest` needs the same number"),
        (lambda: domain(epochs(), epochs(REST, bads=["C3"])), "`rest` lacks channels"),
        (lambda: domain(TRIALS[0]), r"shape \(4, 30\) and 0 NaN"),
        (lambda: domain(TRIALS[:0]), r"shape \(0, 4, 30\)"),
        (lambda: domain([[[1, 2, np.nan]]]), "and 1 NaN"),
        (lambda: domain([[[1, 2]], [[3, 3]]]), r"trials \[1\] are flat"),
        (lambda: domain([[[1, 2]], [[3]]]), "all of one shape"),
        (lambda: trial_reader.labels_of(TRIALS, None, 3), "`y` is missing"),
        (lambda: trial_reader.labels_of(TRIALS, [1, 2], 3), r"shape \(2,\) for 3 trials"),
        (lambda: trial_reader.subjects_of([1, 2], 3), "one entry per trial"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_classes_and_subjects():
    numbers = [trial_reader.class_number(np.array([7, 9]), label) for label in (7, [9], 8, [7, 9])]
    assert numbers == [0, 1, None, None]
    assert_equal(list(trial_reader.subjects_of([5, 2, 5], 3).items()), [("5", [0, 2]), ("2", [1])])


def test_lists_of_subjects_and_of_single_epochs():
    assert_allclose(trial_reader.joined([epochs()[2], epochs()[0]]).get_data(), TRIALS[[2, 0]])
    for untouched in ([], [epochs()], [TRIALS[:1]], TRIALS):
        assert trial_reader.joined(untouched) is untouched
    candidates = [[TRIALS], (epochs(),), [], list(TRIALS), TRIALS[None]]
    assert list(map(trial_reader.is_per_subject, candidates)) == [True, True, False, False, False]
