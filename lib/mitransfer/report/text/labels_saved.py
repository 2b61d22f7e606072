"""The calibration trials that a method saves, in words."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from mitransfer.report.data.results import Results
from mitransfer.storage import read_json

Row = Mapping[str, Any]
TOO_FEW_TRIALS = "There are too few trials to measure training on a subject's own trials alone."
_AGAINST = "compared with training on the subject's own trials alone"


@lru_cache(1)
def read_savings(results: Results) -> dict[str, Any]:
    """`labels_saved.json`, with its `rows` by title and calibration size."""
    stored = read_json(results.folder / "labels_saved.json")
    rows = {
        (results.titles[row["method"], row["params"]], row["calibration"]): row
        for row in stored["rows"]
    }
    return {**stored, "rows": rows}


def saved_sentence(results: Results, title: str) -> str:
    """What a method saves compared with `Own-only`, for the answer."""
    savings = read_savings(results)
    if not (most := savings["labels"][-1]):
        return TOO_FEW_TRIALS
    row = savings["rows"][title, results.size]
    saved, beyond = round(row["labels_saved"]), "labels_saved" in row["more_than"]
    if beyond and saved <= 0:
        return (
            f"Training on the subject's own trials alone does worse with up to {most} calibration "
            "trials, the most that the data allow."
        )
    details = [f"95 % confidence interval {saved_interval(row)}"] if saved_interval(row) else []
    if saved > 0 and row["minutes_saved"] is not None:
        details.insert(0, f"{minutes_saved(row)} minutes of recording")
    number = amount(row, "labels_saved") if saved > 0 else "no"
    noun = "trial" if saved == 1 and not beyond else "trials"
    brackets = f" ({'; '.join(details)})" if details else ""
    return f"It saves {number} calibration {noun} {_AGAINST}{brackets}."


def amount(row: Row, column: str) -> str:
    """A number of trials, as in "12" or "more than 12"."""
    number = str(round(row[column])).replace("-", "−")
    return f"more than {number}" if column in row["more_than"].split() else number


def minutes_saved(row: Row) -> str:
    """The recording time of the saved trials, without its unit."""
    number = f"{row['minutes_saved']:.1f}".replace("-", "−")
    return f"more than {number}" if "labels_saved" in row["more_than"] else number


def saved_interval(row: Row) -> str:
    """The confidence interval. Empty if there is none, or if it lies beyond the curve's end."""
    if row["low"] is None or "low" in row["more_than"].split():
        return ""
    return f"{amount(row, 'low')} to {amount(row, 'high')}"
