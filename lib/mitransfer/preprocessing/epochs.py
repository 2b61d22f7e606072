"""Cutting one recording into task and rest epochs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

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
    cues = class_cues(recording, events, reading.cues)
    markers = describe_markers(recording.marker_counts())
    untimed = untimed_cues(recording, events)
    if untimed and not cues.markers:
        raise InputError(f"has no cue with a time in the signal: {listing(untimed)}. Check them.")
    if not cues.markers:
        wanted = listing(marker for of_class in events.values() for marker in of_class)
        length = ""
        if recording.form == "continuous" and recording.sfreq:
            length = f" in its {recording.data.shape[1] / recording.sfreq:.0f} s"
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
    if recording.form == "continuous" and recording.sfreq:
        if reading.merge_repeats and not (recording.joined_trials or reading.trial_length):
            cues = once_each(cues, recording.sfreq, epoching.window[1], notes)
        recording.rejected |= marked_trials(recording, cues, epoching.window)
    ready = condition(recording, reading, epoching, notes)
    count = len(cues.markers)
    if recording.sfreq is None:
        task, rest, overlaps = ready.data[cues.onsets], None, [False] * count
        dropped = _unusable_covariances(task)
    else:
        cutter = _Cutter(recording, ready, cues)
        task, dropped = cutter.window(epoching.window, "window")
        rest = cutter.window(epoching.rest, "rest")[0] if epoching.rest else None
        overlaps = cutter.overlaps(epoching)
        if epoching.baseline:
            before, lacking = cutter.window(epoching.baseline, "baseline")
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
        recording.sfreq,
        markers,
        cues.markers,
        (cues.onsets / recording.sfreq).tolist()
        if recording.form == "continuous"
        else [None] * count,
        dropped,
        overlaps,
        task,
        rest,
        ready_cut=recording.form != "continuous" or recording.joined_trials,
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


class _Cutter:
    def __init__(self, recording: Recording, ready: Conditioned, cues: Cues) -> None:
        assert recording.sfreq
        self.recording, self.ready, self.cues, self.sfreq = recording, ready, cues, recording.sfreq
        self.continuous = recording.form == "continuous"

    def window(self, span: list[float], key: str) -> tuple[Array, list[str]]:
        """Epochs for all cues, and the reason for each that is unusable."""
        tmin, total = self.recording.tmin, self.ready.data.shape[-1]
        offset, length = (
            round((span[0] - tmin) * self.sfreq),
            round((span[1] - span[0]) * self.sfreq),
        )
        if length < 4 or length > total or not (self.continuous or 0 <= offset <= total - length):
            raise InputError(
                f"covers {tmin:g} to {tmin + total / self.sfreq:g} s at {self.sfreq:g} Hz, which "
                f"does not hold `{key}` {span[0]:g} to {span[1]:g}. Change `{key}`"
                f"{'' if self.continuous else ' or `tmin`'}."
            )
        shape = (len(self.cues.onsets), len(self.ready.channels), length)
        epochs, reasons = np.full(shape, np.nan, dtype=np.float32), []
        for row, cue in enumerate(self.cues.onsets):
            start, trial = (cue + offset, ...) if self.continuous else (offset, cue)
            reasons.append(self._flaw(trial, start, start + length))
            if not reasons[-1]:
                epochs[row] = self.ready.data[trial][:, start : start + length]
        return epochs, reasons

    def _flaw(self, trial: object, start: int, stop: int) -> str:
        assert self.ready.missing is not None and self.ready.still is not None
        missing, still = self.ready.missing[trial], self.ready.still[trial]  # type: ignore[call-overload]
        margin = round(_GAP_MARGIN_SECONDS * self.sfreq)
        if start < 0 or stop > len(missing):
            return f"cut off by the {'start' if start < 0 else 'end'} of the file"
        if missing[max(0, start - margin) : stop + margin].any():
            return "NaN stretch"
        if still[start:stop].mean() > 0.9:
            return "flat on all channels"
        if any(begin < stop and start < end for begin, end in self.recording.bad_spans):
            return "in a stretch marked as bad, or across a break"
        return ""

    def overlaps(self, epoching: Epoching) -> list[bool]:
        onsets, names = self.cues.onsets, self.cues.markers
        if not self.continuous:
            return [False] * len(onsets)
        gaps = np.r_[np.diff(onsets) / self.sfreq, np.inf] + 1 / self.sfreq
        # A rest window is meant to lie in a period that is cued as rest.
        cued_rest = np.array([name.lower() == "rest" for name in (*names[1:], "")])
        rest_end = epoching.rest[1] if epoching.rest else -np.inf
        return ((gaps < epoching.window[1]) | ((gaps < rest_end) & ~cued_rest)).tolist()
