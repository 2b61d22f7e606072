"""Hybrid Riemannian and Euclidean alignment (Li et al. 2021, equations 8 and 9)."""

from mitransfer.stages.align._whitening import recentre
from mitransfer.stages.task import Prediction, Remainder, Task

LAMBDAS = [step / 10 for step in range(11)]


def hybrid_align(task: Task, remainder: Remainder, lambda_: float | None) -> Prediction:
    """Run the later stages on sessions recentred on R = lambda R_riemann + (1 - lambda) R_euclid.

    Both means (channels, channels) are of the session's task period, and each covariance C becomes
    R^-1/2 C R^-1/2. One lambda aligns all subjects. If it is None, the evaluation's scorer chooses
    from `LAMBDAS`, where the paper uses the test labels. Of equally good ones the smallest is
    taken.
    """
    if lambda_ is None:
        lambda_ = max(LAMBDAS, key=lambda candidate: remainder.judge(_aligned(task, candidate)))
    return remainder(_aligned(task, lambda_).noting(**{"lambda": lambda_}))


def _aligned(task: Task, weight: float) -> Task:
    return recentre(task, (("riemann", weight), ("euclid", 1 - weight)), "task")
