"""A user's own stages. Between them they read every public field of a task."""

from dataclasses import replace

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

on_signal = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())


def shrink(task, amount=0.1):
    def shrunk(session):
        identity = np.eye(len(session.channels))
        return replace(session, covariances=(1 - amount) * session.covariances + amount * identity)

    return task.map(shrunk)


def nearest(task):
    assert task.seed == 0
    assert task.target.signal is None
    assert all(source.subject == task.target.subject for source in task.sources)
    known = task.target.features[task.calibration]
    features = np.concatenate([known, *(source.features for source in task.sources)])
    labels = np.concatenate([task.calibration_labels, *(s.labels for s in task.sources)])
    means = np.array([features[labels == label].mean(axis=0) for label in range(task.n_classes)])
    return np.linalg.norm(task.target.features[:, None] - means, axis=2).argmin(axis=1)


class Centred(ClassifierMixin, BaseEstimator):
    def fit(self, X, y, groups, X_target):
        groups, centred = np.asarray(groups), X.copy()
        for group in set(groups):
            centred[groups == group] -= X[groups == group].mean(axis=0)
        self.centre_, self.model_ = X_target.mean(axis=0), LogisticRegression().fit(centred, y)
        self.classes_ = self.model_.classes_
        return self

    def predict(self, X):
        return self.model_.predict(X - self.centre_)
