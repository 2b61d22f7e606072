"""MSTJM with lambda, k and the number of sources chosen together (Wei et al. 2023, IV-D)."""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from mitransfer.arrays import Array
from mitransfer.stages.adapt.tjm import tjm
from mitransfer.stages.ensemble._voting import count_votes
from mitransfer.stages.ensemble.majority_vote import majority_vote
from mitransfer.stages.select._source_svms import source_accuracies
from mitransfer.stages.task import Prediction, Remainder, Task

# The paper's grids, each with the value that it chose for 2a first, so that ties go to that.
LAMBDAS = (0.01, 0.1, 1)
DIMENSIONS = (200, 300, 100, 50, 20)
# The paper had eight. Each further source costs a TJM for every point of the grid.
MOST_SOURCES = 8


class Setting(NamedTuple):
    """A point of the grid of hyperparameters."""

    n_sources: int
    lambda_: float
    k: int


def tjm_search(
    task: Task,
    remainder: Remainder,
    n_sources: int | None,
    k: int | None,
    lambda_: float | None,
    gamma: float,
    rounds: int,
    landmarks: int,
) -> Prediction:
    """Rank the sources, and take the hyperparameters whose majority vote scores best.

    A setting embeds each of its best `n_sources` with the target by `tjm` (equation 11), and the
    later stages classify each embedding. The scores (trials, classes) are the shares of their votes
    (equation 12). Of `n_sources`, `k` and `lambda_`, those that are None are searched. Of equally
    good settings, that with the most sources is taken.
    """
    accuracies = source_accuracies(task, remainder)
    ranked = sorted(accuracies, key=lambda subject: -accuracies[subject])
    counts = [n_sources] if n_sources else list(range(min(len(ranked), MOST_SOURCES), 0, -1))
    grid = product(counts, [lambda_] if lambda_ else LAMBDAS, [k] if k else DIMENSIONS)
    embed = partial(tjm, gamma=gamma, rounds=rounds, landmarks=landmarks)
    # A scorer shows every candidate the same task, so a source's model serves all counts.
    scores: dict[tuple[str, float, int], Array] = {}

    def voted(setting: Setting, shown: Task, later: Remainder) -> Array:
        voters = []
        for subject in ranked[: setting.n_sources]:
            key = (subject, setting.lambda_, setting.k)
            if key not in scores:
                embedded = embed(shown.only([subject]), setting.k, setting.lambda_)
                scores[key] = later(embedded).scores
            voters.append(scores[key])
        return count_votes(np.full(len(voters), 1 / len(voters)), np.array(voters)).argmax(axis=1)

    def accuracy(setting: Setting) -> float:
        return remainder.judge_with_labels(task, partial(voted, setting))

    best = max((Setting(*values) for values in grid), key=accuracy)
    chosen = ranked[: best.n_sources]
    kept = task.only(chosen).noting(sources=chosen, tjm_lambda=best.lambda_, tjm_k=best.k)
    return majority_vote(kept, lambda one: remainder(embed(one, best.k, best.lambda_)))
