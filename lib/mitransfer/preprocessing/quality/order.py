"""Whether a trial's place gives its class away, and the order in which methods then get it."""

import numpy as np
from scipy import stats

from mitransfer.arrays import Array
from mitransfer.seeds import generator

# A session's order: untouched; replaced by a random one; or true, with its classes in blocks.
AS_RECORDED, SHUFFLED, BLOCKS = "as recorded", "shuffled", "blocks"

# How seldom a random order may pass for a pattern, in each test.
_FALSE_ALARMS = 1e-4
_LONGEST_CYCLE_PER_CLASS = 6


def in_blocks(labels: Array) -> bool:
    """True if the class changes far less often than by chance, or keeps to a part of the file."""
    classes = np.unique(labels)
    if len(classes) < 2:
        return False
    chance = 1 - _agreement_by_chance(labels)
    steps, changes = len(labels) - 1, np.count_nonzero(labels[1:] != labels[:-1])
    if steps * chance < 4:
        return False
    if changes <= max(len(classes) - 1, 0.2 * steps * chance):
        return True
    if stats.binom.cdf(changes, steps, chance) < _FALSE_ALARMS and changes < 0.6 * steps * chance:
        return True
    places = (np.flatnonzero(labels == name) for name in classes)
    return bool(stats.kruskal(*places).pvalue < _FALSE_ALARMS / 10)


def in_cycles(labels: Array) -> bool:
    """True if a short sequence of classes repeats, as in left, right, left, right."""
    n_classes = len(np.unique(labels))
    if n_classes < 2:
        return False
    if len(labels) >= 5 * n_classes and np.all(labels[n_classes:] == labels[:-n_classes]):
        return True
    chance = _agreement_by_chance(labels)
    for lag in range(2, min(_LONGEST_CYCLE_PER_CLASS * n_classes, len(labels) // 2) + 1):
        same = labels[lag:] == labels[:-lag]
        nearly_always = same.mean() >= chance + 0.8 * (1 - chance)
        if nearly_always and stats.binom.sf(same.sum() - 1, len(same), chance) < _FALSE_ALARMS:
            return True
    return False


def _agreement_by_chance(labels: Array) -> float:
    shares = np.unique(labels, return_counts=True)[1] / len(labels)
    return float(np.sum(shares**2))


def random_order(covariances: Array, seed: int) -> Array:
    """A permutation of (trials, channels, channels) that owes nothing to their labels.

    It is keyed by the ranking of the trials' powers. So each session has its own, and a decoder,
    which does not know the subject's name, finds the same one as the benchmark.
    """
    ranking = np.argsort(np.trace(covariances, axis1=1, axis2=2), kind="stable")
    return generator(seed, "order", *ranking.tolist()).permutation(len(covariances))
