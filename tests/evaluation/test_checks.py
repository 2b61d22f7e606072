"""What the check of an experiment's data refuses, and what it says."""

import pytest

from mitransfer import InputError
from mitransfer.evaluation.checks.experiment import check_data, warnings_of
from mitransfer.evaluation.protocol import Protocol
from support.known_recordings import NAMES, block, stored, subject

FAULT = {"level": "fault", "where": "x.edf", "text": "is empty."}
HALVES = {"transfer": "sessions", "split": "time"}


def check(*subjects, **keys):
    return check_data(stored(*subjects), Protocol(["a", "b"], **keys))


def good(name, **fields):
    return subject(name, block("abbaab", ord(name), **fields))


def assert_problems(subjects, *starts, skippable=False, **keys):
    with pytest.raises(InputError) as raised:
        check(*subjects, **keys)
    heading, *lines = str(raised.value).split("\n")
    assert heading.startswith(f"{len(starts)} problem(s)")
    expected = [f"- {start}" for start in starts] + ["To run without these files"] * skippable
    assert [line[: len(start)] for line, start in zip(lines, expected, strict=True)] == expected


def test_the_summary_of_each_subject():
    info = {"level": "info", "where": "s0", "text": "fine"}
    days = subject("s", block("baa"), block("ab", 1), sessions="xy", notes=[info, info])
    found = check(days, good("t"), subject("u", notes=[FAULT]), skip_bad_files=True)
    assert found["subjects"]["s"] == {
        "used": True,
        "channels": NAMES,
        "trials": {"x": {"a": 2, "b": 1}, "y": {"a": 1, "b": 1}},
        "order": {"x": "as recorded", "y": "as recorded"},
        "notes": [info],
        "checksums": {"file": "s"},
        "recordings": [],
    }
    assert [found["subjects"]["u"][key] for key in ("used", "channels")] == [False, []]
    assert warnings_of(found) == ["x.edf: left out, is empty."]


def test_faults_and_what_is_left_without_them():
    broken = subject("u", notes=[FAULT])
    assert_problems([good("s"), broken], "x.edf: is empty.", skippable=True)
    assert_problems([broken], "x.edf: is empty.", skippable=True)
    assert_problems([good("s"), broken], "x.edf", "1 subject(s) are left", skip_bad_files=True)
    assert_problems([broken], "x.edf", "0 subject(s) are left", skip_bad_files=True, **HALVES)
    assert check(good("s"), **HALVES)["subjects"]["s"]["used"]


def test_too_few_trials_are_named_along_with_the_faults():
    broken, few = subject("u", notes=[FAULT]), ["subject s: has too few", "subject t: has too few"]
    assert_problems([good("s"), good("t")], *few, calibration=[6])
    keys = {"calibration": [6], "skippable": True}
    assert_problems([good("s"), good("t"), broken], "x.edf", *few, **keys)
    assert_problems([good("s"), broken], "x.edf", few[0], **keys, **HALVES)


def test_a_missing_class_is_named_with_its_files_and_cause():
    loud = block("ab", 5, dropped=["", "loud"])
    loud.task[1] = float("nan")
    dropping = subject("t", loud)
    dropping.recordings = [{"dropped": [("c", "flat"), ("b", "loud")]}]
    runs = [block("ab", 1), *(block("a", seed) for seed in range(10, 14))]
    assert_problems(
        [subject("s", *runs, sessions="xyyyy"), dropping, subject("u", block("cc", 9))],
        "subject s (s1, s2, s3 and 1 more): has no trials of b; its markers: markers 1. Check",
        "subject t (t0): has no trials of b; trials dropped, loud. Check",
        "subject u (u0): has no trials of a, b; its markers: markers 9. Check",
        skippable=True,
    )


def test_channels_between_subjects():
    cohort = [good("s"), good("t", channels=["C4", "C3"])]
    assert warnings_of(check(*cohort)) == [
        "subject s: reduced to the 2 common channels (C3, C4); dropped: Cz, Pz."
    ]
    assert check(*cohort, **HALVES)["subjects"]["s"]["channels"] == NAMES
    assert warnings_of(check(good("s", channels=["C3"]), good("t", channels=["C3"]))) == []
    assert_problems(
        [good("s", channels=["C3", *"12345678"]), good("t")],
        "the subjects have too few channels in common (subject s: C3, 1, 2, 3, 4, 5, 6, 7 and 1 "
        "more; subject t: C3, Cz, C4, Pz).",
    )
    assert_problems([good("s"), good("t", named=False, width=5)], "the files have 4, 5 channels")
    assert warnings_of(check(good("s"), good("t", named=False))) == []


def test_copies_between_files_are_refused():
    original, partly = block("abbaab", ord("s")), block("abbaab", 1)
    partly.task[2] = original.task[0]
    assert_problems([good("s"), subject("t", partly)], "s0 and t0 have 1 trial(s) in common")
    assert_problems([good("s"), subject("t", original)], "s0 and t0 are the same recording,")
    apart = [subject("s", original, original), good("t", channels=["O1", "O2"])]
    assert_problems(apart, "s0 and s1 are the same recording,", **HALVES)


@pytest.mark.parametrize(
    ("factor", "said"), [(1000, "1e+03"), (0.001, "0.001"), (200, None), (0.005, None)]
)
def test_a_session_in_another_unit(factor, said):
    blocks = [block("abbaab", seed) for seed in range(3)]
    for one, size in zip(blocks, (5 * factor, 5, 5), strict=True):
        one.task *= size
    warnings = warnings_of(check(*map(subject, "stu", blocks)))
    expected = [f"subject s: session 1 is {said} times"] if said else []
    assert [warning.partition(" the size")[0] for warning in warnings] == expected
