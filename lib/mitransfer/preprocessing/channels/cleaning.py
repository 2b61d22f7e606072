"""Interpolation and independent component analysis (ICA) of a (channels, samples) signal.

Both follow Zheng et al. 2020, section 2.1.2.
"""

from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.montage import MONTAGE, position
from mitransfer.preprocessing.filters import band_pass

_FOREHEAD = ("Fp1", "Fpz", "Fp2")
_MOST_COMPONENTS = 20
_EOG_CORRELATION = 0.6


def interpolate(signal: Array, names: list[str], bad: list[int], sfreq: float) -> list[int]:
    """Replace bad rows in place by spherical splines. Returns those whose place is known."""
    placed = [index for index, name in enumerate(names) if position(name) is not None]
    replaced = [index for index in bad if index in placed]
    if not replaced or len(placed) - len(replaced) < 3:
        return []
    raw = _raw(np.nan_to_num(signal[placed]), [names[index] for index in placed], sfreq)
    raw.set_montage(MONTAGE, verbose="error")
    raw.info["bads"] = [names[index] for index in replaced]
    signal[placed] = raw.interpolate_bads(origin=(0, 0, 0.04), verbose="error").get_data()
    return replaced


def remove_eye_components(
    signal: Array, names: list[str], eog: Array, sfreq: float
) -> tuple[Array, int]:
    """The signal without the independent components that follow the EOG, and their number."""
    if not len(eog):
        eog = signal[[index for index, name in enumerate(names) if name in _FOREHEAD]]
    if not len(eog):
        raise InputError("has no EOG or Fp channel, which `ica` needs. Name one in `eog`.")
    # Blinks lie below the motor rhythms, so the fit sees a wider band than the methods do.
    wide = band_pass(signal, sfreq, [1, min(40, 0.45 * sfreq)], "butterworth", 4)
    variances = np.linalg.eigvalsh(np.cov(wide))
    count = min(_MOST_COMPONENTS, int(np.sum(variances > 1e-8 * variances[-1])))
    if count < 3:
        raise InputError("has too few independent channels for `ica`. Turn it off.")
    ica = mne.preprocessing.ICA(count, max_iter=300, rng=0, verbose="error")
    raw = _raw(wide, names, sfreq)
    ica.fit(raw, decim=max(1, wide.shape[1] // 30_000), verbose="error")
    slow = band_pass(
        np.vstack([ica.get_sources(raw).get_data(), np.nan_to_num(eog)]),
        sfreq,
        [1, 10],
        "butterworth",
        4,
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        correlations = np.nan_to_num(np.abs(np.corrcoef(slow)[:count, count:])).max(axis=1)
    eyes = np.flatnonzero(correlations > _EOG_CORRELATION).tolist()
    cleaned = ica.apply(_raw(signal, names, sfreq), exclude=eyes, verbose="error")
    return cleaned.get_data(), len(eyes)


def _raw(signal: Array, names: list[str], sfreq: float) -> Any:
    return mne.io.RawArray(signal, mne.create_info(names, sfreq, "eeg"), verbose="error")
