"""Joint geometrical and statistical alignment (Zhang, Li and Ogunbona 2017)."""

from functools import partial

import numpy as np
from scipy.linalg import block_diag

from mitransfer.geometry.eigenproblem import GeneralisedEigenproblem, in_their_span
from mitransfer.geometry.terms import class_scatters, joint, total_scatter
from mitransfer.stages.adapt._subspaces import coupling, refine, two_projections
from mitransfer.stages.task import Prediction, Remainder, Task


def jgsa(
    task: Task, remainder: Remainder, k: int, alpha: float, beta: float, mu: float, rounds: int
) -> Prediction:
    """Run the later stages on X_s A for the sources and X_t B for the target: (trials, <= `k`).

    The projections A and B (features, k) maximise the ratio of tr(mu B' S_t B + beta A' S_b A) to

        |E_s' X_s A + E_t' X_t B|^2 + alpha |A - B|^2 + mu |B|^2 + beta tr A' S_w A.

    S_t is the target's scatter, and S_b and S_w are the sources' between and within classes. E is
    JDA's discrepancy (`terms.joint`), renewed from the pseudo-labels in each of the `rounds`.
    """
    sources, target = in_their_span(task.source_features, task.target.x)
    within, between = class_scatters(sources, task.labels)
    penalty = coupling(len(within), alpha, mu)
    penalty[: len(within), : len(within)] += beta * within
    kept = block_diag(np.sqrt(beta) * between, np.sqrt(mu) * total_scatter(target))
    project = two_projections(sources, target, GeneralisedEigenproblem(penalty, kept), k)
    return refine(task, remainder, project, partial(joint, task.labels, size=len(target)), rounds)
