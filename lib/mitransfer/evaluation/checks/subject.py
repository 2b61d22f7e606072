"""What the check says of one subject, be it a target or a borrowed source."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from mitransfer.errors import listing
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.recordings_table import recording_rows
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import Subject


def file_notes(cohort: Cohort, name: str) -> Notes:
    """The notes of its preparation, and a fault for each session that lacks a class."""
    subjects = cohort.subjects[name]
    distinct = {tuple(note.values()): note for subject in subjects for note in subject.notes}
    notes = Notes(f"subject {name}", list(distinct.values()))
    lacking = cohort.lacking(name)
    if not lacking and not any(note["level"] == "fault" for note in notes.entries):
        lacking = {"": cohort.protocol.classes}
    for session, missing in lacking.items():
        if missing:
            files = listing(_files_of(subjects[0], session), 3)
            cause = _cause_of_lack(subjects[0], notes)
            notes.about(f"subject {name} ({files})").fault(
                f"has no trials of {listing(missing)}; {cause}. Check `classes` and `events`."
            )
    return notes


def _files_of(subject: Subject, session_name: str) -> list[str]:
    """The files that gave the session trials, or all if none did."""
    blocks: set[int] = set()
    for session in subject.sessions:
        if session.name == session_name:
            blocks.update(session.places[:, 0])
    return [subject.files[block] for block in sorted(blocks)] or subject.files


def _cause_of_lack(subject: Subject, notes: Notes) -> str:
    for note in notes.entries:
        if note["text"].startswith("trials dropped"):
            return note["text"].partition(":")[0]
    return f"its markers: {subject.markers}"


def session_powers(cohort: Cohort, names: Iterable[str]) -> dict[tuple[str, str], float]:
    """The median variance of a channel in a trial, by subject and session."""
    return {
        (name, session.name): float(np.median(np.diagonal(session.covariances, axis1=1, axis2=2)))
        for name in names
        for session in cohort.subjects[name][0].sessions
        if len(session.labels)
    }


def note_units(cohort: Cohort, names: Iterable[str], notes: dict[str, Notes]) -> None:
    """Warn of sessions that are far larger or smaller than the rest of their data set."""
    powers = session_powers(cohort, names)
    typical = np.sort(list(powers.values()))[len(powers) // 2] if powers else 1
    for (name, session_name), power in powers.items():
        if not 1e-5 < power / typical < 1e5:
            notes[name].warn(
                f"session {session_name} is {np.sqrt(power / typical):.1g} times the size of the "
                "others. Is it in another unit? Methods that do not align will suffer."
            )


def summary(cohort: Cohort, name: str, channels: list[str], notes: Notes) -> dict[str, Any]:
    """As plain data. `channels` are those that the experiment uses of it."""
    counts: dict[str, dict[str, int]] = {}
    for subject in cohort.subjects[name]:
        for session in subject.sessions:
            counts.setdefault(session.name, {}).update(
                sorted(Counter(session.labels.tolist()).items())
            )
    return {
        "used": name in cohort.usable,
        "channels": channels,
        "trials": counts,
        "order": {session.name: session.order for session in cohort.subjects[name][0].sessions},
        "notes": notes.entries,
        "checksums": cohort.subjects[name][0].checksums,
        "recordings": recording_rows(cohort, name, channels),
    }
