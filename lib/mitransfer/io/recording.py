"""The one type that every reader gives."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import listing
from mitransfer.names import name_key

NO_RATE = "does not say its sampling rate. Set `sfreq`."
# How a missing value reads once it is text.
_NO_LABELS = ("", "nan", "n/a", "#n/a", "<na>", "inf", "-inf", "+inf")


@dataclass(frozen=True)
class Cues:
    """The markers found in one place of a file, each with its onset."""

    onsets: Array  # sample numbers from 0; trial numbers for ready-cut data
    markers: list[str]
    untimed: list[tuple[str, str]] = field(default_factory=list)  # marker, and why it has no sample

    @classmethod
    def of(cls, onsets: Iterable[float], markers: Iterable[Any]) -> "Cues":
        """A missing label is no cue. A marker without a finite onset is kept in `untimed`."""
        samples = np.rint(np.fromiter(onsets, dtype=float))
        texts = ["" if marker is None else marker_text(marker) for marker in markers]
        labelled = np.array([text.lower() not in _NO_LABELS for text in texts], dtype=bool)
        timed = np.abs(samples) < 2**53
        return cls(
            samples[labelled & timed].astype(int),
            [texts[index] for index in np.flatnonzero(labelled & timed)],
            [
                (texts[index], f"onset {samples[index]:g}")
                for index in np.flatnonzero(labelled & ~timed)
            ],
        )

    @classmethod
    def from_changes(cls, values: Array) -> "Cues":
        """From one label per sample: a change of label is a cue, unless it is to nothing."""
        starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
        keys = np.array([name_key(marker_text(value)) for value in values[starts]])
        starts = starts[np.r_[True, keys[1:] != keys[:-1]]]
        return cls.of(starts, values[starts])


@dataclass
class Recording:
    """One file's data and cues as they were read, before any cleaning or filtering."""

    # (channels, samples), (trials, channels, samples) or (trials, channels, channels)
    form: Literal["continuous", "epochs", "covariances"]
    data: Array
    cues: dict[str, Cues]  # by where they were found, as "annotations"
    sfreq: float | None = None
    channels: list[str] | None = None
    kinds: list[str] | None = None  # MNE's channel types, where the format has them
    tmin: float = 0  # time of the first sample of ready-cut trials
    in_volts: bool = False  # whether the reader knows the unit and has converted it
    bads: list[str] = field(default_factory=list)
    # In samples. A span (n, n) is a break: sample n did not follow sample n - 1 in time.
    bad_spans: list[tuple[int, int]] = field(default_factory=list)
    # Cues whose trials the file itself rejects: the cue's sample (or trial), and the reason.
    rejected: dict[int, str] = field(default_factory=dict)
    joined_trials: bool = False  # ready-cut trials laid end to end, in an unknown order
    started: datetime | None = None  # by the recording computer's clock, without a time zone
    clock: Array | None = None  # seconds at each sample, where the file has time stamps
    warnings: list[str] = field(default_factory=list)

    @property
    def n_channels(self) -> int:
        """All that the file has, EEG or not."""
        return self.data.shape[-2]

    def marker_counts(self) -> Counter[str]:
        """How often each marker comes, in all places together."""
        return Counter(marker for cues in self.cues.values() for marker in cues.markers)

    def samples_at(self, seconds: Array) -> Array:
        """Sample numbers for times on the `clock`, which runs on at the rate beyond its ends."""
        assert self.clock is not None and self.sfreq
        clock = np.maximum.accumulate(self.clock)
        beyond = seconds - np.clip(seconds, clock[0], clock[-1])
        return np.interp(seconds, clock, np.arange(len(clock))) + beyond * self.sfreq

    def cues_at(self, seconds: Array, markers: Iterable[Any]) -> Cues:
        """Cues for times on the `clock`. One that falls into a break has no sample."""
        assert self.clock is not None and self.sfreq
        paused, texts = np.zeros(len(seconds), dtype=bool), np.array(list(markers), dtype=object)
        for start, stop in self.bad_spans:
            if 0 < start == stop < len(self.clock):
                before, after = self.clock[start - 1 : start + 1]
                paused |= (before + 1 / self.sfreq <= seconds) & (seconds < after - 1 / self.sfreq)
        cues = Cues.of(self.samples_at(seconds[~paused]), texts[~paused])
        for time, marker in zip(seconds[paused] - self.clock[0], texts[paused], strict=True):
            cues.untimed.append((marker_text(marker), f"at {time:.1f} s, in a pause"))
        return cues


@dataclass(frozen=True)
class Reading:
    """The keys of a data set that say how to read its files."""

    channels: list[str] | None = None
    eog: list[str] | None = None
    bad_channels: list[str] | None = None
    variables: dict[str, str] = field(default_factory=dict)
    axes: list[str] | None = None
    sfreq: float | None = None
    tmin: float | None = None
    unit: str | None = None
    ch_names: list[str] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    cues: str | None = None
    stream: str | None = None
    encoding: str | None = None
    trigger: str | None = None
    trial_length: float | None = None
    merge_repeats: bool = True
    keep_rejected: bool = False
    # Not a key: a decoder's channels, which count as EEG in a new recording as they did before.
    known_eeg: tuple[str, ...] = ()
    # Not a key: the marker for ready-cut trials without labels. A decoder accepts those, and so
    # does a study whose labels are in the file's name or in a second file.
    unlabelled: str | None = None


def real_start(date: datetime | None) -> datetime | None:
    """None for what anonymisers and exporters write: a date before 1990, or a round 1 January."""
    if date is None or not 1990 <= date.year <= datetime.now().year + 1:
        return None
    new_year = (date.month, date.day) == (1, 1) and (date.year == 2000 or not date.second)
    midnight = (date.hour, date.minute, date.second) == (0, 0, 0)
    return None if new_year or midnight else date.replace(tzinfo=None)


def describe_markers(counts: Counter[str], limit: int = 30) -> str:
    """For messages, the commonest first: `T0 (15), T1 (8), T2 (7)`, or `none`."""
    counted = (f"{marker} ({count})" for marker, count in counts.most_common())
    return listing(counted, limit) or "none"


def marker_text(marker: Any) -> str:
    """A marker as text, however it was stored: `1.0`, `b"1"` and `" 1"` are all `1`."""
    if isinstance(marker, bytes):
        return marker.decode(errors="replace").strip()
    if isinstance(marker, float | np.floating) and float(marker).is_integer():
        return str(int(marker))
    return str(marker).strip()
