"""MSTJM's accuracy in both bands of 2a, unbiased and with increasing selection on the test set."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from inputs import HANDS, subjects
from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Trials
from mitransfer.evaluation.protocol import Draw, Protocol
from mitransfer.evaluation.runs import on_test_labels, task_of
from mitransfer.evaluation.splits import Split
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.method import Method
from mitransfer.seeds import generator
from mitransfer.stages.task import Source

PROTOCOL = Protocol(HANDS, calibration=[10], repeats=2)
BANDS = {"8-35 Hz": "T", "10-30 Hz": "four"}
# Each row is a method and the labels that it selects on, as in a study with `oracle: true`.
ROWS = [
    ("MSTJM-C2", "calibration"),
    ("MSTJM", "calibration"),
    ("MSTJM", "test"),
    ("MSTJM", "shuffled"),
    ("MSTJM-search", "test"),
    ("MSTJM-search", "shuffled"),
]


def rows(data: Path | None) -> Iterator[list[str]]:
    """Accuracies in per cent: the mean, and each target's."""
    yield from (["Band", "Method", "Selected on labels", "Mean", "By target"], ["---"] * 5)
    for band, recordings in BANDS.items():
        splits = splits_between(subjects(recordings, data))
        by_draw = [
            [accuracies(split, draw) for draw in split.draws(PROTOCOL, split.target.source.subject)]
            for split in splits
        ]
        by_row = 100 * np.mean(by_draw, axis=1).T  # (rows, targets)
        for (name, labels), by_target in zip(ROWS, by_row, strict=True):
            listed = ", ".join(f"{value:.1f}" for value in by_target)
            yield [band, f"`{name}`", labels, f"{by_target.mean():.1f}", listed]


def splits_between(cohort: list[Source]) -> list[Split]:
    """Each subject as the target of the others."""
    splits = []
    for target in cohort:
        sources = tuple(source for source in cohort if source is not target)
        splits.append(Split(sources, Trials("0", target, np.arange(len(target)))))
    return splits


def accuracies(split: Split, draw: Draw) -> Array:
    """One for each of `ROWS`. `evaluate` would add the nested search, which doubles the time."""
    task, scored = task_of(split, draw.trials, PROTOCOL), split.scored(draw.trials)
    truth = split.target.source.labels[scored]
    random = generator(PROTOCOL.seed, task.target.subject, draw.repeat, "shuffle")
    shuffled = random.permutation(truth)
    scores = []
    for name, choosing in ROWS:
        labels = shuffled if choosing == "shuffled" else truth
        scorer = None if choosing == "calibration" else on_test_labels(scored, labels)
        prediction = Method.build(lookup(name).recipe.resolved).predict(task, scorer)
        scores.append(np.mean(prediction.labels[scored] == labels))
    return np.array(scores)
