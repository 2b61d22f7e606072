"""As `majority_vote`, with votes in proportion to accuracy on the calibration trials."""

import numpy as np

from mitransfer.stages.ensemble._voting import vote
from mitransfer.stages.select._source_svms import source_accuracies
from mitransfer.stages.task import Prediction, Remainder, Task


def weighted_vote(task: Task, remainder: Remainder) -> Prediction:
    """Scores (trials, classes): sum_i w_i h_i, where h_i marks the class that subject i predicts.

    This is equation 13 of Wei et al. 2023. The weights w sum to one, and are in proportion to the
    accuracy of each subject's linear SVM by the evaluation's scorer, or equal if all score zero.
    """
    accuracies = np.array(list(source_accuracies(task, remainder).values()))
    if accuracies.any():
        weights = accuracies / accuracies.sum()
    else:
        weights = np.full(len(accuracies), 1 / len(accuracies))
    noted = dict(zip(task.subjects, weights.round(6).tolist(), strict=True))
    return vote(task.noting(weights=noted), remainder, weights)
