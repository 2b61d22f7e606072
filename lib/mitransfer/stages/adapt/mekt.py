"""Manifold embedded knowledge transfer (Zhang and Wu 2020)."""

import numpy as np
from scipy.linalg import block_diag

from mitransfer.arrays import Array
from mitransfer.geometry.eigenproblem import GeneralisedEigenproblem, in_their_span
from mitransfer.geometry.terms import class_scatters, roughness, total_scatter
from mitransfer.stages.adapt._subspaces import coupling, refine, two_projections
from mitransfer.stages.task import Prediction, Remainder, Task

_RIDGE = 1e-3
_NEIGHBOURS = 10


def mekt(
    task: Task, remainder: Remainder, d: int, alpha: float, beta: float, rho: float, rounds: int
) -> Prediction:
    """Project the sources' features by A and the target's by B, both (features, <= d), and predict.

    With the trials X_s and X_t as rows, and their one-hot labels Y_s and Y_t, A and B minimise

        |A'X_s'Y_s / n_s - B'X_t'Y_t / n_t|^2 + alpha tr A'S_w A + beta tr B'X_t'L X_t B
        + rho (|B - A|^2 + |B|^2)

    and a small ridge, subject to alpha A'S_b A + B'S_t B = I. S_w and S_b are the sources' scatters
    within and between classes, S_t is the target's scatter, and L the Laplacian of its graph of ten
    neighbours. Y_t is zero at first, and then the later stages' pseudo-labels of the last round.
    """
    sources, target = in_their_span(task.source_features, task.target.x)
    within, between = class_scatters(sources, task.labels)
    size = len(within)
    penalty = coupling(size, rho, rho)
    penalty[:size, :size] += alpha * within
    penalty[size:, size:] += beta * roughness(target, _NEIGHBOURS)
    penalty[np.diag_indices(2 * size)] += _RIDGE
    kept = block_diag(np.sqrt(alpha) * between, total_scatter(target))
    one_hot = np.eye(task.n_classes)

    def joint_probability(pseudo_labels: Array | None) -> Array:
        """Class sums over the size of the domain, so that a class weighs by its share."""
        unknown = np.zeros((len(target), task.n_classes))
        of_target = unknown if pseudo_labels is None else one_hot[pseudo_labels]
        return np.vstack([one_hot[task.labels] / len(sources), -of_target / len(target)])

    project = two_projections(sources, target, GeneralisedEigenproblem(penalty, kept), d)
    return refine(task, remainder, project, joint_probability, rounds)
