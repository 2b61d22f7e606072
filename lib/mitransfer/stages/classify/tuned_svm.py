"""An RBF support vector machine, tuned on its training trials (Zheng et al. 2020)."""

import numpy as np
from sklearn import config_context
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from mitransfer.arrays import Array
from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.task import Prediction, Task

# Ties are common with ten trials and go to the first, so the usual values lead.
_COSTS = (1, 10, 100)
_WIDTHS = (1, 0.25, 4)


def tuned_svm(task: Task, folds: int) -> Prediction:
    """Scores (trials, classes): the softmax of the margins of an SVM on standardised features.

    Its kernel is exp(-gamma |x - y|^2). `folds`-fold cross-validation on the training trials picks
    C from `_COSTS`, and gamma from `_WIDTHS` divided by the number of features.
    """
    sources = StandardScaler().fit(task.source_features).transform(task.source_features)
    settings = {"C": _COSTS[0], "gamma": _WIDTHS[0] / sources.shape[1]}
    counts = np.unique(task.labels, return_counts=True)[1]
    if len(counts) > 1 and counts.min() > 1:
        widths = [width / sources.shape[1] for width in _WIDTHS]
        grid = [{"C": cost, "gamma": width} for cost in _COSTS for width in widths]
        splits = list(StratifiedKFold(min(folds, counts.min())).split(sources, task.labels))
        settings = max(grid, key=lambda point: _accuracy(point, sources, task.labels, splits))
    return fit_and_predict(
        task.noting(**settings), make_pipeline(StandardScaler(), SVC(**settings))
    )


def _accuracy(settings: dict[str, float], trials: Array, labels: Array, splits: list) -> float:
    """On ten trials, GridSearchCV's bookkeeping costs several times what the fits do."""
    svc = SVC(**settings)
    with config_context(assume_finite=True, skip_parameter_validation=True):
        hits = [
            np.mean(svc.fit(trials[train], labels[train]).predict(trials[test]) == labels[test])
            for train, test in splits
        ]
    return round(float(np.mean(hits)), 12)
