"""Guessing the classes and where they come from: markers, a second file, or the files' names."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatchcase
from glob import escape
from statistics import median

from mitransfer.cli.init.draft import USUAL_WINDOW, Draft
from mitransfer.cli.init.identities import identify
from mitransfer.cli.probing.probe import Probe
from mitransfer.cli.probing.vocabulary import CLASSES, class_named, words_in
from mitransfer.errors import InputError, listing
from mitransfer.io.errors import KeyedWarning, key_of
from mitransfer.io.events.label_files import LABELS, LABELS_AT
from mitransfer.names import bare_marker_key, name_key, natural_order
from mitransfer.preprocessing.cues.markers import class_cues, once_each
from mitransfer.preprocessing.settings import Notes
from mitransfer.study.known_layouts import RunKind

_GDF = {"769": "left_hand", "770": "right_hand", "771": "feet", "772": "tongue"}
# Nothing, and what GDF and OpenViBE send around the cue.
_NO_CUE = (
    r"0|nan|t0|768|78[1-6]|800|898|1010|1023|107\d|108\d|27[67]|3276\d|3277\d|3328\d|ovtk_.*"
    r"|(bad|edge|boundary|newsegment|response/).*|.*(start|stop|end|begin|fixation|cross|beep)"
)
_NUMBERED = re.compile(r"\D{0,5}[\d.]+")
_TRIAL_SECONDS = 4


@dataclass
class Events:
    """A guess at the key `events`, with what the user should `check` about it, if anything."""

    markers: dict[str, list[str]]  # by class; the first two are compared
    named: bool  # whether the markers themselves say what they mean
    check: str = ""

    @property
    def classes(self) -> list[str]:
        """The two that the drafted experiment compares."""
        return list(self.markers)[:2]

    def count(self, counts: Counter[str]) -> Counter[str]:
        """The number of cues of each compared class."""
        by_class = Counter[str]()
        for marker, count in counts.items():
            if name := self.class_of(marker):
                by_class[name] += count
        return by_class

    def class_of(self, marker: str) -> str | None:
        """The compared class of which `marker` is a cue."""
        for name in self.classes:
            if any(_matches(marker, wanted) for wanted in self.markers[name]):
                return name
        return None


def _matches(marker: str, wanted: str) -> bool:
    if "*" in wanted:
        return fnmatchcase(marker, "*".join(map(escape, wanted.split("*"))))
    return bare_marker_key(marker) == bare_marker_key(wanted)


def guess_events(files: list[Counter[str]]) -> Events | None:
    """Guess the classes from each file's markers. None if there are fewer than two kinds."""
    patterns = _field_patterns(sum(files, Counter[str]()))
    files = [
        Counter(patterns.get(marker, _short(marker)) for marker in counts.elements())
        for counts in files
    ]
    return named_events(files) or _likely_pair(files)


def _short(marker: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", marker)


def named_events(files: list[Counter[str]]) -> Events | None:
    """The classes that the markers themselves name, such as `left` or 769. None if under two."""
    chosen: dict[str, set[str]] = {}
    passed_over: set[str] = set()
    for counts in files:
        fitting: dict[str, list[str]] = {}
        for marker in counts:
            if name := class_of(marker):
                fitting.setdefault(name, []).append(marker)
        for name, markers in fitting.items():
            cue = min(markers, key=_cue_first)
            chosen.setdefault(name, set()).add(cue)
            passed_over |= {
                marker for marker in markers if bare_marker_key(marker) != bare_marker_key(cue)
            }
    if len(chosen) < 2:
        return None
    order = [*CLASSES, *sorted(chosen.keys() - CLASSES.keys())]
    markers_of = {
        name: list({bare_marker_key(marker): marker for marker in sorted(chosen[name])}.values())
        for name in order
        if name in chosen
    }
    check = ""
    if passed_over:
        check = f"{', '.join(sorted(passed_over)[:6])} also name a class. Are these the cues?"
    elif any(len(markers) > 1 for markers in markers_of.values()):
        check = "the files spell a class in several ways. Do they mean the same?"
    elif any("*" in marker for markers in markers_of.values() for marker in markers):
        check = "the markers have several fields, and * stands for those that seem not to matter."
    return Events(markers_of, True, check)


def _cue_first(marker: str) -> tuple[bool, int, str]:
    """Sort key: of "left" and "left_end", the shorter is the cue."""
    marks_an_end = bool(re.search("(?i)end|stop|off", marker))
    return marks_an_end, len(marker), marker


def class_of(marker: str) -> str | None:
    """The one class that a marker names."""
    key = bare_marker_key(marker)
    if key in _GDF or key in ("l", "r"):
        return _GDF.get(key) or class_named(key)
    names = {class_named(word) for word in words_in(marker) if len(word) > 1} - {None}
    names = names or {f"{side}_hand" for side in ("left", "right") if side in key}
    sides = names & {"left_hand", "right_hand"}
    if "feet" in names and len(sides) == 1:
        return str(sides.pop()).replace("hand", "foot")
    return names.pop() if len(names) == 1 else None


def _likely_pair(files: list[Counter[str]]) -> Events | None:
    counts = sum(files, Counter[str]())
    cues = [marker for marker in counts if not re.fullmatch(_NO_CUE, bare_marker_key(marker))]
    if len(cues) < 2 and any(bare_marker_key(marker) not in ("783", "768") for marker in cues):
        cues += [marker for marker in counts if bare_marker_key(marker) in ("0", "t0")]
    if len(cues) < 2:
        return None
    second_highest = sorted(counts[marker] for marker in cues)[-2]
    often = [marker for marker in cues if counts[marker] >= second_highest / 6]
    commonest = sorted(often, key=lambda marker: counts[marker])[-30:]
    often = sorted(commonest, key=natural_order)
    if {"0", "1"} <= counts.keys() and all(
        _are_level(counts["0"], counts[marker]) for marker in often
    ):
        often = ["0", *(marker for marker in often if marker != "0")]  # labels that count from 0

    def rank(pair: tuple[str, str]) -> tuple[bool, int, int]:
        # Two classes come about equally often, and less often than what marks every trial.
        together = sum(pair[0] in file and pair[1] in file for file in files)
        rarer = sum(counts[marker] < 0.7 * counts[pair[0]] for marker in often)
        return not _are_level(counts[pair[0]], counts[pair[1]]), -together, rarer

    first, second = min(itertools.combinations(often, 2), key=rank)
    level = [marker for marker in often if _are_level(counts[marker], counts[first])]
    alternatives = [marker for marker in level if marker not in (first, second)]
    markers = {"first": [first], "second": [second]}
    also = f" About as frequent: {listing(alternatives, 8)}." if alternatives else ""
    return Events(markers, False, f"these are guesses. Name your classes and their markers.{also}")


def _are_level(first: int, second: int) -> bool:
    return abs(first - second) <= 0.34 * max(first, second)


def _field_patterns(counts: Counter[str]) -> dict[str, str]:
    """For markers like `switch,3,0,2`: a pattern that keeps only the likeliest field of a class."""
    families: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for marker in counts:
        pieces = re.split(r"([,;|:/_ ]+)", marker)
        if len(pieces) > 1 and "*" not in marker:
            head = "" if class_of(pieces[0]) or pieces[0].isdigit() else pieces[0]
            families.setdefault((head, *pieces[1::2]), {})[marker] = pieces
    patterns = {}
    for family in families.values():
        columns = [Counter[str]() for _ in next(iter(family.values()))]
        for marker, pieces in family.items():
            for column, piece in zip(columns, pieces, strict=True):
                column[piece] += counts[marker]
        varied = [index for index, column in enumerate(columns) if len(column) > 1]
        numbered = [index for index in varied if all(map(_NUMBERED.fullmatch, columns[index]))]
        if len(varied) < 2 or len(family) <= 4 or not numbered:
            continue
        naming_a_class = [index for index in varied if any(map(class_of, columns[index]))]
        kept = min(naming_a_class or varied, key=lambda index: len(columns[index]))
        loose = set(numbered) - {kept}
        for marker, pieces in family.items():
            patterns[marker] = "".join(
                "*" if index in loose else piece for index, piece in enumerate(pieces)
            )
    return patterns


def events_by_marker(draft: Draft, physionet: RunKind | None) -> Events | None:
    """The classes that the files' markers give, or None if there are fewer than two."""
    if physionet:
        return Events(dict(zip(physionet.classes, (["T1"], ["T2"]), strict=True)), named=True)
    if _has_graz_labels(draft):
        counts = draft.markers
        codes = {name: (code, str(int(code) - 768)) for code, name in _GDF.items()}
        markers = {name: [code for code in pair if code in counts] for name, pair in codes.items()}
        check = "the labels 1 to 4 are taken for GDF's classes 769 to 772, as in the Graz sets."
        return Events({name: present for name, present in markers.items() if present}, True, check)
    return guess_events([_candidates(probe) for probe in draft.probes])


def _candidates(probe: Probe) -> Counter[str]:
    if "labels" not in probe.second_files:
        return probe.markers
    places = [cues for place, cues in probe.recording.cues.items() if place.startswith(LABELS)]
    return Counter(places[0].markers) if places else probe.markers


def _has_graz_labels(draft: Draft) -> bool:
    paired = [probe for probe in draft.probes if "labels" in probe.second_files]
    return bool(paired) and all(
        probe.markers.keys() & {"783", "769"}
        and {"1", "2"} <= _candidates(probe).keys() <= {"1", "2", "3", "4"}
        for probe in paired
    )


def events_by_name(draft: Draft) -> Events | None:
    """Classes from the files' names, unless the files' own markers give them. Counts trials."""
    probes = draft.probes
    mixed = [probe for probe in probes if named_events([probe.markers])]
    others = [probe.markers for probe in probes if not named_events([probe.markers])]
    if len(mixed) > len(probes) / 2 or named_events(others):
        return None
    paths = [probe.path for probe in probes]
    identities = identify(draft.folder, paths, with_class=True)
    values = {path: name for path in paths if (name := identities.fields(path).get("class"))}
    distinct = {name_key(value): value for value in values.values()}
    markers: dict[str, list[str]] = {}
    for value in sorted(distinct.values(), key=natural_order):
        markers.setdefault(_class_name(value), []).append(value)
    named = len(markers.keys() & CLASSES.keys()) > 1
    with_markers = sum(len(probe.markers) > 1 for probe in probes) > len(probes) / 2
    if len(markers) < 2 or len(values) <= len(mixed) or (with_markers and not named):
        return None
    # Other words may as well be people, unless the people are known or each file is one trial.
    kinds = {slot.kind for slot, role in identities.roles.items() if role in ("subject", "class")}
    single = all(probe.is_one_trial for probe in probes)
    if not (named or single or kinds & {"subject", "s_number", "class"}):
        return None
    order = [name for name in CLASSES if name in markers]
    order += [name for name in markers if name not in CLASSES]
    check = "each file's class is taken from its name, and holds for all of its trials."
    events = Events({name: markers[name] for name in order}, named, check)
    draft.leave_out({path: "has no class in its name" for path in paths if path not in values})
    cue = _cut_long_files(draft)
    for probe in draft.probes:
        marker = values[probe.path]
        draft.trials[probe.path] = events.count(Counter({marker: _trials_in(draft, probe, cue)}))
    if cue:
        endings = [f"/{cue}"] if all(probe.is_long for probe in draft.probes) else ["", f"/{cue}"]
        events.markers = {
            name: [marker + ending for marker in of_class for ending in endings]
            for name, of_class in events.markers.items()
        }
    return events


def _class_name(value: str) -> str:
    """The class that a part of a file's name stands for, or else that part."""
    if name := class_named(value) or class_of(value):
        return name
    return value if value[0].isalpha() else f"class_{value}"


def _cut_long_files(draft: Draft) -> str | None:
    """The marker that starts a trial in long files; or None, with `trial_length` if needed."""
    long = [probe for probe in draft.probes if probe.is_long]
    if not long:
        return None
    counts = sum((probe.markers for probe in long), Counter[str]())
    repeated = [
        marker
        for marker in counts
        if marker != "0" and median(probe.markers[marker] for probe in long) >= 3
    ]
    if repeated:
        cue = max(repeated, key=counts.__getitem__)
        draft.check("events", f"of the markers {listing(counts, 8)}, {cue} is taken for the cue.")
        return cue
    draft.dataset["trial_length"] = _TRIAL_SECONDS
    draft.check(
        "trial_length",
        "the files have no cues, so each is cut into pieces of this many seconds. Pieces of one "
        "file are alike for reasons other than the class, which inflates a within-session score.",
    )
    return None


def _trials_in(draft: Draft, probe: Probe, cue: str | None) -> int:
    recording = probe.recording
    if recording.form != "continuous":
        return len(recording.data)
    if "trial_length" in draft.dataset:
        return int(recording.data.shape[-1] / (_TRIAL_SECONDS * (recording.sfreq or 1)))
    return probe.markers[cue] if cue and probe.is_long else 1


def leave_out_files_without_trials(draft: Draft, events: Events) -> None:
    """Count each file's trials, and leave out those with none of either class."""
    reasons = {}
    for probe in draft.probes:
        trials = draft.trials.setdefault(probe.path, events.count(probe.markers))
        if not trials.total():
            reason = f"has no trial of {' or '.join(events.classes)}"
            if probe.markers:
                reason += f", only the markers {listing(sorted(probe.markers), 6)}"
            reasons[probe.path] = "; ".join(filter(None, [reason, probe.pairing_fault]))
    draft.leave_out(reasons)


def count_as_a_run_would(draft: Draft, events: Events) -> None:
    """Count each trial once, even if it is marked twice, and keep the warnings of a real run."""
    compared = {name: events.markers[name] for name in events.classes}
    for probe in draft.probes:
        recording, notes = probe.recording, Notes()
        try:
            cues = class_cues(recording, compared, draft.dataset.get("cues"))
        except InputError as error:
            recording.warnings.append(KeyedWarning(f"it {error}", key_of(error)))
            continue
        if recording.form == "continuous" and probe.sfreq and not recording.joined_trials:
            cues = once_each(cues, probe.sfreq, USUAL_WINDOW[1], notes)
        draft.trials[probe.path] = Counter(cues.markers)
        recording.warnings += [entry["text"] for entry in notes.entries]


def choose_place(draft: Draft, events: Events) -> None:
    """Set `cues` if the classes' markers stand in several places that disagree."""
    for probe in draft.probes:
        totals = {
            place: total
            for place, cues in probe.recording.cues.items()
            if (total := events.count(Counter(cues.markers)).total())
        }
        if len(set(totals.values())) > 1 or sum(p.startswith(LABELS_AT) for p in totals) > 1:
            first = next(iter(totals))
            if all(first in other.recording.cues for other in draft.probes):
                draft.dataset["cues"] = first
            draft.check("cues", f"the classes' markers are in {listing(totals)}. Which are cues?")
            return
