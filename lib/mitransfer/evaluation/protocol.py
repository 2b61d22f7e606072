"""An experiment's protocol, and the calibration trials that it draws for each target and repeat."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.seeds import generator


@dataclass(frozen=True)
class Protocol:
    """The fields are a study's keys; see docs/reference/study-keys.md."""

    classes: list[str]
    transfer: str = "subjects"
    source_sessions: list[str] | None = None
    source_classes: list[str] | None = None
    montage: str = "common"
    split: str | None = None
    folds: int = 5
    calibration: list[int] = field(default_factory=lambda: [0])
    calibration_folds: int = 1
    repeats: int = 10
    unlabelled: list[int] | None = None
    oracle: bool = False
    online: bool = False
    seed: int = 0
    skip_bad_files: bool = False

    @property
    def class_groups(self) -> list[list[str]]:
        """The classes of each of a subject's prepared files."""
        return [self.classes, self.source_classes] if self.source_classes else [self.classes]


@dataclass(frozen=True)
class Draw:
    """One set of calibration trials. `repeat` counts the `calibration_folds` too."""

    size: int
    repeat: int
    trials: Array  # indices into the target, rising


def draw_calibration(labels: Array, protocol: Protocol, target: str) -> Iterator[Draw]:
    """The protocol's calibration sets among the `target`'s trials, which have these `labels`.

    They depend on the seed, the target and the repeat alone, so every method gets the same ones.
    Within a repeat, a larger set holds the smaller ones.
    """
    classes, folds = protocol.classes, protocol.calibration_folds
    counts = np.bincount(labels, minlength=len(classes))
    for size in sorted(protocol.calibration):
        shares = class_shares(size, len(classes))
        for name, share, count in zip(classes, shares, counts, strict=True):
            if size and count < max(share * folds, share + 1):
                sets = f" in each of {folds} `calibration_folds`" if folds > 1 else ""
                raise InputError(
                    f"has too few trials of {name} ({count}) to give {share} to `calibration` "
                    f"{size}{sets} and keep some to score. Lower `calibration`, or leave the "
                    "subject out."
                )
        # Online, the calibration trials are the first ones, so there is nothing to repeat.
        for repeat in range(1 if size == 0 or protocol.online else protocol.repeats):
            order = np.arange(len(labels))
            if not protocol.online:
                order = generator(protocol.seed, target, repeat).permutation(order)
            queues = [order[labels[order] == label] for label in range(len(classes))]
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
