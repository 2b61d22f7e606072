"""The warnings of each experiment, and of the whole study: each once, the most serious first."""

import re
import textwrap
from dataclasses import dataclass, replace
from typing import Any

from mitransfer.errors import listing
from mitransfer.preprocessing.quality.duplicates import DUPLICATE
from mitransfer.report.data.blocks import Section, percent
from mitransfer.report.data.results import Results, read_confound_checks
from mitransfer.report.data.wording import clipped

# By the `kind` of a note on the recordings. What may make a score wrong comes before what only
# costs data, and warnings of any other kind come last.
RANKS = {
    "order": 0,
    "shared_signal": 1,
    "paired_cues": 2,
    "reader": 2,
    "unit": 3,
    "unknown_channels": 4,
    "cues_left_out": 5,
}
# For each confound check: what predicts the classes, then what that means and what to do.
_CONFOUNDS = {
    "eyes": (
        "Slow eye signals",
        "The eyes follow the cue: keep `band` above 4 Hz, and show cues at the centre.",
    ),
    "eyes-in-band": (
        "The eye channels in the methods' band",
        "The methods may decode eye artefacts: compare with `ica: true` or central `channels`.",
    ),
    "muscle": (
        "Muscle signals above 35 Hz",
        "Subjects may tense or move: end `band` at 30 Hz, and omit the outer `channels`.",
    ),
    "before-cue": (
        "The signals before the cue",
        "Drift or the previous trial may be decoded as imagery: check the cues' times and order.",
    ),
    "order": (
        "The trial order and earlier labels",
        "Cues are predictable, or drift may be decoded as imagery: randomise each session's order.",
    ),
}
_SHUFFLED = (
    "The trials were shuffled for the methods, but if they were recorded in their stored order, "
    "drift may be decoded as imagery: check how they were recorded."
)
_LONGEST_NOTE = 190  # characters
_MOST_NOTES = 4


@dataclass(frozen=True)
class StudyWarning:
    """One warning of the first screen, and where its details are."""

    text: str
    experiment: int  # the first that has it, counted from 1
    confound: bool


def confound_warnings(results: Results) -> list[str]:
    """Two sentences for each confound check that is above chance over subjects."""
    warnings = []
    for check in read_confound_checks(results):
        if check["above_chance"]:
            cause, advice = _CONFOUNDS[check["control"]]
            warnings.append(
                f"{cause} alone give {percent(check['accuracy']).text} % (confound check "
                f"`{check['control']}`, chance {100 * check['chance']:.0f} %). "
                f"{_SHUFFLED if check['shuffled'] else advice}"
            )
    return warnings


def recording_warnings(results: Results) -> list[dict[str, str]]:
    """The warnings and faults of the recordings, each with its subject."""
    return [
        {**note, "subject": name}
        for name, subject in results.all_checks.items()
        for note in subject["notes"]
        if note["level"] != "info"
    ]


def study_warnings(
    sections: list[Section], room: int
) -> tuple[list[StudyWarning], list[StudyWarning]]:
    """Those to show in about `room` characters, and the rest. Every kind of confound is shown."""
    shown, notes = _of_confounds(sections), _of_recordings(sections)
    if sum(len(warning.text) for warning in shown) > room:
        share = room // len(shown)
        shown = [replace(warning, text=_opening(warning.text, share)) for warning in shown]
    for note in notes[:_MOST_NOTES]:
        if sum(len(warning.text) for warning in [*shown, note]) > room:
            break
        shown.append(notes.pop(0))
    return shown, notes


def _of_confounds(sections: list[Section]) -> list[StudyWarning]:
    groups: dict[str, dict[int, str]] = {}
    for number, section in enumerate(sections, start=1):
        for text in section["confounds"]:
            groups.setdefault(_without_numbers(text), {}).setdefault(number, text)
    warnings = []
    for texts in groups.values():
        first = min(texts)
        text = texts[first]
        if len(sections) > 1:
            also = f" (and {len(texts) - 1} more)" if len(texts) > 1 else ""
            text = f"In {_experiments(sections, [first])}{also}: {text}"
        warnings.append(StudyWarning(text, first, True))
    return warnings


def _of_recordings(sections: list[Section]) -> list[StudyWarning]:
    groups: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for number, section in enumerate(sections, start=1):
        for note in section["warnings"]:
            groups.setdefault(_group(note), []).append({**note, "experiment": number})
    warnings = []
    for alike in sorted(groups.values(), key=lambda notes: _rank(notes[0])):
        first = alike[0]
        # The text is of one subject, and its numbers and channels may not be those of the rest.
        same = all(note["text"] == first["text"] for note in alike)
        names = list(dict.fromkeys(clipped(note["subject"], 16) for note in alike))
        who = f"Subject {names[0]}"
        if len(names) > 1:
            who = f"Subjects {listing(names, 3)}" if same else f"{who} (and {len(names) - 1} more)"
        numbers = list(dict.fromkeys(note["experiment"] for note in alike))
        if len(numbers) < len(sections):
            who += f" in {_experiments(sections, numbers)}"
        text = f"left out: {first['text']}" if first["level"] == "fault" else first["text"]
        text = f"{who}: {_opening(text, _LONGEST_NOTE)}"
        warnings.append(StudyWarning(text, first["experiment"], False))
    return warnings


def _experiments(sections: list[Section], numbers: list[int]) -> str:
    return listing((clipped(sections[number - 1]["name"], 20) for number in numbers), 2)


def _without_numbers(text: str) -> str:
    return re.sub(r"\d[\d.e+-]*", "", text)


def _group(note: dict[str, Any]) -> tuple[str, ...]:
    """Notes that differ only in numbers, or in the details after a colon, are shown as one."""
    reason = note.get("reason") or note["text"].partition(": ")[0]
    return note["level"], note.get("kind", ""), _without_numbers(reason)


def _rank(note: dict[str, Any]) -> int:
    if note["level"] == "fault":
        return RANKS["cues_left_out"]
    if note.get("reason") == DUPLICATE:
        return RANKS["shared_signal"]
    return RANKS.get(note.get("kind", ""), len(RANKS))


def _opening(text: str, length: int) -> str:
    """As many whole sentences as fit, or else the start of the first."""
    if len(text) <= length:
        return text
    whole, stop, _ = text[: length + 1].rpartition(". ")
    return f"{whole}." if stop else textwrap.shorten(text, length, placeholder=" …")
