"""Whether a trial's place gives its class away, and the order in which methods then get it."""

import numpy as np
from scipy import stats

from mitransfer.arrays import Array
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import AS_RECORDED, BLOCKS, SHUFFLED, Session
from mitransfer.seeds import generator

# How seldom a random order may pass for a pattern, in each test.
_FALSE_ALARMS = 1e-4
_LONGEST_CYCLE_PER_CLASS = 6
# Among many short runs, one would show a pattern by chance.
_FEWEST_TO_JUDGE_A_FILE = 20


def judge_order(session: Session, ready_cut: bool, notes: Notes) -> str:
    """The order in which methods are to get the trials. A pattern in the classes is a warning.

    A continuous recording has a true order. That of ready-cut trials is believed if it is mixed.
    """
    files = session.places[:, 0]
    by_file = (session.labels[files == file] for file in np.unique(files))
    parts = [session.labels, *(part for part in by_file if len(part) >= _FEWEST_TO_JUDGE_A_FILE)]
    blocked, cyclic = any(map(in_blocks, parts)), any(map(in_cycles, parts))
    if ready_cut and (blocked or cyclic):
        pattern = "in blocks by class" if blocked else "in a repeating order of classes"
        drift = " If they were recorded in blocks, slow drift may be decoded as the class."
        notes.warn(
            f"trials are stored {pattern}, which gives their labels away. They were shuffled from "
            "the seed, so `online` and `split: time` follow a random order."
            + (drift if blocked else ""),
            kind="order",
        )
        return SHUFFLED
    if blocked:
        notes.warn(
            "the classes come in blocks, and that order is kept. Slow drift may be decoded as the "
            "class, so scores may be too high. Online, alignment sees one class at a time. Under "
            "`split: time`, the first half of each class is the source. For `Auto`, set "
            "`drift: null`.",
            kind="order",
        )
        return BLOCKS
    if cyclic:
        notes.warn(
            "the classes come in a repeating order, which is kept. A method that counts trials "
            "could score above chance without the EEG.",
            kind="order",
        )
    return AS_RECORDED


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
