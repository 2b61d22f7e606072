"""The terms that the subspace methods put into a `GeneralisedEigenproblem`.

A discrepancy is given by weights E (source trials + target trials, few): its matrix is E E',
and X' E are the gaps between weighted means of the trials X.
"""

import numpy as np
from scipy import sparse
from sklearn.neighbors import kneighbors_graph

from mitransfer.arrays import Array


def marginal(is_source: Array) -> Array:
    """Weights E (trials, 1) for which X' E is the source mean minus the target mean.

    They are 1 / n_s where `is_source` (trials,) holds and -1 / n_t elsewhere, so E E' is the MMD
    matrix of Wei et al. 2023, equation 8.
    """
    return np.where(is_source, 1 / is_source.sum(), -1 / (~is_source).sum())[:, None]


def conditional(labels: Array, pseudo_labels: Array, prior_ratios: bool = False) -> Array:
    """Weights E (source trials + target trials, classes): `marginal` within each class.

    `labels` are the sources' classes and `pseudo_labels` the target's. A class that either lacks
    has no column. `prior_ratios` multiplies the target's mean of class k by P_t(k) / P_s(k).
    """
    shared = np.intersect1d(labels, pseudo_labels)
    source, target = labels[:, None] == shared, pseudo_labels[:, None] == shared
    ratios = target.mean(axis=0) / source.mean(axis=0) if prior_ratios else 1
    return np.vstack([source / source.sum(axis=0), -(target * ratios) / target.sum(axis=0)])


def joint(
    labels: Array, pseudo_labels: Array | None, size: int, balance: float | None = None
) -> Array:
    """Weights E (source trials + `size` target trials, few) of JDA's or WBDA's discrepancy.

    With M_0 from `marginal`, M_k from `conditional` and K classes, E E' is K M_0 + sum_k M_k (JDA).
    With a `balance` mu it is (1 - mu) K M_0 + mu sum_k M_k, with prior ratios (WBDA). Without
    `pseudo_labels` it is M_0 (TCA). Each is scaled to unit Frobenius norm.
    """
    is_source = np.arange(len(labels) + size) < len(labels)
    overall = marginal(is_source)
    if pseudo_labels is None:
        return unit_norm(overall)
    overall = overall * np.sqrt(len(np.unique(labels)))
    if balance is None:
        return unit_norm(np.hstack([overall, conditional(labels, pseudo_labels)]))
    by_class = conditional(labels, pseudo_labels, prior_ratios=True)
    return unit_norm(np.hstack([np.sqrt(1 - balance) * overall, np.sqrt(balance) * by_class]))


def unit_norm(weights: Array) -> Array:
    """`weights` E (trials, few) divided by sqrt |E' E|_F, so that E E' has unit Frobenius norm."""
    return weights / np.sqrt(np.linalg.norm(weights.T @ weights))


def total_scatter(trials: Array) -> Array:
    """A factor F (features, trials) of the scatter of `trials` (trials, features).

    F F' = sum_i (x_i - m)(x_i - m)', for their mean m. It is a sum, not a mean.
    """
    return (trials - trials.mean(axis=0)).T


def class_scatters(trials: Array, labels: Array) -> tuple[Array, Array]:
    """The scatter within classes (features, features), and a factor F of that between them.

    For `trials` x (trials, features) with the mean m, and classes of n_k trials with the means m_k,
    the first is sum_i (x_i - m_k(i))(x_i - m_k(i))' (Li et al. 2022, equations 6 and 7). F is
    (features, classes), with F F' = sum_k n_k (m_k - m)(m_k - m)'.
    """
    _, places, counts = np.unique(labels, return_inverse=True, return_counts=True)
    means = np.array([trials[places == place].mean(axis=0) for place in range(len(counts))])
    spread = trials - means[places]
    return spread.T @ spread, (means - trials.mean(axis=0)).T * np.sqrt(counts)


def roughness(trials: Array, neighbours: int, normalised: bool = False) -> Array:
    """X' L X (features, features): how much `trials` X (trials, features) differ from neighbours.

    Two trials at distance d are joined with the weight exp(-d^2 / 2) if either is among the other's
    nearest `neighbours`. With those weights W and their row sums D, the Laplacian L is D - W, or
    I - D^-1/2 W D^-1/2 if `normalised`.
    """
    if len(trials) < 2:
        return np.zeros((trials.shape[1], trials.shape[1]))
    graph = kneighbors_graph(trials, min(neighbours, len(trials) - 1), mode="distance")
    graph.data = np.exp(-(graph.data**2) / 2)
    laplacian = sparse.csgraph.laplacian(graph.maximum(graph.T), normed=normalised)
    return trials.T @ (laplacian @ trials)
