"""The sufficient statistics that a method pools over a whole cohort."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.large_cohort.sufficient_statistics import write_sufficient_statistics
from mitransfer.storage import read_json


def main(
    output: Path,
    channels: str,
    contributions: dict[str, str],
    steps: list[dict[str, Any]],
    n_classes: int,
) -> None:
    common = read_json(Path(channels))["channels"]
    write_sufficient_statistics(output, contributions, common, steps, n_classes)
