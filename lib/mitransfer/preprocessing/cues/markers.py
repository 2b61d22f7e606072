"""From a recording's markers to the classes of a study."""

import re
from collections.abc import Mapping

import numpy as np

from mitransfer.errors import InputError, choose
from mitransfer.io.recording import Cues, Recording
from mitransfer.limits import enforce
from mitransfer.names import bare_marker_key, fits_pattern, name_key, unpadded_marker_key

# Neuromag's layout, which other FIF files copy: a line for each bit, and one with their sum.
_BIT_LINE, _SUM_LINE = r"STI ?0(0\d|1[0-356])", r"STI ?(101|014)"


def class_cues(recording: Recording, events: Mapping[str, list[str]], source: str | None) -> Cues:
    """Cues in order of time, whose markers are class names. Empty if no marker matches."""
    places = list(recording.cues)
    if source:
        places = [choose(source, places, "a place with markers in this file, as `cues` says")]
    matched = {place: _matched(recording.cues[place], events) for place in places}
    matched = {place: cues for place, cues in matched.items() if cues.markers}
    if not matched:
        return Cues.of([], [])
    if any(re.fullmatch(_SUM_LINE, place) for place in matched):
        matched = {p: cues for p, cues in matched.items() if not re.fullmatch(_BIT_LINE, p)}
    (first, cues), *others = matched.items()
    for place, other in others:
        # Times in seconds and in samples may round to neighbouring samples.
        if cues.markers != other.markers or np.abs(cues.onsets - other.onsets).max() > 1:
            raise InputError(
                f"has different cues in '{first}' ({len(cues.markers)}) and in '{place}' "
                f"({len(other.markers)}). Say which to use, as in `cues: {first}`."
            )
    enforce("trials in one recording", len(cues.markers), "Check `events`, or split the file.")
    return cues


def untimed_cues(recording: Recording, events: Mapping[str, list[str]]) -> list[str]:
    """Wanted markers that have no sample, each with the reason."""
    untimed = [entry for cues in recording.cues.values() for entry in cues.untimed]
    classes = _classes({marker for marker, _ in untimed}, events)
    return [f"{marker} ({why})" for marker, why in untimed if marker in classes]


def hint_at_commas(recording: Recording, events: Mapping[str, list[str]]) -> str:
    """Advice for a marker that YAML may have split into a list, or nothing."""
    markers = [m for cues in recording.cues.values() for m in cues.markers if "," in m]
    if not markers or all(len(wanted) == 1 for wanted in events.values()):
        return ""
    return f' Put a marker with commas in quotes, as "{markers[0]}"; `*` stands for any field.'


def near_misses(recording: Recording, events: Mapping[str, list[str]]) -> list[str]:
    """Markers that are left out, but differ from a wanted one in punctuation alone."""

    def letters(marker: str) -> str:
        return re.sub(r"[\W_]", "", name_key(marker))

    present = {marker for cues in recording.cues.values() for marker in cues.markers}
    used = {found for wanted in events.values() for m in wanted for found in _found(m, present)}
    words = {word for word in map(letters, used) if not word.isdigit()}
    return sorted(marker for marker in present - used if letters(marker) in words)


def _classes(present: set[str], events: Mapping[str, list[str]]) -> dict[str, str]:
    """The class of each marker that has one. A marker that is spelt out is safe from patterns."""
    spelt: dict[str, str] = {}
    by_pattern: dict[str, str] = {}
    entries = [(name, marker) for name, wanted in events.items() for marker in wanted]
    for classes, find in ((spelt, _spellings), (by_pattern, _found)):
        for name, marker in entries:
            for found in sorted(find(marker, present)):
                if classes is by_pattern and found in spelt:
                    continue
                if classes.setdefault(found, name) != name:
                    raise InputError(
                        f"has the marker '{found}', which fits both {classes[found]} and {name}. "
                        "Write it in full in `events`."
                    )
    return spelt | by_pattern


def _matched(cues: Cues, events: Mapping[str, list[str]]) -> Cues:
    classes = _classes(set(cues.markers), events)
    by_onset: dict[int, str] = {}
    for onset, marker in sorted(zip(cues.onsets.tolist(), cues.markers, strict=True)):
        if marker in classes and by_onset.setdefault(onset, classes[marker]) != classes[marker]:
            raise InputError(
                f"has cues of both {by_onset[onset]} and {classes[marker]} at sample {onset}. "
                "Check `events`."
            )
    return Cues(np.array(list(by_onset), dtype=int), list(by_onset.values()))


def _found(marker: str, present: set[str]) -> list[str]:
    """The spellings of a marker or, if there are none, what it fits as a pattern."""
    if (spellings := _spellings(marker, present)) or not re.search(r"[*?]", str(marker)):
        return spellings
    return [other for other in present if fits_pattern(other, marker)]


def _spellings(marker: str, present: set[str]) -> list[str]:
    """Looser ways to match are tried only when stricter ones find nothing."""
    for key in (name_key, bare_marker_key, unpadded_marker_key):
        if found := [other for other in present if key(other) == key(marker)]:
            return found
    return []
