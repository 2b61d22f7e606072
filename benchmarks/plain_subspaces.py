"""Reference implementations of the subspace methods, with dense matrices and SciPy's solver."""

import numpy as np
from numpy.typing import NDArray as Array
from scipy.linalg import block_diag, eigh
from scipy.sparse.csgraph import laplacian
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize, scale
from sklearn.svm import SVC


def _leading(kept: Array, cost: Array, count: int) -> Array:
    """Scaled so that A' kept A = I."""
    values, vectors = eigh(kept, cost)
    return vectors[:, -count:] / np.sqrt(values[-count:])


def _classify(train: Array, labels: Array, test: Array) -> Array:
    return LinearDiscriminantAnalysis("lsqr", shrinkage="auto").fit(train, labels).predict(test)


def _scatter(trials: Array) -> Array:
    centred = trials - trials.mean(axis=0)
    return centred.T @ centred


def _discrepancy(source: Array, target: Array) -> Array:
    weights = np.r_[source / source.sum(), -1 * target / target.sum()]
    return np.outer(weights, weights)


def _joint(labels: Array, guessed: Array | None, size: int) -> Array:
    matrix = 2 * _discrepancy(np.ones(len(labels)), np.ones(size))
    for label in () if guessed is None else np.unique(guessed):
        matrix += _discrepancy(labels == label, guessed == label)
    return matrix / np.linalg.norm(matrix)


def jda(sources: Array, labels: Array, target: Array) -> Array:
    trials, guessed = normalize(np.vstack([sources, target])), None
    kept = _scatter(trials)
    for _ in range(10):
        cost = trials.T @ _joint(labels, guessed, len(target)) @ trials + 0.1 * np.eye(len(kept))
        train, test = np.split(normalize(trials @ _leading(kept, cost, 100)), [len(labels)])
        guessed = _classify(train, labels, test)
    return np.asarray(guessed)


def jgsa(sources: Array, labels: Array, target: Array) -> Array:
    sources, target = normalize(scale(sources)), normalize(scale(target))
    within, eye = sum(_scatter(sources[labels == c]) for c in (0, 1)), np.eye(target.shape[1])
    fixed = np.block([[0.1 * within + eye, -eye], [-eye, 2 * eye]])
    kept = block_diag(0.1 * (_scatter(sources) - within), _scatter(target))
    both, guessed = block_diag(sources, target), None
    for _ in range(10):
        cost = fixed + both.T @ _joint(labels, guessed, len(target)) @ both
        train, test = np.split(both @ _leading(kept, cost, 30), [len(labels)])
        guessed = _classify(train, labels, test)
    return np.asarray(guessed)


def mekt(sources: Array, labels: Array, target: Array) -> Array:
    within, eye = sum(_scatter(sources[labels == c]) for c in (0, 1)), np.eye(target.shape[1])
    graph = kneighbors_graph(target, 10, mode="distance")
    graph.data = np.exp(-(graph.data**2) / 2)
    smooth = target.T @ laplacian(graph.maximum(graph.T).toarray()) @ target
    fixed = np.block([[0.01 * within + 20 * eye, -20 * eye], [-20 * eye, 0.1 * smooth + 40 * eye]])
    fixed += 1e-3 * np.eye(len(fixed))
    kept = block_diag(0.01 * (_scatter(sources) - within), _scatter(target))
    both, classes = block_diag(sources, target), np.zeros((len(target), 2))
    for _ in range(5):
        gaps = both.T @ np.vstack([np.eye(2)[labels] / len(labels), -classes / len(target)])
        train, test = np.split(both @ _leading(kept, fixed + gaps @ gaps.T, 10), [len(labels)])
        classes = np.eye(2)[_classify(train, labels, test)]
    return classes.argmax(axis=1)


def _tjm(source: Array, target: Array, known: Array) -> Array:
    kernel = rbf_kernel(np.vstack([source, target]), gamma=1)
    labelled = np.r_[np.ones(len(source), bool), np.isin(range(len(target)), known)]
    weights = np.where(labelled, 1 / labelled.sum(), -1 / (~labelled).sum())
    gap = kernel @ np.outer(weights, weights) @ kernel / (weights @ weights)
    kept, rows = _scatter(kernel), np.ones(len(kernel))
    for _ in range(10):
        projection = normalize(eigh(kept, gap + 0.01 * np.diag(rows))[1][:, -200:], axis=0)
        rows = np.where(labelled, 1 / np.sqrt((projection**2).sum(axis=1) + 2.2e-16), 1)
    return normalize((kernel - kernel.mean(axis=0)) @ projection)


def mstjm(sources: list[tuple[Array, Array]], target: Array, known: Array, given: Array) -> Array:
    target, sources = normalize(target), [(normalize(x), y) for x, y in sources]
    fits = [SVC(kernel="linear").fit(x, y).score(target[known], given) for x, y in sources]
    votes = []
    for index in np.argsort(-np.array(fits), kind="stable")[:5]:
        trials, labels = sources[index]
        train, test = np.split(_tjm(trials, target, known), [len(labels)])
        svm = SVC(kernel="linear").fit(np.vstack([train, test[known]]), np.r_[labels, given])
        votes.append(svm.predict(test))
    return np.mean(votes, axis=0).round().astype(int)
