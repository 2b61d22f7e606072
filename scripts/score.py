"""Gather an experiment's predictions into its tables."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.checks.experiment import subjects_of
from mitransfer.evaluation.tables import write_tables
from mitransfer.storage import read_json


def main(
    *outputs: Path,
    experiment: str,
    dataset: str,
    classes: list[str],
    checks: str,
    predictions: list[Any],
) -> None:
    subjects = subjects_of(read_json(Path(checks)))
    paths = {path.name.partition(".")[0]: path for path in outputs}
    write_tables(paths, (experiment, dataset), classes, predictions, subjects)
