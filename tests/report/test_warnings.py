"""The order and the grouping of a study's warnings, and the fields of notes that decide them."""

import ast

from mitransfer.preprocessing.quality.duplicates import DUPLICATE
from mitransfer.report.text.warnings import RANKS, study_warnings
from mitransfer.workflow.layout import PACKAGE
from support.reports import section


def note(subject, text, **fields):
    return {"subject": subject, "level": "warning", "text": text, **fields}


def test_each_warning_is_shown_once_with_the_most_serious_first():
    notes = [
        note("1", "clipping on C3 (0.1%).", reason="clipping"),
        note("2", "clipping on Pz (0.2%).", reason="clipping"),
        *(note(n, f"implausible unit: the signal is about {n} V.", kind="unit") for n in "123"),
        note("3", "the classes come in blocks, and that order is kept.", kind="order"),
    ]
    sections = [section("a", notes, ["Eyes give 83.0 %."]), section("b", notes, ["Eyes give 9 %."])]
    shown, further = study_warnings(sections, 180)
    assert [warning.text for warning in shown] == [
        "In a (and 1 more): Eyes give 83.0 %.",
        "Subject 3: the classes come in blocks, and that order is kept.",
        "Subject 1 (and 2 more): implausible unit: the signal is about 1 V.",
    ]
    assert ["clipping" in warning.text for warning in further] == [True]


def test_warnings_of_one_kind_are_kept_apart_and_their_wording_decides_no_order():
    notes = [
        note("1", "the classes come in blocks."),
        note("1", "the cue is at the trigger.", kind="reader"),
        note("2", "the last sample is incomplete.", kind="reader"),
    ]
    shown, _ = study_warnings([section("a", notes)], 500)
    assert [warning.text.partition(": ")[2] for warning in shown] == [
        notes[place]["text"] for place in (1, 2, 0)
    ]


def texts_of(*notes):
    shown, further = study_warnings([section("a", notes)], 500)
    return [warning.text for warning in shown + further]


def test_warnings_that_differ_only_in_the_channels_that_they_list_are_shown_as_one():
    assert texts_of(
        note("1", "these channels are not EEG: A, B.", kind="unknown_channels"),
        note("2", "these channels are not EEG: C.", kind="unknown_channels"),
    ) == ["Subject 1 (and 1 more): these channels are not EEG: A, B."]


def test_copied_trials_come_before_a_doubtful_unit_and_other_dropped_trials_after_a_fault():
    assert texts_of(
        note("1", "flat trials.", kind="trials_dropped", reason="flat"),
        note("2", "is truncated.", level="fault"),
        note("3", "an implausible unit.", kind="unit"),
        note("4", "copies.", kind="trials_dropped", reason=DUPLICATE),
    ) == [
        "Subject 4: copies.",
        "Subject 3: an implausible unit.",
        "Subject 2: left out: is truncated.",
        "Subject 1: flat trials.",
    ]


def calls_in(*packages):
    paths = (path for package in packages for path in (PACKAGE / package).rglob("*.py"))
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    return [node for node in nodes if isinstance(node, ast.Call)]


def test_each_kind_that_the_report_names_is_set_by_some_note():
    arguments = (each for call in calls_in("preprocessing", "evaluation") for each in call.keywords)
    values = (node for each in arguments if each.arg == "kind" for node in ast.walk(each.value))
    kinds = {node.value for node in values if isinstance(node, ast.Constant)}
    looked_up = (call for call in calls_in("report") if ast.unparse(call.func) == "_notes")
    in_the_paragraph = {call.args[1].value for call in looked_up}
    assert "trials_dropped" in in_the_paragraph
    assert {*RANKS, *in_the_paragraph} - kinds == set()
