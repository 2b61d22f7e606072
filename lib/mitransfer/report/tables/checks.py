"""What the checks of the recordings and the confound checks found."""

from collections.abc import Iterator
from typing import Any

from mitransfer.report.data.blocks import BLANK, Block, Cell, Table, count, p_value, percent
from mitransfer.report.data.results import Results, read_confound_checks
from mitransfer.report.data.wording import sentences

_LEVELS = {"fault": "left out", "warning": "warning", "info": "note"}


def recordings(results: Results) -> Iterator[Block]:
    """A table of each subject's trials and channels, and one of all notes, faults first."""
    rows: list[list[Cell]] = [
        [
            name,
            "yes" if subject["used"] else "no",
            count(len(subject["channels"])),
            _trial_counts(subject["trials"]),
        ]
        for name, subject in results.all_checks.items()
    ]
    caption = f"The trials and channels that passed the checks. {results.data}"
    columns = ["Subject", "Used", "Channels", "Trials"]
    yield Table("recordings", "Trials and channels", caption, columns, rows, folded=True)

    notes: list[list[Cell]] = [
        [name, shown, note["where"], note["text"]]
        for level, shown in _LEVELS.items()
        for name, subject in results.all_checks.items()
        for note in subject["notes"]
        if note["level"] == level
    ]
    if notes:
        caption = (
            f"Trials are numbered from 0 in each session, as in the predictions. {results.data}"
        )
        columns = ["Subject", "Kind", "Where", "What"]
        folded = len(notes) > 30 or all(row[1] == _LEVELS["info"] for row in notes)
        yield Table("checks", "Warnings and notes", caption, columns, notes, folded)


def _trial_counts(by_session: dict[str, dict[str, int]]) -> str:
    sessions = []
    for session, by_class in by_session.items():
        counts = ", ".join(f"{n_trials} {label}" for label, n_trials in by_class.items())
        sessions.append(f"session {session}: {counts}")
    return "; ".join(sessions)


def confound_blocks(results: Results) -> Iterator[Block]:
    """A table of all confound checks, with the reason for each that could not run."""
    if rows := list(map(_confound_row, read_confound_checks(results))):
        caption = sentences(
            "Each check decodes the classes from something other than motor imagery, on the "
            "experiment's splits. The p-value is one-sided and corrected for the five checks. A "
            "check at chance does not prove that the methods decode brain activity. confounds.csv "
            "has each subject's result.",
            results.data,
        )
        columns = ["Control", "Accuracy, %", "Chance, %", "p", "Subjects above", "Verdict", "Notes"]
        headings = {"Control": "Check", "Subjects above": "Subjects above chance"}
        title = "Decoding without motor imagery"
        yield Table("confounds", title, caption, columns, rows, headings=headings)


def _confound_row(check: dict[str, Any]) -> list[Cell]:
    notes = sentences(*check["notes"])
    if not check["subjects"]:
        return [check["control"], BLANK, BLANK, BLANK, BLANK, "could not run", notes]
    return [
        check["control"],
        percent(check["accuracy"]),
        percent(check["chance"]),
        p_value(check["p"]),
        f"{check['subjects_above']} of {check['subjects']}",
        "above chance" if check["above_chance"] else "not above chance",
        notes,
    ]
