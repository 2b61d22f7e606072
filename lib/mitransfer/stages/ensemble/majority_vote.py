"""Run the remaining stages once per source subject, and give each an equal vote."""

import numpy as np

from mitransfer.stages.ensemble._voting import vote
from mitransfer.stages.task import Classifier, Prediction, Task


def majority_vote(task: Task, remainder: Classifier) -> Prediction:
    """Scores (trials, classes): the share of the source subjects whose model predicts each class.

    The highest is the class of Wei et al. 2023, equation 12. A tie goes to the higher mean score.
    """
    return vote(task, remainder, np.full(len(task.subjects), 1 / len(task.subjects)))
