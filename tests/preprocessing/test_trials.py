"""From markers to cues, and from cues to trials."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from mitransfer import InputError
from mitransfer.io.recording import Cues, Reading, describe_markers
from mitransfer.preprocessing.cues.markers import class_cues, near_misses
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.epochs import NoCuesError, cut
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import EVENTS, NAMES, continuous, covariances, ready_cut, said


def block_of(recording, window=(0.2, 1), events=EVENTS, reading=None, notes=None, **keys):
    epoching = Epoching(None, list(window), **keys)
    return cut(recording, events, reading or Reading(), epoching, notes or Notes())


def cues_of(recording, events=EVENTS, source=None):
    cues = class_cues(recording, events, source)
    return list(zip(cues.onsets.tolist(), cues.markers, strict=True))


def test_cues_are_in_order_once_each_and_matched_strictly_first():
    recording = continuous(onsets=[9, 3, 3, 5, 7], markers=["1", "S 2", "S 2", "S 1", "x"])
    assert cues_of(recording) == [(3, "right"), (9, "left")]
    assert cues_of(recording, {"left": ["y"]}) == []
    with pytest.raises(InputError, match="marker 'S 2', which fits both a and b"):
        cues_of(recording, {"a": ["2"], "b": ["s2"]})
    with pytest.raises(InputError, match="cues of both left and right at sample 4"):
        cues_of(continuous(onsets=[4, 4], markers="12"))
    with pytest.raises(InputError, match=r"trials in one recording.*Check `events`"):
        cues_of(continuous(onsets=range(50_001), markers="1" * 50_001))


@pytest.mark.parametrize(("onsets", "markers"), [([100, 398, 700], "121"), ([100, 400], "12")])
def test_places_with_cues_must_agree_to_a_sample(onsets, markers):
    recording = continuous()
    recording.cues |= {"other": Cues.of([5], "x"), "stim": Cues.of([101, 399, 700], "121")}
    assert cues_of(recording) == [(100, "left"), (400, "right"), (700, "left")]
    recording.cues["stim"] = Cues.of(onsets, markers)
    with pytest.raises(InputError, match=rf"in 'notes' \(3\) and in 'stim' \({len(onsets)}\)"):
        cues_of(recording)
    assert block_of(recording, reading=Reading(cues="STIM")).seconds == [o / 100 for o in onsets]
    with pytest.raises(InputError, match="'stem' is not a place with markers"):
        cues_of(recording, source="stem")


def test_markers_are_described_and_near_misses_named():
    markers = ["-1", "1", "1", "go_left", "Go-Left!", "goleft2"]
    recording, events = continuous(onsets=range(6), markers=markers), {"a": ["1", "go_left"]}
    assert describe_markers(recording.marker_counts()).startswith("1 (2), -1 (1), go_left (1)")
    assert describe_markers(continuous(onsets=[], markers=[]).marker_counts()) == "none"
    many = continuous(onsets=range(32), markers=range(32))
    assert describe_markers(many.marker_counts()).endswith("and 2 more")
    assert near_misses(recording, events) == ["Go-Left!"]
    recording.warnings, notes = ["odd"], Notes()
    block_of(recording, events=events, notes=notes)
    assert said(notes)[0] == "warning: odd"
    assert "close to a class's: Go-Left!" in said(notes)[1]


@pytest.mark.parametrize(("make", "length"), [(continuous, " in its 10 s"), (ready_cut, "")])
def test_a_recording_without_cues_says_what_it_has(make, length):
    with pytest.raises(NoCuesError, match=rf"markers 8, 9{length}\. Its markers: 1 \(2\), 2 \(1\)"):
        block_of(make(), events={"a": ["8", "9"]})


def test_a_continuous_recording_is_cut_at_its_cues():
    block = block_of(continuous([*NAMES, "EOG"]), rest=[-0.5, -0.1], baseline=[-0.1, 0])
    data = continuous([*NAMES, "EOG"]).data[:4]
    for cue, task, rest in zip((100, 400, 700), block.task, block.rest, strict=True):
        level = data[:, cue - 10 : cue].mean(axis=1, keepdims=True)
        assert_allclose(task, data[:, cue + 20 : cue + 100] - level, atol=1e-11)
        assert_allclose(rest, data[:, cue - 50 : cue - 10], atol=1e-11)
    assert block.task.dtype == np.float32
    assert (block.channels, block.named, block.width, block.sfreq) == (NAMES, True, 5, 100)
    assert (block.markers, block.labels) == ("1 (2), 2 (1)", ["left", "right", "left"])
    assert (block.seconds, block.dropped) == ([1, 4, 7], [""] * 3)


@pytest.mark.parametrize(
    ("window", "start", "stop"), [((-0.5, 1.5), 0, 200), ((1, 1.04), 150, 154)]
)
def test_ready_cut_trials_count_time_from_tmin(window, start, stop):
    block = block_of(ready_cut(tmin=-0.5), window)
    assert_allclose(block.task, ready_cut().data[..., start:stop], atol=1e-11)
    assert (block.rest, block.seconds, block.overlaps) == (None, [None] * 3, [False] * 3)


@pytest.mark.parametrize("key", ["window", "rest", "baseline"])
@pytest.mark.parametrize("span", [[-0.51, 1], [0, 1.51], [0, 0.03]])
def test_a_window_must_lie_in_the_trials(key, span):
    message = rf"covers -0.5 to 1.5 s at 100 Hz, .* `{key}` {span[0]} to {span[1]}\. .* or `tmin`"
    with pytest.raises(InputError, match=message):
        block_of(ready_cut(tmin=-0.5), **{key: span})


def test_trials_that_the_file_cuts_off():
    recording = continuous(onsets=[9, 10, 900, 901], markers="1212")
    block = block_of(recording, (-0.1, 1))
    assert block.dropped == [
        *("cut off by the start of the file", ""),
        *("", "cut off by the end of the file"),
    ]
    assert np.isnan(block.task).all(axis=(1, 2)).tolist() == [True, False, False, True]
    block = block_of(recording, baseline=[-0.1, 0])
    assert block.dropped[::3] == [
        "baseline: cut off by the start of the file",
        "cut off by the end of the file",
    ]
    with pytest.raises(InputError, match=r"Change `window`\.$"):
        block_of(recording, (0, 10.01))


@pytest.mark.parametrize(
    ("sample", "trial"), [(0, 0), (394, None), (395, 1), (524, 1), (525, None)]
)
def test_a_gap_spoils_the_trials_within_a_quarter_second(sample, trial):
    recording = continuous(onsets=[0, 400, 700])
    recording.data[2, sample] = np.nan
    assert block_of(recording).dropped == ["NaN stretch" if i == trial else "" for i in range(3)]


def test_flat_marked_and_loud_trials_are_dropped():
    recording = continuous()
    recording.data[:, 120:194] = recording.data[:, 420:493] = 1e-6
    recording.data[1, 750:752], recording.data[1, 495:497] = [-1e-4, 1.01e-4], [-1e-4, 0.99e-4]
    block = block_of(recording, reject=200)
    assert block.dropped == ["flat on all channels", "", "above 200 uV peak to peak"]
    assert np.isnan(block.task).all(axis=(1, 2)).tolist() == [True, False, True]
    marked = block_of(continuous(bad_spans=[(0, 120), (200, 300), (499, 600)])).dropped
    assert marked == ["", "in a stretch marked as bad, or across a break", ""]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"window": (0, 2.005)}, [False, False, False]),
        ({"window": (0, 2.015)}, [True, True, False]),
        ({"rest": [1, 2.005]}, [False, False, False]),
        ({"rest": [1, 2.015]}, [True, False, False]),
    ],
)
def test_windows_that_reach_the_next_cue(keys, expected):
    recording = continuous(onsets=[100, 300, 500], markers="112")
    assert block_of(recording, events={"a": ["1"], "Rest": ["2"]}, **keys).overlaps == expected


def test_covariances_are_taken_as_they_are_unless_unusable():
    recording = covariances()
    recording.data[0, 1, 2], recording.data[2] = np.nan, 0
    block = block_of(recording)
    assert_allclose(block.task[1], covariances().data[1])
    assert (block.dropped, block.overlaps) == (["NaN", "", "flat"], [False] * 3)
    assert (block.sfreq, block.rest) == (None, None)


@pytest.mark.parametrize("unit", [1e-10, 100])
@pytest.mark.parametrize("entry", [(0, 1), (3, 3)])
def test_matrices_must_be_symmetric_and_positive_up_to_rounding(unit, entry):
    def with_entry(value):
        recording = covariances()
        recording.data[1] = np.eye(4)
        recording.data[1][entry] = value
        recording.data *= unit
        return block_of(recording)

    assert with_entry(-0.5e-4).dropped == [""] * 3
    with pytest.raises(InputError, match="not symmetric and positive"):
        with_entry(-2e-4)


def test_a_subjects_epochs_and_faults_survive_their_file():
    def run(file, recording, may_lack_cues=False):
        known = {"file": file, "session": "s", "name": "0", "may_lack_cues": may_lack_cues}
        return SimpleNamespace(**known, read=lambda: recording, checksum=file.upper)

    runs = [
        run("a", continuous(warnings=["odd"])),
        run("b", continuous(markers="xyz"), may_lack_cues=True),
        run("c", continuous(markers="xyz")),
        run("d", continuous(bads=NAMES, warnings=["unsaid"]), may_lack_cues=True),
        run("e", covariances()),
    ]
    made = SubjectEpochs.make("01", runs, EVENTS, Reading(), Epoching(None, [0, 1], rest=[1, 2]))
    made.write(Path("epochs.npz"))
    read = SubjectEpochs.read(Path("epochs.npz"))
    assert (read.subject, read.checksums) == ("01", {"a": "A", "e": "E"})
    assert [(n["where"], n["level"], n["text"][:13]) for n in read.notes] == [
        ("a", "warning", "odd"),
        ("c", "fault", "has no events"),
        ("d", "fault", "has no usable"),
    ]
    assert [block[:2] for block in read.blocks] == [("a", "s"), ("e", "s")]
    assert_equal(vars(read.blocks[0][2]), vars(block_of(continuous(), (0, 1), rest=[1, 2])))
    assert_equal(vars(read.blocks[1][2]), vars(block_of(covariances())))
