"""A session of a source data set, converted to the targets' channels and sampling rate."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import resample

from mitransfer.stages.task import Source


@dataclass(frozen=True)
class Form:
    """What a session is converted to. Without a rate, it has no signal."""

    channels: tuple[str, ...]
    montage: str
    sfreq: float | None = None
    samples: int = 0


def converted(source: Source, form: Form) -> Source:
    """The source in that form. Under `montage: common`, it must be on the channels already."""
    if source.signal is not None and source.sfreq and form.sfreq and source.sfreq != form.sfreq:
        samples = round(source.signal.shape[2] * form.sfreq / source.sfreq)
        # Windows of one length may round differently at two rates.
        if abs(samples - form.samples) <= 1 + form.sfreq / source.sfreq / 2:
            samples = form.samples
        source = replace(source, signal=resample(source.signal, samples, axis=2), sfreq=form.sfreq)
    if form.montage == "common":
        return source
    # It brings in MNE, which no other prediction needs.
    from mitransfer.evaluation.cross_dataset.interpolation import interpolated, unplaced

    if lost := unplaced(source.channels):
        source = source.keep_channels(np.flatnonzero(~np.isin(source.channels, lost)))
    return interpolated(source, form.channels)
