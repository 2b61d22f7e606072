"""What the confound checks measure in each trial of one recording.

Trials are cut from the unfiltered signal, and bands are taken from the cut piece's spectrum. So
nothing from outside a window enters it.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import fft
from scipy.signal import windows

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.montage import position
from mitransfer.io.recording import Reading, Recording
from mitransfer.preprocessing.channels.selection import EMG, sort_channels, unusable_channels
from mitransfer.preprocessing.filters import band_pass
from mitransfer.preprocessing.settings import Epoching

# In metres: F7 and F8 are just in front of the first, Oz is just below the second, and AF3 is
# just below the third.
_FRONT, _RIM_HEIGHT, _FOREHEAD_HEIGHT = 0.04, 0.016, 0.025
_EYE_HERTZ, _MUSCLE_HERTZ, _LOWEST_MUSCLE_RATE = 4, (35, 140), 100
_MAINS_HERTZ, _MAINS_WIDTH = np.array([50, 60, 100, 120]), 3
# The power above 35 Hz, as a share of that at 15-30 Hz, which only a filter gets below.
_LOW_PASSED = 0.005
_TIME_BINS = 6
# Seconds: the shortest and longest window before the cue, and its distance from the cue.
_SHORTEST, _LONGEST, _CUE_MARGIN = 0.5, 1.5, 0.05
# Imagery often goes on for a little after the window in which it is decoded.
_TASK_MARGIN = 0.5


@dataclass(frozen=True)
class ConfoundChannels:
    """The channels that each confound check reads, whatever the study's `channels` leaves out."""

    names: list[str]  # of all channels; the rest are indices into them
    eyes: list[int]
    muscle: list[int]
    features: list[int]  # those that methods get


def confound_channels(recording: Recording, reading: Reading) -> ConfoundChannels:
    """Eye (EOG) and muscle (EMG) channels by type or name, or else electrodes by their position."""
    channels = sort_channels(recording, reading)
    names, kinds = channels.names, recording.kinds or [""] * recording.n_channels
    emg = [index for index, name in enumerate(names) if kinds[index] == "emg" or EMG.search(name)]
    bad = unusable_channels(recording, reading, channels)
    eeg = [index for index in channels.eeg if index not in bad]
    places = {index: place for index in eeg if (place := position(names[index])) is not None}
    frontal = [index for index, place in places.items() if place[1] > _FRONT]
    forehead = [index for index in frontal if places[index][2] < _FOREHEAD_HEIGHT]
    rim = [index for index, place in places.items() if place[2] < _RIM_HEIGHT]
    wanted = channels.find(reading.channels, "channels") if reading.channels else eeg
    return ConfoundChannels(
        names,
        _with_signal(recording, channels.eog) or forehead or frontal,
        _with_signal(recording, emg) or rim,
        [index for index in wanted if index not in bad],
    )


def _with_signal(recording: Recording, indices: list[int]) -> list[int]:
    """An amplifier's unconnected inputs keep their names."""
    found = []
    for index in indices:
        values = recording.data[..., index, :]
        finite = values[np.isfinite(values)]
        if finite.size > values.size / 2 and np.ptp(finite) > 0:
            found.append(index)
    return found


@dataclass
class Measures:
    """There is a row for every cue, which is NaN where the trial lacks the signal."""

    channels: list[str]
    slow: Array | None = None  # (cues, channels, bins), with their sign
    covariances: Array | None = None  # (cues, channels, channels)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class ConfoundSignals:
    """The measures of one recording, as a method for each confound check that is named after it.

    Each raises an `InputError` if it cannot be taken from this recording.
    """

    recording: Recording
    sfreq: float
    onsets: Array  # samples, or the numbers of ready-cut trials
    channels: ConfoundChannels
    epoching: Epoching

    def eyes(self) -> Measures:
        """Slow shifts of the eye channels in the window, where possible from before the cue."""
        picks = self._eye_channels()
        trials = self._cut(picks, *self.epoching.window)
        slow = slow_means(trials)
        if self._seconds_before_cue() >= _SHORTEST:
            slow[:, :, 0] -= self._cut(picks, -_SHORTEST, 0).mean(axis=2)
        return self._measures(picks, slow=slow)

    def eyes_in_band(self) -> Measures:
        """The eye channels in the window, filtered to the band that methods get."""
        picks = self._eye_channels()
        trials = self._cut(picks, *self.epoching.window)
        measures = self._measures(picks, self._slow_in_band(trials), self._in_band(trials))
        if self.epoching.ica:
            measures.notes.append("They are read before ICA, which may have removed the eyes.")
        return measures

    def muscle(self) -> Measures:
        """Activity above 35 Hz, without the mains, on EMG channels or the cap's rim."""
        if not (picks := self.channels.muscle):
            raise InputError(
                "There is no EMG channel, and no electrode on the cap's rim, such as T7."
            )
        if self.sfreq < _LOWEST_MUSCLE_RATE:
            raise InputError(
                f"The sampling rate of {self.sfreq:g} Hz leaves too little above 35 Hz; "
                f"{_LOWEST_MUSCLE_RATE} Hz are needed."
            )
        hertz, spectra = spectra_of(self._cut(picks, *self.epoching.window), self.sfreq)
        high = (hertz > _MUSCLE_HERTZ[0]) & (hertz < min(_MUSCLE_HERTZ[1], 0.45 * self.sfreq))
        high &= np.abs(hertz[:, None] - _MAINS_HERTZ).min(axis=1) > _MAINS_WIDTH
        power = np.nanmedian(np.mean(np.abs(spectra) ** 2, axis=1), axis=0)
        beta = np.median(power[(hertz >= 15) & (hertz <= 30)])
        if np.median(power[high & (hertz < 70)]) < _LOW_PASSED * beta:
            raise InputError("The files were low-passed already: little is left above 35 Hz.")
        return self._measures(picks, covariances=band_covariances(spectra[:, :, high]))

    def before_cue(self) -> Measures:
        """The methods' channels and band just before the cue, where no class should show."""
        available = self._seconds_before_cue()
        if available < _SHORTEST:
            raise InputError(f"The ready-cut trials hold less than {_SHORTEST:g} s before the cue.")
        free = np.inf
        if self.recording.form == "continuous" and len(self.onsets) > 1:
            gap = np.quantile(np.diff(self.onsets), 0.1) / self.sfreq
            free = gap - self.epoching.window[1]
        start = min(available, float(np.clip(free - _TASK_MARGIN, _SHORTEST, _LONGEST)))
        picks = self.channels.features
        trials = self._cut(picks, -start, -_CUE_MARGIN)
        measures = Measures(self._names(picks), self._slow_in_band(trials), self._in_band(trials))
        if free < start:
            measures.notes.append(
                "Trials are so close that the window includes the previous one's end."
            )
        return measures

    def _eye_channels(self) -> list[int]:
        if not self.channels.eyes:
            raise InputError(
                "There is no EOG channel, and no frontal electrode such as Fp1 or F7. If the "
                "recording has one, name it in `eog` or `ch_names`."
            )
        return self.channels.eyes

    def _seconds_before_cue(self) -> float:
        if self.recording.form != "continuous":
            return -self.recording.tmin
        return 0 if self.recording.joined_trials else np.inf

    def _names(self, picks: list[int]) -> list[str]:
        return [self.channels.names[index] for index in picks]

    def _measures(
        self, picks: list[int], slow: Array | None = None, covariances: Array | None = None
    ) -> Measures:
        names = self._names(picks)
        return Measures(names, slow, covariances, [f"From {', '.join(names)}."])

    def _in_band(self, trials: Array) -> Array:
        hertz, spectra = spectra_of(trials, self.sfreq)
        low, high = self.epoching.band or (0, np.inf)
        reach = hertz[1] / 2  # A narrow band may lie between two frequencies.
        return band_covariances(spectra[:, :, (hertz >= low - reach) & (hertz <= high + reach)])

    def _slow_in_band(self, trials: Array) -> Array | None:
        """A band that reaches below 4 Hz shows methods the sign, which a covariance lacks."""
        if not (band := self.epoching.band):
            return slow_means(trials)
        if band[0] >= _EYE_HERTZ:
            return None
        return slow_means(band_pass(trials, self.sfreq, band, "butterworth", 2))

    def _cut(self, picks: list[int], start: float, stop: float) -> Array:
        """(cues, channels, samples)."""
        recording = self.recording
        offset = round((start - recording.tmin) * self.sfreq)
        length = round((stop - start) * self.sfreq)
        if recording.form != "continuous":
            return recording.data[:, picks, offset : offset + length][self.onsets].astype(float)
        trials = np.full((len(self.onsets), len(picks), length), np.nan)
        for row, first in enumerate(self.onsets + offset):
            last = first + length
            broken = any(begin < last and first < end for begin, end in recording.bad_spans)
            if first >= 0 and last <= recording.data.shape[1] and not broken:
                trials[row] = recording.data[picks, first:last]
        return trials


def slow_means(trials: Array) -> Array:
    """(trials, channels, 1 + bins): the window's mean, then each time bin's distance from it.

    Bins overlap and are tapered, so that little of the faster rhythms is left in their means.
    """
    places = np.linspace(0, _TIME_BINS - 1, trials.shape[2])
    weights = np.maximum(0, 1 - np.abs(places[:, None] - np.arange(_TIME_BINS)))
    level = trials.mean(axis=2, keepdims=True)
    return np.concatenate([level, (trials - level) @ weights / weights.sum(axis=0)], axis=2)


def spectra_of(trials: Array, sfreq: float) -> tuple[Array, Array]:
    """The frequencies, and the tapered trials' Fourier coefficients along the last axis."""
    samples = trials.shape[2]
    tapered = (trials - trials.mean(axis=2, keepdims=True)) * windows.tukey(samples, 0.5)
    return fft.rfftfreq(samples, 1 / sfreq), fft.rfft(tapered) / samples


def band_covariances(spectra: Array) -> Array:
    """Re(X X^H) for (trials, channels, frequencies): by Parseval, the band's covariance."""
    parts = np.concatenate([spectra.real, spectra.imag], axis=2)
    return parts @ parts.swapaxes(1, 2)
