"""Calibration trials, drawn from the seed, the target and the repeat alone."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.evaluation.protocol import Protocol
from mitransfer.seeds import generator


@dataclass(frozen=True)
class Draw:
    """One set of calibration trials. `repeat` counts the `calibration_folds` too."""

    size: int
    repeat: int
    trials: Array  # indices into the target, rising


def draw_calibration(labels: Array, protocol: Protocol, target: str) -> Iterator[Draw]:
    """Within a repeat, a larger calibration set holds the smaller ones."""
    folds = protocol.calibration_folds
    for size in sorted(protocol.calibration):
        shares = _shares(size, labels, protocol)
        # Online, the calibration trials are the first ones, so there is nothing to repeat.
        for repeat in range(1 if size == 0 or protocol.online else protocol.repeats):
            order = np.arange(len(labels))
            if not protocol.online:
                order = generator(protocol.seed, target, repeat).permutation(order)
            queues = [order[labels[order] == label] for label in range(len(shares))]
            for fold in range(folds if size else 1):
                parts = [
                    queue[fold * share : (fold + 1) * share]
                    for queue, share in zip(queues, shares, strict=True)
                ]
                yield Draw(size, repeat * folds + fold, np.sort(np.concatenate(parts)))


def class_shares(size: int, n_classes: int) -> list[int]:
    """Trials per class. What does not divide evenly goes to the first classes."""
    share, left_over = divmod(size, n_classes)
    return [share + 1 if label < left_over else share for label in range(n_classes)]


def _shares(size: int, labels: Array, protocol: Protocol) -> list[int]:
    classes, folds = protocol.classes, protocol.calibration_folds
    shares = class_shares(size, len(classes))
    counts = np.bincount(labels, minlength=len(classes))
    for name, share, count in zip(classes, shares, counts, strict=True):
        if size and count < max(share * folds, share + 1):
            sets = f" in each of {folds} `calibration_folds`" if folds > 1 else ""
            raise InputError(
                f"has too few trials of {name} ({count}) to give {share} to `calibration` {size}"
                f"{sets} and keep some to score. Lower `calibration`, or leave the subject out."
            )
    return shares
