"""Gather an experiment's predictions into its tables."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.checks.experiment import subjects_of
from mitransfer.evaluation.tables import write_recordings, write_tables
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
    used = {name: subject["used"] for name, subject in subjects.items()}
    paths = {path.name.partition(".")[0]: path for path in outputs}
    write_tables(paths, (experiment, dataset), classes, predictions, used)
    write_recordings(paths["recordings"], subjects)
