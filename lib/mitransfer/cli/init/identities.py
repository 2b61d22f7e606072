"""Which part of the paths is the subject, the session, the run and the class."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import median

from mitransfer.cli.init.name_parts import IN_FILE_NAME, Part, Slot, parts_of
from mitransfer.cli.probing import vocabulary as words
from mitransfer.names import name_key

# What follows a word such as `sub` or `run` is the same thing wherever it stands.
SUBJECT, SESSION, RUN, CLASS = Slot("subject"), Slot("session"), Slot("run"), Slot("class")
_WORD_KINDS = ("name", "letter", "task", "class_word")

Columns = dict[Slot, dict[Path, str]]


@dataclass
class Identities:
    """Each path's parts, and which slots are taken for its subject, session, run and class."""

    parts: dict[Path, list[Part]]
    roles: dict[Slot, str]  # a field of a pattern, or "*" for what varies and says nothing
    plain: bool  # whether the names say unambiguously who the subjects are
    other_words: list[str]  # that differ between files, and may name kinds of run

    def fields(self, path: Path) -> dict[str, str]:
        """What a pattern should read from this path, as in {"subject": "01", "run": "2"}."""
        fields: dict[str, str] = {}
        for part in self.parts[path]:
            role = self.roles.get(part.slot, "*") if part.slot else "*"
            if role != "*":
                fields.setdefault(role, part.text)
        if "subject" in self.roles.values() and "subject" not in fields:
            names = [part.text for part in self.parts[path] if part.kind == "name"]
            fields["subject"] = names[0] if names else "unnamed"
        return fields


def identify(
    folder: Path, paths: list[Path], with_class: bool = False, least_files: int = 1
) -> Identities:
    """Guess from the names alone. A subject is expected to have `least_files` files or more."""
    parts = {path: parts_of(path.relative_to(folder)) for path in paths}
    if with_class:
        _mark_sides(parts)
    _fix_shared_words(parts)
    was_split = _split_double_numbers(parts)
    columns = _columns_of(parts)
    varied = {
        slot: column
        for slot, column in columns.items()
        if len(set(column.values())) > 1 or len(column) < len(paths)
    }
    free = dict(varied)
    roles: dict[Slot, str] = dict.fromkeys(varied, "*")

    def assign(role: str, slot: Slot | None) -> None:
        if slot:
            roles[slot] = role
            for other, column in list(free.items()):
                if _repeats(column, columns[slot]):
                    del free[other]
                    roles[other] = role if role == "subject" or other == slot else "*"

    if with_class:
        assign("class", _class_slot(free))
    subject: Slot | None = SUBJECT
    if SUBJECT not in columns or len(columns[SUBJECT]) < len(paths) / 2:
        subject = _subject_slot(free, len(paths), least_files)
    if subject and subject.kind == "letter":
        _join_number_to_letter(parts, subject)
        free = {slot: column for slot, column in free.items() if slot in _columns_of(parts)}
    assign("subject", subject)
    session = _session_slot(free)
    if session and not _holds_one_class(session, roles, columns):
        assign("session", session)
    others = {
        text
        for slot, column in free.items()
        if slot.kind in _WORD_KINDS
        for text in column.values()
    }
    assign("run", _first(free, "run", "time", "number", "s_number", "date", *_WORD_KINDS, "stage"))
    plain = not was_split and _is_plain(subject, columns, varied, len(paths))
    return Identities(parts, roles, plain, sorted(others))


def _columns_of(parts: dict[Path, list[Part]]) -> Columns:
    """For each slot, the text that each path has there."""
    columns: Columns = {}
    for path, of_path in parts.items():
        for part in of_path:
            if part.slot:
                columns.setdefault(part.slot, {}).setdefault(path, part.text)
    return columns


def _fix_shared_words(parts: dict[Path, list[Part]]) -> None:
    """A word in every path is fixed text, and must not shift the words after it."""
    words_by_path = [
        {(part.text, part.slot.depth) for part in of_path if part.slot and part.kind in _WORD_KINDS}
        for of_path in parts.values()
    ]
    shared = set.intersection(*words_by_path)
    for of_path in parts.values():
        seen = Counter[tuple[str, int]]()
        for part in of_path:
            if part.slot and part.kind in _WORD_KINDS:
                depth = part.slot.depth
                if (part.text, depth) in shared:
                    part.slot = None
                else:
                    part.slot = Slot(part.kind, depth, seen[part.kind, depth])
                    seen[part.kind, depth] += 1


def _mark_sides(parts: dict[Path, list[Part]]) -> None:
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


def _split_double_numbers(parts: dict[Path, list[Part]]) -> bool:
    """Split the 0102 of `B0102T` into subject and session, if the numbers run that way."""
    columns = _columns_of(parts)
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


def _join_number_to_letter(parts: dict[Path, list[Part]], slot: Slot) -> None:
    """C01 and H01 are two people, and so are C01 and C02."""
    for of_path in parts.values():
        for part, after in pairwise(of_path):
            if part.slot == slot and after.kind == "number":
                part.text += after.text
                after.text, after.slot = "", None


def _repeats(column: dict[Path, str], other: dict[Path, str]) -> bool:
    return all(name_key(text) == name_key(other.get(path, "")) for path, text in column.items())


def _first(columns: Columns, *kinds: str) -> Slot | None:
    return next((slot for kind in kinds for slot in columns if slot.kind == kind), None)


def _letters_among(columns: Columns, letters: set[str]) -> Slot | None:
    for slot, column in columns.items():
        if slot.kind == "letter" and set(map(words.plain, column.values())) <= letters:
            return slot
    return None


def _class_slot(columns: Columns) -> Slot | None:
    named = [slot for slot in columns if slot.kind == "class_word"]
    if named:
        return max(named, key=lambda slot: (len(columns[slot]), len(set(columns[slot].values()))))
    few = {
        slot: column
        for slot, column in reversed(columns.items())
        if 1 < len(set(column.values())) <= 6
    }
    folders = {slot: column for slot, column in few.items() if slot.depth != IN_FILE_NAME}
    named_otherwise = _first(few, "name") or _first(folders, "number")
    return _first(few, "class") or _letters_among(few, {"l", "r"}) or named_otherwise


def _subject_slot(columns: Columns, count: int, least_files: int) -> Slot | None:
    stages = _letters_among(columns, {"t", "e"})
    fit = {
        slot: column
        for slot, column in columns.items()
        if slot.kind in ("name", "s_number", "letter", "number")
        and slot != stages
        and not _is_long_number(column, 9)  # a time stamp
        and len(column) > count / 2
        and median(Counter(column.values()).values()) >= least_files
    }

    def people(slot: Slot) -> int:
        return len(set(fit[slot].values()))

    def preference(slot: Slot) -> tuple[bool, bool, int, tuple[int, int]]:
        # Folders come before file names, words before numbers, and six digits may be a date.
        kind = ("name", "s_number", "letter", "number").index(slot.kind)
        return _is_long_number(fit[slot]), slot.depth == IN_FILE_NAME, kind, (slot.depth, slot.nth)

    first = _first(fit, "s_number") or min(fit, key=preference, default=None)
    if not first or first.kind not in ("name", "s_number"):
        return first
    # Where words cross, as in `fast/anna` and `slow/anna`, there are more people than tasks.
    crossing = [slot for slot in fit if slot.kind == "name" and people(slot) < len(fit[slot])]
    return max((first, *crossing), key=people)


def _is_long_number(column: dict[Path, str], digits: int = 6) -> bool:
    return all(text.isdigit() and len(text) >= digits for text in column.values())


def _session_slot(columns: Columns) -> Slot | None:
    columns = {slot: column for slot, column in columns.items() if len(set(column.values())) > 1}
    numbers = [slot for slot in columns if slot.kind == "number"]
    has_runs = len(numbers) > 1 or _first(columns, "run")
    outer = None
    if numbers and (has_runs or numbers[0].depth != IN_FILE_NAME):
        outer = numbers[0]
    dates = [slot for slot in numbers if {len(text) for text in columns[slot].values()} == {6}]
    return (
        _first(columns, "session", "s_number", "date", "stage")
        or _letters_among(columns, {"t", "e"})
        or next(iter(dates), outer)
    )


def _holds_one_class(session: Slot, roles: dict[Slot, str], columns: Columns) -> bool:
    """Sessions are aligned apart, which would take the class out of those with only one."""
    by_role = {role: columns[slot] for slot, role in roles.items() if role != "*"}
    if "class" not in by_role:
        return False
    classes: dict[tuple[str | None, str | None], set[str]] = {}
    for path, name in by_role["class"].items():
        place = by_role.get("subject", {}).get(path), columns[session].get(path)
        classes.setdefault(place, set()).add(name)
    return median(map(len, classes.values())) < 2


def _is_plain(subject: Slot | None, columns: Columns, varied: Columns, count: int) -> bool:
    if not subject or len(columns[subject]) < count:
        return False
    alternatives = [
        slot
        for slot in varied
        if slot.kind in ("name", "letter", "number")
        and not _repeats(varied[slot], columns[subject])
    ]
    if subject.kind == "subject":
        # In `patients/sub-1` and `controls/sub-1`, one number is two people.
        # And `anna_P1` may be her first part.
        named = any(slot.kind == "name" for slot in alternatives)
        return not named and all(re.search(r"\d", text) for text in columns[subject].values())
    return subject.kind == "s_number" and not alternatives and RUN in columns
