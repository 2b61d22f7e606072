"""Minimum distance to weighted means (Kalunga et al. 2018), with all source trials alike."""

from functools import partial

import numpy as np
from pyriemann.transfer import MDWM

from mitransfer.stages.classify.mdm import distance_scores, riemann_class_means
from mitransfer.stages.task import Prediction, Task


def mdwm(task: Task, target_weight: float) -> Prediction:
    """Scores (trials, classes): as `mdm`, with each class mean moved towards the target's.

    From the Riemannian means S of the sources' class and T of its calibration trials, both
    (channels, channels), the mean is S^1/2 (S^-1/2 T S^-1/2)^t S^1/2, with t = `target_weight`. A
    class that one side lacks has the other side's mean.
    """
    sources = riemann_class_means(task.sources)
    target = riemann_class_means((task.calibration_source(),))
    sides = {"sources": target | sources, "target": sources | target}
    # The sources' means are memoised from draw to draw, and stand in for their trials.
    means = np.array([mean for side in sides.values() for mean in side.values()])
    names = np.array([f"{name}/{label}" for name, side in sides.items() for label in side])
    fitted = MDWM(target_weight, "target").fit(means, names)
    weighted = dict(zip(map(int, fitted.classes_), fitted.covmeans_, strict=True))
    return task.scored_by(partial(distance_scores, weighted, task.n_classes))
