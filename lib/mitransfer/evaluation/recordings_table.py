"""What each file gave to an experiment, and what was dropped from it."""

from collections import Counter
from typing import Any

from mitransfer.evaluation.cohort import Cohort
from mitransfer.names import channel_key
from mitransfer.preprocessing.subject import Subject

COLUMNS = (
    "subject",
    "session",
    "run",
    "file",
    "n_trials",
    "n_channels",
    "n_dropped",
    "dropped_trials",
    "dropped_channels",
    "left_out",
)


def recording_rows(cohort: Cohort, name: str, channels: list[str]) -> list[dict[str, Any]]:
    """A row for each of the subject's files. `channels` are those that became features."""
    groups, lacking = cohort.subjects[name], cohort.lacking(name)
    rows, features = [], set(map(channel_key, channels))
    for file in groups[0].recordings:
        kept, session = _kept(groups, file["file"])
        classes = {label for group in cohort.protocol.class_groups for label in group}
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
