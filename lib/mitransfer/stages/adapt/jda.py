"""Joint distribution adaptation (Long et al. 2013): TCA plus a discrepancy per class."""

from functools import partial

from mitransfer.geometry.terms import joint
from mitransfer.stages.adapt._subspaces import one_projection, refine
from mitransfer.stages.task import Prediction, Remainder, Task


def jda(task: Task, remainder: Remainder, k: int, lambda_: float, rounds: int) -> Prediction:
    """Run the later stages on X A (trials, <= `k`), in which overall and class means are close.

    A is that of `tca`, with the discrepancy K M_0 + sum_k M_k of `terms.joint` for its M. The
    target's pseudo-labels come from the later stages, and are renewed in each of the `rounds`.
    """
    discrepancy = partial(joint, task.labels, size=len(task.target))
    return refine(task, remainder, one_projection(task, k, lambda_), discrepancy, rounds)
