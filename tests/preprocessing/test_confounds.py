"""What the confound checks measure, on signals whose values are known."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.confounds.files import SubjectMeasures
from mitransfer.preprocessing.confounds.signals import (
    ConfoundSignals,
    Measures,
    band_covariances,
    confound_channels,
    slow_means,
    spectra_of,
)
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.settings import Epoching
from mitransfer.workflow.digests.checksums import Checksums
from mitransfer.workflow.digests.fingerprints import Fingerprints
from support.known_recordings import block, continuous, noise, ready_cut
from support.running import ROOT

CAP = ["Fp1", "T7", "C3", "C4"]
TIME = np.arange(4000) / 100
USUAL = Epoching([8, 30], [0, 2])


def signals(data=None, onsets=(500, 1500, 2500), epoching=USUAL, **fields):
    """Forty seconds at 100 Hz."""
    data = noise(4, 4000) if data is None else np.broadcast_to(data, (4, 4000)).copy()
    recording = continuous(CAP, onsets, "1" * len(onsets), data=data, **fields)
    channels = confound_channels(recording, Reading())
    return ConfoundSignals(recording, 100, np.array(onsets), channels, epoching)


def sine(hertz):
    return np.sin(2 * np.pi * hertz * TIME)


def picked(names, reading=None, **fields):
    channels = confound_channels(continuous(names, **fields), reading or Reading())
    roles = (channels.eyes, channels.muscle, channels.features)
    return [[channels.names[index] for index in role] for role in roles]


def test_channels_are_picked_by_type_and_else_by_position():
    cap = ["Fp1", "F7", "Fz", "T7", "Oz", "C3", "C4"]
    assert picked(cap) == [["Fp1", "F7"], ["Fp1", "F7", "T7", "Oz"], cap]
    assert picked(["Fz", "C3", "C4"]) == [["Fz"], [], ["Fz", "C3", "C4"]]
    assert picked([*cap, "EOG", "EMG"], Reading(channels=["C4"])) == [["EOG"], ["EMG"], ["C4"]]
    assert picked(CAP, Reading(bad_channels=["Fp1"])) == [[], ["T7"], CAP[1:]]


@pytest.mark.parametrize("dead", [np.zeros(1000), np.r_[np.full(600, np.nan), noise(400)]])
def test_an_unconnected_eog_gives_way_to_the_forehead(dead):
    data = 1e-5 * np.vstack([noise(4, 1000), dead])
    assert picked([*CAP, "EOG"], data=data)[0] == ["Fp1"]


def test_the_eyes_level_counts_from_before_the_cue():
    steps = 7 + 3 * ((TIME >= 5) & (TIME < 8)) - 2 * ((TIME >= 15) & (TIME < 18))
    measures = signals(steps + 1e-6 * noise(4, 4000)).eyes()
    assert (measures.channels, measures.notes) == (["Fp1"], ["From Fp1."])
    np.testing.assert_allclose(measures.slow[:, 0, 0], [3, -2, 0], atol=1e-5)
    np.testing.assert_allclose(measures.slow[:, 0, 1:], 0, atol=1e-5)


def test_slow_means_follow_a_ramp_and_ignore_a_rhythm():
    ramp = np.linspace(0, 5, 501)
    means = slow_means(np.array([[10 + ramp, np.sin(2 * np.pi * 10 * ramp)]]))[0]
    # The outer bins are half triangles, whose centre lies a third of the way in.
    np.testing.assert_allclose(means[0], [12.5, -13 / 6, -1.5, -0.5, 0.5, 1.5, 13 / 6], atol=0.01)
    np.testing.assert_allclose(means[1], 0, atol=0.04)


def test_a_trial_outside_the_signal_or_across_a_break_is_missing():
    onsets = (49, 50, 1000, 1200, 1450, 3800, 3801)
    slow = signals(onsets=onsets, bad_spans=[(1200 + 199, 1200 + 200)]).eyes().slow
    assert np.isnan(slow[:, 0, 0]).tolist() == [True, False, False, True, False, False, True]


def test_the_spectrum_keeps_the_power_of_a_rhythm_whatever_the_offsets():
    rhythm = sine(10)[:200]
    hertz, spectra = spectra_of(np.array([[50 + 2 * rhythm, -20 - rhythm]]), 100)
    assert hertz[np.abs(spectra[0, 0]).argmax()] == 10
    # One side of the spectrum has half the variance, and the taper leaves 11/16 of that.
    expected = 11 / 32 * np.array([[2, -1], [-1, 0.5]])
    np.testing.assert_allclose(band_covariances(spectra)[0], expected, rtol=0.01)


@pytest.mark.parametrize(("hertz", "seen"), [(4, False), (10, True), (28, True), (34, False)])
def test_the_eyes_in_band_show_only_the_band(hertz, seen):
    measures = signals(sine(hertz) + 1e-4 * noise(4, 4000)).eyes_in_band()
    assert measures.slow is None
    np.testing.assert_allclose(measures.covariances[:, 0, 0], 11 / 64 * seen, atol=0.003)


def test_a_band_between_two_frequencies_takes_the_nearer():
    narrow = signals(sine(10), epoching=Epoching([10.1, 10.2], [0, 2]))
    power = np.abs(spectra_of(sine(10)[None, None, :200], 100)[1][0, 0, 20]) ** 2
    np.testing.assert_allclose(narrow.eyes_in_band().covariances[:, 0, 0], power)


def test_without_a_band_the_sign_is_seen_and_ica_is_noted():
    measures = signals(5 + sine(10), epoching=Epoching(None, [0, 2], ica=True)).eyes_in_band()
    np.testing.assert_allclose(measures.slow[:, 0, 0], 5)
    assert "before ICA" in measures.notes[-1]


@pytest.mark.parametrize(("hertz", "seen"), [(30, False), (40, True), (48, False)])
def test_muscle_is_read_above_the_rhythms_and_below_the_mains(hertz, seen):
    measures = signals(sine(hertz) + 0.02 * noise(4, 4000)).muscle()
    assert measures.channels == ["Fp1", "T7"]
    np.testing.assert_allclose(measures.covariances[:, 1, 1], 11 / 64 * seen, atol=0.003)


def test_muscle_needs_a_high_rate():
    with pytest.raises(InputError, match="rate of 99 Hz"):
        replace(signals(), sfreq=99).muscle()


@pytest.mark.parametrize(
    ("gap", "seconds", "overlaps"), [(1000, 1.5, False), (350, 1, False), (240, 0.5, True)]
)
def test_the_window_before_the_cue_keeps_clear_of_the_previous_trial(gap, seconds, overlaps):
    onsets = 500 + gap * np.arange(3)

    def seen(before_cue):
        data = noise(4, 4000)
        data[:, onsets[0] - round(100 * before_cue)] = 1e6
        measures = signals(data, onsets, Epoching(None, [0, 2])).before_cue()
        assert len(measures.notes) == overlaps
        return measures.slow[0, 0, 0] > 100

    assert [seen(time) for time in (seconds + 0.01, seconds, 0.06, 0.05)] == [0, 1, 1, 0]


def test_ready_cut_trials_are_cut_by_their_own_clock():
    recording = ready_cut(tmin=-1)
    channels = confound_channels(recording, Reading())
    checks = ConfoundSignals(recording, 100, np.array([2, 0]), channels, Epoching(None, [0, 1]))
    expected = recording.data[[2, 0], :, :95].mean(axis=2)
    np.testing.assert_allclose(checks.before_cue().slow[:, :, 0], expected)


def test_trials_laid_end_to_end_have_nothing_before_the_cue():
    with pytest.raises(InputError, match="before the cue"):
        signals(joined_trials=True).before_cue()


@pytest.mark.parametrize("script", ["epochs", "covariances", "predict"])
def test_an_edit_to_these_measures_reruns_no_method(script):
    code = Fingerprints(Checksums(Path("checksums.json"))).of_ours(ROOT / f"scripts/{script}.py")
    folders = {seen.path.parent.relative_to(ROOT).as_posix() for seen in code.files}
    assert "lib/mitransfer/preprocessing" in folders
    assert "lib/mitransfer/preprocessing/confounds" not in folders


def test_measures_come_back_in_single_precision():
    measures = Measures(["Fp1"], noise(3, 1, 7), None, ["From Fp1."])
    SubjectMeasures({2: {"eyes": measures}}).write(Path("measures.npz"))
    read = SubjectMeasures.read(Path("measures.npz")).blocks[2]["eyes"]
    assert (read.channels, read.covariances, read.notes) == (["Fp1"], None, ["From Fp1."])
    np.testing.assert_array_equal(read.slow, measures.slow.astype(np.float32), strict=True)


@pytest.mark.parametrize(
    ("error", "reason"), [(InputError("It is gone."), "It is gone."), (KeyError(), "(KeyError)")]
)
def test_a_recording_that_fails_gives_every_check_the_reason(error, reason):
    def runs():
        yield from ()
        raise error

    epochs = SubjectEpochs("1", [("file", "1", block())], [], {})
    (checks,) = SubjectMeasures.make(epochs, runs(), {}, Reading(), USUAL).blocks.values()
    assert [reason in measures.notes[0] for measures in checks.values()] == [True] * 4
