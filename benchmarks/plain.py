"""Reference implementations: each method as a user would write it on pyRiemann and scikit-learn.

A subject is a pair of covariances and labels, and there are two classes. As a script, this
predicts each subject of an `.npz` from the others.
"""

import sys
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray as Array
from pyriemann.classification import MDM
from pyriemann.geometry.base import invsqrtm
from pyriemann.geometry.distance import pairwise_distance
from pyriemann.geometry.mean import mean_euclid, mean_riemann
from pyriemann.geometry.tangentspace import tangent_space
from scipy.linalg import eigh
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from plain_subspaces import mekt

Subject = tuple[Array, Array]


def pooled(sources: list[Subject]) -> Subject:
    matrices, labels = zip(*sources, strict=True)
    return np.concatenate(matrices), np.concatenate(labels)


def aligned(subjects: list[Subject], mean: Callable[[Array], Array]) -> list[Subject]:
    whiteners = [invsqrtm(mean(matrices)) for matrices, _ in subjects]
    return [(w @ matrices @ w, y) for w, (matrices, y) in zip(whiteners, subjects, strict=True)]


def tangents(subjects: list[Subject]) -> list[Subject]:
    return [(tangent_space(matrices, np.eye(matrices.shape[1])), y) for matrices, y in subjects]


def csp(matrices: Array, labels: Array, target: Array) -> Array:
    first, second = (matrices[labels == label].mean(axis=0) for label in (0, 1))
    filters = eigh(first, first + second)[1][:, [0, 1, 2, -3, -2, -1]]
    train, test = (
        np.log(np.diagonal(filters.T @ m @ filters, 0, 1, 2)) for m in (matrices, target)
    )
    return LinearDiscriminantAnalysis().fit(train, labels).predict(test)


def mdm(matrices: Array, labels: Array, target: Array) -> Array:
    return MDM().fit(matrices, labels).predict(target)


def trial_selection(matrices: Array, labels: Array, target: Array, k: int = 20) -> Array:
    kept = np.unique(np.argsort(pairwise_distance(target, matrices), axis=1)[:, :k])
    return mdm(matrices[kept], labels[kept], target)


def leave_one_out(subjects: list[Subject], method: Callable[..., Array]) -> Array:
    return np.concatenate(
        [
            method(*pooled(subjects[:index] + subjects[index + 1 :]), target)
            for index, (target, _) in enumerate(subjects)
        ]
    )


def eight_methods(subjects: list[Subject]) -> dict[str, Array]:
    euclid, riemann = aligned(subjects, mean_euclid), aligned(subjects, mean_riemann)
    return {
        "CSP": leave_one_out(subjects, csp),
        "EA-CSP": leave_one_out(euclid, csp),
        "SCM": leave_one_out(subjects, mdm),
        "RA": leave_one_out(riemann, mdm),
        "TS": leave_one_out(subjects, trial_selection),
        "RA-TS": leave_one_out(riemann, trial_selection),
        "MEKT-E": leave_one_out(tangents(euclid), mekt),
        "MEKT-R": leave_one_out(tangents(riemann), mekt),
    }


if __name__ == "__main__":
    given = np.load(sys.argv[1])
    found = eight_methods(list(zip(given["covariances"], given["labels"], strict=True)))
    np.save(sys.argv[2], np.concatenate(list(found.values())))
