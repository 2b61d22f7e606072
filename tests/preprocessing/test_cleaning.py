"""Re-referencing, interpolation, ICA, baseline and rejection, against MNE and known sources."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from mitransfer import InputError
from mitransfer.io.mne_raw import from_raw
from mitransfer.io.montage import MONTAGE
from mitransfer.io.recording import Reading
from mitransfer.methods.catalogue import catalogue
from mitransfer.preprocessing.channels.cleaning import interpolate, remove_eye_components
from mitransfer.preprocessing.conditioning import condition
from mitransfer.preprocessing.epochs import cut
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import continuous, noise, said
from support.networks import runnable
from support.running import HANDS, notes_of, run_jobs, study_of, table
from support.samples import raw


def block_of(recording, reading=None, band=(8, 30), **settings):
    epoching = Epoching(band=band, window=[0.5, 3.5], **settings)
    events = {name: [name] for name in HANDS}
    return cut(from_raw(recording), events, reading or Reading(), epoching, Notes())


def test_a_reference_is_subtracted_and_is_no_feature():
    plain = block_of(raw(channels=5))
    linked = block_of(raw(channels=5), reference=["fz", "fc3"])
    assert linked.channels == ["C3", "C4", "Cz"]
    expected = plain.task[:, :3] - plain.task[:, 3:].mean(axis=1, keepdims=True)
    np.testing.assert_allclose(linked.task, expected, atol=1e-10)
    np.testing.assert_allclose(
        block_of(raw(), reference=["average"]).task.sum(axis=1), 0, atol=1e-10
    )


def test_an_interpolated_channel_is_close_to_the_true_one():
    truth = block_of(raw(channels=22))
    broken = raw(channels=22).apply_function(lambda x: 0 * x, picks="C1")
    assert "C1" not in block_of(broken.copy()).channels
    mended, row = block_of(broken, interpolate=True), truth.channels.index("C1")
    assert np.corrcoef(mended.task[:, row].ravel(), truth.task[:, row].ravel())[0, 1] > 0.9


def test_ica_takes_the_blinks_out():
    def likeness(**settings):
        recording = raw(channels=30, trials=12)
        eyes = recording.copy().pick("EOG").rename_channels({"EOG": "C3"})
        eyes.set_channel_types({"C3": "eeg"}, verbose="error")
        eog = block_of(eyes, band=(1, 10)).task.ravel()
        eeg = block_of(recording, band=(1, 10), **settings).task
        return max(abs(np.corrcoef(row.ravel(), eog)[0, 1]) for row in eeg.swapaxes(0, 1))

    assert likeness() > 0.8
    assert likeness(ica=True) < 0.3


def test_ica_takes_out_the_eyes_component_and_keeps_the_others():
    random = np.random.default_rng(0)
    sources, mixing = random.laplace(size=(4, 6000)), random.normal(size=(4, 4))
    cleaned, count = remove_eye_components(mixing @ sources, list("abcd"), sources[2:3], 100)
    kept = mixing[:, [0, 1, 3]] @ sources[[0, 1, 3]]
    assert count == 1
    assert np.linalg.norm(cleaned - kept) < 0.1 * np.linalg.norm(kept)


def test_the_baseline_is_subtracted():
    recording = raw()
    cue = round(recording.annotations.onset[0] * 128)
    data = recording.get_data("eeg")
    expected = data[:, cue + 64 : cue + 448] - data[:, cue - 64 : cue].mean(axis=1, keepdims=True)
    found = block_of(recording, band=None, baseline=[-0.5, 0]).task[0]
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_only_the_loud_trial_is_rejected():
    recording = raw()
    start = round((recording.annotations.onset[2] + 1) * 128)
    recording[0, start : start + 64] = 3e-4 * np.sin(np.arange(64))
    dropped = block_of(recording, reject=200).dropped
    assert [bool(reason) for reason in dropped] == [trial == 2 for trial in range(12)]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_every_method_runs_on_covariances_of_lowered_rank():
    dataset = {"simulated": {"subjects": 3, "trials": 10, "channels": 8}, "bad_channels": "Fz"}
    cleaning = {"reference": "average", "interpolate": True, "ica": True, "rest": [4.5, 5.5]}
    methods = runnable(catalogue())
    plan = run_jobs(study_of(dataset, calibration=6, repeats=1, methods=methods, **cleaning))
    assert "on 8 channels; the missing part was regularised" in notes_of(plan)
    assert set(table().method) == set(methods)
    assert table().accuracy.mean() > 0.55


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
