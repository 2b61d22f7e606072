"""Band-pass filters against SciPy, and the breaks that they must not cross."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from mitransfer import InputError
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.conditioning import condition
from mitransfer.preprocessing.filters import band_pass, paddings
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import continuous, noise


@pytest.mark.parametrize(("order", "meant"), [(None, 5), (2, 2)])
@pytest.mark.parametrize(("samples", "padding"), [(300, 100), (40, 39)])
def test_butterworth_filters_are_scipys(order, meant, samples, padding):
    data = 50 + noise(2, 3, samples)
    sections = signal.butter(meant, [0.16, 0.6], "bandpass", output="sos")
    both_ways = signal.sosfiltfilt(sections, data, padlen=padding)
    assert_allclose(band_pass(data, 100, [8, 30], "butterworth", order), both_ways, atol=1e-9)
    forwards = signal.sosfilt(sections, data - data[:, :, [0]])
    assert_allclose(band_pass(data, 100, [8, 30], "causal", order), forwards, atol=1e-9)


@pytest.mark.parametrize(("low", "order", "half"), [(8, None, 83), (1.5, None, 110), (8, 21, 11)])
def test_the_fir_filter_is_a_centred_hamming_window(low, order, half):
    data, taps = (
        50 + noise(2, 3, 300),
        signal.firwin(2 * half + 1, [low, 30], pass_zero=False, fs=100),
    )
    row = data[1, 2] - data[1, 2].mean()
    padded = np.r_[2 * row[0] - row[half:0:-1], row, 2 * row[-1] - row[-2 : -half - 2 : -1]]
    found = band_pass(data, 100, [low, 30], "fir", order)[1, 2]
    assert_allclose(found, np.convolve(padded, taps, "valid"), atol=1e-9)


def test_a_band_must_end_below_the_nyquist_frequency():
    with pytest.raises(InputError, match="Nyquist frequency of 50 Hz, not at 50"):
        band_pass(noise(300), 100, [8, 50], "fir", None)


@pytest.mark.parametrize("kind", ["butterworth", "fir"])
@pytest.mark.parametrize(("hertz", "gain"), [(2, 0), (8, 0.5), (18, 1), (30, 0.5), (60, 0)])
def test_filters_are_six_decibels_down_at_the_edges_and_shift_nothing(kind, hertz, gain):
    wave = np.sin(2 * np.pi * hertz * np.arange(5000) / 250)
    filtered = band_pass(wave + 1000, 250, [8, 30], kind, None)
    np.testing.assert_allclose(filtered[1000:-1000], gain * wave[1000:-1000], atol=0.01)


def test_each_stretch_is_filtered_on_its_own():
    recording = continuous(bad_spans=[(100, 150), (300, 300)])
    recording.data[:, 600:625] = 0
    data = recording.data.copy()
    ready = condition(recording, Reading(), Epoching([8, 30], [0, 1]), Notes())
    for part in (slice(0, 300), slice(300, 600), slice(625, 1000)):
        assert_allclose(ready.data[:, part], band_pass(data[:, part], 100, [8, 30], "", None))
    assert (600, 625) in recording.bad_spans


def test_zeros_are_padding_from_a_tenth_of_a_second():
    is_zero = np.repeat([False, True, False, True], [5, 9, 5, 10])
    assert paddings(is_zero, 100) == [(19, 29)]
