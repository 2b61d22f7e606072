"""Text tables as amplifiers and spreadsheets save them: the one reader of CSV, TSV and .xlsx."""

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
from mitransfer.io.tables.rows import (
    MISSING,
    NUMBER,
    Line,
    cells_of,
    decimal_mark,
    find_delimiter,
    find_header,
    trim_end,
)
from mitransfer.io.tables.workbooks import sheet_texts

_COMMENT = re.compile(r'\s*"?(#(?!N/A|[A-Z/0]+[!?])|%|//|sep=)')
_EMPTY = re.compile(r'[\s,;|"]*')
_SAMPLE = 300  # lines that settle the layout


@dataclass
class TextTable:
    """The rows of a text file, and what stood above them."""

    frame: pd.DataFrame  # indexed by line number; unnamed columns are "1", "2", ...
    named: bool
    preamble: str  # the comments and titles above the rows
    warnings: list[str]
    lines: list[Line] = field(default_factory=list, repr=False)

    def column(self, given: str | None, usual: str, key: str) -> list[str]:
        """The column that the study names, or those whose names match the `usual` pattern."""
        if given:
            return [choose(given, self.frame.columns, f"one of its columns, as `{key}` says")]
        return [name for name in self.frame if re.fullmatch(usual, name, re.IGNORECASE)]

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
                odd = text[~text.str.fullmatch(NUMBER.pattern)]
                # If each is a number by itself, points and commas are mixed: name the rarer.
                commas = text.str.contains(",")
                odd = (
                    odd if len(odd) else min(text[commas], text[text.str.contains(r"\.")], key=len)
                )
                odd = odd if len(odd) else text[commas]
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


def read_table(
    path: Path, encoding: str | None, fits: Callable[[TextTable], bool] = lambda table: True
) -> TextTable:
    """Of a workbook with several sheets, the one table that `fits`."""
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
    delimiter = find_delimiter([line for _, line in lines[:_SAMPLE]])
    rows = [cells_of(line, delimiter) for _, line in lines[:_SAMPLE]]
    header, start = find_header(rows)
    above = [line for n, line in filled[: 2 * _SAMPLE] if n < lines[start][0]]
    width = Counter(map(len, rows[start:])).most_common(1)[0][0]
    if not header and above:
        # NumPy and MATLAB write the header as a comment.
        commented = cells_of(above[-1].lstrip("#%/ "), delimiter)
        header = commented if len(commented) == width else []
    # Files that were joined end to end repeat their header.
    body = [line for line in lines[start:] if line[1] not in above]
    warnings = trim_end(body, delimiter, width)
    decimal = decimal_mark(rows[start:], delimiter)
    frame = _parse(body, delimiter, decimal, max(width, len(header)))
    frame.columns = _names(header, frame.shape[1])
    unused = [
        n for i, n in enumerate(frame) if frame[n].isna().all() and not any(header[i : i + 1])
    ]
    return TextTable(frame.drop(columns=unused), bool(header), "\n".join(above), warnings, body)


def _parse(body: list[Line], delimiter: str, decimal: str, width: int) -> pd.DataFrame:
    for number, line in body:
        if line.count(delimiter) >= width and any(cells_of(line, delimiter)[width:]):
            raise InputError(
                f"has more values in line {number} than its {width} columns. If commas are its "
                "decimal marks, part the columns with semicolons."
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
        na_values=MISSING,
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
