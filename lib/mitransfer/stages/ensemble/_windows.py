"""Overlapping windows of a trial, and the vote between the predictions made from them."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from pyriemann.geometry.covariance import covariances

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.geometry.rank import with_full_rank
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Domain, Prediction, Task

# Of the trial, where `length` is null: two seconds of the default three.
_SHARE = 2 / 3
_FEWEST_SAMPLES = 4
# The windows' mean scores weigh so little that they settle ties and nothing else.
_TIE_BREAK = 1e-9


@dataclass(frozen=True)
class Window:
    """Each session has its own samples, since sessions may differ in rate and trial length."""

    place: float  # 0 starts with the trial, and 1 ends with it
    seconds: float | None

    def samples(self, domain: Domain) -> slice:
        """Which samples of a trial it covers."""
        signal, sfreq = domain.signal_and_rate()
        total = signal.shape[2]
        length = round(_SHARE * total if self.seconds is None else self.seconds * sfreq)
        # Rounding may leave a trial one sample short of its window.
        if not _FEWEST_SAMPLES <= length <= total + 1:
            raise InputError(
                f"windows of {length / sfreq:g} s do not suit trials of {total / sfreq:g} s at "
                f"{sfreq:g} Hz. Set the method's `length` to {_FEWEST_SAMPLES} samples or more "
                "and no longer than a trial, in seconds."
            )
        start = round(self.place * max(total - length, 0))
        return slice(start, start + length)


def spread_windows(count: int, seconds: float | None) -> list[Window]:
    """At even steps from a trial's start to its end. A single window is in the middle."""
    places = np.linspace(0, 1, count).tolist() if count > 1 else [0.5]
    return [Window(place, seconds) for place in places]


@memoised
def cut_to_window(domain: AnyDomain, window: Window) -> AnyDomain:
    """The session with the signal and covariances of one window."""
    whole, _ = domain.signal_and_rate()
    signal = whole[:, :, window.samples(domain)]
    _, channels, samples = signal.shape
    # With too few samples each trial has a null space of its own, which only shrinkage fills.
    estimator = "oas" if samples <= channels else "cov"
    # The shrinkage formula squares variances, which in volts are near the smallest floats.
    scales = signal.std(axis=(1, 2), keepdims=True, dtype=float)
    matrices = covariances(signal / np.where(scales > 0, scales, 1), estimator) * scales**2
    return replace(domain, signal=signal, covariances=with_full_rank(matrices)[0], references={})


def cut_task(task: Task, window: Window) -> Task:
    """The task with every session cut to the window."""
    return task.map_trials(partial(cut_to_window, window=window))


def fuse_windows(predictions: list[Prediction], vote: str) -> Prediction:
    """One prediction from one for each window. Figures and choices are the middle window's."""
    return predictions[len(predictions) // 2].task.fusing(predictions, partial(count_votes, vote))


def count_votes(vote: str, scores: Array) -> Array:
    """(trials, classes) that sum to one, from the scores (windows, trials, classes) in time."""
    ballots = np.eye(scores.shape[2])[scores.argmax(axis=2)]
    if vote == "longest_run":
        votes = _longest_runs(ballots)
    elif vote == "majority":
        votes = ballots.sum(axis=0) + _TIE_BREAK * scores.mean(axis=0)
    else:
        votes = scores.mean(axis=0)
    return votes / votes.sum(axis=1, keepdims=True)


def _longest_runs(ballots: Array) -> Array:
    """Each class's most windows in a row. Of equal runs the earlier wins (Gaur et al. 2021)."""
    running, longest = np.zeros(ballots.shape[1:]), np.zeros(ballots.shape[1:])
    for index, ballot in enumerate(ballots):
        running = (running + 1) * ballot
        longest = np.maximum(longest, running - _TIE_BREAK * index)
    return longest
