"""The axes and keys that are guessed for files of arrays in no known layout."""

import pytest
from numpy.testing import assert_array_equal

from mitransfer.errors import InputError
from mitransfer.io.arrays.inference import describe_variables, infer_keys
from support.array_files import (
    NAMES,
    ONSETS,
    RANDOM,
    SIGNAL,
    TRIALS,
    Y,
    biosig_header,
    cell,
    mat,
    npz,
    read,
    said,
)


def test_unusual_names_are_listed_and_drafted():
    path = mat(cut=TRIALS.T, run=[1, 1, 1, 2, 2, 2], side=Y, Hz=100, sites=cell(*NAMES))
    names = {"epochs": "cut", "labels": "side", "ch_names": "sites", "sfreq": "Hz"}
    assert infer_keys(path) == {"variables": names, "axes": ["time", "channel", "trial"]}
    assert describe_variables(path).startswith("cut (200, 4, 6), ")
    with pytest.raises(InputError, match=r"epochs: cut, labels: side.*cut \(200, 4, 6\)"):
        read(path)
    assert_array_equal(read(path, **infer_keys(path)).data, TRIALS)


def test_guesses_for_a_continuous_signal():
    path = npz(raw=SIGNAL, when=ONSETS, what=Y, fs=100)
    assert infer_keys(path) == {"variables": {"signal": "raw", "labels": "what", "onsets": "when"}}


def test_nothing_is_guessed_for_a_file_that_reads_or_has_no_signal():
    assert infer_keys(npz(X=TRIALS, y=Y)) == infer_keys(npz(y=Y)) == {}


def test_a_header_alone_has_no_signal_to_guess():
    assert infer_keys(mat(HDR=biosig_header() | {"Calib": RANDOM.normal(size=(61, 60))})) == {}


def test_axes_are_drafted_for_arrays_of_classes():
    path = mat(left=TRIALS[:3].T, right=TRIALS[3:].T, fs=100)
    with pytest.raises(InputError, match="Set `axes`"):
        read(path)
    assert_array_equal(read(path, **infer_keys(path)).data, TRIALS)


def test_axes_in_doubt_are_asked_for():
    with pytest.raises(InputError, match="Set `axes`"):
        read(npz(X=TRIALS[:4].T, y=Y[:4], fs=100))


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 2, 1), (1, 2, 0), (1, 0, 2)])
def test_axes_follow_from_the_number_of_labels(order):
    recording = read(npz(X=TRIALS.transpose(order), y=Y, fs=100))
    assert_array_equal(recording.data, TRIALS)
    assert ("axes" in said(recording)) == (order != (0, 1, 2))
