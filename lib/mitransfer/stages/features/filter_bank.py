"""The covariances of each trial in a row of bands (Ang et al. 2012, section 2.1)."""

from dataclasses import replace
from functools import partial

import numpy as np

from mitransfer.memoisation import memoised
from mitransfer.stages._bands import Band, band_signal, covariances_of, even_bands, usable_bands
from mitransfer.stages.task import AnyDomain, Task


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
