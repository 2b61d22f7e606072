"""How well each source subject's linear SVM predicts the target (Wei et al. 2023, III-C).

In a large cohort, each subject's SVM is trained once for all targets.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from sklearn.svm import SVC

from mitransfer.arrays import Array
from mitransfer.stages.classify.svm import MOST_FOR_LIBSVM, svm
from mitransfer.stages.task import Remainder, Source, Task


def source_accuracies(task: Task, remainder: Remainder) -> dict[str, float]:
    """By subject, the accuracy of a linear SVM trained on that subject's features alone."""
    pooled = task.still_pooled
    if not pooled or "weights" not in pooled.values:
        return {subject: remainder.judge(task.only([subject]), svm) for subject in task.subjects}
    trained = zip(pooled.values["subjects"].tolist(), pooled.values["weights"], strict=True)
    return {
        subject: _accuracy(task.only([subject]), weights, remainder) for subject, weights in trained
    }


def _accuracy(task: Task, weights: Array, remainder: Remainder) -> float:
    def predict(shown: Task, _: Remainder) -> Array:
        if shown.sources is not task.sources:  # A scorer holds out some of the subject's trials.
            return svm(shown).labels
        return predicted_labels(weights, shown.target.x, task.n_classes)

    return remainder.judge_with_labels(task, predict)


def sufficient_statistics(sources: Sequence[Source], n_classes: int, **_: Any) -> dict[str, Array]:
    """The `subjects`, and their SVMs' `weights` (subjects, pairs of classes, features + 1).

    The last weight is the intercept. A positive margin favours the pair's first class.
    """
    sessions: dict[str, list[Source]] = {}
    for source in sources:
        sessions.setdefault(source.subject, []).append(source)
    weights = []
    for of_subject in sessions.values():
        labels = np.concatenate([source.labels for source in of_subject])
        if len(labels) > MOST_FOR_LIBSVM or len(np.unique(labels)) < n_classes:
            return {}
        fitted = SVC(kernel="linear").fit(np.concatenate([s.x for s in of_subject]), labels)
        # scikit-learn reverses the sign for two classes.
        sign = -1 if n_classes == 2 else 1
        weights.append(sign * np.column_stack([fitted.coef_, fitted.intercept_]))
    return {"subjects": np.array(list(sessions)), "weights": np.array(weights)}


def statistics_without(
    values: Mapping[str, Array], left_out: Sequence[Source], n_classes: int
) -> dict[str, Array]:
    """The other subjects' rows of the cohort's `values`."""
    others = values["subjects"] != left_out[0].subject
    return {name: rows[others] for name, rows in values.items()}


def predicted_labels(weights: Array, features: Array, n_classes: int) -> Array:
    """(trials,) by one subject's `weights`: the class that wins most pairs.

    As in scikit-learn's `SVC.decision_function`, ties go to the greater sum of margins.
    """
    margins = features @ weights[:, :-1].T + weights[:, -1]
    wins, sums = np.zeros((2, len(features), n_classes))
    for margin, (first, second) in zip(margins.T, combinations(range(n_classes), 2), strict=True):
        wins[:, first] += margin >= 0
        wins[:, second] += margin < 0
        sums[:, first] += margin
        sums[:, second] -= margin
    wins_most = wins == wins.max(axis=1, keepdims=True)
    return np.where(wins_most, sums, -np.inf).argmax(axis=1)
