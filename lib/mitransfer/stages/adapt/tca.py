"""Transfer component analysis with a linear kernel (Pan et al. 2011)."""

from mitransfer.geometry.terms import joint
from mitransfer.stages.adapt._subspaces import one_projection
from mitransfer.stages.task import Task


def tca(task: Task, k: int, lambda_: float) -> Task:
    """Features X A (trials, <= `k`), scaled to length one, in which the domains' means are close.

    X (trials, features) holds the sources and the target. A minimises tr A' (X' M X + lambda I) A
    subject to A' X' H X A = I, where M is the MMD matrix of `terms.marginal` at unit norm and H
    centres the trials. The penalty is on A itself, and not on a kernel's coefficients.
    """
    overall = joint(task.labels, None, len(task.target))
    project = one_projection(task, k, lambda_)
    sources, target = project(overall)
    return task.with_features(sources, target)
