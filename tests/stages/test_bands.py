"""Splitting cut trials into sub-bands."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

from mitransfer import InputError
from mitransfer.stages._bands import band_signal, covariances_of, even_bands, usable_bands
from support.samples import source, task_and_labels


def filtered(signal, band, sfreq, order=4):
    return sosfiltfilt(butter(order, band, "bandpass", fs=sfreq, output="sos"), signal)


def test_bands_lie_side_by_side():
    assert even_bands(4, 18, 4) == [(4, 8), (8, 12), (12, 16)]
    with pytest.raises(InputError, match="no band of 4 Hz fits"):
        even_bands(8, 10, 4)


def test_short_trials_keep_the_power_that_filtering_before_the_cut_gives():
    whole = np.random.default_rng(0).normal(size=(24, 5, 1600))
    cut = whole[:, :, 700:860]
    wanted = np.log(np.mean(filtered(whole, (8, 12), 160)[:, :, 700:860] ** 2, axis=2))
    drifting = replace(source(0), signal=cut + 100 + np.arange(160), sfreq=160)
    ours = np.log(np.mean(band_signal(drifting, (8, 12)) ** 2, axis=2))
    mirrored = np.log(np.mean(filtered(cut, (8, 12), 160) ** 2, axis=2))
    assert np.abs(ours - wanted).mean() < min(0.15, np.abs(mirrored - wanted).mean())


def test_bands_beyond_the_nyquist_frequency_or_the_experiments_band_are_left_out():
    task, bank = task_and_labels()[0], even_bands(4, 40, 4)
    assert usable_bands(task, bank) == bank[:7]
    assert band_signal(task.target, (28, 32)).std() > 0.1
    with pytest.raises(InputError, match="nothing above 32 Hz"):
        usable_bands(task, bank[7:])
    narrow = filtered(np.random.default_rng(0).normal(size=(24, 5, 1600)), (13, 19), 160, 5)
    task = task.map(lambda domain: replace(domain, signal=narrow[:, :, 500:980], sfreq=160))
    kept = usable_bands(task, bank)
    assert {(12, 16), (16, 20)} <= set(kept) <= set(bank[1:5])


def test_an_average_reference_leaves_matrices_that_can_be_inverted():
    trials = source(0)
    averaged = replace(trials, signal=trials.signal - trials.signal.mean(axis=1, keepdims=True))
    assert np.linalg.cond(covariances_of(band_signal(averaged, (8, 12)))).max() < 1e8
