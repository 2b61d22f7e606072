"""From a recording's data to filtered EEG in volts, with notes of all that was done."""

from dataclasses import dataclass

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.io.recording import Reading, Recording
from mitransfer.names import channel_key
from mitransfer.preprocessing.channels.cleaning import interpolate, remove_eye_components
from mitransfer.preprocessing.channels.selection import (
    Channels,
    clipped_share,
    sort_channels,
    unusable_channels,
)
from mitransfer.preprocessing.filters import band_pass, paddings, stretches
from mitransfer.preprocessing.settings import Epoching, Notes

_VOLTS = {"V": 1, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_PLAUSIBLE_VOLTS = (1e-8, 1e-3)
_SAMPLES_FILTERED_AT_A_TIME = 2**20


@dataclass
class Conditioned:
    """A recording's usable EEG, cleaned and filtered, and where it had no signal."""

    data: Array  # in the recording's form
    channels: list[str]
    named: bool
    left_out: dict[str, str]  # the file's other channels, and why
    missing: Array  # per sample, of which covariances have none: was NaN on a channel in use
    still: Array  # per sample: no channel changed


def condition(
    recording: Recording, reading: Reading, epoching: Epoching, notes: Notes
) -> Conditioned:
    """Choose and check the channels, then clean, filter and scale them to volts.

    Covariances only lose channels. A signal's `data` is changed in place on the way, and
    stretches of zeros join its `bad_spans`.
    """
    channels = sort_channels(recording, reading, epoching.reference or ())
    bad = unusable_channels(recording, reading, channels)
    wanted = channels.find(reading.channels, "channels") if reading.channels else channels.eeg
    _note_kinds(channels, reading, notes)

    def result(data: Array, kept: list[int], missing: Array, still: Array) -> Conditioned:
        names = [channels.names[index] for index in kept]
        left_out = _left_out(channels, kept, bad)
        return Conditioned(data, names, channels.named, left_out, missing, still)

    if recording.form == "covariances":
        kept = _drop_bad(wanted, bad, channels, notes)
        matrices = recording.data[:, np.array(kept)[:, None], kept]
        return result(matrices, kept, np.empty(0), np.empty(0))

    # Ready-cut trials are laid end to end for the spatial steps.
    lengths = recording.data.shape[:-2] + recording.data.shape[-1:]
    signal = np.moveaxis(recording.data, -2, 0).reshape(recording.n_channels, -1)
    spatial = epoching.interpolate or epoching.ica or epoching.reference
    used = [index for index in (channels.eeg if spatial else wanted) if index not in bad]
    _drop_bad(wanted, bad, channels, Notes())  # refuses now if no channel is usable
    _note_clipping(signal, used, channels, notes)
    missing = _bridge_gaps(signal, used)
    still = np.ones(signal.shape[1], dtype=bool)
    for index in used:
        still[1:] &= signal[index, 1:] == signal[index, :-1]

    assert recording.sfreq
    parts = [slice(None)]
    if recording.form == "continuous":
        is_zero = ~np.any([signal[index] != 0 for index in used], axis=0)
        recording.bad_spans = [*recording.bad_spans, *paddings(is_zero, recording.sfreq)]
        parts = stretches(recording.bad_spans, still)
    signal, kept = _clean(signal, recording.sfreq, channels, wanted, bad, epoching, notes)
    data = np.moveaxis(signal.reshape(len(kept), *lengths), 0, -2)
    if epoching.band:
        _filter_in_place(data, parts, recording.sfreq, epoching.band, epoching)
    data *= _to_volts(data, recording, reading, notes)
    return result(data, kept, missing.reshape(lengths), still.reshape(lengths))


def _filter_in_place(
    data: Array, parts: list[slice], sfreq: float, band: list[float], epoching: Epoching
) -> None:
    """A few channels at a time: filtering holds several copies, and each call designs a filter."""
    by_channel = np.moveaxis(data, -2, 0)
    count = max(1, _SAMPLES_FILTERED_AT_A_TIME // max(1, by_channel[0].size))
    for first in range(0, len(by_channel), count):
        for part in parts:
            piece = by_channel[first : first + count, ..., part]
            piece[:] = band_pass(piece, sfreq, band, epoching.filter, epoching.filter_order)


def _note_kinds(channels: Channels, reading: Reading, notes: Notes) -> None:
    names = channels.names
    sorted_out = {*channels.eeg, *channels.unknown}
    if others := [name for index, name in enumerate(names) if index not in sorted_out]:
        notes.info(f"these channels are not EEG, so not used as features: {listing(others)}.")
    if channels.unknown and not reading.channels:
        notes.warn(
            "these channels are not known to be EEG, so not used as features: "
            f"{listing(names[index] for index in channels.unknown)}. To use any of them, list "
            "all the channels that you want in `channels`.",
            kind="unknown_channels",
        )
    listed = set(map(channel_key, reading.channels or ()))
    if vouched := [names[i] for i in channels.vouched if channel_key(names[i]) in listed]:
        notes.warn(
            "these channels are not known to be EEG, but are used because `channels` lists them: "
            f"{listing(vouched)}.",
            kind="unknown_channels",
        )


def _left_out(channels: Channels, kept: list[int], bad: dict[int, str]) -> dict[str, str]:
    reasons = dict.fromkeys(range(len(channels.names)), "not EEG")
    reasons |= dict.fromkeys(channels.unknown, "not known to be EEG")
    reasons |= dict.fromkeys(channels.eeg, "not asked for, or the reference") | bad
    return {channels.names[index]: why for index, why in reasons.items() if index not in kept}


def _clean(
    signal: Array,
    sfreq: float,
    channels: Channels,
    wanted: list[int],
    bad: dict[int, str],
    epoching: Epoching,
    notes: Notes,
) -> tuple[Array, list[int]]:
    """The wanted channels after interpolation, re-referencing and ICA, and their indices."""
    if epoching.interpolate:
        placed = [name if i in channels.eeg else "" for i, name in enumerate(channels.names)]
        for index in interpolate(signal, placed, list(bad), sfreq):
            notes.warn(
                f"channel {channels.names[index]} was interpolated: {bad.pop(index)}.",
                reason="interpolated",
            )
    good = [index for index in channels.eeg if index not in bad]
    if epoching.reference:
        average = [name.lower() for name in epoching.reference] == ["average"]
        reference = good if average else channels.find(epoching.reference, "reference")
        # The electrode that a recording is referred to reads zero, which is its true value.
        if broken := [channels.names[i] for i in reference if bad.get(i, "flat") != "flat"]:
            raise InputError(
                f"has an unusable reference channel ({broken[0]}). Change `reference`."
            )
        signal[good] -= signal[reference].mean(axis=0)
        if not average:
            notes.info(
                f"the reference channels are not used as features: {listing(epoching.reference)}."
            )
            good, wanted = ([i for i in some if i not in reference] for some in (good, wanted))
    if epoching.ica:
        names = [channels.names[index] for index in good]
        signal[good], count = remove_eye_components(
            signal[good], names, signal[channels.eog], sfreq
        )
        notes.info(f"ICA removed {count} eye component(s).")
    kept = _drop_bad(wanted, bad, channels, notes)
    return signal[kept], kept


def _drop_bad(
    wanted: list[int], bad: dict[int, str], channels: Channels, notes: Notes
) -> list[int]:
    dropped = {index: bad[index] for index in wanted if index in bad}
    for reason in dict.fromkeys(dropped.values()):
        names = [channels.names[index] for index in dropped if dropped[index] == reason]
        notes.warn(
            f"channels dropped, {reason}: {', '.join(names)}.",
            kind="channels_dropped",
            reason=reason,
        )
    if len(dropped) == len(wanted):
        reasons = listing(dict.fromkeys(dropped.values()))
        raise InputError(f"has no usable EEG channel ({reasons}). Check the recording.")
    return [index for index in wanted if index not in bad]


def _note_clipping(signal: Array, used: list[int], channels: Channels, notes: Notes) -> None:
    shares = {channels.names[index]: clipped_share(signal[index]) for index in used}
    if clipped := [f"{name} ({share:.1%})" for name, share in shares.items() if share > 5e-4]:
        notes.warn(
            f"there is clipping on {listing(clipped)}. To leave a channel out, list it in "
            "`bad_channels`.",
            reason="clipping",
        )


def _bridge_gaps(signal: Array, used: list[int]) -> Array:
    """Draw straight lines across NaN, which a filter would spread. Returns where they were."""
    missing = np.zeros(signal.shape[1], dtype=bool)
    for index in used:
        gap = ~np.isfinite(signal[index])
        if gap.any():
            known = np.flatnonzero(~gap)
            signal[index, gap] = np.interp(np.flatnonzero(gap), known, signal[index, known])
            missing |= gap
    return missing


def _to_volts(data: Array, recording: Recording, reading: Reading, notes: Notes) -> float:
    size = float(np.median([row.std() for row in np.moveaxis(data, -2, 0)]))
    if reading.unit or recording.in_volts:
        factor = _VOLTS[reading.unit or "V"]
    else:
        unit = "uV" if size > 0.01 else "V"
        notes.info(f"the file gives no unit. From its amplitude, it was taken to be in {unit}.")
        factor = _VOLTS[unit]
    if not _PLAUSIBLE_VOLTS[0] < size * factor < _PLAUSIBLE_VOLTS[1]:
        notes.warn(
            f"the signal has an implausible unit: it is about {size * factor:.2g} V, and EEG is "
            "about 1e-05 V. If the file gives no unit, set `unit`, for example to uV.",
            kind="unit",
        )
    return factor
