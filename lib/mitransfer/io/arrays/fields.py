"""What layouts of arrays share: finding the rate, the channels' names, the labels and the cues."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.arrays.variables import Variables, is_empty, items, numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import (
    NO_LABEL,
    NO_RATE,
    Cues,
    Reading,
    Recording,
    breaks_before,
    marker_text,
)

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
LABELS = ("labels", "label", "y", "classlabel")
_TRUTHS = ("true_y", "true_labels", "truelabels", "true_label")
_PARTS = ("y_test", "test_y", "ytest", "y_train", "train_y", "ytrain")
LABEL_NAME = re.compile(r"(?i)lab(el|s?$)|class|target|cond|(^|[._])y($|[_\d]|tr|te)|_y$")
# GDF's codes for the cues of the four classes, and for a cue of unknown class.
GDF_CUES = ("769", "770", "771", "772", "783")


def rate(variables: Variables, reading: Reading, beside: str = "") -> float:
    """The file's sampling rate in Hz, preferably from the struct `beside`; or else `sfreq`."""
    given = reading.variables
    # Other structs, such as that of the events, may have another rate.
    if beside and "sfreq" not in given and variables.field("", *RATES) is None:
        near = [beside + name for name in RATES if variables.field(beside, name) is not None]
        given = {"sfreq": near[0]} if near else {}
    key = variables.key("sfreq", given, RATES)
    with suppress(TypeError, ValueError, IndexError):
        if key is not None and 0 < (stored := float(np.ravel(variables.named(key))[0])) < np.inf:
            return stored
    if reading.sfreq is None:
        fault = NO_RATE if key is None else f"has no sampling rate in '{key}'. Set `sfreq`."
        raise KeyedError(fault, "sfreq")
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


def labels_in(path: Path, reading: Reading) -> Array:
    """One label for each trial, from a file of labels."""
    try:
        variables = Variables(path)
    except (InputError, OSError, MemoryError):
        raise
    except Exception:
        # Each library fails in its own way, and the recording must not get the blame.
        raise InputError("is truncated, corrupt or not what its ending says.") from None
    filled = [key for key, value in variables.outline().items() if not is_empty(value)]
    key: str | None
    if variables.one_array:
        key = "data"
    elif len(filled) == 1 and "labels" not in reading.variables:
        key = filled[0]
    else:
        key = variables.key("labels", reading.variables, (*_TRUTHS, *LABELS))
    if key is None:
        likely = [name for name in filled if name.casefold() in _PARTS]
        likely = likely or [name for name in filled if LABEL_NAME.search(name)]
        if len(likely) != 1:
            raise KeyedError(
                f"has no labels of a usual name. Set `variables: {{labels: ...}}`. It holds: "
                f"{variables}.",
                "variables",
            )
        key = likely[0]
    return label_vector(variables.named(key), variables.first_index)


def label_vector(value: Any, first_index: int, sizes: tuple[int, ...] = ()) -> Array:
    """One label for each trial, or NaN. `sizes` are the numbers of trials that are possible.

    A one-hot label becomes the number of its column, counted from `first_index`.
    """
    if isinstance(value, str) and len(value) in sizes:
        value = list(value)
    if isinstance(value, list) and all(is_empty(item) or np.ndim(item) == 0 for item in value):
        return np.array([np.nan if is_empty(item) else item for item in value], dtype=object)
    try:
        values = np.atleast_1d(np.squeeze(value.toarray() if hasattr(value, "toarray") else value))
    except ValueError:
        raise InputError("has a cell of labels of several sizes. Give one per trial.") from None
    if values.ndim == 1:
        return values
    if values.ndim == 2 and values.dtype.kind in "fiub":
        hot = values == 1
        if set(np.unique(values[np.isfinite(values) & ~hot]).tolist()) in ({0}, {-1}):
            ways = [rows for rows in (hot, hot.T) if rows.sum(axis=1).max() == 1]
            # There are more trials than classes, unless the signal says otherwise.
            ways = [rows for rows in ways if len(rows) in sizes] or [
                rows for rows in ways if len(rows) > rows.shape[1]
            ]
            if len(ways) == 1:
                return np.where(ways[0].any(axis=1), ways[0].argmax(axis=1) + first_index, np.nan)
        for rows in (values, values.T):
            if len(rows) in sizes and np.all(rows == rows[:, :1]):
                return rows[:, 0]
    raise InputError(
        f"has labels of shape {values.shape}, which are not one-hot encoded. Give one label per "
        "trial."
    )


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
    return Recording(
        "continuous", np.hstack(signals), {}, bad_spans=breaks_before(starts[1:])
    ), starts


def back_to_back(samples: int, length: float) -> Array:
    """The onsets of as many trials of `length` samples as fit into a signal."""
    return length * np.arange(int((samples + 0.5) / length))


def awaiting_labels(onsets: Any, reading: Reading) -> dict[str, Cues]:
    """Every trial, labelled or not, as a place to which a second file can give its labels."""
    if reading.unlabelled != NO_LABEL:
        return {}
    return {"trials": Cues.of(onsets, [NO_LABEL] * len(onsets))}
