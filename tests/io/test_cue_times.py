"""Readers put each cue at its true sample, and mark the breaks."""

from datetime import datetime
from pathlib import Path

import mne
import numpy as np
import pytest

from mitransfer.io.files import read_file
from mitransfer.io.formats.xdf import _breaks
from mitransfer.io.mne_raw import from_raw
from mitransfer.io.recording import Reading, real_start
from mitransfer.io.trigger_lines import stim_cues


def pairs(cues):
    return list(zip(cues.onsets.tolist(), cues.markers, strict=True))


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([0, 1, 257, 1, 0, 2, 258, 2, 0], {1: 1, 5: 2}),
        ([0, 1, 5, 1, 0, 2, 6, 2, 0], {1: 1, 5: 2}),
        ([0, 256, 257, 1, 0, 2, 0, 3, 0], {2: 1, 5: 2, 7: 3}),
        ([65280, 65281, 65280, 65282, 65280], {1: 1, 3: 2}),
        ([255, 254, 255, 253, 255], {1: 1, 3: 2}),
        ([0, 1, 3, 1, 2, 0], {1: 1, 2: 3, 3: 1, 4: 2}),
        ([3, 1, 3, 2, 3], {0: 3, 1: 1, 2: 3, 3: 2, 4: 3}),
        ([0, 1, 0, 5, 0, 6, 0], {1: 1}),
    ],
)
def test_trigger_lines(levels, expected):
    cues = pairs(stim_cues(np.repeat(levels, 5)))
    assert {onset // 5: int(code) for onset, code in cues if int(code) < 4} == expected


def test_a_code_in_passing_is_no_cue_but_a_short_pulse_is():
    assert pairs(stim_cues(np.array([0, 1, 3, 3, 2, 0, 0, 4, 0]))) == [(2, "3"), (7, "4")]


def with_a_pause(kind="EDF", width=2):
    """A simulated file of three records, with a pause before the last."""

    def fields(size, *values):
        return b"".join(str(value).ljust(size).encode() for value in values)

    content = fields(8, 0) + fields(80, "X", "X") + fields(8, "03.04.21", "10.11.12", 768)
    content += fields(44, f"{kind}+D") + fields(8, 3, 1) + fields(4, 2)
    content += fields(16, "C3", f"{kind} Annotations") + fields(160, "")
    content += fields(8, "uV", "", -1, -1, 1, 1, -99, -99, 99, 99) + fields(160, "")
    content += fields(8, 100, 30) + fields(64, "")
    for start, onset, text in [(0.5, 1, "a"), (1.5, 5, "b"), (10.5, 10.75, "c")]:
        notes = f"+{start}\x14\x14\0+{onset}\x14{text}\x14\0".encode()
        content += bytes(100 * width) + notes.ljust(30 * width, b"\0")
    return content


@pytest.mark.parametrize(("kind", "width"), [("EDF", 2), ("BDF", 3)])
def test_cues_follow_the_clock_of_the_records(kind, width):
    path = Path(f"a.{kind.lower()}")
    path.write_bytes(with_a_pause(kind, width))
    recording = read_file(path, Reading())
    assert pairs(recording.cues["annotations"]) == [(50, "a"), (225, "c")]
    assert recording.cues["annotations"].untimed == [("b", "at 4.5 s, in a pause")]
    assert (recording.bad_spans, recording.warnings) == ([(200, 200)], [])
    assert recording.started == datetime(2021, 4, 3, 10, 11, 12)


def test_a_bids_table_of_events_follows_the_clock_of_the_records():
    folder = Path("bids/sub-1/eeg")
    folder.mkdir(parents=True)
    (folder / "sub-1_task-mi_eeg.edf").write_bytes(with_a_pause())
    (folder / "sub-1_task-mi_events.tsv").write_text(
        "onset\tduration\ttrial_type\n0.5\t0\tleft\n10.25\t0\tright\n"
    )
    recording = read_file(folder / "sub-1_task-mi_eeg.edf", Reading(), bids=True)
    assert pairs(recording.cues["annotations"]) == [(50, "left"), (225, "right")]
    assert (recording.bad_spans, recording.warnings) == ([(200, 200)], [])


def test_an_edf_file_that_was_never_closed_is_not_truncated():
    content = with_a_pause()
    Path("a.edf").write_bytes(content[:236] + b"-1".ljust(8) + content[244:] + bytes(50))
    assert read_file(Path("a.edf"), Reading()).data.shape == (1, 300)


@pytest.mark.parametrize(("name", "breaks"), [("a.set", [(200, 200)]), ("a.edf", [])])
def test_the_code_minus_99_is_a_break_in_eeglab_files_only(name, breaks):
    signal = np.random.default_rng(0).normal(scale=1e-5, size=(2, 900))
    raw = mne.io.RawArray(signal, mne.create_info(["C3", "C4"], 100, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([2, 4], [0, 0], ["-99", "1"])).export(name, verbose="error")
    assert read_file(Path(name), Reading()).bad_spans == breaks


def test_placeholders_are_no_start():
    assert real_start(datetime(1985, 1, 1)) is real_start(datetime(2000, 1, 1, 9, 8, 7)) is None


def test_joins_are_breaks():
    raw = mne.io.RawArray(np.zeros((1, 900)), mne.create_info(1, 100), verbose="error")
    texts = ["New Segment/", "boundary", "BAD_ACQ_SKIP"]
    raw.set_annotations(mne.Annotations([1, 1.995, 6], [0.01, 3, 1], texts))
    assert from_raw(raw).bad_spans == [(100, 100), (200, 200), (600, 700), (600, 600), (700, 700)]


def test_lost_samples_are_a_break_but_late_ones_are_not():
    stamps = np.arange(3000) / 100
    stamps[500:560] = stamps[560]
    stamps[2000:] += 0.5
    assert _breaks(stamps, 100) == [2000]


def test_bci2000():
    lines = [
        "[ State Vector Definition ]",
        "Feedback 1 0 0 0",
        "TargetCode 8 0 0 1",
        "[ Parameter Definition ]",
        "Source int SamplingRate= 160Hz 128 1 % // rate",
        "Source list ChannelNames= 2 C3 EEG%20C4 // names",
        "Source floatlist SourceChOffset= 2 0 10 0 % % // offsets",
        "Source floatlist SourceChGain= { a b } 0.5 2mV 1 % % // gains",
        "Storage string StorageTime= 2021-04-03T10:11:12 % % % // start",
    ]
    first = "BCI2000V= 1.1 HeaderLen= 600 SourceCh= 2 StatevectorLen= 2 DataFormat= int16"
    header = "\r\n".join([first, *lines]).ljust(596) + "\r\n\r\n"
    frames = np.array([[4, 13, state] for state in (0, 2, 3, 0, 4, 5)], "<i2")
    Path("a.dat").write_bytes(header.encode() + frames.tobytes())
    recording = read_file(Path("a.dat"), Reading())
    np.testing.assert_allclose(recording.data[:, 0], [2e-6, 6e-3])
    assert (recording.channels, recording.sfreq) == (["C3", "EEG C4"], 160)
    assert pairs(recording.cues["TargetCode"]) == [(1, "1"), (4, "2")]
    assert pairs(recording.cues["Feedback"]) == [(2, "Feedback/1"), (5, "Feedback/1")]
    assert recording.started == datetime(2021, 4, 3, 10, 11, 12)
