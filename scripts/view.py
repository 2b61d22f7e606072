"""One example target as it was recorded, or as a method's classifier sees it."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.cohort import load_cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import splits_of
from mitransfer.evaluation.views import view_method, view_recordings
from mitransfer.storage import write_arrays


def main(
    output: Path,
    target: str,
    prepared: str | dict[str, list[str]],
    protocol: dict[str, Any],
    method: dict[str, Any] | None,
    signal: bool,
    source_cohorts: dict[str, Any],
) -> None:
    rules = Protocol(**protocol)
    cohort = load_cohort(prepared, rules, source_cohorts)
    if target not in cohort.usable:
        write_arrays(output, {"target": None}, {})
    elif method:
        write_arrays(output, *view_method(method, splits_of(cohort, target, signal)[0], rules))
    else:
        split = splits_of(cohort, target)[0]
        sessions = cohort.sessions(target, signal=True) if signal else []
        with_signal = {trials.session: trials for trials in sessions}.get(split.target.session)
        write_arrays(output, *view_recordings(split, rules, with_signal))
