"""The third step of Riemannian Procrustes analysis (Rodrigues et al. 2019, equation 35)."""

import warnings
from dataclasses import replace

import numpy as np
from pyriemann.transfer import TLRotate

from mitransfer.arrays import Array
from mitransfer.stages.classify.mdm import riemann_class_means
from mitransfer.stages.task import Source, Task


def rotate(task: Task, iterations: int) -> Task:
    """Replace each covariance C of a source by Q C Q', with one orthogonal Q per session.

    Q (channels, channels) minimises sum_k |Q S_k Q' - T_k|_F^2, for the Riemannian class means S of
    the session and T of the calibration trials. pyRiemann seeks it by at most `iterations` steps of
    descent, from the exact solution for one class.
    """
    target_means = riemann_class_means((task.calibration_source(),))
    return replace(
        task, sources=tuple(_rotated(source, target_means, iterations) for source in task.sources)
    )


def _rotated(source: Source, target_means: dict[int, Array], iterations: int) -> Source:
    source_means = riemann_class_means((source,))
    shared = [label for label in source_means if label in target_means]
    if not shared or len(source.channels) == 1:
        return source
    # A class enters through its mean alone, so the mean can stand in for its trials.
    means = np.array([side[label] for side in (source_means, target_means) for label in shared])
    names = np.array([f"{side}/{label}" for side in ("source", "target") for label in shared])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Convergence not reached")
        fitted = TLRotate("target", maxiter=iterations).fit(means, names)
    return source.mixed(fitted.rotations_["source"])
