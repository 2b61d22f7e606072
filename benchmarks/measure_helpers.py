"""The speed of mitransfer's own small routines, and of the library calls that they replace."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from timeit import repeat

import numpy as np
from pyriemann.geometry.mean import mean_riemann
from pyriemann.geometry.tangentspace import unupper, upper
from scipy.ndimage import gaussian_filter1d
from sklearn.metrics import accuracy_score, balanced_accuracy_score, cohen_kappa_score
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVC

from inputs import subjects
from mitransfer.evaluation.tables import metrics
from mitransfer.geometry import vectors
from mitransfer.geometry.means import riemann_mean
from mitransfer.stages.classify._drift import without_drift
from mitransfer.stages.classify.tuned_svm import tuned_svm
from mitransfer.stages.task import Task


def rows(data: Path | None) -> Iterator[list[str]]:
    """The shortest time of seven calls, for the library and for mitransfer."""
    yield from (["Work", "Library (ms)", "mitransfer (ms)", "Speed-up"], ["---"] * 4)
    subject = subjects("T", data)[0]
    matrices, labels = subject.covariances, subject.labels
    yield _race("Riemannian mean", lambda: mean_riemann(matrices), lambda: riemann_mean(matrices))

    yield _race(
        "One trial to a vector and back",
        lambda: unupper(upper(matrices[:1])),
        lambda: vectors.unupper(vectors.upper(matrices[:1])),
    )

    window = np.random.default_rng(0).normal(size=(300, 136))
    yield _race(
        "Removing drift from 300 trials",
        lambda: window - gaussian_filter1d(window, 10, axis=0, mode="constant"),
        lambda: without_drift(window, 10),
    )

    scorers = (accuracy_score, balanced_accuracy_score, cohen_kappa_score)
    yield _race(
        "Scores of one draw",
        lambda: [scorer(labels, labels[::-1]) for scorer in scorers],
        lambda: metrics(labels, labels[::-1], 2),
    )

    features, classes = np.random.default_rng(0).normal(size=(10, 4)), np.arange(10) % 2
    ten = replace(subject.take(np.arange(10)), features=features, labels=classes)
    search = GridSearchCV(SVC(), {"C": [1, 10, 100], "gamma": [0.25, 0.0625, 1]})
    yield _race(
        "Tuning an SVM on ten trials",
        lambda: search.fit(features, classes).predict(features),
        lambda: tuned_svm(Task(sources=(ten,), target=ten.unlabelled(), n_classes=2), 5),
    )


def _race(work: str, theirs: Callable[[], object], ours: Callable[[], object]) -> list[str]:
    slow, fast = (1000 * min(repeat(call, number=1, repeat=7)) for call in (theirs, ours))
    return [work, f"{slow:.3g}", f"{fast:.2g}", f"{slow / fast:.1f}x"]
