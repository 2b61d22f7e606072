"""The per-subject cache: one subject after the stages that treat each session alone."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.large_cohort.subject_cache import precompute, write_subject_cache
from mitransfer.evaluation.protocol import Protocol
from mitransfer.storage import read_json


def main(
    output: Path,
    channels: str,
    prepared: dict[str, list[str]],
    protocol: dict[str, Any],
    source_cohorts: dict[str, Any],
    steps: list[dict[str, Any]],
) -> None:
    """The subject is either in `prepared` or in `source_cohorts`."""
    rules = Protocol(**protocol)
    cohort = Cohort(prepared, rules, source_cohorts, read_json(Path(channels))["channels"])
    sessions = [source for each in cohort.sources_by_subject().values() for source in each]
    sessions += cohort.cross_dataset_sources()
    write_subject_cache(output, precompute(sessions, steps, len(rules.classes)))
