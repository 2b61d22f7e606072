"""Doubts on who is who. One person taken for two would be among their own sources."""

import itertools
import re
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.identities import Identities
from mitransfer.cli.init.name_parts import time_in_name
from mitransfer.cli.init.vocabulary import plain, stage_of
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
    """Unless that would be everyone, which is a CHECK."""
    files: dict[str, list[Path]] = {}
    for glance in draft.glances:
        subject = identities.fields(glance.path).get("subject", "1")
        files.setdefault(name_key(plain(subject)), []).append(glance.path)
    reasons: dict[Path, str] = {}
    for paths in files.values():
        counts = sum((draft.trials[path] for path in paths), Counter[str]())
        if lacking := [name for name in draft.experiment["classes"] if not counts[name]]:
            reasons |= dict.fromkeys(paths, f"is of a subject without {listing(lacking)}")
    if len(reasons) < len(draft.glances):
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
        draft.check("sessions", "their order is a guess. Across sessions, the first is the source.")


def check_subjects(draft: Draft, identities: Identities) -> None:
    """Add a CHECK on who the subjects are, unless the names leave no doubt."""
    names = listing(draft.people, 12)
    if identities.plain:
        return
    if len(draft.people) > 1:
        draft.check(
            "files",
            f"the subjects are guessed from the names: {names}. Is each another person? If "
            "several are one, say so in `same_subject`, or mend {subject} in the pattern.",
        )
    elif len(draft.glances) > 1:
        draft.check(
            "files",
            "all files are taken to be of one subject. If not, put {subject} in the pattern.",
        )


def check_start_times(draft: Draft) -> None:
    """Name subjects who began minutes apart, and sessions that span days."""
    starts = []
    glances = {str(glance.path): glance for glance in draft.glances}
    for subject, files in draft.people.items():
        for file in files:
            glance = glances[file["path"]]
            named = time_in_name(Path(draft.short(glance.path)))
            if started := named or glance.recording.started:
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
            f"one session of subject {listing(spread, 8)} has files of different days. If the cap "
            "was put on anew, they are sessions: write {session} for {run}.",
        )
