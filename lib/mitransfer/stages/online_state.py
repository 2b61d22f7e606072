"""The online state, by which a stage goes on to the next trial of a stream without a refit.

A stage leaves its online state on the task or prediction that it returns. Called with the next
trial, as a domain of one, a transform's state gives the changed trial and a classifier's gives
scores (1, classes). Each also gives the next state: none is changed in place, so a failure harms
nothing. States are pickled, so they hold partials and no closures.

- A stage that treats each trial alone returns `task.map_trials(change)` or `task.scored_by(score)`.
- One that fuses several predictions returns `task.fusing(predictions, fuse)`.
- One with running statistics has a state of its own, as `mean_alignment` does.
- One that calls the later stages on fewer sources, and returns their prediction, does nothing.
- One that leaves no state is run again on the recent trials: see `methods/pipeline.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from mitransfer._released import renaming
from mitransfer.arrays import Array

# How many unlabelled trials are looked back on, where no running summary can stand in for them.
WINDOW = 300


class OnlineState(Protocol):
    """Maps the next trial to its result and to the next online state."""

    def __call__(self, trial: Any) -> tuple[Any, "OnlineState"]: ...


@dataclass(frozen=True)
class Fixed:
    """An online state that is one function, which earlier trials do not change."""

    function: Callable[[Any], Any]

    def __call__(self, trial: Any) -> tuple[Any, OnlineState]:
        return self.function(trial), self


@dataclass(frozen=True)
class Chain:
    """Online states in series: each is given the result of the one before it."""

    online_states: tuple[OnlineState, ...]

    __setstate__ = renaming(followers="online_states")

    def __call__(self, trial: Any) -> tuple[Any, OnlineState]:
        successors = []
        for online_state in self.online_states:
            trial, successor = online_state(trial)
            successors.append(successor)
        return trial, Chain(tuple(successors))


@dataclass(frozen=True)
class Fused:
    """Online states that get the same trial. `fuse` joins their scores (states, 1, classes)."""

    online_states: tuple[OnlineState, ...]
    fuse: Callable[[Array], Array]

    __setstate__ = renaming(followers="online_states")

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
