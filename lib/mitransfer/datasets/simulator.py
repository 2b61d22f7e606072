"""Simulated motor-imagery EEG: dipoles in a uniform medium, under the 10-05 electrodes."""

import re
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from scipy.signal import fftconvolve
from scipy.signal.windows import hann

from mitransfer.arrays import Array
from mitransfer.errors import InputError, suggest
from mitransfer.io.montage import electrode_names, position, standard_name
from mitransfer.seeds import generator

GRAZ_22 = "Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz"
# The electrodes over each body part's rhythm, and over the idle visual cortex.
_RHYTHMS = ["C4", "C3", "Cz", "C5", "C6", "PO3", "PO4"]
_BODY_PARTS = {
    "left_hand": [0],
    "right_hand": [1],
    "hands": [0, 1],
    "feet": [2],
    "foot": [2],
    "tongue": [3, 4],
    "rest": [],
}
_CENTRE = np.array([0, -0.018, 0.005])
_EYES = np.array([[0, 0.095, -0.035]])
_BACKGROUND_SOURCES = 40
_LEAD_IN_SECONDS = 3


@dataclass(frozen=True)
class Design:
    """The keys of a `simulated` data set."""

    classes: list[str]
    trials: int
    channels: int | list[str]
    sfreq: float
    task_seconds: float
    pause_seconds: float


def simulate(design: Design, seed: int, subject: str, session: str) -> Any:
    """One session as an MNE `Raw` in volts, with a vertical EOG channel and annotated cues."""
    # Separate streams keep a subject's head the same whatever the session and its length.
    head, day = generator(seed, subject), generator(seed, subject, session)
    names = channel_names(design.channels)
    electrodes = _places(names) + day.normal(0, 0.002, 3) + day.normal(0, 0.001, (len(names), 3))

    labels = day.permutation(np.repeat(np.arange(len(design.classes)), design.trials))
    gaps = design.task_seconds + design.pause_seconds + day.uniform(0, 0.5, len(labels))
    onsets = np.rint((_LEAD_IN_SECONDS + np.cumsum(gaps) - gaps) * design.sfreq).astype(int)
    samples = int(np.ceil(_LEAD_IN_SECONDS + gaps.sum() + 2) * design.sfreq)
    noise = _Noise(day, samples, design.sfreq)

    places = _CENTRE + 0.7 * (_places(_RHYTHMS) - _CENTRE) + head.normal(0, 0.005, (7, 3))
    tilts = _unit(places - _CENTRE) + head.normal(0, 0.3, (7, 3))
    peak, strengths = head.uniform(9.5, 12), head.lognormal(0, 0.3, (7, 1))
    # Every fourth subject barely modulates the rhythms, as some real users do.
    depth = head.uniform(0.03, 0.1) if int(subject) % 4 == 0 else head.uniform(0.25, 0.5)
    rhythms = noise.band(7, peak, 1.2) + 0.5 * noise.band(7, 2 * peak, 2.5)
    rhythms *= (
        strengths * noise.drift(7, 0.2) * _desynchronisation(design, labels, onsets, depth, noise)
    )
    eeg = 4 * _gains(electrodes, places, tilts) @ rhythms

    count = _BACKGROUND_SOURCES
    directions = _unit(head.normal(size=(count, 3)))
    directions[:, 2] = np.abs(directions[:, 2])
    places = _CENTRE + directions * head.uniform(0.03, 0.065, (count, 1))
    strengths = head.lognormal(0, 0.4, (count, 1)) * day.lognormal(0, 0.25, (count, 1))
    background = strengths * noise.pink(count) * noise.drift(count, 0.25)
    eeg += 6 * _gains(electrodes, places, head.normal(size=(count, 3))) @ background

    blinks = 150 * noise.pulses(per_second=0.2, seconds=0.3)
    eeg += 0.012**2 * 9 / np.sum((electrodes - _EYES) ** 2, axis=1, keepdims=True) * blinks
    eeg += day.normal(0, 1.0, eeg.shape)
    eeg *= head.lognormal(0, 0.25) * day.lognormal(0, 0.05, (len(names), 1))
    eog = blinks + 5 * noise.pink(1)

    info = mne.create_info([*names, "EOG"], design.sfreq, ["eeg"] * len(names) + ["eog"])
    info["description"] = "simulated by mitransfer"
    raw = mne.io.RawArray(np.vstack([eeg, eog]) * 1e-6, info, verbose="error")
    cues = mne.Annotations(
        onsets / design.sfreq, design.task_seconds, np.take(design.classes, labels)
    )
    return raw.set_annotations(cues)


def channel_names(channels: int | list[str]) -> list[str]:
    """The listed electrodes in their standard spelling, or that many spread over the scalp."""
    if isinstance(channels, list):
        for name in channels:
            if position(name) is None:
                hint = suggest(name, electrode_names())
                raise InputError(f"simulated.channels: '{name}' is no 10-05 electrode. {hint}")
        return [standard_name(name) for name in channels]
    # The motor strip first, then whichever electrode is farthest from those that are chosen.
    names = list(dict.fromkeys(["C3", "C4", "Cz", *GRAZ_22.split()]))[:channels]
    spare = sorted(name for name in electrode_names() if _places([name])[0, 2] > -0.03)
    if channels > len(spare):
        raise InputError(f"simulated.channels: the scalp has room for {len(spare)}. Use fewer.")
    while len(names) < channels:
        distances = np.linalg.norm(_places(spare)[:, None] - _places(names), axis=2)
        names.append(spare[distances.min(axis=1).argmax()])
    return names


def _desynchronisation(
    design: Design, labels: Array, onsets: Array, depth: float, noise: "_Noise"
) -> Array:
    """Each rhythm's amplitude over time: it falls while its body part is imagined."""
    moved = [_rhythms_of(name) for name in design.classes]
    drop = np.zeros((len(_RHYTHMS), noise.samples))
    delay, length = round(0.4 * design.sfreq), round(design.task_seconds * design.sfreq)
    for label, onset in zip(labels, onsets, strict=True):
        effort = np.clip(noise.random.normal(1, 0.35), 0, 1.7)
        drop[moved[label], onset + delay : onset + length] = depth * effort
    ramp = hann(round(0.4 * design.sfreq))
    return 1 - fftconvolve(drop, ramp[None] / ramp.sum(), mode="same", axes=1)


def _rhythms_of(command: str) -> list[int]:
    parts = re.findall("|".join(_BODY_PARTS), command.lower())
    if not parts:
        raise InputError(
            f"simulated.classes: '{command}' names no body part. Use or combine "
            f"{', '.join(_BODY_PARTS)}, as in left_hand_feet."
        )
    return [rhythm for part in parts for rhythm in _BODY_PARTS[part]]


def _places(names: list[str]) -> Array:
    return np.array([position(name) for name in names])


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _gains(electrodes: Array, places: Array, moments: Array) -> Array:
    """(electrodes, dipoles), about one above a dipole. The added length is the skull's blur."""
    offsets = electrodes[:, None] - places
    blurred = np.sqrt(np.sum(offsets**2, axis=2) + 0.025**2)
    return 0.002 * np.sum(offsets * _unit(moments), axis=2) / blurred**3


class _Noise:
    """Random signals (count, samples) of unit variance."""

    def __init__(self, random: np.random.Generator, samples: int, sfreq: float) -> None:
        self.random, self.samples, self.sfreq = random, samples, sfreq
        self._hertz = np.fft.rfftfreq(samples, 1 / sfreq)

    def _shaped(self, count: int, amplitudes: Array) -> Array:
        spectrum = self.random.normal(size=(count, 2 * len(amplitudes))).view(complex)
        signals = np.fft.irfft(spectrum * amplitudes, self.samples)
        return signals / signals.std(axis=1, keepdims=True)

    def pink(self, count: int) -> Array:
        return self._shaped(count, np.maximum(self._hertz, 1) ** -0.5)

    def band(self, count: int, centre: float, width: float) -> Array:
        return self._shaped(count, np.exp(-0.5 * ((self._hertz - centre) / width) ** 2))

    def drift(self, count: int, spread: float) -> Array:
        """Positive gains that wander over seconds to minutes."""
        slow = (self._hertz > 0) * (self._hertz < 0.3) / np.sqrt(self._hertz + 0.005)
        return np.exp(spread * self._shaped(count, slow))

    def pulses(self, per_second: float, seconds: float) -> Array:
        events = self.random.random((1, self.samples)) < per_second / self.sfreq
        return fftconvolve(events, hann(round(seconds * self.sfreq))[None], mode="same", axes=1)
