"""Log power spectra by Welch's method (the PSD baseline of Zheng et al. 2020)."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.signal import welch

from mitransfer.errors import InputError
from mitransfer.memoisation import memoised
from mitransfer.stages.channels._channels import find_channels
from mitransfer.stages.task import AnyDomain, Task

_STEP_HZ = 2


def psd(task: Task, channels: tuple[str, ...], low: float, high: float) -> Task:
    """Features (trials, channels x frequencies): the log spectral density of each of `channels`.

    It is the mean periodogram of Hann windows of half a second that overlap by half, read every 2
    Hz from `low` to `high`. Channels that the cap lacks are skipped.
    """
    if low > high:
        raise InputError(f"`low` ({low:g}) is above `high` ({high:g}). Swap them.")
    found, _ = find_channels(task, channels, at_least=1)
    task = task.noting(channels=[task.target.channels[index] for index in found])
    return task.map_trials(partial(_with_spectra, channels=tuple(found), low=low, high=high))


@memoised
def _with_spectra(
    domain: AnyDomain, channels: tuple[int, ...], low: float, high: float
) -> AnyDomain:
    whole, sfreq = domain.signal_and_rate()
    signal = whole[:, list(channels)].astype(float)
    length = min(signal.shape[2], round(sfreq / _STEP_HZ))
    frequencies, power = welch(signal, sfreq, nperseg=length)
    # One grid for all, since sessions may differ in rate.
    grid = np.arange(low, high + 1e-9, _STEP_HZ).clip(max=frequencies[-1])
    spectra = make_interp_spline(frequencies, np.log(power + 1e-300), k=1, axis=2)(grid)
    return replace(domain, features=spectra.reshape(len(signal), -1))
