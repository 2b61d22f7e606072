"""The trials that a network is given, and which of them it is validated on."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np
from scipy.signal import resample_poly

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.seeds import generator
from mitransfer.stages.task import Domain, Source, Task

_HELD_OUT_SHARE = 0.2
# Of two subjects, holding one out would halve the training set.
_FEWEST_SUBJECTS = 3


@dataclass(frozen=True)
class Timing:
    """One rate and length for all sessions, since a network's input has a fixed size."""

    sfreq: float
    samples: int

    @classmethod
    def shared(cls, task: Task, highest_rate: float | None = None) -> Self:
        """The lowest rate and the shortest window of the sources and the target."""
        sessions = (*task.sources, task.target)
        signals, rates = zip(*map(Domain.signal_and_rate, sessions), strict=True)
        seconds = [signal.shape[2] / rate for signal, rate in zip(signals, rates, strict=True)]
        sfreq = min(*rates, highest_rate or np.inf)
        if min(seconds) < 0.9 * max(seconds):
            warnings.warn(
                f"the trials last from {min(seconds):.3g} to {max(seconds):.3g} s, and the "
                f"network is given the first {min(seconds):.3g} s of each.",
                stacklevel=2,
            )
        return cls(float(sfreq), int(min(seconds) * sfreq + 1e-6))

    def signal(self, domain: Domain) -> Array:
        """(trials, channels, samples), each channel of each trial about its own mean."""
        signal, sfreq = domain.signal_and_rate()
        signal = signal - signal.mean(axis=2, keepdims=True)
        ratio = Fraction(self.sfreq / sfreq).limit_denominator(1000)
        if ratio != 1:
            signal = resample_poly(signal, ratio.numerator, ratio.denominator, axis=2)
        # The ratio is rounded, which can cost a long trial its last sample.
        lacking = max(0, self.samples - signal.shape[2])
        return np.pad(signal[:, :, : self.samples], [(0, 0), (0, 0), (0, lacking)])

    def amplitude(self, sources: Sequence[Source]) -> float:
        """The median trial's standard deviation, by which all trials are divided."""
        kept = np.median(np.concatenate([self.signal(s).std(axis=(1, 2)) for s in sources]))
        whole = np.median(np.concatenate([_deviations(source) for source in sources]))
        if kept <= 0.3 * whole:
            raise InputError(
                f"at {self.sfreq:g} Hz, a network would see little of the signal, which lies "
                f"above {self.sfreq / 2:g} Hz. Lower `band`, or raise `resample`."
            )
        return float(kept)


def _deviations(source: Source) -> Array:
    return np.sqrt(source.signal_and_rate()[0].var(axis=2).mean(axis=1))


def held_out(task: Task) -> Array:
    """Which of the pooled source trials validate the training. They are never the target's.

    A fifth of the subjects, drawn from the seed. With fewer than three subjects, the last fifth
    of each class in each session. There may be none.
    """
    eligible = [source for source in task.sources if not _may_be_calibration(source, task)]
    subjects = list(dict.fromkeys(source.subject for source in eligible))
    order = generator(task.seed, "held out").permutation(len(subjects))
    drawn = {subjects[index] for index in order[: max(1, round(_HELD_OUT_SHARE * len(subjects)))]}
    by_subject = np.concatenate(
        [
            np.full(len(source), source in eligible and source.subject in drawn)
            for source in task.sources
        ]
    )
    keeps_classes = set(task.labels[~by_subject]) == set(task.labels)
    if len(subjects) >= _FEWEST_SUBJECTS and keeps_classes:
        return by_subject
    return np.concatenate([_last_trials(source) & (source in eligible) for source in task.sources])


def _last_trials(source: Source) -> Array:
    last = np.zeros(len(source), dtype=bool)
    for label in np.unique(source.labels):
        trials = np.flatnonzero(source.labels == label)
        last[trials[len(trials) - int(_HELD_OUT_SHARE * len(trials)) :]] = True
    return last


def _may_be_calibration(source: Source, task: Task) -> bool:
    """`add_calibration` puts target trials among the sources, where a stage may thin them."""
    return source.subject == task.target.subject and len(source) <= len(task.calibration_labels)
