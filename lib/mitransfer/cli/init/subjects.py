"""Checking who is who. A person taken for two subjects would leak into their own sources."""

import itertools
import re
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.identities import Identities
from mitransfer.cli.init.name_parts import time_in_name
from mitransfer.cli.probing.vocabulary import plain, stage_of
from mitransfer.errors import listing
from mitransfer.names import name_key, natural_order

# Less than it takes to move a cap to another head and record again.
_CLOSE = timedelta(minutes=30)


class _Start(NamedTuple):
    time: datetime
    subject: str
    session: str


def merge_spellings(draft: Draft, subjects: set[str]) -> None:
    """Set `same_subject` for names that differ in case, accents or leading zeros."""
    spellings: dict[str, list[str]] = {}
    for subject in sorted(subjects):
        spellings.setdefault(name_key(plain(subject)), []).append(subject)
    if same := {names[0]: names[1:] for names in spellings.values() if len(names) > 1}:
        draft.dataset["same_subject"] = same
        draft.check("same_subject", "these spellings are taken for one subject.")


def leave_out_subjects_without_a_class(draft: Draft, identities: Identities) -> None:
    """Leave out the subjects who lack a class. If all of them do, add a CHECK instead."""
    files: dict[str, list[Path]] = {}
    for probe in draft.probes:
        subject = identities.fields(probe.path).get("subject", "1")
        files.setdefault(name_key(plain(subject)), []).append(probe.path)
    reasons: dict[Path, str] = {}
    for paths in files.values():
        counts = sum((draft.trials[path] for path in paths), Counter[str]())
        if lacking := [name for name in draft.experiment["classes"] if not counts[name]]:
            reasons |= dict.fromkeys(paths, f"belongs to a subject without {listing(lacking)}")
    if len(reasons) < len(draft.probes):
        draft.leave_out(reasons)
    else:
        draft.check("files", "no subject has both classes, so the subjects or `events` are wrong.")


def order_sessions(draft: Draft, sessions: set[str]) -> None:
    """Set `sessions` where the order of their names is not that of time, as with Test and Train."""
    by_name = sorted(
        {name_key(name): name for name in sorted(sessions)}.values(), key=natural_order
    )

    def when(name: str) -> tuple[int, ...]:
        if day_first := re.fullmatch(r"(\d\d)\D(\d\d)\D(\d\d|\d{4})", name):
            return tuple(map(int, reversed(day_first.groups())))
        return (stage_of(name) or 0,)

    in_time = sorted(by_name, key=when)
    if in_time != by_name:
        draft.dataset["sessions"] = in_time
        draft.check("sessions", "the order is a guess. The first is the cross-session source.")


def check_subjects(draft: Draft, identities: Identities) -> None:
    """Add a CHECK on who the subjects are, unless the names are unambiguous."""
    names = listing(draft.subjects, 12)
    if identities.plain:
        return
    if len(draft.subjects) > 1:
        draft.check(
            "files",
            f"the subjects are guessed from the names: {names}. Is each a different person? If "
            "not, group them in `same_subject`, or correct {subject} in the pattern.",
        )
    elif len(draft.probes) > 1:
        draft.check(
            "files",
            "all files are taken to be from one subject. If not, put {subject} in the pattern.",
        )


def check_start_times(draft: Draft) -> None:
    """Name subjects who began minutes apart, and sessions that span days."""
    starts = []
    probes = {str(probe.path): probe for probe in draft.probes}
    for subject, files in draft.subjects.items():
        for file in files:
            probe = probes[file["path"]]
            named = time_in_name(Path(draft.short(probe.path)))
            if started := named or probe.recording.started:
                starts.append(_Start(started, subject, file["session"]))
    _check_minutes_apart(draft, starts)
    _check_days_apart(draft, starts)


def _check_minutes_apart(draft: Draft, starts: list[_Start]) -> None:
    pairs = {}
    for earlier, later in itertools.pairwise(sorted(starts)):
        gap = later.time - earlier.time
        # Equal times are a placeholder, and times seconds apart are those of an export.
        if earlier.subject != later.subject and timedelta(minutes=1) <= gap <= _CLOSE:
            described = f"{earlier.subject} and {later.subject} ({gap.seconds // 60} min)"
            pairs[earlier.subject, later.subject] = described
    if pairs:
        first, second = next(iter(pairs))
        draft.check(
            "same_subject",
            f"the recordings of subjects {listing(pairs.values(), 8)} began minutes apart, so they "
            f'are probably one person. If so, write `same_subject: {{"{first}": ["{second}"]}}`.',
        )


def _check_days_apart(draft: Draft, starts: list[_Start]) -> None:
    by_session = sorted(starts, key=lambda start: (start.subject, start.session, start.time))
    spread = dict.fromkeys(
        earlier.subject
        for earlier, later in itertools.pairwise(by_session)
        if (earlier.subject, earlier.session) == (later.subject, later.session)
        and later.time - earlier.time > timedelta(hours=12)
    )
    if spread:
        draft.check(
            "files",
            f"one session of subject {listing(spread, 8)} has files from different days. If the "
            "cap was put on again, they are sessions: write {session} in place of {run}.",
        )
