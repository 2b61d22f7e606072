"""Cutting one recording into task and rest epochs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.io.recording import Cues, FileRejection, Reading, Recording, describe_markers
from mitransfer.preprocessing.conditioning import Conditioned, condition
from mitransfer.preprocessing.cues.markers import (
    class_cues,
    hint_at_commas,
    near_misses,
    once_each,
    untimed_cues,
)
from mitransfer.preprocessing.cues.rejections import marked_trials
from mitransfer.preprocessing.settings import Epoching, Notes

# A bridged gap disturbs the filtered signal for about this long on either side.
_GAP_MARGIN_SECONDS = 0.25


class NoCuesError(InputError):
    """The recording has none of the study's markers."""


@dataclass
class Block:
    """One recording's trials. There is a row for every cue; a dropped trial's is NaN."""

    channels: list[str]
    named: bool
    width: int  # channels in the file
    sfreq: float | None  # None where `task` holds covariances
    markers: str  # all that the file has, for messages
    labels: list[str]
    seconds: list[float | None]  # of each cue in a continuous recording
    dropped: list[str]  # the reason, or ""
    overlaps: list[bool]  # whether a window runs into the next cue
    task: Array  # (cues, channels, samples)
    rest: Array | None = None
    ready_cut: bool = False  # nothing says in which order the trials were recorded
    left_out: dict[str, str] = field(default_factory=dict)  # channels, each with the reason


def cut(
    recording: Recording,
    events: Mapping[str, list[str]],
    reading: Reading,
    epoching: Epoching,
    notes: Notes,
) -> Block:
    """Find a recording's cues, condition its signal, and cut a trial for each cue.

    `events` gives each class's markers. Warnings go to `notes`; a fault raises `InputError`.
    """
    sfreq, continuous = recording.sfreq, recording.form == "continuous"
    cues = class_cues(recording, events, reading.cues)
    markers = describe_markers(recording.marker_counts())
    untimed = untimed_cues(recording, events)
    if untimed and not cues.markers:
        raise InputError(f"has no cue with a time in the signal: {listing(untimed)}. Check them.")
    if not cues.markers:
        wanted = listing(marker for of_class in events.values() for marker in of_class)
        length = f" in its {recording.data.shape[1] / sfreq:.0f} s" if continuous and sfreq else ""
        raise NoCuesError(
            f"has no events with the markers {wanted}{length}. Its markers: {markers}. "
            f"Check `events`.{hint_at_commas(recording, events)}"
        )
    for warning in recording.warnings:
        notes.warn(warning, kind="reader")
    if close := near_misses(recording, events):
        notes.warn(
            f"markers left out, though close to a class's: {listing(close)}. See `events`.",
            kind="cues_left_out",
        )
    if untimed:
        notes.warn(
            f"cues left out, since they have no time in the signal: {listing(untimed)}.",
            kind="cues_left_out",
        )
    if continuous and sfreq:
        if reading.merge_repeats and not (recording.joined_trials or reading.trial_length):
            cues = once_each(cues, sfreq, epoching.window[1], notes)
        recording.rejected |= marked_trials(recording, cues, epoching.window)
    ready = condition(recording, reading, epoching, notes)
    count = len(cues.markers)
    if sfreq is None:
        task, rest = ready.data[cues.onsets], None
        dropped = _unusable_covariances(task)
    else:
        window = partial(_window, recording, ready, cues.onsets)
        task, dropped = window(epoching.window, "window")
        rest = window(epoching.rest, "rest")[0] if epoching.rest else None
        if epoching.baseline:
            before, lacking = window(epoching.baseline, "baseline")
            task -= before.mean(axis=2, keepdims=True)
            for row, why in enumerate(lacking):
                if why and not dropped[row]:
                    dropped[row] = f"baseline: {why}"
        if epoching.reject:
            for trial in np.flatnonzero(np.ptp(task, axis=2).max(axis=1) > epoching.reject * 1e-6):
                dropped[trial] = f"above {epoching.reject:g} uV peak to peak"
    for row, onset in enumerate(cues.onsets.tolist()):
        reason = recording.rejected.get(onset, "")
        if not (reading.keep_rejected and isinstance(reason, FileRejection)):
            dropped[row] = dropped[row] or reason
    task[[bool(reason) for reason in dropped]] = np.nan
    return Block(
        ready.channels,
        ready.named,
        recording.n_channels,
        sfreq,
        markers,
        cues.markers,
        (cues.onsets / sfreq).tolist() if continuous else [None] * count,
        dropped,
        _overlaps(cues, sfreq, epoching) if continuous and sfreq else [False] * count,
        task,
        rest,
        ready_cut=not continuous or recording.joined_trials,
        left_out=ready.left_out,
    )


def _unusable_covariances(matrices: Array) -> list[str]:
    finite = np.isfinite(matrices.sum(axis=(1, 2)))
    usable = matrices[finite]
    sizes = np.abs(usable).max(axis=(1, 2))
    skew = np.abs(usable - usable.swapaxes(1, 2)).max(axis=(1, 2))
    if np.any(skew > 1e-4 * sizes) or np.any(np.linalg.eigvalsh(usable)[:, 0] < -1e-4 * sizes):
        raise InputError(
            "holds matrices that are not symmetric and positive, so they are not covariances. "
            "Check `variables`."
        )
    reasons = np.where(matrices.any(axis=(1, 2)), "", "flat")
    return np.where(finite, reasons, "NaN").tolist()


def _window(
    recording: Recording, ready: Conditioned, onsets: Array, span: list[float], key: str
) -> tuple[Array, list[str]]:
    """(cues, channels, samples) for the `span` of the study's `key`, and why any is unusable."""
    sfreq, tmin, total = recording.sfreq, recording.tmin, ready.data.shape[-1]
    assert sfreq
    continuous = recording.form == "continuous"
    offset, length = round((span[0] - tmin) * sfreq), round((span[1] - span[0]) * sfreq)
    if length < 4 or length > total or not (continuous or 0 <= offset <= total - length):
        raise InputError(
            f"covers {tmin:g} to {tmin + total / sfreq:g} s at {sfreq:g} Hz, which does not hold "
            f"`{key}` {span[0]:g} to {span[1]:g}. Change `{key}`"
            f"{'' if continuous else ' or `tmin`'}."
        )
    margin = round(_GAP_MARGIN_SECONDS * sfreq)
    epochs = np.full((len(onsets), len(ready.channels), length), np.nan, dtype=np.float32)
    reasons = [""] * len(onsets)
    for row, cue in enumerate(onsets):
        start, trial = (cue + offset, ...) if continuous else (offset, cue)
        stop = start + length
        if start < 0 or stop > total:
            reasons[row] = f"cut off by the {'start' if start < 0 else 'end'} of the file"
        elif ready.missing[trial][max(0, start - margin) : stop + margin].any():
            reasons[row] = "NaN stretch"
        elif ready.still[trial][start:stop].mean() > 0.9:
            reasons[row] = "flat on all channels"
        elif any(begin < stop and start < end for begin, end in recording.bad_spans):
            reasons[row] = "in a stretch marked as bad, or across a break"
        else:
            epochs[row] = ready.data[trial][:, start:stop]
    return epochs, reasons


def _overlaps(cues: Cues, sfreq: float, epoching: Epoching) -> list[bool]:
    """For each cue of a continuous recording, whether one of its windows runs into the next cue."""
    gaps = np.r_[np.diff(cues.onsets) / sfreq, np.inf] + 1 / sfreq
    # A rest window is meant to lie in a period that is cued as rest.
    cued_rest = np.array([name.lower() == "rest" for name in (*cues.markers[1:], "")])
    rest_end = epoching.rest[1] if epoching.rest else -np.inf
    return ((gaps < epoching.window[1]) | ((gaps < rest_end) & ~cued_rest)).tolist()
