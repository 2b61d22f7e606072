"""One model per source subject, fused by a vote (Wei et al. 2023, equations 12 and 13)."""

from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.task import Classifier, Prediction, Task

# The models' mean scores weigh so little that they settle ties and nothing else.
_TIE_BREAK = 1e-9


def vote(task: Task, remainder: Classifier, weights: Array) -> Prediction:
    """Run `remainder` on each source subject alone, and fuse the predictions by `count_votes`.

    `weights` (subjects,) sum to one. Figures and choices are those of the heaviest subject's model.
    """
    predictions = [remainder(task.only([subject])) for subject in task.subjects]
    return predictions[weights.argmax()].task.fusing(predictions, partial(count_votes, weights))


def count_votes(weights: Array, scores: Array) -> Array:
    """Each class's share (trials, classes) of the models' weighted vote.

    `scores` is (models, trials, classes). Model i gives its whole weight w_i to the class that it
    scores highest. The paper settles a tie by chance; here the higher mean score wins.
    """
    ballots = np.eye(scores.shape[2])[scores.argmax(axis=2)]
    votes = np.tensordot(weights, ballots, axes=1) + _TIE_BREAK * scores.mean(axis=0)
    return votes / votes.sum(axis=1, keepdims=True)
