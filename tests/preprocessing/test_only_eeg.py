"""Only EEG is a feature, no filter crosses a break, and `recordings.csv` says what was used."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mitransfer.evaluation.checks.common_channels import channel_mismatch
from mitransfer.io.files import read_file
from mitransfer.io.recording import FileRejection, Reading
from mitransfer.io.side_channels import mark_untyped
from mitransfer.preprocessing.channels.selection import sort_channels
from mitransfer.preprocessing.conditioning import condition
from mitransfer.preprocessing.epochs import cut
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import EVENTS, block, continuous, noise, said, subject
from support.running import run_jobs, study_of, table
from support.samples import raw


def numbered(stem, count, first=1):
    return " ".join(f"{stem}{number}" for number in range(first, first + count))


@pytest.mark.parametrize(
    ("eeg", "others"),
    [
        (numbered("A", 32) + " " + numbered("B", 32), numbered("EXG", 8) + " Erg1 Plet GSR1 Foo"),
        (numbered("A", 4), "EXG1 EXG2"),
        (numbered("1-A", 8), "1-EXG1 Ana1"),
        ("AF3 F7 F3", "COUNTER RAW_CQ GYROX CQ_AF3 CQ_CMS Q0 Q1"),
        ("EEG.AF3 EEG.F7", "EEG.RawCq EEG.Counter CQ.AF3 POW.AF3.Theta EEG.FwBufferSize"),
        ("RAW_TP9 RAW_AF7", "Delta_TP9 Gamma_AF7 HSI_TP9 AUX_RIGHT Mystery_TP9 Accelerometer_X"),
        ("EEG-Fz EEG-0 EEG-1 EEG-C3", "EOG-left Belt"),
        ("C3-A2 Fp1-F3 3-Cz CB1 M1", "Grip1 Grip2 X Y Z"),
        ("Channel_1 Channel_2 Channel_3 Cz", "Score"),
        (numbered("EXG_Channel_", 4, first=0), "Accel_Channel_0 Foo1 Foo2"),
        (numbered("C", 16), "Score"),
        ("E1 E2 E3", "Score"),
        ("left right middle", "Trigger"),
        ("EXG1 EXG2", "Status"),
        ("Fp1", "attention lowAlpha Score"),
    ],
)
def test_where_some_channels_are_known_to_be_eeg_the_others_are_out(eeg, others):
    names = [*others.split(), *eeg.split()]
    channels = sort_channels(continuous(names, samples=4), Reading())
    assert [names[index] for index in channels.eeg] == eeg.split()


@pytest.mark.parametrize(
    ("kinds", "has_types", "expected"),
    [
        (["eeg"] * 4 + ["eog"], True, [0, 1, 2]),
        (["eeg"] * 4 + ["eog"], False, [0, 1]),
        (["eeg"] * 4 + ["stim"], True, [0, 1]),
    ],
)
def test_types_count_where_someone_set_them(kinds, has_types, expected):
    recording = continuous(["C3", "C4", "Mine", "EXG1", "Last"], kinds=kinds)
    mark_untyped(recording, has_types)
    assert sort_channels(recording, Reading()).eeg == expected


def test_a_study_can_vouch_for_a_channel_or_refer_to_it():
    def conditioned(reading, **keys):
        notes, recording = Notes(), continuous(["C3", "C4", "EXG1", "Mine", "ECG"])
        return condition(recording, reading, Epoching(None, [0, 1], **keys), notes), said(notes)

    ready, notes = conditioned(Reading())
    unknown = "not known to be EEG"
    assert ready.left_out == {"EXG1": unknown, "Mine": unknown, "ECG": "not EEG"}
    assert notes[1].startswith(
        f"warning: these channels are {unknown}, so not used as features: EXG1, Mine."
    )
    ready, notes = conditioned(Reading(channels=["C3", "mine"]))
    assert ready.channels == ["C3", "Mine"]
    assert notes[1:] == [
        f"warning: these channels are {unknown}, but are used because `channels` lists them: Mine."
    ]
    ready, _ = conditioned(Reading(), reference=["EXG1"])
    data = 1e-5 * noise(5, 1000)
    assert_allclose(ready.data, data[:2] - data[2])


@pytest.mark.parametrize("ready_cut", [False, True])
def test_rows_of_a_matrix_that_are_no_eeg(ready_cut):
    labels, data = np.arange(12) % 3 + 1, noise(12, 7, 200)
    data[:, 0] = np.arange(200) / 100
    data[:, 4] = labels[:, None] * (np.arange(200) >= 50)
    data[:, 5] = 0.001 * data[:, 5] + labels[:, None] * (np.arange(200) < 20)
    data[:, 6] = noise(12, 1) + np.arange(200) // 100 * noise(12, 2)[:, 1:]
    np.savez("s.npz", data=data if ready_cut else np.hstack(list(data)), sfreq=100, tmin=0)
    recording = read_file(Path("s.npz"), Reading(trigger="5"))
    assert sort_channels(recording, Reading()).eeg == [1, 2, 3]
    (cues,) = recording.cues.values()
    assert cues.markers == list(map(str, labels))
    assert cues.onsets.tolist() == [n if ready_cut else 200 * n + 50 for n in range(12)]
    assert any("ch6 steps between a few levels" in warning for warning in recording.warnings)


@pytest.mark.parametrize(
    ("montages", "odd"),
    [
        (["ABCDEFGH", "ABCDEFGH", "ABxyzuvw"], "2"),
        (["ABC", "ABCDEFGH", "ABCDEFGH", "ABCDEFGH", "xyz"], "0, 4"),
        (["ABCDEFGH", "AB"], "1"),
        (["ABCDEFGHIJKLMNOPQRSTUVW", "ABCD", "ABCDEFGHIJKLMNOPQRSTUVW"], "1"),
        (["ABCDEFGH", "ABCDEFGH", "ABCD"], None),
        (["ABCD", "ABCD", "ABC"], None),
    ],
)
def test_a_subject_who_would_leave_few_channels_to_all_is_named(montages, odd):
    subjects = [subject(str(n), block(channels=list(names))) for n, names in enumerate(montages)]
    problem = channel_mismatch(subjects)
    assert problem.startswith(f"the channels of subject {odd} would") if odd else problem is None


def test_the_table_of_recordings():
    raw(1).save("s1_1_raw.fif", verbose="error")
    cut_off = raw(1, 2).crop(0, raw(1, 2).annotations.onset[-1] + 2)
    cut_off.save("s1_2_raw.fif", verbose="error")
    raw(2).drop_channels("Fz").save("s2_1_raw.fif", verbose="error")
    Path("s2_2_raw.fif").touch()
    run_jobs(study_of({"files": "s{subject}_{run}_raw.fif", "skip_bad_files": True}))
    rows = table("recordings.csv")
    assert rows.iloc[:, :7].to_numpy().tolist() == [
        [1, "0", 1, "s1_1_raw.fif", 12, 3, 0],
        [1, "0", 2, "s1_2_raw.fif", 11, 3, 1],
        [2, "0", 1, "s2_1_raw.fif", 12, 3, 0],
        [2, "0", 2, "s2_2_raw.fif", 0, 0, 0],
    ]
    assert list(rows)[:6] == ["subject", "session", "run", "file", "n_trials", "n_channels"]
    assert rows.dropped_trials[1] == "cut off by the end of the file: 1"
    assert rows.dropped_channels[0] == "not EEG: EOG; not in every recording: Fz"
    assert rows.left_out[3].startswith("is empty")


def test_the_table_of_recordings_says_why_a_readable_file_gave_nothing():
    for name in ("1_a", "2_a", "2_b"):
        recording = raw(int(name[0]), 1 + name.endswith("b"))
        if name == "2_b":
            markers = recording.annotations
            markers.delete(np.flatnonzero(markers.description == "right_hand"))
        recording.save(f"s{name}_raw.fif", verbose="error")
    run_jobs(study_of({"files": "s{subject}_{session}_raw.fif", "skip_bad_files": True}))
    rows = table("recordings.csv")
    assert (list(rows.n_trials), list(rows.n_channels)) == ([12, 12, 0], [4, 4, 0])
    assert list(rows.left_out) == ["", "", "its session has no trials of right_hand."]


def test_a_study_can_keep_repeated_markers_and_rejected_trials():
    def dropped(**keys):
        onsets, markers = (100, 110, 400, 410, 700, 710), "112211"
        recording = continuous(onsets=onsets, markers=markers)
        recording.rejected = {400: FileRejection("rejected in the file"), 700: "cut off"}
        return cut(recording, EVENTS, Reading(**keys), Epoching(None, [0, 1]), Notes()).dropped

    assert dropped() == ["", "rejected in the file", "cut off"]
    assert dropped(keep_rejected=True, merge_repeats=False) == ["", "", "", "", "cut off", ""]
