"""The recording that every reader gives, its cues, and the study keys that say how to read it."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import listing
from mitransfer.io.errors import KeyedWarning
from mitransfer.names import name_key

NO_RATE = "does not say its sampling rate. Set `sfreq`."
NO_LABEL = "(no label)"  # the marker of a trial whose label is in a second file or in the name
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
    def of_trials(cls, markers: Collection[Any]) -> "Cues":
        """From one label for each ready-cut trial."""
        return cls.of(range(len(markers)), markers)

    @classmethod
    def from_codes(cls, codes: Array) -> "Cues":
        """From one code per sample: a change of code is a cue, unless it is to zero."""
        starts = np.flatnonzero((np.diff(codes, prepend=0) != 0) & (codes != 0))
        return cls.of(starts, codes[starts])

    @classmethod
    def from_changes(cls, values: Array) -> "Cues":
        """From one label per sample: a change of label is a cue, unless it is to nothing."""
        starts = run_starts(values)
        keys = np.array([name_key(marker_text(value)) for value in values[starts]])
        starts = starts[run_starts(keys)]
        return cls.of(starts, values[starts])

    @classmethod
    def joined(cls, parts: list["Cues"], starts: Iterable[int]) -> "Cues":
        """The cues of several parts as one, each part's counted from its start."""
        onsets = [part.onsets + start for part, start in zip(parts, starts, strict=False)]
        return cls(np.concatenate(onsets), [marker for part in parts for marker in part.markers])

    def prefixed(self, prefix: str) -> "Cues":
        """The same cues, with each marker as `prefix/marker`."""
        return Cues(self.onsets, [f"{prefix}/{marker}" for marker in self.markers])


class FileRejection(str):
    """The reason for which the file itself rejects a trial. `keep_rejected` keeps such a trial."""

    @classmethod
    def by(cls, flag: str) -> "FileRejection":
        """The reason for a trial that the file's variable or code `flag` rejects."""
        return cls(f"rejected in the file ({flag})")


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
    # Why to drop a trial, by its cue's sample (or trial). Only a `FileRejection` can be overruled.
    rejected: dict[int, str] = field(default_factory=dict)
    joined_trials: bool = False  # ready-cut trials laid end to end, in an unknown order
    started: datetime | None = None  # by the recording computer's clock, without a time zone
    timestamps: Array | None = None  # in seconds, one for each sample, if the file has them
    warnings: list[str] = field(default_factory=list)

    @property
    def n_channels(self) -> int:
        """The number of channels in the file, EEG or not."""
        return self.data.shape[-2]

    @property
    def channel_labels(self) -> list[str]:
        """The channels' names, or ch1, ch2 and so on if the file has none."""
        return self.channels or [f"ch{number + 1}" for number in range(self.n_channels)]

    def warn(self, text: str, key: str = "") -> None:
        """Add a warning, with the study `key` that can correct what it is about."""
        self.warnings.append(KeyedWarning(text, key))

    def set_tmin(self, reading: "Reading", stored: Any = None) -> None:
        """Take the trials' start from the study, or else as `stored`. Warn if neither has it."""
        if reading.tmin is not None or stored is not None:
            self.tmin = float(np.ravel(stored if reading.tmin is None else reading.tmin)[0])
        else:
            self.warn("its trials are taken to start at the cue. If not, set `tmin`.", "tmin")

    def reject(self, onsets: Array, flag: str) -> None:
        """Note that the file's variable or code `flag` rejects the trials with these cues."""
        self.rejected |= dict.fromkeys(onsets.tolist(), FileRejection.by(flag))

    def marker_counts(self) -> Counter[str]:
        """How often each marker comes, in all places together."""
        return Counter(marker for cues in self.cues.values() for marker in cues.markers)

    def samples_at(self, seconds: Array) -> Array:
        """Sample numbers for times on the scale of `timestamps`, extrapolated beyond its ends."""
        assert self.timestamps is not None and self.sfreq
        times = np.maximum.accumulate(self.timestamps)
        beyond = seconds - np.clip(seconds, times[0], times[-1])
        return np.interp(seconds, times, np.arange(len(times))) + beyond * self.sfreq

    def cues_at(self, seconds: Array, markers: Iterable[Any]) -> Cues:
        """Cues for times on the scale of `timestamps`. One in a pause has no sample."""
        assert self.timestamps is not None and self.sfreq
        paused, texts = np.zeros(len(seconds), dtype=bool), np.array(list(markers), dtype=object)
        for start, stop in self.bad_spans:
            if 0 < start == stop < len(self.timestamps):
                before, after = self.timestamps[start - 1 : start + 1]
                paused |= (before + 1 / self.sfreq <= seconds) & (seconds < after - 1 / self.sfreq)
        cues = Cues.of(self.samples_at(seconds[~paused]), texts[~paused])
        for time, marker in zip(seconds[paused] - self.timestamps[0], texts[paused], strict=True):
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


def run_starts(values: Array) -> Array:
    """The index at which each stretch of equal values begins."""
    return np.flatnonzero(np.r_[True, values[1:] != values[:-1]])


def breaks_before(samples: Iterable[float]) -> list[tuple[int, int]]:
    """A break before each of these samples, as `Recording.bad_spans` holds it."""
    return [(int(sample), int(sample)) for sample in samples]


def real_start(date: datetime | None) -> datetime | None:
    """The date, or None for a placeholder of anonymisers: before 1990, midnight or New Year."""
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
