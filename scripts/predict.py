"""One method on one target."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.large_cohort.sufficient_statistics import splits_from_statistics
from mitransfer.evaluation.outcomes import write_outcomes
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import evaluate
from mitransfer.evaluation.splits import load_splits


def main(
    output: Path,
    target: str,
    prepared: str | dict[str, list[str]],
    protocol: dict[str, Any],
    method: dict[str, Any],
    signal: bool,
    source_cohorts: dict[str, Any],
    total: str | None = None,
) -> None:
    rules = Protocol(**protocol)
    if total:
        assert isinstance(prepared, dict)
        splits = splits_from_statistics(total, target, prepared[target], rules)
    else:
        splits = load_splits(prepared, rules, target, signal, source_cohorts)
    write_outcomes(output, evaluate(method, splits, rules, target))
