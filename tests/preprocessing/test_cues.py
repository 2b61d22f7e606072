"""Each trial counts once: repeated markers, rejections, patterns and missing values."""

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.io.recording import Cues, FileRejection, Reading
from mitransfer.preprocessing.cues.markers import class_cues, once_each
from mitransfer.preprocessing.epochs import cut
from mitransfer.preprocessing.settings import Epoching, Notes
from support.known_recordings import EVENTS, continuous, said

TIMES = 3 + 6.0 * np.arange(40)


def shuffled(seed, count=40, classes=2):
    return np.random.default_rng(seed).permutation(np.arange(count) % classes)


def counted(times, classes, part=slice(None)):
    order, notes = np.argsort(times)[part], Notes()
    cues = once_each(Cues.of(100 * times[order], classes[order]), 100, 3.5, notes)
    return (cues.onsets / 100).tolist(), " ".join(said(notes))


def block_of(onsets, markers, events=EVENTS):
    recording, notes = continuous(onsets=onsets, markers=markers, samples=3000), Notes()
    return cut(recording, events, Reading(), Epoching(None, [0, 1]), notes), " ".join(said(notes))


@pytest.mark.parametrize("delay", [0.05, 0.6, 2, 3, 4, 5])
@pytest.mark.parametrize("part", [slice(None), slice(-1), slice(1, None)])
def test_a_trial_that_is_marked_twice_counts_once(delay, part):
    for seed in range(5):
        times, words = counted(np.r_[TIMES, TIMES + delay], np.tile(shuffled(seed), 2), part)
        if part.start and delay < 1:
            times = times[1:]  # an echo without its cue cannot be told from a cue
        assert times == TIMES[part.start :].tolist()
        assert "twice" in words


@pytest.mark.parametrize("classes", [shuffled(0), np.arange(40) // 10 % 2, np.zeros(40)])
@pytest.mark.parametrize("step", [1, 3, 17])
def test_some_cues_have_an_echo(classes, step):
    echoes = TIMES[::step] + np.random.default_rng(0).uniform(0.1, 1, 40)[::step]
    assert counted(np.r_[TIMES, echoes], np.r_[classes, classes[::step]])[0] == TIMES.tolist()


def test_echoes_of_any_delay():
    echoes = TIMES + np.random.default_rng(0).uniform(0.1, 3, 40)
    assert counted(np.r_[TIMES, echoes], np.tile(shuffled(0), 2))[0] == TIMES.tolist()


def test_three_cues_are_enough_to_find_a_bounce():
    assert counted(np.array([3, 3.1, 9]), np.array([0, 0, 1]))[0] == [3, 9]


def test_quick_trials_in_blocks_are_no_echoes():
    times = np.cumsum(np.resize([1.6, 1.2, 1.7], 40))
    classes = (np.arange(40) + 3) // 9 % 2
    assert counted(times, classes)[1] == ""


def test_cues_further_apart_than_a_trial_lasts_are_not_merged():
    starts = 40.0 * np.arange(40)
    times, words = counted(np.r_[starts, starts + 16], np.tile(shuffled(0), 2))
    assert len(times) == 80 and "Each counts as a trial" in words


def test_doubtful_pairs_are_kept_with_a_warning():
    times, words = counted(TIMES, np.arange(40) // 2 % 2)
    assert times == TIMES.tolist()
    assert "in pairs" in words


def test_ordinary_designs_raise_no_alarm():
    designs = []
    for seed in range(100):
        jitter, four = np.random.default_rng(seed).uniform(1, 3, 40), shuffled(seed, classes=4)
        designs += [(np.cumsum(jitter), shuffled(seed)), (TIMES[four < 2], four[four < 2])]
    for size in (3, 4, 5, 10, 20, 40):
        block = np.arange(40) // size
        designs += [
            (gap * np.arange(40.0) + r * block, block % 2) for gap in (1, 6) for r in (0, 9)
        ]
    for times, classes in designs:
        kept, words = counted(times, classes)
        assert (len(kept), words) == (len(times), "")


@pytest.mark.parametrize("starts", [[], [100, 700, 1300, 1900]])
def test_a_rejection_drops_its_trial_and_no_other(starts):
    onsets = [300, 900, 1500, 2100, 700, 1300, 2150, *starts]
    markers = [769, 770, 771, 769, 1023, 1023, 259, *[768] * len(starts)]
    block, _ = block_of(onsets, markers, {"left": ["769"], "right": ["770"]})
    assert block.dropped[:2] == ["", "rejected in the file (code 1023)"]
    assert "artefact" in block.dropped[2]
    assert block_of([300, 310, 320], [1, 257, 1023])[0].dropped == [""]


@pytest.mark.parametrize(
    ("flag", "starts", "rejected"),
    [
        (550, [], 1),
        (549, [], 0),
        (901, [], 1),
        (1000, [], 1),
        (2000, [], 2),
        (50, [100, 700, 1300], None),
        (689, [100, 700, 1300], 0),
        (690, [100, 700, 1300], 1),
        (2900, [100, 700, 1300], 2),
    ],
)
def test_which_trial_a_rejection_belongs_to(flag, starts, rejected):
    markers = [769, 770, 769, 1023, *[768] * len(starts)]
    block, _ = block_of([300, 900, 1500, flag, *starts], markers, {"a": ["769"], "b": ["770"]})
    assert list(map(bool, block.dropped)) == [trial == rejected for trial in range(3)]


def test_missing_values_are_no_cues():
    assert Cues.of(range(5), [1.0, np.nan, "n/a", None, 2]).onsets.tolist() == [0, 4]
    block, words = block_of([100, np.inf, np.nan], "12x")
    assert block.labels == ["left"]
    assert words.endswith("no time in the signal: 2 (onset inf).")


def test_patterns():
    markers = ["switch,3,0,2", "switch,04,01,2", "switch,3,1,0,2", "left/trial3", "cue_07"]
    recording = continuous(onsets=range(5), markers=markers)

    def found(**events):
        cues = class_cues(recording, {name: [marker] for name, marker in events.items()}, None)
        return dict(zip(cues.onsets.tolist(), cues.markers, strict=True))

    assert found(a="switch,*,0,*", b="Switch,*,1,?") == {0: "a", 1: "b"}
    assert found(a="left/*", b="cue_7") == {3: "a", 4: "b"}
    assert found(a="switch*", b="switch,3,0,2") == {0: "b", 1: "a", 2: "a"}
    with pytest.raises(InputError, match="fits both a and b"):
        found(a="switch*", b="*,2")
    with pytest.raises(InputError, match='in quotes, as "switch,3,0,2"'):
        block_of(range(5), markers, {"a": ["switch", "3", "0", "2"]})


def test_the_sum_of_the_bit_lines_has_the_cues():
    recording = continuous()
    recording.cues = {"STI 002": Cues.of([400], "1"), "STI101": recording.cues["notes"]}
    assert class_cues(recording, EVENTS, None).onsets.tolist() == [100, 400, 700]


def test_keep_rejected_goes_by_the_type_of_the_reason_and_not_by_its_words():
    recording = continuous(onsets=(100, 400, 700), markers="121")
    recording.rejected = {400: FileRejection("an artefact"), 700: "incomplete in the file"}
    block = cut(recording, EVENTS, Reading(keep_rejected=True), Epoching(None, [0, 1]), Notes())
    assert block.dropped == ["", "", "incomplete in the file"]
