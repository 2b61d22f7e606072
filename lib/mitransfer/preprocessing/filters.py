"""Band-pass filters along the last axis, and the breaks that no filter may cross."""

from itertools import pairwise

import numpy as np
from scipy import signal

from mitransfer.arrays import Array
from mitransfer.errors import InputError

_TRANSITION_HERTZ = 2
_SHORTEST_PADDING_SECONDS = 0.1

Span = tuple[int, int]


def band_pass(data: Array, sfreq: float, band: list[float], kind: str, order: int | None) -> Array:
    """Filter `data` to `band`, in Hz.

    The `kind` `butterworth` runs forwards and backwards, and `causal` forwards only. `fir` is a
    finite impulse response filter whose delay is removed.
    """
    if band[1] >= sfreq / 2:
        raise InputError(
            f"is sampled at {sfreq:g} Hz, so `band` must end below its Nyquist frequency of "
            f"{sfreq / 2:g} Hz, not at {band[1]:g}. Lower `band`."
        )
    if kind == "fir":
        return _hamming(data, sfreq, band, order)
    sections = signal.butter(order or 5, band, "bandpass", fs=sfreq, output="sos")
    if kind == "causal":
        # Starting from the first sample's level spares the filter the step of an offset.
        return signal.sosfilt(sections, data - data[..., :1])
    return signal.sosfiltfilt(sections, data, padlen=min(data.shape[-1] - 1, round(sfreq)))


def _hamming(data: Array, sfreq: float, band: list[float], order: int | None) -> Array:
    """Linear phase, -6 dB at the band's edges, of even order (He and Wu 2019)."""
    # A Hamming window's transition is 3.3 sampling rates over the order wide.
    half = int(np.ceil((order or 3.3 * sfreq / min(_TRANSITION_HERTZ, band[0])) / 2))
    taps = signal.firwin(2 * half + 1, band, pass_zero=False, window="hamming", fs=sfreq)
    padding = [(0, 0)] * (data.ndim - 1) + [(half, half)]
    # The stop band is only 53 dB down, too little for an amplifier's offset.
    centred = np.pad(
        data - data.mean(axis=-1, keepdims=True), padding, "reflect", reflect_type="odd"
    )
    return signal.oaconvolve(centred, taps.reshape([1] * (data.ndim - 1) + [-1]), "valid", axes=-1)


def paddings(is_zero: Array, sfreq: float) -> list[Span]:
    """Where all channels are zero for a while, as between trials that were joined."""
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(a, b) for a, b in edges if b - a >= _SHORTEST_PADDING_SECONDS * sfreq]


def stretches(bad_spans: list[Span], still: Array) -> list[slice]:
    """The recording, split at each break and at both ends of each span without signal.

    A span that is merely marked as bad has a continuous signal, so it splits nothing.
    """
    cuts = {0, len(still)}
    for start, stop in bad_spans:
        if still[start + 1 : stop].all():
            cuts.update(cut for cut in (start, stop) if 0 < cut < len(still))
    return [slice(start, stop) for start, stop in pairwise(sorted(cuts))]
