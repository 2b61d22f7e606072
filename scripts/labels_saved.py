"""How many calibration trials each method saves, against no transfer."""

from pathlib import Path

import pandas as pd

from mitransfer.evaluation.labels_saved import COLUMNS, savings
from mitransfer.storage import read_json, write_json, write_text


def main(table: Path, details: Path, scores: str, curves: dict[str, str]) -> None:
    found = savings(Path(scores), {name: read_json(Path(path)) for name, path in curves.items()})
    rows = pd.DataFrame(found["rows"], columns=list(COLUMNS))
    write_text(table, rows.to_csv(index=False, lineterminator="\n"))
    write_json(details, found)
