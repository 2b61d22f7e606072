"""The predictions of one job, and their file."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.storage import read_arrays, write_arrays

_ARRAYS = ("trials", "labels", "predicted")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The scored trials of one session under one draw."""

    session: str
    condition: str  # main, or the `control` column: shuffled, offline or unlabelled
    selection: str
    calibration: int
    repeat: int
    unlabelled: int | None = None
    chosen: dict[str, Any]
    seconds: float
    trials: Array
    labels: Array
    predicted: Array


def write_outcomes(path: Path, outcomes: Iterable[Outcome]) -> None:
    """One file for all: their trials, labels and predictions side by side as (3, trials)."""
    rows, arrays = [], []
    for outcome in outcomes:
        rows.append({key: value for key, value in vars(outcome).items() if key not in _ARRAYS})
        arrays.append(np.array([getattr(outcome, name) for name in _ARRAYS], dtype=np.int32))
    meta = {"outcomes": rows, "lengths": [array.shape[1] for array in arrays]}
    write_arrays(path, meta, {"rows": np.hstack([np.empty((3, 0), np.int32), *arrays])})


def read_outcomes(path: Path) -> list[Outcome]:
    """What `write_outcomes` wrote, in its order."""
    meta, arrays = read_arrays(path)
    parts = np.split(arrays["rows"], np.cumsum(meta["lengths"], dtype=int), axis=1)[:-1]
    return [
        Outcome(**row, **dict(zip(_ARRAYS, part, strict=True)))
        for row, part in zip(meta["outcomes"], parts, strict=True)
    ]
