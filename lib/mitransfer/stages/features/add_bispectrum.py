"""Three features of each channel's bispectrum, beside those there are (after Hou et al. 2021)."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import get_window

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Task

_STEP_HZ = 2
# Of a trial's largest amplitude, so that a flat channel has a logarithm.
_FLOOR = 1e-18


def add_bispectrum(task: Task, low: float, high: float) -> Task:
    """Append 3 x channels features, from the amplitudes |B(f1, f2)| of `bispectrum`.

    For each channel they are the mean of log |B|, the same where f1 = f2, and the mean frequency of
    that diagonal, weighted by |B|. Both frequencies and their sum lie from `low` to `high` Hz.
    """
    nyquist = min(domain.signal_and_rate()[1] for domain in (*task.sources, task.target)) / 2
    first, last = int(np.ceil(low / _STEP_HZ)), int(min(high, nyquist) // _STEP_HZ)
    if 2 * first > last:
        raise InputError(
            f"no two frequencies of {low:g} Hz or more add up to {min(high, nyquist):g} Hz or "
            f"less, in steps of {_STEP_HZ} Hz. Lower the method's `low`, or raise its `high`."
        )
    return task.map_trials(partial(_with_bispectrum, first=first, last=last))


@memoised
def _with_bispectrum(domain: AnyDomain, first: int, last: int) -> AnyDomain:
    signal, sfreq = domain.signal_and_rate()
    pairs = np.array([(f1, f2) for f1 in range(first, last + 1) for f2 in range(f1, last - f1 + 1)])
    added = [_features(bispectrum(trial, sfreq, pairs), pairs) for trial in signal]
    return replace(domain, features=np.hstack([domain.x, added]))


def bispectrum(trial: Array, sfreq: float, pairs: Array) -> Array:
    """|B| (channels, pairs) of a trial (channels, samples), at `pairs` (pairs, 2) of 2 Hz steps.

    B(f1, f2) is the mean of X(f1) X(f2) X*(f1 + f2) over Hann windows of half a second that
    overlap by half.
    """
    size = round(sfreq / _STEP_HZ)
    length = min(size, trial.shape[1])
    pieces = sliding_window_view(trial.astype(float), length, axis=1)[:, :: max(length // 2, 1)]
    taper = get_window("hann", length)
    centred = pieces - pieces.mean(axis=2, keepdims=True)
    spectra = np.fft.rfft(centred * taper / taper.sum(), size)
    f1, f2 = pairs.T
    return np.abs(np.mean(spectra[..., f1] * spectra[..., f2] * spectra[..., f1 + f2].conj(), 1))


def _features(amplitudes: Array, pairs: Array) -> Array:
    """Per channel: the mean log amplitude, the same on the diagonal, and its centre in Hz."""
    amplitudes = np.maximum(amplitudes, _FLOOR * amplitudes.max() + np.finfo(float).tiny)
    on_diagonal = pairs[:, 0] == pairs[:, 1]
    diagonal = amplitudes[:, on_diagonal]
    centre = diagonal @ (_STEP_HZ * pairs[on_diagonal, 0]) / diagonal.sum(axis=1)
    return np.concatenate([np.log(amplitudes).mean(axis=1), np.log(diagonal).mean(axis=1), centre])
