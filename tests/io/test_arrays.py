"""Files of arrays in the known layouts, and the keys that are guessed for the others."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mitransfer.errors import InputError
from mitransfer.io.arrays.fields import label_vector, labels_in
from mitransfer.io.arrays.reader import describe_variables, infer_keys
from mitransfer.io.recording import Reading
from support.array_files import (
    MARKERS,
    NAMES,
    ONSETS,
    RANDOM,
    SIGNAL,
    TRIALS,
    Y,
    biosig_header,
    cell,
    cues,
    mat,
    mat_73,
    npz,
    read,
    said,
    structs,
)

both_versions = pytest.mark.parametrize("write", [mat, mat_73])


@pytest.mark.parametrize(
    ("labels", "markers"),
    [
        (np.eye(2)[Y - 1], MARKERS),
        (np.eye(2)[Y - 1].T, MARKERS),
        (2 * np.eye(2)[Y - 1] - 1, MARKERS),
        (np.eye(9)[Y - 1], MARKERS),
        (np.tile(Y, (200, 1)), MARKERS),
        (Y[:, None], MARKERS),
        ("LRRLRL", list("LRRLRL")),
        (cell(*["left", "right"] * 3), ["left", "right"] * 3),
        (np.array(["left", "right"] * 3), ["left", "right"] * 3),
    ],
)
def test_forms_of_labels(labels, markers):
    assert cues(read(mat(X=TRIALS, y=labels, fs=100)), "labels") == (list(range(6)), markers)


@pytest.mark.parametrize(
    "labels", [[[0, 1], [0, 0], [1, 0]], [2, np.nan, 1], cell(2, np.empty(0), 1)]
)
def test_a_trial_without_a_label_is_no_cue(labels):
    assert cues(read(mat(X=TRIALS[:3], y=labels, fs=100)), "labels") == ([0, 2], ["2", "1"])


@pytest.mark.parametrize("labels", [[Y, ONSETS], [[1, 1, 0], [1, 0, 1]], np.eye(3)])
def test_a_matrix_that_is_not_clearly_one_hot_is_refused(labels):
    with pytest.raises(InputError, match="one label per trial"):
        label_vector(np.array(labels), False)


def test_a_pair_of_npy_files():
    np.save("X.npy", TRIALS[:, None])
    np.save("y.npy", np.eye(2)[Y - 1])
    recording = read(Path("X.npy"), labels=Path("y.npy"), sfreq=100)
    assert_array_equal(recording.data, TRIALS)
    assert recording.cues["labels"].markers == list("011010")
    with pytest.raises(InputError, match="Name their file in `labels`"):
        read(Path("X.npy"), sfreq=100)


def test_npy_is_never_unpickled():
    np.save("X.npy", {"X": TRIALS})
    with pytest.raises(InputError, match="never loaded"):
        read(Path("X.npy"))


@pytest.mark.parametrize(
    "variables",
    [{"anything": Y}, {"true_y": Y, "test_idx": [5, 6]}, {"y_test": Y, "note": "all"}],
)
def test_files_of_labels(variables):
    assert_array_equal(labels_in(mat(**variables), Reading()), Y)


@both_versions
def test_biosig(write):
    pair = read(write("s.mat", s=SIGNAL.T), write("h.mat", HDR=biosig_header()))
    for recording in (pair, read(write(s=SIGNAL.T, h=biosig_header()))):
        assert_allclose(recording.data, SIGNAL * 1e-6)
        assert (recording.sfreq, recording.channels) == (100, NAMES)
        assert_array_equal(recording.cues["event.typ"].onsets[1::2], ONSETS)
        assert cues(recording, "classlabel") == ([100, 500, 1300, 1700, 2100], list("12121"))
        assert set(recording.rejected) == {500, 700}
        assert recording.started == datetime(2004, 5, 6, 7, 8, 9)
        assert "2 s before the cue" in said(recording)
    with pytest.raises(InputError, match="header without its signal"):
        read(Path("h.mat"))


def bnci_run(trials, signal=SIGNAL):
    return {
        "X": signal.T,
        "trial": ONSETS[:trials] + 1.0,
        "y": Y[:trials],
        "fs": 250.0,
        "classes": cell("left hand", "right hand"),
        "artifacts": np.array([0, 1, 0])[:trials],
    }


@pytest.mark.parametrize("form", ["cell", "7.3", "structs"])
def test_bnci_runs(form):
    runs = [bnci_run(0), bnci_run(3), bnci_run(1)]
    data = (
        structs(**{n: [r[n] for r in runs] for n in runs[0]}) if form == "structs" else cell(*runs)
    )
    recording = read((mat_73 if form == "7.3" else mat)(data=data))
    assert_array_equal(recording.data, np.hstack([SIGNAL, SIGNAL]))
    assert cues(recording, "y") == ([300, 700, 1100, 3300], list("1221"))
    assert recording.cues["class names"].markers[:2] == ["left hand", "right hand"]
    assert (recording.bad_spans, list(recording.rejected)) == ([(3000, 3000)], [700])
    assert "cue came later" in said(recording)


def test_the_runs_of_a_version_7_3_file_are_joined_in_the_order_of_their_names():
    runs = {f"run{number}": bnci_run(1, SIGNAL + number) for number in (10, 2, 9, 1, 5, 3, 11, 7)}
    in_order = np.hstack([SIGNAL + number for number in (1, 2, 3, 5, 7, 9, 10, 11)])
    assert_array_equal(read(mat_73("a.mat", **runs)).data, in_order)
    assert_array_equal(read(mat_73("b.mat", session=runs)).data, in_order)


def test_the_eog_of_the_graz_sets_is_no_eeg():
    run = bnci_run(3, RANDOM.normal(size=(25, 1500)))
    recording = read(mat(data=cell(run, run)))
    assert (recording.channels[7], recording.kinds[-3:]) == ("C3", ["eog"] * 3)
    assert "[2.5, 5.5]" in said(recording)


def test_openbmi():
    run = {"x": SIGNAL.T, "t": ONSETS + 1, "y_dec": Y, "fs": 100, "chan": cell(*NAMES)}
    recording = read(mat(EEG_MI_train=run, EEG_MI_test=run))
    assert cues(recording, "y") == ([*ONSETS, *ONSETS + 3000], MARKERS * 2)
    assert recording.channels == NAMES


def test_competition_files_with_hidden_labels():
    mrk = {"pos": ONSETS + 1, "y": [1, 2, *[np.nan] * 4], "className": cell("right", "foot")}
    path = mat(cnt=SIGNAL.T, mrk=mrk, nfo={"fs": 100, "clab": cell(*NAMES)})
    assert cues(read(path), "class names") == ([300, 700], ["right", "foot"])
    completed = read(path, labels=mat("b.mat", true_y=Y, test_idx=[3, 4, 5, 6]))
    assert (ONSETS.tolist(), MARKERS) in [cues(completed, place) for place in completed.cues]


def test_berlin_toolbox():
    mrk = {"time": (ONSETS + 1) * 10, "y": np.eye(2)[Y - 1].T}
    recording = read(mat(cnt={"x": SIGNAL.T, "fs": 100}, mrk=mrk))
    assert cues(recording, "mrk.y") == (ONSETS.tolist(), MARKERS)


def test_training_set_beside_a_test_set():
    train, test = RANDOM.normal(size=(2, 1152, 3, 6))
    path, truth = mat(x_train=train, y_train=Y, x_test=test), mat("b.mat", y_test=3 - Y)
    recording = read(path)
    assert_array_equal(recording.data, train.T)
    assert (recording.tmin, recording.sfreq) == (-3, 128)
    assert "x_test has no labels" in said(recording)
    assert read(path, header=truth).cues["labels"].markers == MARKERS + list("211212")
    assert_array_equal(read(path, labels=truth).data, test.T)


def with_trigger(codes):
    trigger = np.zeros((6, 1, 200))
    trigger[:, 0, 50:90] = np.reshape(codes, (-1, 1))
    return np.hstack([TRIALS, trigger]).transpose(1, 0, 2)


def test_trials_with_the_class_in_a_trigger_channel():
    path = mat(y=with_trigger(Y), fs=100)
    recording = read(path)
    assert cues(recording, "ch5") == (list(range(50, 1200, 200)), MARKERS)
    assert (recording.kinds[4], recording.bad_spans[0]) == ("stim", (200, 200))
    assert cues(read(path, tmin=-1), "ch5") == (list(range(6)), MARKERS)


def test_trials_with_only_the_time_in_a_trigger_channel():
    path = mat(y=with_trigger(1), z=Y, fs=100)
    recording = read(path, **infer_keys(path))
    assert_array_equal(recording.data[:, :4], TRIALS)
    assert "`tmin: -0.5`" in said(recording)


def test_gtec_matrices():
    trigger = np.zeros(3000)
    trigger[ONSETS] = Y
    rows = read(mat(y=np.vstack([np.arange(3000) / 256, SIGNAL, trigger])))
    assert (rows.sfreq, cues(rows, "ch6")) == (256, (ONSETS.tolist(), MARKERS))
    beside = read(mat(y=SIGNAL.T, trig=trigger, fs=256))
    assert beside.cues["labels"].onsets[1::2].tolist() == ONSETS.tolist()


def test_gtec_struct():
    struct = {
        "data": TRIALS.transpose(0, 2, 1),
        "samplingfrequency": 100,
        "pretrigger": 50,
        "attributename": cell("ARTIFACT", "LEFT", "RIGHT"),
        "attribute": np.array([np.arange(6) == 4, Y == 1, Y == 2]),
        "channelname": cell(*NAMES),
    }
    recording = read(mat(P_C_S=struct))
    assert_array_equal(recording.data, TRIALS)
    assert recording.cues["attributes"].markers[:3] == ["LEFT", "RIGHT", "RIGHT"]
    assert (recording.tmin, list(recording.rejected), recording.channels) == (-0.5, [4], NAMES)


@both_versions
def test_fieldtrip_trials_meet_at_time_zero(write):
    times = np.arange(-50, 150) / 100
    struct = {
        "trial": cell(TRIALS[0][:, 20:], *TRIALS[1:]),
        "time": cell(times[20:], *[times] * 5),
        "label": cell(*NAMES),
        "fsample": 100.0,
        "trialinfo": np.c_[Y, ONSETS],
    }
    recording = read(write(data=struct))
    assert_array_equal(recording.data[..., 20:], TRIALS[..., 20:])
    assert np.isnan(recording.data[0, :, :20]).all()
    assert (recording.tmin, recording.cues["trialinfo 1"].markers) == (-0.5, MARKERS)


def test_eeglab():
    struct = {"srate": 100, "chanlocs": structs(labels=NAMES, type=["EEG", "", "EEG", "EOG"])}
    events = structs(type=[*Y, "boundary"], latency=[*ONSETS + 1, 1000.5])
    recording = read(mat(EEG=struct | {"data": SIGNAL, "event": events}))
    assert cues(recording, "event") == (ONSETS.tolist(), MARKERS)
    assert (recording.bad_spans, recording.channels) == ([(1000, 1000)], NAMES)
    assert recording.kinds[3] == "eog"
    events = structs(type=[*Y, 1], latency=[*np.arange(6) * 200 + 51, 390])
    struct |= {"data": TRIALS.transpose(1, 2, 0), "event": events, "xmin": -0.5}
    recording = read(mat(EEG=struct))
    assert_array_equal(recording.data, TRIALS)
    assert (cues(recording, "event"), recording.tmin) == ((list(range(6)), MARKERS), -0.5)


def test_an_array_of_trials_for_each_class():
    recording = read(mat(left=TRIALS[:1].repeat(2, 0).T, right=TRIALS[1:].T, fs=100))
    assert_array_equal(recording.data[1:], TRIALS)
    assert recording.cues["variable names"].markers == ["left"] * 2 + ["right"] * 5


def test_a_signal_for_each_class():
    struct = {
        "imagery_left": SIGNAL,
        "imagery_right": -SIGNAL,
        "imagery_event": np.arange(3000) % 1000 == 199,
        "rest": SIGNAL[:, :500],
        "srate": 100,
        "bad_trial_indices": {"bad_trial_idx_mi": cell(np.empty(0), 2)},
    }
    recording = read(mat(eeg=struct))
    markers = ["imagery_left"] * 3 + ["imagery_right"] * 3
    assert cues(recording, "variable names") == (list(range(199, 6000, 1000)), markers)
    assert (list(recording.rejected), len(recording.bad_spans)) == ([4199], 5)


def test_a_cell_of_trials_of_unequal_length():
    recording = read(mat(data=cell(TRIALS[0].T[:150], *TRIALS[1:].swapaxes(1, 2)), y=Y, fs=100))
    assert_array_equal(recording.data[1:], TRIALS[1:])
    assert np.isnan(recording.data[0, :, 150:]).all()


def test_kaya():
    marker = np.repeat([0, 1, 0, 2, 0, 1], 500)
    struct = {"data": SIGNAL.T, "marker": marker, "sampFreq": 200, "chnames": cell(*NAMES)}
    recording = read(mat(o=struct))
    assert cues(recording, "labels") == (list(range(0, 3000, 500)), list("010201"))
    assert (recording.sfreq, recording.channels) == (200, NAMES)


def test_arrays_picked_by_hand_keep_rejected_trials():
    names = {"onsets": "h.TRIG", "labels": "h.Classlabel", "sfreq": "h.SampleRate"}
    recording = read(mat(s=SIGNAL.T, h=biosig_header()), variables=names)
    assert (recording.cues["labels"].markers, recording.rejected) == (list("12121"), {})


def test_biosig_names_in_a_matrix_of_characters():
    header = biosig_header() | {"Label": np.array(NAMES)}
    assert read(mat(s=SIGNAL.T, h=header)).channels == NAMES


def test_an_array_of_structs_with_a_trial_each():
    recording = read(mat(trials=structs(data=list(TRIALS), label=Y), fs=100))
    assert_array_equal(recording.data, TRIALS)
    assert recording.cues["labels"].markers == MARKERS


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
