"""The channels on which a cohort's subjects are each other's sources."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.storage import write_json


def main(
    output: Path,
    prepared: dict[str, list[str]],
    protocol: dict[str, Any],
    source_cohorts: dict[str, Any],
) -> None:
    write_json(
        output, {"channels": Cohort(prepared, Protocol(**protocol), source_cohorts).channels}
    )
