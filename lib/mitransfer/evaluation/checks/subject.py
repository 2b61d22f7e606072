"""What the check says of one subject, whether a target or a subject of a source data set."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from mitransfer.errors import listing
from mitransfer.evaluation.cohort import Cohort
from mitransfer.names import channel_key
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import Subject


def usable_subjects(cohort: Cohort) -> list[Subject]:
    """The cohort's usable subjects, under the names that they have in the experiment."""
    return [replace(cohort.subjects[name][0], name=name) for name in cohort.usable]


def file_notes(cohort: Cohort, name: str) -> Notes:
    """The notes of the subject's preparation."""
    subjects = cohort.subjects[name]
    distinct = {tuple(note.values()): note for subject in subjects for note in subject.notes}
    return Notes(f"subject {name}", list(distinct.values()))


def note_missing_classes(cohort: Cohort, name: str, notes: Notes) -> None:
    """Add to the subject's `file_notes` a fault for each session that lacks a class."""
    subject, lacking = cohort.subjects[name][0], cohort.lacking(name)
    if not lacking and not faults_of([notes]):
        lacking = {"": cohort.protocol.classes}
    for session, missing in lacking.items():
        if missing:
            notes.about(f"subject {name} ({listing(_files_of(subject, session), 3)})").fault(
                f"has no trials of {listing(missing)}; {_cause_of_lack(subject, missing)}. "
                "Check `classes` and `events`."
            )


def faults_of(notes: Iterable[Notes]) -> list[dict[str, str]]:
    """The entries at the level `fault`."""
    return [entry for each in notes for entry in each.entries if entry["level"] == "fault"]


def _files_of(subject: Subject, session_name: str) -> list[str]:
    """The files that gave the session trials, or all if none did."""
    named = (session for session in subject.sessions if session.name == session_name)
    blocks = {block for session in named for block in session.places[:, 0]}
    return [subject.files[block] for block in sorted(blocks)] or subject.files


def _cause_of_lack(subject: Subject, missing: list[str]) -> str:
    for file in subject.recordings:
        for label, reason in file["dropped"]:
            if label in missing:
                return f"trials dropped, {reason.rstrip('.')}"
    return f"its markers: {subject.markers}"


def session_powers(cohort: Cohort) -> dict[tuple[str, str], float]:
    """The median variance of a channel in a trial, by usable subject and session."""
    return {
        (name, session.name): float(np.median(np.diagonal(session.covariances, axis1=1, axis2=2)))
        for name in cohort.usable
        for session in cohort.subjects[name][0].sessions
        if len(session.labels)
    }


def note_units(cohort: Cohort, notes: dict[str, Notes]) -> None:
    """Warn of sessions that are far larger or smaller than the rest of their data set."""
    powers = session_powers(cohort)
    typical = np.sort(list(powers.values()))[len(powers) // 2] if powers else 1
    for (name, session_name), power in powers.items():
        if not 1e-5 < power / typical < 1e5:
            notes[name].warn(
                f"session {session_name} is {np.sqrt(power / typical):.1g} times the size of the "
                "others. Is it in another unit? Methods that do not align will be less accurate.",
                kind="unit",
                reason="session size",
            )


def summary(cohort: Cohort, name: str, channels: list[str], notes: Notes) -> dict[str, Any]:
    """The subject's entry in the check's file. `channels` are those that the experiment uses."""
    counts: dict[str, dict[str, int]] = {}
    for subject in cohort.subjects[name]:
        for session in subject.sessions:
            per_class = Counter(session.labels.tolist())
            counts.setdefault(session.name, {}).update(sorted(per_class.items()))
    return {
        "used": name in cohort.usable,
        "channels": channels,
        "trials": counts,
        "order": {session.name: session.order for session in cohort.subjects[name][0].sessions},
        "notes": notes.entries,
        "checksums": cohort.subjects[name][0].checksums,
        "recordings": _recording_rows(cohort, name, channels),
    }


def _recording_rows(cohort: Cohort, name: str, channels: list[str]) -> list[dict[str, Any]]:
    """A row of `recordings.csv` for each file: what it gave, and what was dropped from it."""
    groups, lacking = cohort.subjects[name], cohort.lacking(name)
    rows, features = [], set(map(channel_key, channels))
    classes = {label for group in cohort.protocol.class_groups for label in group}
    for file in groups[0].recordings:
        kept, session = _kept(groups, file["file"])
        reasons = Counter(why for label, why in file["dropped"] if label in classes)
        left_out = file["fault"]
        if not left_out and not kept:
            left_out = "has no usable trial of the experiment's classes."
        elif not left_out and lacking[session]:
            left_out = f"its session has no trials of {', '.join(lacking[session])}."
        unused = {
            channel: "not in every recording"
            for channel in file["channels"]
            if channel_key(channel) not in features
        }
        rows.append(
            {
                "subject": name,
                **{column: file[column] for column in ("session", "run", "file")},
                "n_trials": 0 if left_out else kept,
                "n_channels": 0 if left_out else len(channels),
                "n_dropped": reasons.total(),
                "dropped_trials": "; ".join(f"{why}: {count}" for why, count in reasons.items()),
                "dropped_channels": "" if left_out else _by_reason(file["left_out"] | unused),
                "left_out": left_out,
            }
        )
    return rows


def _kept(groups: list[Subject], file: str) -> tuple[int, str]:
    """How many of the file's trials are in any group of classes, and their session."""
    places, name = set(), ""
    for subject in groups:
        for session in subject.sessions:
            rows = session.places.tolist()
            of_file = {(block, row) for block, row in rows if subject.files[block] == file}
            if of_file:
                places |= of_file
                name = session.name
    return len(places), name


def _by_reason(channels: dict[str, str]) -> str:
    return "; ".join(
        f"{reason}: {', '.join(name for name, why in channels.items() if why == reason)}"
        for reason in dict.fromkeys(channels.values())
    )
