"""Which channels are used, and what is done to them before trials are cut."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mitransfer import InputError
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.channels.selection import (
    clipped_share,
    sort_channels,
    unusable_channels,
)
from mitransfer.preprocessing.conditioning import condition
from mitransfer.preprocessing.filters import band_pass
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import NAMES, continuous, covariances, noise, ready_cut, said


def unusable(recording, **keys):
    return unusable_channels(recording, Reading(**keys), sort_channels(recording, Reading(**keys)))


def conditioned(recording, reading=None, band=None, **keys):
    notes = Notes()
    ready = condition(recording, reading or Reading(), Epoching(band, [0, 1], **keys), notes)
    return ready, said(notes)


def test_channels_are_told_by_type_name_and_key():
    names = ["EEG c3", "VEOG", "a", "Trigger", "b", "Above", "T3"]
    recording = continuous(names, kinds=["eeg", "eeg", "eog", "eeg", "misc", "eeg", "eeg"])
    channels = sort_channels(recording, Reading(eog=["above"]))
    assert (channels.names[0], channels.named) == ("C3", True)
    assert (channels.eeg, channels.eog) == ([0, 6], [1, 2, 5])
    assert channels.find(["t7", "C3"], "channels") == [6, 0]
    with pytest.raises(
        InputError, match=r"channel 'C33', which `key` asks for\. Did you mean 'C3'"
    ):
        channels.find(["C33"], "key")


def test_names_are_for_all_channels_or_for_the_eeg():
    recording = continuous(["a", "Status", "b"])
    assert sort_channels(recording, Reading(ch_names=NAMES[:3])).names == NAMES[:3]
    assert sort_channels(recording, Reading(ch_names=NAMES[:2])).names == ["C3", "Status", "Cz"]
    with pytest.raises(InputError, match="has 3 channels, 2 of them EEG, but `ch_names` lists 4"):
        sort_channels(recording, Reading(ch_names=NAMES))
    recording.channels = None
    unnamed = sort_channels(recording, Reading())
    assert (unnamed.names, unnamed.named) == (["ch1", "ch2", "ch3"], False)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["C3", "Cz", "c3.."], r"same name: C3, c3\.\.\. Set"),
        (["EOG", "ECG"], "no EEG channel, only EOG, ECG"),
        (list(map(str, range(1025))), "channels.*Check `axes`"),
    ],
)
def test_channels_that_are_refused(names, message):
    with pytest.raises(InputError, match=message):
        sort_channels(continuous(names, samples=4), Reading())


@pytest.mark.parametrize("unit", [1e-5, 10])
def test_each_reason_for_an_unusable_channel(unit):
    data = unit * noise(16, 1000)
    data[2, :500] = data[3, :499] = np.nan
    data[4], data[5] = data[15], 7 * unit
    data[6] *= 0.8e-6
    data[7] *= 1.3e-6
    data[8], data[9] = np.repeat(data[8, :40], 25), np.repeat(data[9, :100], 10)
    recording = continuous([f"E{i}" for i in range(16)], data=data, bads=["e0"])
    assert list(unusable(recording, bad_channels=["E1"]).items()) == [
        *((index, "marked as bad") for index in (0, 1)),
        (2, "mostly NaN"),
        *((index, "flat") for index in (5, 6, 8)),
        (15, "a duplicate of E4"),
    ]


def test_flat_channels_do_not_set_the_standard():
    recording = continuous()
    recording.data[:3] = [[0], [1], [2]]
    assert unusable(recording) == dict.fromkeys(range(3), "flat")


@pytest.mark.parametrize(("factor", "flat"), [(1e-7, {1: "flat"}), (1e-5, {})])
def test_a_channel_of_covariances_is_judged_by_its_variance(factor, flat):
    recording, scales = covariances(), np.array([1, factor, 1, 1])
    recording.data *= np.outer(scales, scales)
    assert unusable(recording) == flat
    recording.data = recording.data[:1]
    assert unusable(recording) == flat


def test_clipping_is_three_equal_samples_at_an_extreme():
    values = np.array([[9, 9, 9, 9, 1, 1, 1, 9], [9, np.nan, 0, 0, 0, 9, 2, 9]])
    assert clipped_share(values) == 3 / 14
    recording = continuous(samples=10_002)
    recording.data[1, :22] = recording.data[2, :7] = 1e-4
    assert conditioned(recording)[1] == [
        "warning: there is clipping on Cz (0.2%). To leave a channel out, list it in "
        "`bad_channels`."
    ]


@pytest.mark.parametrize("make", [continuous, ready_cut, covariances])
def test_wanted_channels_are_kept_in_their_order_without_the_bad(make):
    reading = Reading(channels=["C4", "Cz", "C3"], bad_channels=["Cz"], eog=["Pz"])
    ready, notes = conditioned(make(), reading)
    expected = make().data[..., [2, 0], :]
    assert_allclose(ready.data, expected[..., [2, 0]] if make is covariances else expected)
    assert (ready.channels, ready.named) == (["C4", "C3"], True)
    assert notes == [
        "info: these channels are not EEG, so not used as features: Pz.",
        "warning: channels dropped, marked as bad: Cz.",
    ]


def test_channels_are_required_and_the_dropped_are_named():
    assert conditioned(continuous(bads=NAMES[:2]))[1] == [
        "warning: channels dropped, marked as bad: C3, Cz."
    ]
    with pytest.raises(InputError, match=r"no usable EEG channel \(marked as bad\)"):
        conditioned(continuous(bads=NAMES))
    with pytest.raises(InputError, match="which `channels` asks"):
        conditioned(continuous(), Reading(channels=["O1"]))


@pytest.mark.parametrize("make", [continuous, ready_cut])
def test_the_filter_gets_its_settings_and_each_trial_on_its_own(make):
    ready, _ = conditioned(make(), band=[5, 20], filter="causal", filter_order=2)
    assert_allclose(ready.data, band_pass(make().data, 100, [5, 20], "causal", 2))


@pytest.mark.parametrize(
    ("keys", "gaps"), [({}, [10, 11, 30]), ({"reference": ["Pz"]}, [10, 11, 30, 40])]
)
def test_gaps_and_stillness_are_those_of_the_channels_in_use(keys, gaps):
    recording = continuous()
    recording.data[0, 9:13] = [0, np.nan, np.inf, 3e-5]
    recording.data[1, 30] = recording.data[3, 40] = np.nan
    recording.data[:, 60:63] = recording.data[1, 70:73] = 0
    ready, _ = conditioned(recording, Reading(channels=["C3", "Cz"]), **keys)
    assert np.flatnonzero(ready.missing).tolist() == gaps
    assert np.flatnonzero(ready.still).tolist() == [0, 61, 62]
    reference = continuous().data[3, 9:13] if keys else 0
    assert_allclose(ready.data[0, 9:13] + reference, [0, 1e-5, 2e-5, 3e-5], atol=1e-15)


def test_references():
    data = continuous().data
    ready, notes = conditioned(continuous(bads=["Pz"]), reference=["Average"])
    assert_allclose(ready.data, data[:3] - data[:3].mean(axis=0))
    ready, notes = conditioned(continuous(), reference=["Cz", "Pz"])
    assert_allclose(ready.data, data[[0, 2]] - data[[1, 3]].mean(axis=0))
    assert notes == ["info: the reference channels are not used as features: Cz, Pz."]
    data[3] = 0
    assert_allclose(conditioned(continuous(data=data.copy()), reference=["Pz"])[0].data, data[:3])
    with pytest.raises(InputError, match=r"unusable reference channel \(Pz\)"):
        conditioned(continuous(bads=["Pz"]), reference=["Pz"])
    with pytest.raises(InputError, match="which `reference` asks"):
        conditioned(continuous(), reference=["M1"])


@pytest.mark.parametrize(
    ("size", "in_volts", "unit", "factor", "phrases"),
    [
        (10, False, None, 1e-6, ["taken to be in uV."]),
        (0.02, False, None, 1e-6, ["taken to be in uV."]),
        (1e-5, False, None, 1, ["taken to be in V."]),
        (0.005, False, None, 1, ["taken to be in V.", "about 0.005 V"]),
        (0.01, False, "mV", 1e-3, []),
        (5, True, "nV", 1e-9, ["about 5e-09 V"]),
        (10, True, None, 1, ["about 10 V"]),
    ],
)
def test_units(size, in_volts, unit, factor, phrases):
    data = size * noise(4, 1000) / noise(4, 1000).std(axis=1, keepdims=True)
    ready, notes = conditioned(continuous(data=data.copy(), in_volts=in_volts), Reading(unit=unit))
    assert_allclose(ready.data, factor * data)
    assert all(phrase in note for phrase, note in zip(phrases, notes, strict=True))
