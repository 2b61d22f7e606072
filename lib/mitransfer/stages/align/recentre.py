"""Euclidean, Riemannian or log-Euclidean alignment (Li et al. 2021, equations 6 and 7)."""

from mitransfer.stages.align._whitening import recentre
from mitransfer.stages.task import Task


def align(task: Task, mean: str, period: str) -> Task:
    """Recentre each session on its mean R: every covariance C becomes R^-1/2 C R^-1/2.

    C and R are (channels, channels). `mean` is `euclid` (Li et al. 2021, equations 4 and 7; Wei et
    al. 2023, equations 2 and 3), `riemann` (Li et al., equations 5 and 6; He and Wu 2019, equations
    7 and 8) or `logeuclid`, exp(mean log C). It is taken over the covariances of the `period`, task
    or rest. Riemannian distances within a session are kept.
    """
    return recentre(task, ((mean, 1.0),), period)
