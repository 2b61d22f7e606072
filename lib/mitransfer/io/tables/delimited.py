"""Parsing delimited text into a table: its delimiter, header, decimal mark and rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from mitransfer.arrays import Array
from mitransfer.errors import InputError, choose, listing
from mitransfer.io.formats.excel import refuse_other_spreadsheets
from mitransfer.io.formats.text import TEXT
from mitransfer.io.registry import TableFormat, format_of

_COMMENT = re.compile(r'\s*"?(#(?!N/A|[A-Z/0]+[!?])|%|//|sep=)')
_EMPTY = re.compile(r'[\s,;|"]*')
_SAMPLE = 300  # lines that settle the layout
# In this order, since a file with semicolons may have a comma in every number.
_DELIMITERS = "\t;|,"
_MISSING = ["", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaT", "<NA>"]
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
_UNIT = re.compile(r"(?i)[(\[]?([uµμmn]?v|m?s|secs?|seconds|(micro)?volts?|[-=]*)[)\]]?")
# What a cell of values may hold instead of a number: an infinity, or a time with or without a date.
_OTHER_VALUE = re.compile(r"(?i)[+-]?inf(inity)?|([\d./-]{8,10}[ T])?\d+:\d\d[\d:.,+Z-]*( [AP]M)?")
Line = tuple[int, str]  # with its number in the file


@dataclass
class TextTable:
    """The rows of a text file, and what stood above them."""

    frame: pd.DataFrame  # indexed by line number; unnamed columns are "1", "2", ...
    named: bool
    preamble: str  # the comments and titles above the rows
    warnings: list[str]
    lines: list[Line] = field(default_factory=list, repr=False)

    def matching(self, pattern: str) -> list[str]:
        """The columns whose names match `pattern`, in whatever letter case."""
        return [name for name in self.frame if re.fullmatch(pattern, name, re.IGNORECASE)]

    def columns_for(self, role: str, given: dict[str, str], usual: str) -> list[str]:
        """The column that the study gives for `role`, or else those that match `usual`."""
        if not given.get(role):
            return self.matching(usual)
        return [choose(given[role], self.frame, f"one of its columns, as `columns.{role}` says")]

    def mostly_numbers(self, name: str) -> bool:
        """Whether more than half of the column's filled cells look like numbers."""
        values = self.frame[name].dropna()
        if pd.api.types.is_numeric_dtype(values):
            return True
        values = values.iloc[:: 1 + len(values) // 5000]
        return bool(
            values.astype(str).str.fullmatch(r"[^\w:/]*\d[\d.,' ]*([eE].*)?\W*").mean() > 0.5
        )

    def numbers(self, name: str) -> Array:
        """The column as numbers. The error for one that holds anything else points to the cell."""
        column = self.frame[name]
        if not pd.api.types.is_numeric_dtype(column):
            try:
                column = pd.to_numeric(column)
            except ValueError:
                text = column.dropna().astype(str)
                odd = text[~text.str.fullmatch(_NUMBER.pattern)]
                if odd.empty:
                    # Each is a number by itself, so points and commas are mixed: name the rarer.
                    commas, points = text[text.str.contains(",")], text[text.str.contains(r"\.")]
                    odd = points if 0 < len(points) < len(commas) else commas
                raise InputError(
                    f"has '{odd.iloc[0]}' in line {odd.index[0]}, column '{name}', where a number "
                    "belongs. Write plain numbers, with one decimal mark and no thousands marks."
                ) from None
        return column.to_numpy(float)

    def labels(self, name: str) -> Array:
        """The cells, with an empty text for those that are missing or infinite."""
        column = self.frame[name]
        absent = column.isna() | column.isin([np.inf, -np.inf, "inf", "-inf", "Inf", "-Inf"])
        return np.where(absent, "", column.to_numpy(object))

    def quote(self, number: int) -> str:
        """A line as a message names it."""
        text = next(text for line, text in self.lines if line == number)
        return f"line {number} ({' '.join(text.split())[:60]})"


def sheet_texts(path: Path, encoding: str | None) -> dict[str, str]:
    """Each sheet by name, as text. A file whose ending is that of no table is tried as text."""
    refuse_other_spreadsheets(path)
    file_format = format_of(path)
    return (file_format if isinstance(file_format, TableFormat) else TEXT).sheets(path, encoding)


def read_table(
    path: Path, encoding: str | None, fits: Callable[[TextTable], bool] = lambda table: True
) -> TextTable:
    """The table in a file. Of a workbook with several sheets, it is the only one that `fits`."""
    texts = sheet_texts(path, encoding)
    if len(texts) == 1:
        return _table(*texts.values())
    tables = {}
    for name, text in texts.items():
        with suppress(InputError):  # a sheet of notes
            tables[name] = _table(text)
    fitting = [name for name, table in tables.items() if fits(table)]
    if len(fitting) != 1:
        raise InputError(
            f"is a workbook with the sheets {listing(fitting or texts)}, and does not say which to "
            "use. Save that sheet alone, as CSV or .xlsx."
        )
    tables[fitting[0]].warnings.append(f"of its sheets, only '{fitting[0]}' was read.")
    return tables[fitting[0]]


def _table(text: str) -> TextTable:
    text = text.replace("\u2212", "-").replace("\u00a0", " ").replace("\0", "")
    filled = [(n, line) for n, line in enumerate(text.split("\n"), 1) if not _EMPTY.fullmatch(line)]
    lines = [line for line in filled if not _COMMENT.match(line[1])]
    if len(lines) < 2:
        raise InputError("has no rows of values. Check that it was saved in full.")
    delimiter = _find_delimiter([line for _, line in lines[:_SAMPLE]])
    rows = [_cells_of(line, delimiter) for _, line in lines[:_SAMPLE]]
    header, start = _find_header(rows)
    above = [line for n, line in filled[: 2 * _SAMPLE] if n < lines[start][0]]
    width = Counter(map(len, rows[start:])).most_common(1)[0][0]
    if not header and above:
        # NumPy and MATLAB write the header as a comment.
        commented = _cells_of(above[-1].lstrip("#%/ "), delimiter)
        header = commented if len(commented) == width else []
    # Files that were joined end to end repeat their header.
    body = [line for line in lines[start:] if line[1] not in above]
    warnings = _trim_end(body, delimiter, width)
    decimal = _decimal_mark(rows[start:], delimiter)
    frame = _parse(body, delimiter, decimal, max(width, len(header)))
    frame.columns = _names(header, frame.shape[1])
    unused = [
        n for i, n in enumerate(frame) if frame[n].isna().all() and not any(header[i : i + 1])
    ]
    return TextTable(frame.drop(columns=unused), bool(header), "\n".join(above), warnings, body)


def _parse(body: list[Line], delimiter: str, decimal: str, width: int) -> pd.DataFrame:
    for number, line in body:
        if line.count(delimiter) >= width and any(_cells_of(line, delimiter)[width:]):
            raise InputError(
                f"has more values in line {number} than its {width} columns. If commas are its "
                "decimal marks, separate the columns with semicolons."
            )
    padding = re.compile(rf" +(?={re.escape(delimiter)}|$)" if delimiter != " " else "^ +| +$")
    frame = pd.read_csv(
        io.StringIO("\n".join(padding.sub("", line) for _, line in body) + "\n"),
        sep=delimiter,
        decimal=decimal,
        header=None,
        names=range(max(width, *(line.count(delimiter) + 1 for _, line in body))),
        skipinitialspace=True,
        keep_default_na=False,
        na_values=_MISSING,
        low_memory=False,
    )
    if len(frame) != len(body):
        raise InputError("has a quoted value that runs over several lines. Keep each row on one.")
    return frame.iloc[:, :width].set_axis([number for number, _ in body])


def _names(header: list[str], width: int) -> list[str]:
    names: list[str] = []
    for place, name in enumerate([*header, *[""] * width][:width], start=1):
        name = name or (f"Unnamed {place}" if header else str(place))
        if name in names and not re.match(r"(?i)other|not used", name):
            raise InputError(f"has two columns called '{name}'. Rename one.")
        names.append(f"{name} {place}" if name in names else name)
    return names


def _cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without quotes and surrounding spaces."""
    line = line.strip(" ")
    return [c.strip() for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _find_delimiter(lines: list[str]) -> str:
    """The first known delimiter that separates more than half of the lines."""
    for delimiter in _DELIMITERS + " ":
        widths = [len(_cells_of(line, delimiter)) for line in lines]
        if sum(width > 1 for width in widths) > len(lines) / 2:
            return delimiter
    raise InputError("has a single column. Separate columns with commas, semicolons or tabs.")


def _count_values(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell) or _OTHER_VALUE.fullmatch(cell)) for cell in row)


def _count_names(row: list[str]) -> int:
    """The distinct cells of a row that could be a header."""
    names = set(row) - {""}
    return 0 if _count_values(row) or names & set(_MISSING) else len(names)


def _find_header(rows: list[list[str]]) -> tuple[list[str], int]:
    """The header, if there is one, and the index of the first row of values."""
    usual = np.median([count for row in rows if (count := _count_values(row))] or [1])
    width = np.median([len(row) for row in rows])
    for start, row in enumerate(rows):
        numbers = [cell for cell in row if _NUMBER.fullmatch(cell)]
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
        key=lambda row: len({*row, *_MISSING}) - _count_values(row) / len(row),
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


def _trim_end(body: list[Line], delimiter: str, width: int) -> list[str]:
    """Drop closing comments and an incomplete last row. Gives the warnings."""
    first_cells = {_cells_of(line, delimiter)[0] for _, line in body[:-1][:100]}
    while len(body) > 1:
        last = _cells_of(body[-1][1], delimiter)
        # A cue without its onset has no number either, but keeps to the columns.
        in_columns = len(last) >= width and (any(last[1:]) or last[0] in first_cells)
        if in_columns or any(map(_NUMBER.fullmatch, last)) or _OTHER_VALUE.fullmatch(last[0]):
            break
        body.pop()
    if len(body) > 1 and len(_cells_of(body[-1][1], delimiter)) < width:
        return [f"line {body.pop()[0]} is incomplete and was left out. The file may be truncated."]
    return []


def _decimal_mark(rows: list[list[str]], delimiter: str) -> str:
    """A point or a comma. Commas that might as well mark thousands are refused."""
    cells = [cell for row in rows for cell in row if _NUMBER.fullmatch(cell)]
    commas = [cell for cell in cells if "," in cell]
    if len(commas) <= sum("." in cell for cell in cells):
        return "," if delimiter == ";" and not any("." in cell for cell in cells) else "."
    if delimiter != ";" and all(map(_GROUPED.fullmatch, commas)):
        raise InputError(
            f"has numbers such as '{commas[0]}', whose comma may mark decimals or thousands. "
            "Save it with decimal points and no thousands marks."
        )
    return ","
