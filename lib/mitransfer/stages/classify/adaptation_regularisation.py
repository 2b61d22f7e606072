"""Least squares with WBDA's discrepancy and a graph penalty (after Long et al. 2014, ARTL)."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import softmax

from mitransfer.geometry.eigenproblem import in_their_span
from mitransfer.geometry.terms import joint, roughness
from mitransfer.stages.task import Prediction, Task

_NEIGHBOURS = 10


def adaptation_regularisation(
    task: Task, sigma: float, lambda_: float, gamma: float, mu: float, rounds: int
) -> Prediction:
    """Scores (trials, classes): the softmax of the target's outputs X W + the classes' shares.

    W (features, classes) minimises |X_s W - Y|^2 + sigma |W|^2 + lambda |E' X W|^2 +
    gamma tr W' X' L X W. X holds all trials about the sources' mean, and X_s the sources, whose
    one-hot labels are Y. E is WBDA's discrepancy (`terms.joint`, balanced by `mu`), made anew from
    the pseudo-labels in each of the `rounds`. L is the Laplacian of `terms.roughness`.

    Where features outnumber trials, W can give the target any outputs without harming the source
    error, and only sigma resists the roughness. A larger gamma then makes the outputs follow the
    neighbour graph, which in EEG may join the trials of a run rather than those of a class.
    """
    trials = np.vstack(in_their_span(task.source_features, task.target.x))
    count = len(task.labels)
    trials = trials - trials[:count].mean(axis=0)
    sources, target = trials[:count], trials[count:]
    wanted = np.eye(task.n_classes)[task.labels]
    fixed = sources.T @ sources + gamma * roughness(trials, _NEIGHBOURS, normalised=True)
    factor = cho_factor(fixed + sigma * np.eye(len(fixed)))
    unadapted = cho_solve(factor, sources.T @ wanted)
    pseudo_labels = None
    for _ in range(rounds):
        gaps = np.sqrt(lambda_) * trials.T @ joint(task.labels, pseudo_labels, len(target), mu)
        # The gaps have few columns, so Woodbury's identity spares a new factorisation.
        solved = cho_solve(factor, gaps)
        small = np.eye(gaps.shape[1]) + gaps.T @ solved
        weights = unadapted - solved @ np.linalg.solve(small, gaps.T @ unadapted)
        outputs = target @ weights + wanted.mean(axis=0)
        pseudo_labels = outputs.argmax(axis=1)
    return Prediction(softmax(outputs, axis=1), task)
