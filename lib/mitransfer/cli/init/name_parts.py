"""Splitting one path into dates, numbers and words, and telling what each seems to be."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from mitransfer.cli.probing import vocabulary as words
from mitransfer.study.patterns import stem_of

_YEAR, _MONTH, _DAY = r"(?:19|20)\d\d", "(?:0[1-9]|1[0-2])", r"(?:[0-2]\d|3[01])"
# Without April, May and June, who may be people.
_MONTH_NAMES = "january|february|march|july|august|september|october|november|december"
_PART = re.compile(
    rf"(?P<date>(?:{_YEAR}[-_.]{_MONTH}[-_.]{_DAY}|{_YEAR}{_MONTH}{_DAY}"
    rf"|{_YEAR}-\d\d?-\d\d?|(?i:{_MONTH_NAMES})[-_ ]?{_DAY}"
    r"|\d\d?[-_ ]?(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-_ ]?(?:20)?\d\d"
    rf"|{_DAY}[-_.]{_DAY}[-_.]{_YEAR}|{_DAY}\.{_DAY}\.\d\d)(?=\d{{6}}(?!\d)|\d{{4}}(?!\d)|\D|$))"
    r"|(?P<entity>(?:(?<=\bsub-)|(?<=_sub-)|(?<=\bses-)|(?<=_ses-))[A-Za-z0-9]+)"
    rf"|(?P<number>[0-9]+)|(?P<word>{words.WORD})|(?P<gap>.)",
    re.DOTALL,
)
_TIME = re.compile(
    r"([-_ .T]{0,3})(\d\d?-\d\d?-\d\d?|(?:[01]\d|2[0-3])[-_.:h]?[0-5]\d(?:[-_.:m]?[0-5]\d)?)(?!\d)"
)
IN_FILE_NAME = 99


class Slot(NamedTuple):
    """A place in a path. Parts of different paths that have the same slot are compared."""

    kind: str
    depth: int = 0  # of its folder, or IN_FILE_NAME
    nth: int = 0  # among the parts of its kind there


@dataclass
class Part:
    """A date, number, word or gap of a path, with the kind of thing that it seems to be."""

    text: str
    kind: str
    slot: Slot | None = None  # what lines it up with parts of other paths; None for fixed text


def parts_of(relative: Path) -> list[Part]:
    """The parts, which joined give the path again."""
    parts: list[Part] = []
    stem = stem_of(relative)
    for depth, name in (*enumerate(relative.parts[:-1]), (IN_FILE_NAME, stem)):
        of_name = _split(name)
        _classify(of_name)
        seen = Counter[str]()
        for part in of_name:
            if part.kind in words.COUNTERS:
                part.slot = Slot(part.kind)
            elif part.kind not in ("gap", "counter"):
                part.slot = Slot(part.kind, depth, seen[part.kind])
                seen[part.kind] += 1
        ending = relative.name[len(stem) :] if depth == IN_FILE_NAME else "/"
        parts += [*of_name, Part(ending, "gap")]
    return parts


def _split(name: str) -> list[Part]:
    parts, position = [], 0
    while match := _PART.match(name, position):
        parts.append(Part(match[0], str(match.lastgroup)))
        position = match.end()
        if match.lastgroup == "date" and (time := _TIME.match(name, position)):
            parts += [Part(time[1], "gap"), Part(time[2], "time")]
            position = time.end()
    return parts


def _classify(parts: list[Part]) -> None:
    solid = [part for part in parts if part.kind != "gap"]
    for before, part in zip([Part("", "gap"), *solid], solid, strict=False):
        counted = _counted_by(before) if before.kind == "word" else None
        is_year = re.fullmatch(_YEAR, part.text)
        if (before.text.upper(), part.text) == ("P", "300"):
            before.kind = part.kind = "filler"
        elif part.kind == "entity" or (part.kind == "number" and counted and not is_year):
            before.kind, part.kind = "counter", counted or "subject"
        elif part.kind == "word" and counted == "subject" and _may_follow_subject(before, part):
            before.kind, part.kind = "counter", "subject"
        elif is_year:
            part.kind = "date"
        elif part.kind == "number" and before.kind == "word" and before.text in ("s", "S"):
            before.kind, part.kind = "counter", "s_number"
    for part in solid:
        if part.kind == "word":
            part.kind = _kind_of_word(part.text)
    _join_codes(parts)


def _counted_by(word: Part) -> str | None:
    for counted, names in words.COUNTERS.items():
        if words.is_one_of(names, word.text):
            return counted
    return None


def _may_follow_subject(counter: Part, word: Part) -> bool:
    """`SubjectA` and `user_anna` name someone; `subject_data` and `P_anna` need not."""
    if len(counter.text) < 3 or _counted_by(word) or word.text in ("s", "S"):
        return False
    return len(word.text) == 1 or _kind_of_word(word.text) == "name"


def _kind_of_word(word: str) -> str:
    if len(word) == 1 and word.isascii():
        return "letter"
    if words.class_named(word):
        return "class_word"
    if words.stage_of(word) is not None:
        return "stage"
    if words.is_one_of(f"{words.IMAGINED}|{words.EXECUTED}", word):
        return "task"
    known = "|".join((words.FILLERS, *words.COUNTERS.values()))
    return "filler" if words.is_one_of(known, word) else "name"


def _join_codes(parts: list[Part]) -> None:
    """`subject_A1` is a code for one person, not person A's first run."""
    for first, second in pairwise(parts):
        is_letter = first.kind == "subject" and len(first.text) == 1 and first.text.isalpha()
        if is_letter and second.kind == "number" and len(second.text) <= 3:
            first.text += second.text
            second.text, second.kind = "", "gap"


def time_in_name(relative: Path) -> datetime | None:
    """When the recording began, if its path has a date that starts with the year, and a time."""
    stamps = {part.kind: re.sub(r"\D", "", part.text) for part in parts_of(relative)}
    if len(stamps.get("date", "")) != 8 or "time" not in stamps:
        return None
    try:
        return datetime.strptime(stamps["date"] + stamps["time"].ljust(6, "0"), "%Y%m%d%H%M%S")
    except ValueError:
        return None
