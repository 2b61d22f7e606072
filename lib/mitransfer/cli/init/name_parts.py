"""Splitting paths into dates, numbers and words, and lining those up across a folder's files."""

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
WORD_KINDS = ("name", "letter", "task", "class_word")


class Slot(NamedTuple):
    """A place in a path. Parts of different paths that have the same slot are compared."""

    kind: str
    depth: int = 0  # of its folder, or IN_FILE_NAME
    nth: int = 0  # among the parts of its kind there


# What follows a word such as `sub` or `run` is the same thing wherever it stands.
SUBJECT, SESSION, RUN, CLASS = Slot("subject"), Slot("session"), Slot("run"), Slot("class")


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


Columns = dict[Slot, dict[Path, str]]


def columns_of(parts: dict[Path, list[Part]]) -> Columns:
    """For each slot, the text that each path has there."""
    columns: Columns = {}
    for path, of_path in parts.items():
        for part in of_path:
            if part.slot:
                columns.setdefault(part.slot, {}).setdefault(path, part.text)
    return columns


def fix_shared_words(parts: dict[Path, list[Part]]) -> None:
    """A word in every path is fixed text, and must not shift the words after it."""
    words_by_path = [
        {(part.text, part.slot.depth) for part in of_path if part.slot and part.kind in WORD_KINDS}
        for of_path in parts.values()
    ]
    shared = set.intersection(*words_by_path)
    for of_path in parts.values():
        seen = Counter[tuple[str, int]]()
        for part in of_path:
            if part.slot and part.kind in WORD_KINDS:
                depth = part.slot.depth
                if (part.text, depth) in shared:
                    part.slot = None
                else:
                    part.slot = Slot(part.kind, depth, seen[part.kind, depth])
                    seen[part.kind, depth] += 1


def mark_sides(parts: dict[Path, list[Part]]) -> None:
    """Beside `L1`, the R of `R1` is a side and not a run."""
    sides = [
        (part, after)
        for of_path in parts.values()
        for part, after in pairwise(of_path)
        if part.text.upper() in ("L", "R") and after.text.isdigit()
    ]
    if len({part.text.upper() for part, _ in sides}) == 2:
        for part, after in sides:
            part.kind, part.slot = "class", CLASS
            after.kind, after.slot = "run", RUN


def split_double_numbers(parts: dict[Path, list[Part]]) -> bool:
    """Split the 0102 of `B0102T` into subject and session, if the numbers run that way."""
    columns = columns_of(parts)
    if SUBJECT in columns:
        return False
    for slot, column in columns.items():
        numbers = set(column.values())
        if slot.kind not in ("number", "s_number") or any(len(number) != 4 for number in numbers):
            continue
        firsts, seconds = {number[:2] for number in numbers}, {number[2:] for number in numbers}
        crossed = len(firsts) > 1 and len(seconds) < len(numbers) and max(seconds) <= "20"
        graz = all(re.match(r"B\d{4}[TE]", path.name) for path in column)
        if len(column) == len(parts) and "00" not in firsts and (crossed or graz):
            for of_path in parts.values():
                index = next(i for i, part in enumerate(of_path) if part.slot == slot)
                text = of_path[index].text
                of_path[index : index + 1] = [
                    Part(text[:2], "half", SUBJECT),
                    Part(text[2:], "half", SESSION),
                ]
            return True
    return False


def join_number_to_letter(parts: dict[Path, list[Part]], slot: Slot) -> None:
    """C01 and H01 are two people, and so are C01 and C02."""
    for of_path in parts.values():
        for part, after in pairwise(of_path):
            if part.slot == slot and after.kind == "number":
                part.text += after.text
                after.text, after.slot = "", None
