"""The five controls of one experiment."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.evaluation.confounds.decoding import Score, p_above_chance, score_target
from mitransfer.evaluation.confounds.features import Columns, order_columns, signal_columns
from mitransfer.evaluation.confounds.trial_table import TrialTable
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

CONTROLS = (*SIGNAL_CHECKS, "order")
_COLUMNS = ["control", "target", "accuracy", "threshold", "chance", "n_test"]
_MOST_NOTES = 4
_AS_STORED = (
    "Sessions stored in a pattern are scored in that order. Methods got them shuffled and cannot "
    "count trials; but if they were recorded so, drift looks like signal."
)


@dataclass
class Control:
    """What one control found. Without scores, its notes say why it could not run."""

    name: str
    scores: dict[str, Score] = field(default_factory=dict)  # by target
    notes: list[str] = field(default_factory=list)
    p: float = 1  # corrected for the number of controls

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
            "shuffled": _AS_STORED in self.notes,
            "notes": self.notes,
        }


def score_confound_checks(
    prepared: Mapping[str, list[str]], measures: Mapping[str, str], protocol: Protocol, lent: bool
) -> list[Control]:
    """`prepared` and `measures` are the targets' files; `lent` says if sources are borrowed.

    No failure is raised: a control that fails has the reason in its notes.
    """
    remark = ""
    if lent:
        protocol, remark = _without_lenders(protocol, len(prepared))
    try:
        table = TrialTable(prepared, protocol)
    except Exception as error:
        reason = reason_for(error)
        return [Control(name, notes=[reason]) for name in CONTROLS]
    controls = []
    for name in CONTROLS:
        try:
            control = _score(name, table, measures)
        except Exception as error:
            control = Control(name, notes=[reason_for(error)])
        if remark and control.scores:
            control.notes.append(remark)
        controls.append(control)
    return controls


def write_confound_measures(table: Path, summary: Path, controls: list[Control]) -> None:
    """Write a CSV row for each control and target, and the JSON that the report reads."""
    rows = [
        [control.name, target, score.accuracy, score.threshold, score.chance, score.trials]
        for control in controls
        for target, score in control.scores.items()
    ]
    write_text(table, pd.DataFrame(rows, columns=_COLUMNS).to_csv(index=False, lineterminator="\n"))
    write_json(summary, {"controls": [control.summary() for control in controls]})


def _without_lenders(protocol: Protocol, targets: int) -> tuple[Protocol, str]:
    """Another laboratory's eyes and order say nothing about these recordings."""
    if protocol.transfer not in ("subjects", "datasets"):
        return protocol, "Borrowed recordings are not used."
    if targets > 1:
        remark = "Trained on the other targets, not on borrowed recordings."
        return replace(protocol, transfer="subjects"), remark
    within = replace(protocol, transfer="sessions", split="kfold", folds=5, calibration=[0])
    return within, "Cross-validated in 5 folds within each session, without borrowed recordings."


def _score(name: str, table: TrialTable, measures: Mapping[str, str]) -> Control:
    protocol, allowance = table.protocol, 0.0
    if name == "order":
        sessions = [entry.session for entry in table.entries]
        columns = [
            order_columns(entry.session, protocol.class_groups[entry.group])
            for entry in table.entries
        ]
        notes = [_AS_STORED] if any(session.order == SHUFFLED for session in sessions) else []
        sequences = Counter(tuple(session.labels) for session in sessions)
        if shared := sum(count for count in sequences.values() if count > 1):
            notes.append(f"{shared} of {len(sessions)} sessions have another's sequence of cues.")
        # With fixed numbers of each class, the classes just seen are a little less likely next.
        allowance = float(np.mean([1 / len(session.labels) for session in sessions]))
    elif measures:
        columns, notes = _from_signals(name, table, measures)
    else:
        return Control(name, notes=[NO_SIGNAL])
    control = Control(name, notes=notes)
    if not any(columns):
        return control
    features = table.matrix(columns)
    for target in table.usable:
        if score := score_target(features, splits_of(table, target), protocol, target):
            control.scores[target] = score
    if lacking := len(table.usable) - len(control.scores):
        control.notes.append(f"Subjects without trials to train on or to score: {lacking}.")
    if control.scores:
        one_way = protocol.transfer != "subjects" and protocol.split != "kfold"
        mutual = not one_way or max(protocol.calibration) > 0
        p = p_above_chance(list(control.scores.values()), mutual, allowance)
        control.p = min(1.0, p * len(CONTROLS))
    return control


def _from_signals(
    name: str, table: TrialTable, measures: Mapping[str, str]
) -> tuple[list[Columns], list[str]]:
    columns: list[Columns] = []
    reasons: list[str] = []
    remarks: list[str] = []
    for subject in table.usable:
        blocks = SubjectMeasures.read(Path(measures[subject])).blocks
        by_block = {index: controls[name] for index, controls in blocks.items()}
        entries = [entry for entry in table.entries if entry.subject == subject]
        for entry in entries:
            columns.append(signal_columns(entry.session, by_block))
            for index in np.unique(entry.session.places[:, 0]):
                used = by_block[index]
                if used.channels:
                    remarks += used.notes
                else:
                    reasons += used.notes
    if remarks or any(columns):
        reasons = [f"Some files were left out. {reason}" for reason in reasons]
    return columns, list(dict.fromkeys([*reasons, *remarks]))[:_MOST_NOTES]
