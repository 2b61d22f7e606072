"""From a recording's markers to one cue for each trial, with its class."""

import re
from collections.abc import Mapping
from functools import partial
from math import comb

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import choose
from mitransfer.io.errors import KeyedError, KeyedWarning
from mitransfer.io.recording import Cues, Recording
from mitransfer.limits import enforce
from mitransfer.names import bare_marker_key, fits_pattern, name_key, unpadded_marker_key
from mitransfer.preprocessing.settings import Notes

# Neuromag's layout, which other FIF files copy: a line for each bit, and one with their sum.
_BIT_LINE, _SUM_LINE = r"STI ?0(0\d|1[0-356])", r"STI ?(101|014)"
_BOUNCE_SECONDS = 0.25  # no trial is this short
_ECHO_SECONDS = 1.5
_LONGEST_TRIAL_SECONDS = 15
_LONGEST_SHUFFLED_RUN = 6  # a median run of more cues of one class is a design in blocks
_CHANCE = 1e-3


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
            raise KeyedError(
                f"has different cues in '{first}' ({len(cues.markers)}) and in '{place}' "
                f"({len(other.markers)}). Say which to use, as in `cues: {first}`.",
                "cues",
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
                    raise KeyedError(
                        f"has the marker '{found}', which fits both {classes[found]} and {name}. "
                        "Write it in full in `events`.",
                        "events",
                    )
    return spelt | by_pattern


def _matched(cues: Cues, events: Mapping[str, list[str]]) -> Cues:
    classes = _classes(set(cues.markers), events)
    by_onset: dict[int, str] = {}
    for onset, marker in sorted(zip(cues.onsets.tolist(), cues.markers, strict=True)):
        if marker in classes and by_onset.setdefault(onset, classes[marker]) != classes[marker]:
            raise KeyedError(
                f"has cues of both {by_onset[onset]} and {classes[marker]} at sample {onset}. "
                "Check `events`.",
                "events",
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


def once_each(cues: Cues, sfreq: float, window_end: float, notes: Notes) -> Cues:
    """The first cue of each trial, with a warning if trials are marked more than once.

    A marker may be sent twice, or at a trial's start and its end. Gaps between cues of different
    classes surely lie between trials, so other gaps are compared with them. Each rule below takes
    times in seconds and classes, and says which cues to leave out.
    """
    onsets, classes = cues.onsets, np.array(cues.markers)
    quick = partial(_echoes, longest=_ECHO_SECONDS, sure=_ECHO_SECONDS)
    slow = partial(_echoes, longest=_LONGEST_TRIAL_SECONDS, sure=window_end)
    delays: list[float] = []
    # Pairs are sought again after the echoes, since a start and an end may each have one.
    for rule in (_ends, _bounces, quick, _ends, slow):
        if len(onsets) < 3:
            break
        extra = rule(onsets / sfreq, classes)
        delays += (np.diff(onsets)[extra[1:]] / sfreq).tolist()
        onsets, classes = onsets[~extra], classes[~extra]
    if delays:
        warning = (
            f"markers come twice in a trial, in pairs about {np.median(delays):.2g} s apart, so "
            f"its {len(cues.markers)} cues count as {len(onsets)} trials. Times count from the "
            "first of a pair. If the task begins at the second, move `window`; if each is a trial, "
            "set `merge_repeats: false`."
        )
        notes.warn(KeyedWarning(warning, "window"), kind="paired_cues")
    elif _may_be_pairs(classes):
        notes.warn(
            "the cues of each class come in pairs. Each counts as a trial, which "
            "is wrong if a trial is marked twice. If so, give its cues in a table of events.",
            kind="paired_cues",
        )
    return Cues(onsets, classes.tolist())


def _runs(classes: Array) -> list[Array]:
    """The indices of each stretch of cues of one class."""
    return np.split(np.arange(len(classes)), np.flatnonzero(classes[1:] != classes[:-1]) + 1)


def _in_blocks(classes: Array) -> bool:
    return bool(np.median([len(run) for run in _runs(classes)]) > _LONGEST_SHUFFLED_RUN)


def _may_be_pairs(classes: Array) -> bool:
    lengths = [len(run) for run in _runs(classes)]
    return len(lengths) >= 5 and np.gcd.reduce(lengths) == 2 and not _in_blocks(classes)


def _bounces(times: Array, classes: Array) -> Array:
    return np.r_[False, (classes[1:] == classes[:-1]) & (np.diff(times) < _BOUNCE_SECONDS)]


def _echoes(times: Array, classes: Array, longest: float, sure: float) -> Array:
    """Cues that follow one of their class far sooner than trials follow one another.

    Beyond `sure` seconds, or half the gap between trials, they must be too many for chance.
    """
    gaps, same = np.diff(times), classes[1:] == classes[:-1]
    if same.all() or _in_blocks(classes):
        short = same & (gaps < min(_ECHO_SECONDS, 0.3 * np.quantile(gaps, 0.75)))
    else:
        shortest = np.quantile(gaps[~same], 0.05, method="lower")
        short = same & (gaps < min(longest, 0.75 * shortest))
        count = int(short.sum())
        if comb(int(same.sum()), count) / comb(len(gaps), count) > _CHANCE:
            short &= gaps < min(sure, 0.55 * shortest)
    chains = [chain for chain in _runs(short) if short[chain[0]]]
    # Several short gaps on end are a block of quick trials.
    blocks = [c for c in chains if len(c) > 1 and gaps[c].sum() > _ECHO_SECONDS]
    for chain in chains if 2 * len(blocks) >= len(chains) else blocks:
        short[chain] = False
    return np.r_[False, short]


def _ends(times: Array, classes: Array) -> Array:
    """The second cue of each pair, if the cues come in pairs, whatever their distance."""
    extra, runs = np.zeros(len(times), dtype=bool), _runs(classes)
    even = [run for run in runs if len(run) % 2 == 0]
    gaps = np.diff(times)
    delay = np.median([gaps[run[0]] for run in even]) if even else gaps[0]
    firsts = np.concatenate([_pair_starts(run, gaps, delay) for run in runs])
    firsts = firsts[gaps[firsts] < 2 * delay + 1]
    lone = np.setdiff1d(np.arange(len(times)), np.r_[firsts, firsts + 1])
    if len(firsts) < 4 or len(lone) > 1 + len(firsts) / 5 or delay > _LONGEST_TRIAL_SECONDS:
        return extra
    within, between = gaps[firsts], gaps[firsts[firsts + 1 < len(gaps)] + 1]
    alternate = within.max() < 0.8 * between.min() or between.max() < 0.8 * within.min()
    if len(firsts) >= 8:
        # Rests between blocks lengthen a few of the gaps.
        alternate |= np.quantile(between, 0.8) < 0.8 * within.min()
    if not (alternate and len(lone) <= len(firsts) / 5) and not _even_by_design(runs, classes):
        return extra
    extra[firsts + 1] = True
    # A cue without its partner counts only where its neighbour shows that it opens a trial.
    pause = np.median(between)
    for cue in lone:
        off = gaps[cue - 1] - pause if cue else abs(gaps[0] - pause - delay)
        extra[cue] = delay > _ECHO_SECONDS and off > delay / 2
    return extra


def _pair_starts(run: Array, gaps: Array, delay: float) -> Array:
    """The first cue of each pair in a run. In an odd run, the cue that fits worst is alone."""
    if len(run) % 2 == 0:
        return run[::2]
    # Rounding makes ties of equal gaps. Then the file began within a trial, or ended within one.
    misfit = np.round(np.abs(gaps[run[:-1]] / delay - 1), 1)
    costs = np.r_[0, np.cumsum(misfit[::2] - misfit[1::2])]
    opens_file = run[0] == 0 and run[-1] < len(gaps)
    best = np.flatnonzero(costs < costs.min() + 0.05)[0 if opens_file else -1]
    return np.delete(run, 2 * best)[::2]


def _even_by_design(runs: list[Array], classes: Array) -> bool:
    """Whether too many runs are even for shuffled trials, of whose runs a third at most are."""
    lengths = [len(run) for run in runs]
    even = [length for length in lengths if length % 2 == 0]
    if len(set(even)) < 2 or np.gcd.reduce(even) != 2 or _in_blocks(classes):
        return False
    # The first and the last run may be cut short by the file.
    total = len(even) + sum(length % 2 for length in lengths[1:-1])
    ways = sum(comb(total, n) * 2 ** (total - n) for n in range(len(even), total + 1))
    return ways / 3**total < 5 * _CHANCE
