"""An experiment's result tables: their columns, their scores, and how they are written."""

import csv
import gzip
import io
import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.evaluation.outcomes import Outcome, read_outcomes
from mitransfer.storage import replacing

METRICS = ("accuracy", "balanced_accuracy", "kappa")  # in the order of `metrics`
KEY = ("target", "session", "method", "params", "selection", "calibration", "repeat")
COLUMNS = {
    "scores": ("experiment", "dataset", *KEY, "n_test", *METRICS),
    "predictions": (*KEY, "trial", "label", "predicted"),
    "choices": (*KEY, "chosen"),
    "controls": ("control", "unlabelled", *KEY, "n_test", *METRICS),
    "timings": (*KEY, "seconds"),
    "recordings": (
        *("subject", "session", "run", "file", "n_trials", "n_channels"),
        *("n_dropped", "dropped_trials", "dropped_channels", "left_out"),
    ),
}


def metrics(labels: Array, predicted: Array, n_classes: int) -> tuple[float, float, float]:
    """Accuracy, balanced accuracy and Cohen's kappa of the `predicted` classes (trials,).

    Balanced accuracy leaves out a class without trials, and kappa is 0 where it is undefined.
    """
    confusion = np.bincount(labels * n_classes + predicted, minlength=n_classes**2)
    confusion = confusion.reshape(n_classes, n_classes)
    total, per_class = len(labels), confusion.sum(axis=1)
    present = per_class > 0
    accuracy = np.trace(confusion) / total
    chance = per_class @ confusion.sum(axis=0) / total**2
    balanced = np.mean(np.diagonal(confusion)[present] / per_class[present])
    kappa = (accuracy - chance) / (1 - chance) if chance < 1 else 0
    return float(accuracy), float(balanced), float(kappa)


def write_tables(
    paths: Mapping[str, Path],
    names: tuple[str, str],
    classes: list[str],
    jobs: list[Mapping[str, str]],
    subjects: Mapping[str, Any],
) -> None:
    """Write each table of `COLUMNS`, or none if a job's predictions are missing.

    `names` are the experiment's and the data set's, and `subjects` are the check's summaries.
    """
    with ExitStack() as stack:
        tables = {name: stack.enter_context(_table(paths[name], COLUMNS[name])) for name in COLUMNS}
        for subject in subjects.values():
            for row in subject["recordings"]:
                tables["recordings"].writerow(row[column] for column in COLUMNS["recordings"])
        for job in jobs:
            if subjects[job["target"]]["used"]:
                for outcome in _outcomes_of(job):
                    _write_rows(tables, names, classes, job, outcome)


def _write_rows(
    tables: Mapping[str, Any],
    names: tuple[str, str],
    classes: list[str],
    job: Mapping[str, str],
    outcome: Outcome,
) -> None:
    fields = {**vars(outcome), **job}
    key = [fields[column] for column in KEY]
    scores = (len(outcome.labels), *metrics(outcome.labels, outcome.predicted, len(classes)))
    if outcome.condition != "main":
        tables["controls"].writerow([outcome.condition, outcome.unlabelled, *key, *scores])
        return
    tables["scores"].writerow([*names, *key, *scores])
    tables["timings"].writerow([*key, f"{outcome.seconds:.6f}"])
    if outcome.chosen:
        tables["choices"].writerow([*key, json.dumps(outcome.chosen, ensure_ascii=False)])
    trials = np.column_stack([outcome.trials, outcome.labels, outcome.predicted]).tolist()
    tables["predictions"].writerows(
        (*key, trial, classes[label], classes[predicted]) for trial, label, predicted in trials
    )


def _outcomes_of(job: Mapping[str, str]) -> list[Outcome]:
    path = Path(job["path"])
    outcomes = read_outcomes(path) if path.is_file() else []
    if not outcomes:
        raise InputError(
            f"{job['method']} has no predictions for target {job['target']}, and a table without "
            f"them would mislead. Delete {path} if it is there, and run again."
        )
    return outcomes


@contextmanager
def _table(path: Path, columns: tuple[str, ...]) -> Iterator[Any]:
    with replacing(path) as scratch, scratch.open("wb") as file:
        # No name and no time in the gzip header, so that reruns give the same bytes.
        stream: Any = gzip.GzipFile("", "wb", 5, file, mtime=0) if path.suffix == ".gz" else file
        with io.TextIOWrapper(stream, encoding="utf-8", newline="") as text:
            writer = csv.writer(text, lineterminator="\n")
            writer.writerow(columns)
            yield writer
