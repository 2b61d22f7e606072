"""Delimited text, as amplifiers, recording programs and spreadsheets save it."""

from pathlib import Path

from mitransfer.io.registry import TableFormat
from mitransfer.text import read_text


def _sheets(path: Path, encoding: str | None) -> dict[str, str]:
    return {"": read_text(path, encoding)}


TEXT = TableFormat(name="text", endings=(".csv", ".tsv", ".txt"), sheets=_sheets)
FORMATS = [
    TEXT,
    TableFormat(name="Neuroelectrics", endings=(".easy",), sheets=_sheets, may_hold_notes=False),
]
