"""Ready-cut trials: which axis is which, where the cue lies, and trials of unequal length."""

from itertools import permutations
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.arrays.variables import numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import Reading, Recording

AXES = ["trial", "channel", "time"]
_MOST_CODES = 16


def certain_axes(shape: tuple[int, ...], trials: int, channels: int = 0) -> list[str] | None:
    """The axes, if the numbers of labels and of channel names leave no doubt about them."""
    if shape[0] == trials and shape[1] <= shape[2] and not shape[1] != channels == shape[2]:
        return AXES
    fitting = [axis for axis, size in enumerate(shape) if size == trials]
    if len(fitting) != 1:
        return None
    short, long = sorted({0, 1, 2} - set(fitting), key=lambda axis: shape[axis])
    if shape[long] == channels or (shape[short] != channels and shape[long] < 2 * shape[short]):
        return None
    names = {fitting[0]: "trial", short: "channel", long: "time"}
    return [names[axis] for axis in range(3)]


def likely_axes(shape: tuple[int, ...]) -> list[str]:
    """The commonest order that has time along the longest axis."""
    if shape[2] == max(shape) or (shape[1] < shape[2] and shape[2] >= 250):
        return AXES
    if shape[1] == max(shape):
        return ["trial", "time", "channel"] if shape[0] > shape[2] else ["channel", "time", "trial"]
    return ["time", "channel", "trial"]


def in_order(data: Array, axes: list[str]) -> Array:
    """(trials, channels, samples), from an array whose axes are named by `axes`."""
    if data.ndim != 3 or len(axes) != 3:
        raise KeyedError(
            f"has trials of shape {data.shape}; three `axes` are needed, not {axes}.", "axes"
        )
    return data.transpose([axes.index(name) for name in AXES])


def cell_of_trials(cell: list[Any]) -> list[Array]:
    """Matrices of unequal length as (channels, samples): channels are what they have in common."""
    trials = [numbers(trial) for trial in cell]
    if all(trial.ndim == 2 for trial in trials):
        if len({len(trial) for trial in trials}) == 1:
            return trials
        if len({trial.shape[1] for trial in trials}) == 1:
            return [trial.T for trial in trials]
    raise KeyedError(
        "has trials with different numbers of channels. Check `variables`.", "variables"
    )


def aligned(trials: list[Array], cues: list[int] | None = None) -> tuple[Array, int]:
    """Trials stacked with their cues at one sample, which is returned. NaN fills what they lack."""
    cues = cues or [0] * len(trials)
    zero = max(cues)
    length = max(zero - cue + trial.shape[1] for trial, cue in zip(trials, cues, strict=True))
    data = np.full((len(trials), len(trials[0]), length), np.nan)
    for row, trial, cue in zip(data, trials, cues, strict=True):
        row[:, zero - cue : zero - cue + trial.shape[1]] = trial
    return data, zero


def trigger_channels(trials: Array) -> list[int]:
    """The channels of (trials, channels, samples) that hold a few codes and seldom change."""
    found = []
    for index in range(trials.shape[1]):
        rows = trials[:, index]
        # The first trial settles it for EEG, at little cost.
        if np.mean(np.diff(np.nan_to_num(rows[0])) != 0) < 0.05:
            codes = np.unique(rows[np.isfinite(rows)])
            if 1 < len(codes) <= _MOST_CODES:
                found.append(index)
    return found


def axes_by_trigger(data: Array) -> list[str] | None:
    """Time is the longest axis, and the channels' axis is the one that has a trigger."""
    time = int(np.argmax(data.shape))
    orders = [list(axes) for axes in permutations(AXES) if axes[time] == "time"]
    fitting = [axes for axes in orders if trigger_channels(in_order(data, axes))]
    return fitting[0] if len(fitting) == 1 else None


def warn_of_steps(recording: Recording, reading: Reading) -> None:
    """A trigger that comes on inside the trials suggests that they do not start at the cue."""
    if reading.tmin is not None or recording.tmin or not recording.sfreq:
        return
    for index in trigger_channels(recording.data):
        is_on = np.nan_to_num(recording.data[:, index]) != 0
        if seconds := float(np.median(is_on.argmax(axis=1))) / recording.sfreq:
            recording.warn(
                f"channel {index + 1} steps {seconds:g} s into each trial. If that is the cue, set "
                f"`tmin: {-seconds:g}`.",
                "tmin",
            )
