"""From a subject's trials to its sessions, their order and their file."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from pyriemann.geometry.mean import gmean
from sklearn.covariance import oas

from mitransfer import InputError
from mitransfer.preprocessing.epoch_files import SubjectEpochs, session_signal
from mitransfer.preprocessing.quality.order import in_blocks, in_cycles, random_order
from mitransfer.preprocessing.sessions import prepare_subject
from mitransfer.preprocessing.subject import Subject, channel_indices
from mitransfer.seeds import generator
from support.known_recordings import NAMES, block, noise, subject

MIXED = "abbabaaabbbaababbaab"
RUNS = [3, 5, 2, 7, 4, 1, 6, 3, 8, 2, 4, 5]


def notes_shown(prepared):
    return [f"{note['level']}, {note['where']}: {note['text']}" for note in prepared.notes]


def assert_notes(prepared, *starts):
    assert [r[: len(s)] for r, s in zip(notes_shown(prepared), starts, strict=True)] == list(starts)


def two_sessions():
    first, second = block("acba", 1, width=7, rest=noise(4, 4, 20)), block("bab", 2, NAMES[::-1])
    first.rest[0], second.task[1], second.dropped[1] = np.nan, np.nan, "loud"
    second.overlaps[0] = True
    blocks = [block("cc", 0), first, block("ab", 3), second]
    earlier = {"level": "info", "where": "s1", "text": "read"}
    return subject("s", *blocks, sessions="zxyX", notes=[earlier]), first, second


def test_files_are_joined_by_session_on_matching_channels():
    prepared, first, second = two_sessions()
    x, y = prepared.sessions
    assert (x.name, y.name, y.rest, x.order) == ("x", "y", None, "as recorded")
    assert (x.labels.tolist(), x.trials.tolist()) == (list("ababb"), [0, 1, 2, 3, 5])
    assert x.places.tolist() == [[1, 0], [1, 2], [1, 3], [3, 0], [3, 2]]
    trials = [*first.task[[0, 2, 3]], *second.task[[0, 2], ::-1]]
    periods = {"task": list(map(np.cov, trials)), "rest": list(map(np.cov, first.rest[2:]))}
    assert_allclose(x.covariances, periods["task"])
    assert_allclose(x.rest[1:3], periods["rest"])
    assert np.isnan(x.rest[[0, 3, 4]]).all()
    for period, matrices in periods.items():
        for kind in ("euclid", "riemann", "logeuclid"):
            expected = gmean(np.array(matrices), metric=kind)
            assert_allclose(x.references[f"{period}_{kind}"], expected, atol=1e-5)
    assert_allclose(session_signal(prepared, x)[0], trials)
    assert (prepared.name, prepared.channels, prepared.named, prepared.width) == (
        "s",
        NAMES,
        True,
        7,
    )
    assert (prepared.files, prepared.markers) == (["s0", "s1", "s2", "s3"], "markers 0")
    assert prepared.checksums == {"file": "s"}
    assert_notes(
        prepared,
        "info, s1: read",
        "info, s1: 1 of 3 trials have no usable rest",
        "warning, s3: trials dropped, loud: 4.",
        "warning, s3: the window runs into the next cue in 1 of 3",
    )


def test_notes_say_in_fields_what_other_code_needs_to_know():
    fields = [(note.get("kind"), note.get("reason")) for note in two_sessions()[0].notes]
    assert fields[2:] == [("trials_dropped", "loud"), ("shared_signal", None)]
    short = subject("s", block("aaaaabbbbb", samples=4))
    assert [note["kind"] for note in short.notes] == ["shrinkage", "order"]


def test_a_subject_survives_its_file():
    prepared = two_sessions()[0]
    prepared.sessions[1].order = "blocks"
    Path("folder").mkdir()
    prepared.write(Path("folder/s.npz"))
    read = Subject.read(Path("folder/s.npz"))
    assert_equal(list(map(vars, read.sessions)), list(map(vars, prepared.sessions)))
    assert {**vars(read), "sessions": 0} == {**vars(prepared), "sessions": 0}


def test_subjects_without_trials():
    nothing = subject("s")
    assert (nothing.sessions, nothing.channels, nothing.width, nothing.markers) == (
        [],
        [],
        0,
        "none",
    )
    lost = subject("s", block("ab", task=np.full((2, 4, 9), np.nan), dropped=["loud"] * 2))
    assert (len(lost.sessions[0].labels), lost.sessions[0].references) == (0, {})
    assert_notes(lost, "warning, s0: trials dropped, loud: 0, 1.")


def test_channels_must_match_between_files():
    fewer = subject("s", block(), block(seed=1, channels=["C4", "C3"]))
    assert_notes(
        fewer, "warning, subject s: channels dropped, not usable in all its files: Cz, Pz."
    )
    assert fewer.channels == ["C3", "C4"]
    assert not subject("s", block(), block(seed=1, named=False)).named
    for blocks in (
        [block(), block(channels=["O1"])],
        [block(named=False, width=w) for w in (4, 5)],
    ):
        unmatched = subject("s", *blocks)
        assert_notes(unmatched, "fault, subject s: the channels of its files cannot be matched")
        assert unmatched.sessions == []
    assert channel_indices(NAMES, []).dtype == int


def test_estimators_and_lowered_rank():
    short = block(samples=4, rest=noise(4, 4, 30))
    assert_notes(subject("s", short), "warning, s0: trials have no more samples than channels")
    shrunk = subject("s", short, estimator="oas")
    assert_notes(shrunk)
    assert_allclose(shrunk.sessions[0].rest[1], oas(short.rest[1].T)[0])
    averaged = block()
    averaged.task -= averaged.task.mean(axis=1, keepdims=True)
    assert_notes(
        subject("s", averaged),
        "info, subject s, session 1: the covariances have rank 3 on 4 channels",
    )
    assert_allclose(
        subject("s", averaged, estimator="oas").sessions[0].covariances[0],
        oas(averaged.task[0].T)[0],
    )


def test_covariances_stay_as_they_are_and_have_no_signal():
    matrices = np.array(list(map(np.cov, noise(4, 4, 30))))
    prepared = subject("s", block(seed=1, channels=NAMES[::-1]), block(sfreq=None, task=matrices))
    assert_allclose(prepared.sessions[0].covariances[4:], matrices[:, ::-1, ::-1])
    with pytest.raises(InputError, match="subject s has covariances only"):
        session_signal(prepared, prepared.sessions[0])


def test_the_signal_comes_at_the_lowest_rate():
    def waves(samples):
        return np.sin(2 * np.pi * np.arange(1, 17).reshape(4, 4, 1) * np.arange(samples) / samples)

    prepared = subject("s", block(sfreq=200, task=waves(80)), block(task=waves(40)))
    assert_notes(prepared, "info, subject s: its files have different sampling rates: 100, 200 Hz")
    signal, rate = session_signal(prepared, prepared.sessions[0])
    assert rate == 100
    assert_allclose(signal, [*waves(40), *waves(40)], atol=1e-9)


@pytest.mark.parametrize(
    ("labels", "blocks", "cycles"),
    [
        ("a" * 30, False, False),
        (MIXED, False, False),
        ("aaaabbbb", False, False),
        ("aaaaabbbbb", True, False),
        ("aaabbbccc", True, False),
        ("aabbbbbaaa", False, False),
        ("aaaaabbbbbbbbbbbaaaaaa", True, False),
        ("aaaaaaabbbbbbbbaaaaaaabbbbbbbb", True, False),
        (("a" * 7 + "b" * 7) * 5, True, False),
        ("".join("a" * n + "b" for n in RUNS) + "".join("b" * n + "a" for n in RUNS), True, False),
        ("ab" * 4 + "a", False, False),
        ("ab" * 5, False, True),
        ("abc" * 5, False, True),
        ("aabb" * 4, False, False),
        ("aabb" * 5, False, True),
        ("aaabbbabbaab" * 3, False, True),
        ("ab" * 12 + "ba" * 12, False, True),
    ],
)
def test_patterns_in_the_order_of_classes(labels, blocks, cycles):
    labels = np.array(list(labels))
    assert (in_blocks(labels), in_cycles(labels)) == (blocks, cycles)


@pytest.mark.parametrize("counts", [[20, 20], [50, 10], [12, 12, 12, 12]])
def test_random_orders_pass_for_no_pattern(counts):
    random, labels = np.random.default_rng(0), np.repeat(range(len(counts)), counts)
    orders = [random.permutation(labels) for _ in range(40)]
    assert not any(in_blocks(order) or in_cycles(order) for order in orders)


@pytest.mark.parametrize(
    ("files", "ready_cut", "order", "phrase"),
    [
        (["aaaaa", "bbbbb"], False, "blocks", "the classes come in blocks"),
        (["aaaaa", "bbbbb"], True, "shuffled", "trials are stored in blocks by class, which"),
        (["ab" * 5], False, "as recorded", "the classes come in a repeating order"),
        (["ab" * 5], True, "shuffled", "trials are stored in a repeating order of classes, which"),
        ([MIXED, "a" * 10 + "b" * 10], False, "blocks", "the classes come in blocks"),
        ([MIXED, "aaaaabbbbb"], True, "as recorded", None),
    ],
)
def test_what_is_done_about_a_pattern(files, ready_cut, order, phrase):
    prepared = subject("s", *(block(f, i, ready_cut=ready_cut) for i, f in enumerate(files)))
    assert prepared.sessions[0].order == order
    assert_notes(prepared, *([f"warning, subject s, session 1: {phrase}"] if phrase else []))
    if order == "shuffled":
        assert ("drift" in notes_shown(prepared)[0]) == ("blocks" in phrase)


def test_cues_of_unknown_class_make_no_pattern():
    epochs = SubjectEpochs("s", [("f", "1", block("aaaaa?????", ready_cut=True))], [], {})
    assert prepare_subject(epochs, "", ["a", "?"], "sample", "?").sessions[0].order == "as recorded"


def test_the_random_order_follows_the_seed_and_the_ranking_of_powers():
    matrices = np.array([np.diag([9 - power, 2 * power]) for power in (3, 0, 5, 1, 4, 2)])
    expected = generator(7, "order", 1, 3, 5, 0, 4, 2).permutation(6)
    assert_equal(random_order(matrices, 7), expected)
