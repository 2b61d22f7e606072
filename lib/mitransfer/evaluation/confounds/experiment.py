"""The five confound checks of one experiment."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.evaluation.confounds.features import Columns, order_columns, signal_columns
from mitransfer.evaluation.confounds.scoring import Score, TrialTable, p_above_chance, score_target
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import splits_of
from mitransfer.evaluation.statistics import ALPHA
from mitransfer.preprocessing.confounds.files import (
    NO_SIGNAL,
    SIGNAL_CHECKS,
    SubjectMeasures,
    reason_for,
)
from mitransfer.preprocessing.quality.order import SHUFFLED
from mitransfer.storage import write_json, write_text

CONFOUND_CHECKS = (*SIGNAL_CHECKS, "order")
_COLUMNS = ["control", "target", "accuracy", "threshold", "chance", "n_test"]
_MOST_NOTES = 4
_AS_STORED = (
    "Sessions stored in a pattern are scored in that order. Methods got them shuffled and cannot "
    "count trials; but if they were recorded so, drift looks like signal."
)


@dataclass
class ConfoundCheck:
    """What one confound check found. Without scores, its notes say why it could not run."""

    name: str
    scores: dict[str, Score] = field(default_factory=dict)  # by target
    notes: list[str] = field(default_factory=list)
    p: float = 1  # corrected for the number of checks
    shuffled: bool = False  # whether methods got some session in another order than this check

    def summary(self) -> dict[str, Any]:
        """Its entry in `confounds.json`."""
        scores = list(self.scores.values())
        return {
            "control": self.name,
            "subjects": len(scores),
            "subjects_above": sum(score.accuracy > score.threshold + 1e-12 for score in scores),
            "accuracy": float(np.mean([score.accuracy for score in scores])) if scores else None,
            "chance": float(np.mean([score.chance for score in scores])) if scores else None,
            "p": self.p if scores else None,
            "above_chance": self.p < ALPHA,
            "shuffled": self.shuffled,
            "notes": self.notes,
        }


def score_confound_checks(
    prepared: Mapping[str, list[str]],
    measures: Mapping[str, str],
    protocol: Protocol,
    cross_dataset: bool,
) -> list[ConfoundCheck]:
    """`prepared` and `measures` are the targets' files.

    `cross_dataset` says whether the experiment has source data sets. No failure is raised: a check
    that fails has the reason in its notes.
    """
    note = ""
    if cross_dataset:
        protocol, note = _without_source_datasets(protocol, len(prepared))
    try:
        table = TrialTable(prepared, protocol)
    except Exception as error:
        reason = reason_for(error)
        return [ConfoundCheck(name, notes=[reason]) for name in CONFOUND_CHECKS]
    checks = []
    for name in CONFOUND_CHECKS:
        try:
            check = _score(name, table, measures)
        except Exception as error:
            check = ConfoundCheck(name, notes=[reason_for(error)])
        if note and check.scores:
            check.notes.append(note)
        checks.append(check)
    return checks


def write_confound_checks(table: Path, summary: Path, checks: list[ConfoundCheck]) -> None:
    """Write a CSV row for each check and target, and the JSON that the report reads."""
    rows = [
        [check.name, target, score.accuracy, score.threshold, score.chance, score.trials]
        for check in checks
        for target, score in check.scores.items()
    ]
    write_text(table, pd.DataFrame(rows, columns=_COLUMNS).to_csv(index=False, lineterminator="\n"))
    write_json(summary, {"controls": [check.summary() for check in checks]})


def _without_source_datasets(protocol: Protocol, targets: int) -> tuple[Protocol, str]:
    """Another laboratory's eyes and order say nothing about these recordings."""
    if protocol.transfer not in ("subjects", "datasets"):
        return protocol, "The source data sets are not used."
    if targets > 1:
        note = "Trained on the other targets, not on the source data sets."
        return replace(protocol, transfer="subjects"), note
    within = replace(protocol, transfer="sessions", split="kfold", folds=5, calibration=[0])
    return within, "Cross-validated in 5 folds within each session, without the source data sets."


def _score(name: str, table: TrialTable, measures: Mapping[str, str]) -> ConfoundCheck:
    protocol, allowance, shuffled = table.protocol, 0.0, False
    if name == "order":
        sessions = [entry.session for entry in table.entries]
        columns = [
            order_columns(entry.session, protocol.class_groups[entry.group])
            for entry in table.entries
        ]
        shuffled = any(session.order == SHUFFLED for session in sessions)
        notes = [_AS_STORED] if shuffled else []
        sequences = Counter(tuple(session.labels) for session in sessions)
        if shared := sum(count for count in sequences.values() if count > 1):
            notes.append(f"{shared} of {len(sessions)} sessions have another's sequence of cues.")
        # With fixed numbers of each class, the classes just seen are a little less likely next.
        allowance = float(np.mean([1 / len(session.labels) for session in sessions]))
    elif measures:
        columns, notes = _from_signals(name, table, measures)
    else:
        return ConfoundCheck(name, notes=[NO_SIGNAL])
    check = ConfoundCheck(name, notes=notes, shuffled=shuffled)
    if not any(columns):
        return check
    features = table.matrix(columns)
    for target in table.usable:
        if score := score_target(features, splits_of(table, target), protocol, target):
            check.scores[target] = score
    if lacking := len(table.usable) - len(check.scores):
        check.notes.append(f"Subjects without trials to train on or to score: {lacking}.")
    if check.scores:
        one_way = protocol.transfer != "subjects" and protocol.split != "kfold"
        mutual = not one_way or max(protocol.calibration) > 0
        p = p_above_chance(list(check.scores.values()), mutual, allowance)
        check.p = min(1.0, p * len(CONFOUND_CHECKS))
    return check


def _from_signals(
    name: str, table: TrialTable, measures: Mapping[str, str]
) -> tuple[list[Columns], list[str]]:
    columns: list[Columns] = []
    reasons: list[str] = []
    warnings: list[str] = []
    for subject, entries in groupby(table.entries, lambda entry: entry.subject):
        blocks = SubjectMeasures.read(Path(measures[subject])).blocks
        by_block = {index: checks[name] for index, checks in blocks.items()}
        for entry in entries:
            columns.append(signal_columns(entry.session, by_block))
            for index in np.unique(entry.session.places[:, 0]):
                used = by_block[index]
                if used.channels:
                    warnings += used.notes
                else:
                    reasons += used.notes
    if warnings or any(columns):
        reasons = [f"Some files were left out. {reason}" for reason in reasons]
    return columns, list(dict.fromkeys([*reasons, *warnings]))[:_MOST_NOTES]
