"""Lines that the commands write: YAML that every parser reads alike, and rows of a table."""

import json
import re
from collections.abc import Sequence
from typing import Any

_SPECIAL = r"(?i)y|n|yes|no|on|off|true|false|null"


def flow(value: Any) -> str:
    """The value on one line, in quotes wherever a parser might take it for something else."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:g}"
    is_word = isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w-]*", value, re.ASCII)
    if is_word and not re.fullmatch(_SPECIAL, value):
        return str(value)
    # Reading a study turns a literal no-break space into a plain one.
    return json.dumps(value, ensure_ascii=False).replace("\u00a0", "\\u00a0")


def one_line(text: str) -> str:
    """Fit for a comment: a line break in a file's name would otherwise end it."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split())


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A line for each row, with the cells padded so that the columns line up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
