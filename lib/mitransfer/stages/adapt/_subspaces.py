"""Rounds of projecting and pseudo-labelling the target, shared by the subspace methods."""

from collections.abc import Callable

import numpy as np
from sklearn.preprocessing import normalize

from mitransfer.arrays import Array
from mitransfer.geometry.eigenproblem import GeneralisedEigenproblem, in_their_span
from mitransfer.geometry.terms import total_scatter
from mitransfer.stages.task import Prediction, Remainder, Task

# From the target's pseudo-labels, None at first, to the weights of a discrepancy.
Discrepancy = Callable[[Array | None], Array]
# From those weights to the new features of the sources and of the target.
Projector = Callable[[Array], tuple[Array, Array]]


def refine(
    task: Task, remainder: Remainder, project: Projector, discrepancy: Discrepancy, rounds: int
) -> Prediction:
    """Project, and predict pseudo-labels for the next round with the later stages, `rounds` times.

    The first round has no pseudo-labels. The last round's prediction is returned.
    """
    pseudo_labels = None
    for _ in range(rounds):
        sources, target = project(discrepancy(pseudo_labels))
        prediction = remainder(task.with_features(sources, target))
        # The same pseudo-labels would give the same round again.
        if pseudo_labels is not None and np.array_equal(pseudo_labels, prediction.labels):
            break
        pseudo_labels = prediction.labels
    return prediction


def one_projection(task: Task, dimensions: int, ridge: float) -> Projector:
    """Both domains share one projection A (features, <= `dimensions`).

    For all trials X (trials, features) and a discrepancy's weights E, A minimises
    tr A' (X' E E' X + ridge I) A subject to A' X' H X A = I, where H centres the trials. The new
    features are the rows of X A, scaled to length one.
    """
    trials = np.vstack(in_their_span(task.source_features, task.target.x))
    problem = GeneralisedEigenproblem(np.full(trials.shape[1], float(ridge)), total_scatter(trials))

    def project(weights: Array) -> tuple[Array, Array]:
        embedded = normalize(trials @ problem.projection(trials.T @ weights, dimensions))
        return embedded[: -len(task.target)], embedded[-len(task.target) :]

    return project


def two_projections(
    sources: Array, target: Array, problem: GeneralisedEigenproblem, dimensions: int
) -> Projector:
    """The eigenvectors' upper half projects the sources, and their lower half the target."""

    def project(weights: Array) -> tuple[Array, Array]:
        gaps = np.vstack([sources.T @ weights[: len(sources)], target.T @ weights[len(sources) :]])
        for_sources, for_target = np.split(problem.projection(gaps, dimensions), 2)
        return sources @ for_sources, target @ for_target

    return project


def coupling(size: int, closeness: float, target_norm: float) -> Array:
    """The penalty closeness |A - B|^2 + target_norm |B|^2 on two stacked projections."""
    return np.kron([[closeness, -closeness], [-closeness, closeness + target_norm]], np.eye(size))
