"""Running a scikit-learn classifier on a task."""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import softmax

from mitransfer.arrays import Array
from mitransfer.stages.task import Domain, Prediction, Task


def fit_and_predict(task: Task, classifier: Any) -> Prediction:
    """Fit on the sources' features. A class that they lack is never predicted."""
    present = np.unique(task.labels)
    if len(present) > 1:
        classifier.fit(task.source_features, task.labels)
    return task.scored_by(partial(_scores, classifier, present, task.n_classes))


def _scores(fitted: Any, present: Array, n_classes: int, trials: Domain) -> Array:
    scores = np.zeros((len(trials), n_classes))
    scores[:, present] = class_scores(fitted, trials.x) if len(present) > 1 else 1
    return scores


def class_scores(fitted: Any, trials: Array) -> Array:
    """Scores (trials, fitted classes) that sum to one: the softmax of margins, if there are any."""
    if hasattr(fitted, "decision_function"):
        margins = fitted.decision_function(trials)
        if margins.ndim == 1:
            margins = np.column_stack([np.zeros_like(margins), margins])
        return softmax(margins, axis=1)
    if hasattr(fitted, "predict_proba"):
        return fitted.predict_proba(trials)
    return (np.asarray(fitted.predict(trials))[:, None] == fitted.classes_).astype(float)
