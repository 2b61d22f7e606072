"""What the key `files` may hold: a pattern, or a list of patterns and described files."""

from typing import Any

from mitransfer.errors import listing, suggest
from mitransfer.study.patterns import FIELDS

_KEYS = ("path", *FIELDS, "events_table", "header", "labels")


class Entries(list[Any]):
    """A list of entries that reads well in a caption."""

    def __str__(self) -> str:
        return listing((entry if isinstance(entry, str) else entry["path"] for entry in self), 3)


def checked_files(value: Any) -> str | Entries:
    """`value` with numbers as text. Raises ValueError, as pydantic expects."""
    if not isinstance(value, list):
        return _text(value)
    if not value:
        raise ValueError("is an empty list. Give a pattern.")
    return Entries(map(_entry, value))


def _entry(entry: Any) -> str | dict[str, str]:
    if not isinstance(entry, dict):
        return _text(entry)
    for key in entry:
        if key not in _KEYS:
            raise ValueError(f"`{key}` is not a key of an entry. {suggest(key, _KEYS)}")
    if "path" not in entry:
        raise ValueError("an entry needs a `path`. Put a pattern that starts with { in quotes.")
    return {key: _text(value) for key, value in entry.items()}


def _text(value: Any) -> str:
    if isinstance(value, dict):
        raise ValueError("must be text. Put a value that starts with { in quotes.")
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise ValueError(f"must be text, not {value!r}.")
    return str(value)
