"""Style transfer mapping (Li et al. 2020): an affine map from the target into the sources."""

from dataclasses import replace

import numpy as np
from sklearn.cluster import KMeans
from sklearn.linear_model import ridge_regression
from sklearn.metrics import pairwise_distances_argmin

from mitransfer.arrays import Array
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Prediction, Remainder, Source, Task


def style_transfer(
    task: Task,
    remainder: Remainder,
    destination: str,
    prototypes: int,
    beta: float,
    gamma: float,
    rounds: int,
) -> Prediction:
    """Run the later stages on the target's features x (trials, features), mapped to A x + b.

    The `affine_map` takes each calibration trial towards a goal in its class of the sources. By
    `destination`, that is the nearest of the class's `prototypes` (k-means centres), or the trial
    drawn in towards the class's mean. `rounds` of self-training add the unlabelled trials with
    their pseudo-labels, each weighted by the lead of its best score over the next.
    """
    trials, known = task.target.x, task.calibration[: len(task.calibration_labels)]
    labels, weights = np.zeros(len(trials), dtype=int), np.zeros(len(trials))
    for _ in range(rounds + 1):
        labels[known], weights[known] = task.calibration_labels, 1
        goals = trials.copy()
        for label in np.intersect1d(labels[weights > 0], task.labels).tolist():
            of_class = labels == label
            if destination == "prototype":
                centres = _prototypes(task.sources, label, prototypes)
                goals[of_class] = centres[pairwise_distances_argmin(trials[of_class], centres)]
            else:
                class_trials = task.source_features[task.labels == label]
                goals[of_class] = _towards_mean(trials[of_class], class_trials)
        mapped = affine_map(trials, goals, weights, beta, gamma) if weights.any() else trials
        prediction = remainder(replace(task, target=replace(task.target, features=mapped)))
        ranked = np.sort(prediction.scores, axis=1)
        labels, weights = prediction.labels, ranked[:, -1] - ranked[:, -2]
    return prediction


def affine_map(trials: Array, goals: Array, weights: Array, beta: float, gamma: float) -> Array:
    """A x + b for all trials, minimising sum w |A x + b - goal|^2 + B |A - I|^2 + G |b|^2.

    B is `beta` times the mean diagonal of sum w x x', and G is `gamma` times the sum of weights.
    """
    used = weights > 0
    stiffness = beta * weights @ (trials**2).mean(axis=1)
    offset = np.full((len(trials), 1), 1 / np.sqrt(gamma * weights.sum()))
    design = np.hstack([trials / np.sqrt(stiffness), offset])
    change = ridge_regression(design[used], (goals - trials)[used], 1, sample_weight=weights[used])
    return trials + design @ change.reshape(trials.shape[1], -1).T


@memoised
def _prototypes(sources: tuple[Source, ...], label: int, count: int) -> Array:
    trials = np.vstack([source.x[source.labels == label] for source in sources])
    if len(trials) <= count:
        return trials
    return KMeans(count, n_init=1, random_state=0).fit(trials).cluster_centers_


def _towards_mean(trials: Array, class_trials: Array) -> Array:
    """Each trial drawn in to a Mahalanobis distance of one, under a diagonal covariance."""
    mean, spread = class_trials.mean(axis=0), class_trials.std(axis=0)
    distances = np.linalg.norm((trials - mean) / np.where(spread > 0, spread, 1e-12), axis=1)
    return mean + (trials - mean) / np.maximum(distances, 1)[:, None]
