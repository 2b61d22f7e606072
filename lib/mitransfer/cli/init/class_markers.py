"""Which markers are the cues of which classes."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatchcase
from glob import escape

from mitransfer.cli.init.vocabulary import CLASSES, class_named, words_in
from mitransfer.errors import listing
from mitransfer.names import bare_marker_key, natural_order

_GDF = {"769": "left_hand", "770": "right_hand", "771": "feet", "772": "tongue"}
# Nothing, and what GDF and OpenViBE send around the cue.
_NO_CUE = (
    r"0|nan|t0|768|78[1-6]|800|898|1010|1023|107\d|108\d|27[67]|3276\d|3277\d|3328\d|ovtk_.*"
    r"|(bad|edge|boundary|newsegment|response/).*|.*(start|stop|end|begin|fixation|cross|beep)"
)
_NUMBERED = re.compile(r"\D{0,5}[\d.]+")
_ORDINALS = ("first", "second")


@dataclass
class Events:
    """A guess at the key `events`, and the `doubt` that the user is to check, if there is one."""

    markers: dict[str, list[str]]  # by class; the first two are compared
    named: bool  # whether the markers themselves say what they mean
    doubt: str = ""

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
    """From the markers of each file. None if there are not two kinds."""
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
    doubt = ""
    if passed_over:
        doubt = f"{', '.join(sorted(passed_over)[:6])} also name a class. Are these the cues?"
    elif any(len(markers) > 1 for markers in markers_of.values()):
        doubt = "the files spell a class in several ways. Do they mean the same?"
    elif any("*" in marker for markers in markers_of.values() for marker in markers):
        doubt = "the markers have several fields, and * stands for those that seem not to matter."
    return Events(markers_of, True, doubt)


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

    pair = min(itertools.combinations(often, 2), key=rank)
    markers = {name: [marker] for name, marker in zip(_ORDINALS, pair, strict=True)}
    rivals = [
        marker
        for marker in often
        if marker not in pair and _are_level(counts[marker], counts[pair[0]])
    ]
    also = f" About as frequent: {listing(rivals, 8)}." if rivals else ""
    return Events(markers, False, f"a guess. Name your classes and their markers.{also}")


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
