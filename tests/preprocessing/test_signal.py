"""Filters, spatial cleaning and covariances, against SciPy, MNE and known sources."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal
from sklearn.covariance import ledoit_wolf, oas

from mitransfer import InputError
from mitransfer.geometry.rank import with_full_rank
from mitransfer.io.montage import MONTAGE
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.cleaning import interpolate, remove_eye_components
from mitransfer.preprocessing.conditioning import condition
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.filters import band_pass
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import continuous, noise, said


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


def test_interpolation_is_mnes_for_the_channels_with_a_place():
    names, data = ["C3", "Cz", "C4", "Pz"], 1e-5 * noise(5, 1000)
    raw = mne.io.RawArray(data[:4].copy(), mne.create_info(names, 100, "eeg"), verbose="error")
    raw.set_montage(MONTAGE, verbose="error").info["bads"] = ["Cz"]
    expected = raw.interpolate_bads(origin=(0, 0, 0.04), verbose="error").get_data()
    data[1], notes = np.nan, Notes()
    assert interpolate(data, [*names, "X"], [4], 100) == []
    assert interpolate(data, [*names, "X"], [0, 1], 100) == []
    recording = continuous([*names, "CB1", "Fp1"], data=data[[0, 1, 2, 3, 4, 4]], bads=["CB1"])
    ready = condition(
        recording, Reading(eog=["Fp1"]), Epoching(None, [0, 1], interpolate=True), notes
    )
    assert_allclose(ready.data, expected)
    assert said(notes)[1:] == [
        "warning: channel Cz was interpolated: mostly NaN.",
        "warning: channels dropped, marked as bad: CB1.",
    ]


def blinking():
    """Three channels of two fast sources, the blinks, and those channels with the blinks."""
    random = np.random.default_rng(0)
    blinks = np.convolve(random.random(3000) < 0.01, np.hanning(25), "same")
    brain = np.array([[0.03, 0.03], [1, 0.4], [-0.3, 1]]) @ random.laplace(size=(2, 3000))
    blinks -= blinks.mean()
    return 1e-5 * brain, 1e-5 * blinks, 1e-5 * (brain + np.outer([9, 4, 2], blinks))


@pytest.mark.parametrize("eog", ["forehead", "named", "inverted, beside a dead one"])
def test_ica_leaves_the_brains_sources(eog):
    brain, blinks, mixed = blinking()
    eyes = {"forehead": mixed[:0], "named": blinks[None]}.get(
        eog, np.array([np.nan * blinks, -blinks])
    )
    names = ["Fp1" if eog == "forehead" else "Fz", "C3", "C4"]
    cleaned, count = remove_eye_components(mixed, names, eyes, 100)
    assert count == 1
    assert (cleaned - brain).std() < 0.1 * brain.std()


@pytest.mark.parametrize("count", [0, 1])
def test_ica_removes_only_what_follows_the_eog(count):
    brain, blinks, mixed = blinking()
    data, notes = np.vstack([mixed, blinks if count else noise(3000)]), Notes()
    recording = continuous(["Fz", "C3", "C4", "EOG"], data=data)
    ready = condition(recording, Reading(), Epoching(None, [0, 1], ica=True), notes)
    assert said(notes)[1] == f"info: ICA removed {count} eye component(s)."
    assert (ready.data - (brain if count else mixed)).std() < 0.1 * brain.std()


def test_ica_has_twenty_components_at_most_and_copes_with_a_low_rate(monkeypatch):
    counts, fit = [], mne.preprocessing.ICA.fit

    def counted(ica, *given, **options):
        counts.append(fit(ica, *given, **options).n_components_)

    monkeypatch.setattr(mne.preprocessing.ICA, "fit", counted)
    sources = 1e-5 * np.random.default_rng(0).laplace(size=(22, 3000)) ** 3
    for data in (sources, noise(22, 5) @ sources[:5]):
        remove_eye_components(data, [f"E{i}" for i in range(22)], sources[:1], 64)
    assert counts == [20, 5]


def test_ica_needs_eyes_and_three_independent_channels():
    _, blinks, mixed = blinking()
    with pytest.raises(InputError, match="no EOG or Fp channel"):
        remove_eye_components(mixed, ["Fz", "C3", "C4"], mixed[:0], 100)
    with pytest.raises(InputError, match="too few independent channels"):
        remove_eye_components(mixed - mixed.mean(axis=0), ["Fz", "C3", "C4"], blinks[None], 100)


@pytest.mark.parametrize(
    ("estimator", "samples", "reference"),
    [
        ("sample", 5, lambda trial: np.cov(trial.T)),
        ("sample", 4, lambda trial: oas(trial)[0]),
        ("oas", 30, lambda trial: oas(trial)[0]),
        ("ledoit-wolf", 30, lambda trial: ledoit_wolf(trial)[0]),
    ],
)
def test_covariances_of_usable_dropped_and_flat_trials(estimator, samples, reference):
    trials = np.float32(1e-6 * noise(2, 4, samples) * [[1], [2], [3], [9]])
    trials[0] = np.nan
    found = estimate(trials, estimator)
    assert np.isnan(found[0]).all()
    assert_allclose(found[1], reference(trials[1].T.astype(float) * 1e6) * 1e-12, rtol=1e-9)
    assert not estimate(np.zeros((1, 2, 9)), "sample").any()


def test_eigenvalues_are_raised_to_a_share_of_each_trials_median_variance():
    mended, ranks = with_full_rank(np.array([np.diag(d) for d in ([0, 2.0, 9], [0, 0, 5.0])]))
    assert_allclose(mended, [np.diag([2e-6, 2, 9]), np.diag([5e-10, 5e-10, 5])])
    assert ranks.tolist() == [2, 1]
    averaged = np.eye(3) - 1 / 3
    assert_allclose(with_full_rank(averaged[None])[0][0] - averaged, np.full((3, 3), 2e-6 / 9))
