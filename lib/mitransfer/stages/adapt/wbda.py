"""Weighted balanced distribution adaptation (Wang et al. 2017): JDA with weighted terms."""

from functools import partial

from mitransfer.geometry.terms import joint
from mitransfer.stages.adapt._subspaces import one_projection, refine
from mitransfer.stages.task import Prediction, Remainder, Task


def wbda(
    task: Task, remainder: Remainder, k: int, lambda_: float, mu: float, rounds: int
) -> Prediction:
    """As `jda`, with the discrepancy (1 - mu) K M_0 + mu sum_k M_k of `terms.joint`.

    The later stages run on features (trials, <= `k`). In M_k, the target's mean of a class is
    multiplied by the ratio of that class's shares in the target and in the sources.
    """
    discrepancy = partial(joint, task.labels, size=len(task.target), balance=mu)
    return refine(task, remainder, one_projection(task, k, lambda_), discrepancy, rounds)
