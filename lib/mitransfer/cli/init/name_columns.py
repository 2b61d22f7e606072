"""Lining up the parts of many paths, and what only shows when they are side by side."""

import re
from collections import Counter
from pathlib import Path

from mitransfer.cli.init.name_parts import CLASS, RUN, SESSION, SUBJECT, Part, Slot

WORD_KINDS = ("name", "letter", "task", "class_word")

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
        for part, after in zip(of_path, of_path[1:], strict=False)  # noqa: RUF007
        if part.text.upper() in ("L", "R") and after.text.isdigit()
    ]
    if len({part.text.upper() for part, _ in sides}) == 2:
        for part, after in sides:
            part.kind, part.slot = "class", CLASS
            after.kind, after.slot = "run", RUN


def split_double_numbers(parts: dict[Path, list[Part]]) -> bool:
    """Part the 0102 of `B0102T` into subject and session, if the numbers run that way."""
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
        for part, after in zip(of_path, of_path[1:], strict=False):  # noqa: RUF007
            if part.slot == slot and after.kind == "number":
                part.text += after.text
                after.text, after.slot = "", None
