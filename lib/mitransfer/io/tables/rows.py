"""Where the header and the values are among a table's lines, and how the cells are written."""

import csv
import re

import numpy as np

from mitransfer.errors import InputError

# In this order, since a file with semicolons may have a comma in every number.
_DELIMITERS = "\t;|,"
MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaT", "<NA>"]
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
_UNIT = re.compile(r"(?i)[(\[]?([uµμmn]?v|m?s|secs?|seconds|(micro)?volts?|[-=]*)[)\]]?")
# What a cell of values may hold instead of a number: an infinity, or a time with or without a date.
_OTHER_VALUE = re.compile(r"(?i)[+-]?inf(inity)?|([\d./-]{8,10}[ T])?\d+:\d\d[\d:.,+Z-]*( [AP]M)?")

Line = tuple[int, str]  # with its number in the file


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without quotes and surrounding spaces."""
    line = line.strip(" ")
    return [c.strip() for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def find_delimiter(lines: list[str]) -> str:
    """The first known delimiter that parts more than half of the lines."""
    for delimiter in _DELIMITERS + " ":
        widths = [len(cells_of(line, delimiter)) for line in lines]
        if sum(width > 1 for width in widths) > len(lines) / 2:
            return delimiter
    raise InputError("has a single column. Part the columns with commas, semicolons or tabs.")


def _count_values(row: list[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell) or _OTHER_VALUE.fullmatch(cell)) for cell in row)


def _count_names(row: list[str]) -> int:
    """The distinct cells of a row that could be a header."""
    names = set(row) - {""}
    return 0 if _count_values(row) or names & set(MISSING) else len(names)


def find_header(rows: list[list[str]]) -> tuple[list[str], int]:
    """The header, if there is one, and the index of the first row of values."""
    usual = np.median([count for row in rows if (count := _count_values(row))] or [1])
    width = np.median([len(row) for row in rows])
    for start, row in enumerate(rows):
        numbers = [cell for cell in row if NUMBER.fullmatch(cell)]
        # A data frame saves unnamed columns as 0, 1, 2, ...
        numbered = len(numbers) > 2 and numbers in (
            [str(first + i) for i in range(len(numbers))] for first in (0, 1)
        )
        valued = 2 * _count_values(row) > usual and len(row) >= width - 1
        # A title such as "Subject, 12" is followed by the header, and a row of values is not.
        names_above = max((_count_names(title) for title in rows[:start]), default=0)
        header_follows = any(
            _count_names(later) >= max(width - 1, min(names_above, width), 1)
            for later in rows[start + 1 : start + 6][: len(rows) - start - 2]
            if later not in rows[:start]
        )
        if valued and not numbered and not header_follows:
            return _header_among(rows[:start], width)
    raise InputError("has no rows of numbers. Check that it is a recording or a table of events.")


def _header_among(above: list[list[str]], width: float) -> tuple[list[str], int]:
    """Of titles, names and units, the names have most distinct cells."""
    header = max(
        reversed(above),
        key=lambda row: len({*row, *MISSING}) - _count_values(row) / len(row),
        default=[],
    )
    if len(header) < width - 1 or len({*header, ""}) <= 2:
        return [], len(above)
    start = len(above) - above[::-1].index(header)
    # Anything else below the names is a row of values, however odd.
    while start < len(above) and all(_UNIT.fullmatch(cell) for cell in above[start]):
        start += 1
    while len(header) > width and not header[-1]:
        header = header[:-1]
    return header, start


def trim_end(body: list[Line], delimiter: str, width: int) -> list[str]:
    """Drop closing remarks, and a last row that was broken off."""
    first_cells = {cells_of(line, delimiter)[0] for _, line in body[:-1][:100]}
    while len(body) > 1:
        last = cells_of(body[-1][1], delimiter)
        # A cue without its onset has no number either, but keeps to the columns.
        in_columns = len(last) >= width and (any(last[1:]) or last[0] in first_cells)
        if in_columns or any(map(NUMBER.fullmatch, last)) or _OTHER_VALUE.fullmatch(last[0]):
            break
        body.pop()
    if len(body) > 1 and len(cells_of(body[-1][1], delimiter)) < width:
        return [f"line {body.pop()[0]} is incomplete and was left out. The file may be truncated."]
    return []


def decimal_mark(rows: list[list[str]], delimiter: str) -> str:
    """A point or a comma. Commas that might as well mark thousands are refused."""
    cells = [cell for row in rows for cell in row if NUMBER.fullmatch(cell)]
    commas = [cell for cell in cells if "," in cell]
    if len(commas) <= sum("." in cell for cell in cells):
        return "," if delimiter == ";" and not any("." in cell for cell in cells) else "."
    if delimiter != ";" and all(map(_GROUPED.fullmatch, commas)):
        raise InputError(
            f"has numbers such as '{commas[0]}', whose comma may mark decimals or thousands. "
            "Save it with decimal points and no thousands marks."
        )
    return ","
