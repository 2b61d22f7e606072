"""What layouts of arrays share: the names of signals, rates and channels, and lists of cues."""

from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.arrays.variables import Variables, is_empty, items, numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import NO_LABEL, NO_RATE, Cues, Reading, Recording, marker_text

CUE_MAY_BE_LATER = "the start of each trial. If the cue came later, add that time to `window`."
SIGNALS = ("epochs", "data", "signal", "x", "eeg", "s", "cnt")
RATES = (
    *("sfreq", "fs", "srate", "sampling_rate", "samplerate"),
    *("sample_rate", "samplingrate", "samplingfrequency", "sampfreq", "fsample"),
)
_CHANNELS = ("ch_names", "channels", "channel_names", "clab")
# These may as well be something else, so they count only if there is a text for each channel.
_MAYBE_CHANNELS = (
    *("chanlocs.labels", "chnames", "channelname", "channelnames", "chan", "chans"),
    *("chan_names", "channel_labels", "electrodes"),
)


def rate(variables: Variables, reading: Reading, beside: str = "") -> float:
    """The file's sampling rate in Hz, preferably from the struct `beside`; or else `sfreq`."""
    given = reading.variables
    # Other structs, such as that of the events, may have another rate.
    if beside and "sfreq" not in given and variables.field("", *RATES) is None:
        near = [beside + name for name in RATES if variables.field(beside, name) is not None]
        given = {"sfreq": near[0]} if near else {}
    key = variables.key("sfreq", given, RATES)
    if key is None:
        if reading.sfreq is None:
            raise KeyedError(NO_RATE, "sfreq")
        return reading.sfreq
    try:
        stored = float(np.ravel(variables.named(key))[0])
    except (TypeError, ValueError, IndexError):
        stored = np.nan
    if 0 < stored < np.inf:
        return stored
    if reading.sfreq is None:
        raise KeyedError(f"has no sampling rate in '{key}'. Set `sfreq`.", "sfreq")
    return reading.sfreq


def texts(value: Any) -> list[str]:
    """Each item of a cell or array as text, without padding. An empty item gives an empty text."""
    return ["" if is_empty(item) else marker_text(item).strip("\0 ") for item in items(value)]


def stored_names(variables: Variables, given: dict[str, str], beside: str = "") -> Any:
    """The variable with the channels' names, as the file stores it, or None."""
    names = variables.find("ch_names", given, _CHANNELS, beside)
    biosig = [key for key in variables.values if key.endswith(".Label")]
    biosig.sort(key=lambda key: key != f"{beside}Label")
    return variables.named(biosig[0]) if names is None and biosig else names


def channel_names(
    variables: Variables, reading: Reading, count: int, beside: str = ""
) -> list[str] | None:
    """The names of the `count` channels, or None if the file has none."""
    given = reading.variables
    names = texts(stored_names(variables, given, beside))
    if "ch_names" in given or len(names) > 1 or len(names) == count:
        if len(names) != count:
            raise KeyedError(
                f"names {len(names)} channels but holds {count}. Check `axes`.", "axes"
            )
        return [name or f"ch{number}" for number, name in enumerate(names, 1)]
    for name in () if reading.ch_names else _MAYBE_CHANNELS:
        for struct in (beside, *variables.structs_with(name)):
            found = items(variables.field(struct, name))
            if len(found) == count and all(isinstance(item, str) for item in found):
                return texts(found)
    return None


def paired(onsets: Any, labels: Any, first: int) -> Cues:
    """Cues from sample numbers that count from `first`. Those without an onset are left out."""
    samples, markers = np.ravel(numbers(onsets)) - first, np.array(items(labels), dtype=object)
    known = np.isfinite(samples)
    if len(samples) != len(markers) or np.any(samples[known] != np.round(samples[known])):
        raise KeyedError(
            f"has {len(samples)} onsets and {len(markers)} labels. They must pair up, and onsets "
            "must be sample numbers. Check `variables`.",
            "variables",
        )
    return Cues.of(samples[known], markers[known])


def by_class_name(cues: Cues, names: list[str], codes: list[str] | None = None) -> dict[str, Cues]:
    """A second place of cues, if each code has a name. The codes count from 1 by default."""
    codes = codes or [str(number) for number in range(1, len(names) + 1)]
    name_of = dict(zip(codes, names, strict=False))
    if not cues.markers or set(cues.markers) - set(name_of) or set(names) & set(codes):
        return {}
    return {"class names": Cues.of(cues.onsets, map(name_of.get, cues.markers))}


def channels_first(matrix: Array, reading: Reading) -> Array:
    """(channels, samples). Unless `axes` says otherwise, the longer axis is time."""
    time_first = reading.axes[0] == "time" if reading.axes else len(matrix) > matrix.shape[1]
    return matrix.T if time_first else matrix


def end_to_end(signals: list[Array]) -> tuple[Recording, list[int]]:
    """One recording with a break between the signals, and the sample at which each starts."""
    if len({len(signal) for signal in signals}) > 1:
        raise InputError("has signals with different numbers of channels. Save a file for each.")
    starts = np.cumsum([0, *(signal.shape[1] for signal in signals[:-1])]).tolist()
    breaks = [(start, start) for start in starts[1:]]
    return Recording("continuous", np.hstack(signals), {}, bad_spans=breaks), starts


def awaiting_labels(onsets: Any, reading: Reading) -> dict[str, Cues]:
    """Every trial, labelled or not, as a place to which a second file can give its labels."""
    if reading.unlabelled != NO_LABEL:
        return {}
    return {"trials": Cues.of(onsets, [NO_LABEL] * len(onsets))}
