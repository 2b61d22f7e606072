"""The covariances of each trial in a row of bands (Ang et al. 2012, section 2.1)."""

import math
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.signal import butter, detrend, periodogram, sosfilt

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.geometry.rank import with_full_rank
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Domain, Task

Band = tuple[float, float]  # its edges in Hz

_ORDER = 4
# Of the strongest band's power. Below it lies little but what a filter let through.
_EMPTY = 1e-3


def filter_bank(task: Task, low: float, high: float, width: float) -> Task:
    """Give each session `bands` (trials, bands, channels, channels) in place of its signal.

    Each is X X' / samples, for the trial X behind a Butterworth filter. The bands are `width` Hz
    wide and lie side by side from `low` to `high`. Those that hold nothing are left out, and the
    others are noted.
    """
    bands = usable_bands(task, even_bands(low, high, width))
    task = task.map_trials(partial(_with_bands, bands=tuple(bands)))
    return task.noting(bands=[f"{start:g}-{stop:g}" for start, stop in bands])


@memoised
def _with_bands(domain: AnyDomain, bands: tuple[Band, ...]) -> AnyDomain:
    matrices = [covariances_of(band_signal(domain, band)) for band in bands]
    return replace(domain, bands=np.stack(matrices, axis=1), signal=None)


def even_bands(low: float, high: float, width: float) -> list[Band]:
    """As many bands of `width` as fit from `low` to `high`, side by side."""
    starts = np.arange(low, high - width + 1e-9, width).tolist()
    if not starts:
        raise InputError(
            f"no band of {width:g} Hz fits between {low:g} and {high:g} Hz. Lower `width` or "
            "`low`, or raise `high`."
        )
    return [(start, start + width) for start in starts]


def usable_bands(task: Task, bands: list[Band]) -> list[Band]:
    """Those that start below every Nyquist frequency, and in which the sources have power.

    Trials come filtered to the experiment's `band`, which a stage is not told, so it is judged
    from their power. The target is not looked at, so that this holds online too.
    """
    nyquist = min(domain.signal_and_rate()[1] for domain in (*task.sources, task.target)) / 2
    possible = [band for band in bands if band[0] < nyquist]
    if not possible:
        raise InputError(
            f"the trials are sampled at {2 * nyquist:g} Hz, so they hold nothing above "
            f"{nyquist:g} Hz, where all bands lie. Choose lower bands."
        )
    powers = np.array([_powers(source, tuple(possible)) for source in task.sources])
    shares = np.median(powers / powers.max(axis=1, keepdims=True), axis=0)
    return [band for band, share in zip(possible, shares, strict=True) if share >= _EMPTY]


def band_signal(domain: Domain, band: Band) -> Array:
    """The trials (trials, channels, samples) behind a Butterworth filter, run both ways.

    A band that reaches the Nyquist frequency is a high-pass. Beyond its ends a trial is taken to
    be zero: mirroring it would add ringing, which on short trials disturbs the variance more.
    """
    signal, sfreq = domain.signal_and_rate()
    sections = _butterworth(band, sfreq)
    # The zeros let the filter ring out before it turns back.
    ringing = math.ceil(4 * sfreq / (band[1] - band[0]))
    padded = np.pad(detrend(signal.astype(float)), [(0, 0), (0, 0), (0, ringing)])
    forwards = sosfilt(sections, padded)
    backwards = sosfilt(sections, forwards[:, :, ::-1])
    return np.ascontiguousarray(backwards[:, :, ::-1][:, :, :-ringing])


@cache
def _butterworth(band: Band, sfreq: float) -> Array:
    if band[1] < sfreq / 2:
        return butter(_ORDER, band, "bandpass", fs=sfreq, output="sos")
    return butter(_ORDER, band[0], "highpass", fs=sfreq, output="sos")


def covariances_of(signal: Array) -> Array:
    """(trials, channels, channels) of full rank, from a signal without an offset."""
    return with_full_rank(signal @ signal.swapaxes(1, 2) / signal.shape[2])[0]


@memoised
def _powers(domain: Domain, bands: tuple[Band, ...]) -> Array:
    """Each band's spectral density in the median trial. A window keeps strong bands out of it."""
    signal, sfreq = domain.signal_and_rate()
    narrowest = min(high - low for low, high in bands)
    length = max(signal.shape[2], round(4 * sfreq / narrowest))
    hertz, densities = periodogram(signal.astype(float), sfreq, "hann", length, "linear")
    spectrum = np.median(densities.mean(axis=1), axis=0)
    return np.array([np.interp(np.linspace(*band, 9), hertz, spectrum).mean() for band in bands])
