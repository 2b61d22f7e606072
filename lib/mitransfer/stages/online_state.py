"""How an online stage goes on after the target's last trial, which is what a stream runs on.

A stage leaves a follower on the task or prediction that it returns. Given the next trial, as a
domain of one, a transform's follower gives the changed trial and a classifier's gives scores
(1, classes). Each also gives the follower for the trial after that: none is changed in place, so
a failure harms no state. They are pickled, so they hold partials and no closures.

- A stage that treats each trial alone returns `task.map_trials(change)`, or a prediction with
  `Fixed(score)`.
- One that fuses several predictions gives `Fused` their followers.
- One with a running state writes a follower of its own, as `mean_alignment` does.
- One that calls the later stages on fewer sources, and returns their prediction, does nothing.
- One that leaves no follower is run again on the recent trials: see `methods/pipeline.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from mitransfer.arrays import Array

# How many unlabelled trials are looked back on, where no running summary can stand in for them.
WINDOW = 300


class OnlineState(Protocol):
    """From the next trial to its result, and to the follower for the trial after that."""

    def __call__(self, trial: Any) -> tuple[Any, "OnlineState"]: ...


@dataclass(frozen=True)
class Fixed:
    """A function that earlier trials do not change."""

    function: Callable[[Any], Any]

    def __call__(self, trial: Any) -> tuple[Any, OnlineState]:
        return self.function(trial), self


@dataclass(frozen=True)
class Chain:
    """Each follower is given what the one before it gave."""

    online_states: tuple[OnlineState, ...]

    def __call__(self, trial: Any) -> tuple[Any, OnlineState]:
        successors = []
        for online_state in self.online_states:
            trial, successor = online_state(trial)
            successors.append(successor)
        return trial, Chain(tuple(successors))


@dataclass(frozen=True)
class Fused:
    """All are given the same trial, and `fuse` their scores (followers, 1, classes)."""

    online_states: tuple[OnlineState, ...]
    fuse: Callable[[Array], Array]

    def __call__(self, trial: Any) -> tuple[Array, OnlineState]:
        scores, successors = [], []
        for online_state in self.online_states:
            score, successor = online_state(trial)
            scores.append(score)
            successors.append(successor)
        return self.fuse(np.array(scores)), Fused(tuple(successors), self.fuse)


def in_window(is_calibration: Array, window: int | None = None) -> Array:
    """The indices, in order, of the calibration trials and of the last `window` others."""
    kept = np.ones(len(is_calibration), dtype=bool)
    unlabelled = np.flatnonzero(~is_calibration)
    too_old = unlabelled[: -(window or WINDOW)]
    kept[too_old] = False
    return np.flatnonzero(kept)
