"""Score the confound checks of one experiment."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.confounds.experiment import (
    score_confound_checks,
    write_confound_checks,
)
from mitransfer.evaluation.protocol import Protocol
from mitransfer.storage import read_json


def main(
    table: Path,
    summary: Path,
    checks: str,
    prepared: dict[str, list[str]],
    measures: dict[str, str],
    protocol: dict[str, Any],
    cross_dataset: bool,
) -> None:
    subjects = read_json(Path(checks))["subjects"]
    used = {name: paths for name, paths in prepared.items() if subjects[name]["used"]}
    scored = score_confound_checks(
        used, measures, Protocol(**protocol), cross_dataset=cross_dataset
    )
    write_confound_checks(table, summary, scored)
