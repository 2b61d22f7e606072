"""Check an experiment's recordings as a whole."""

import os
from pathlib import Path
from typing import Any

from mitransfer.evaluation.checks.experiment import check_data, warnings_of
from mitransfer.evaluation.protocol import Protocol
from mitransfer.storage import write_json


def main(
    output: Path,
    prepared: dict[str, list[str]],
    protocol: dict[str, Any],
    source_cohorts: dict[str, Any],
) -> None:
    checks = check_data(prepared, Protocol(**protocol), source_cohorts)
    for warning in warnings_of(checks):
        print(f"Warning: {warning}")
    for name, source_dataset in source_cohorts.items():
        checks["source_cohorts"][name]["prepared"] = _relative(
            source_dataset["prepared"], output.parent
        )
    listed = _relative(prepared, output.parent)
    write_json(output, {**checks, "prepared": listed})


def _relative(prepared: dict[str, list[str]], folder: Path) -> dict[str, list[str]]:
    """Paths start from the check's folder, so that the results can move."""
    return {
        subject: [os.path.relpath(path, folder) for path in paths]
        for subject, paths in prepared.items()
    }
