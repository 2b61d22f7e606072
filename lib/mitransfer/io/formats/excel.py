"""Excel workbooks, as the text that each sheet would be saved as."""

import csv
import io
import warnings
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

from mitransfer.errors import InputError
from mitransfer.io.registry import TableFormat

_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_ADVICE = "Save the sheet as CSV or .xlsx."


def refuse_other_spreadsheets(path: Path) -> None:
    """Say how to convert a spreadsheet of a kind that is not read."""
    if (suffix := path.suffix.lower()) in _OTHER_SPREADSHEETS:
        raise InputError(f"is a kind of spreadsheet ({suffix}) that is not read. {_ADVICE}")


def _sheets(path: Path, encoding: str | None) -> dict[str, str]:
    """Each visible sheet by name, with a line for each row."""
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = {}
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs state them wrongly
                    texts[sheet.title] = _as_text(list(sheet.iter_rows(values_only=True)))
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError):
        raise InputError(f"is damaged, locked or not an Excel workbook. {_ADVICE}") from None
    return {name: text for name, text in texts.items() if text.strip('\t\n"')} or {"": ""}


def _as_text(rows: list[tuple[object, ...]]) -> str:
    text, width = io.StringIO(), max(map(len, rows), default=0)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        [*map(_cell_text, row), *[""] * (width - len(row))] for row in rows
    )
    return text.getvalue()


def _cell_text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, timedelta):
        return _cell_text((datetime.min + value).time())
    return "" if value is None else " ".join(str(value).split())


FORMATS = [TableFormat(name="Excel", endings=(".xlsx", ".xlsm"), sheets=_sheets)]
