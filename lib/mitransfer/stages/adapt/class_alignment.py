"""Give each source class the covariance and mean of the target trials with its pseudo-label.

Li, Chen and Zhang 2022, equations 12 to 17. Equation 16 takes the source's mean before the
covariance step, which leaves the classes apart; here it is taken after.
"""

import numpy as np
from pyriemann.geometry.base import invsqrtm, sqrtm
from sklearn.covariance import oas

from mitransfer.arrays import Array
from mitransfer.stages.task import Prediction, Remainder, Task


def class_alignment(task: Task, remainder: Remainder, means: bool) -> Prediction:
    """Run the later stages to pseudo-label the target, move the sources, and run them again.

    The features f (features,) of a source class with the covariance C_s become C_t^1/2 C_s^-1/2 f,
    where C_t is that of the target trials with that pseudo-label (equations 12 and 15). With
    `means`, the class is then moved onto those trials' mean (equation 17). A singular covariance is
    shrunk, and a class with two trials or fewer on either side is left as it was.
    """
    pseudo_labels = remainder(task).labels
    coloured = task.source_features
    moved = coloured.copy()
    fallbacks, shifts = {}, []
    for label in np.unique(task.labels).tolist():
        of_class, goal = task.labels == label, task.target.x[pseudo_labels == label]
        fewest = min(of_class.sum(), len(goal))
        if fewest <= max(goal.shape[1], 2):
            fallbacks[label] = "shrunk" if fewest > 2 else "left as it was"
            print(
                f"Class {label} has only {fewest} trials in the sources or by the target's "
                f"pseudo-labels, so its covariance is {fallbacks[label]}."
            )
        if fewest > 2:
            before, after = _covariance(coloured[of_class]), _covariance(goal)
            shifts.append(np.linalg.norm(after - before))
            coloured[of_class] = coloured[of_class] @ invsqrtm(before) @ sqrtm(after)
            moved[of_class] = (
                coloured[of_class] - coloured[of_class].mean(axis=0) + goal.mean(axis=0)
            )
    if fallbacks:
        task = task.noting(small_classes=fallbacks)
    if shifts:
        task = task.noting(covariance_shift=round(float(np.mean(shifts)), 6))
    task = task.showing(
        after_covariance_alignment=coloured, after_class_alignment=moved, guessed=pseudo_labels
    )
    return remainder(task.with_features(moved if means else coloured, task.target.x))


def _covariance(trials: Array) -> Array:
    covariance = np.atleast_2d(np.cov(trials.T))
    values = np.linalg.eigvalsh(covariance)
    return covariance if values[0] > 1e-10 * values[-1] else oas(trials)[0]
