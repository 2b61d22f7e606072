"""One array of covariances, of trials or of a continuous signal, with its labels beside it."""

from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.arrays import fields, trials
from mitransfer.io.arrays.fields import LABELS, label_vector
from mitransfer.io.arrays.variables import (
    Variables,
    is_numeric,
    is_signal,
    items,
    numbers,
    struct_of,
)
from mitransfer.io.errors import KeyedError, KeyedWarning
from mitransfer.io.recording import Cues, Reading, Recording

_PER_SAMPLE = ("marker", "markers", "trig", "trigger", "triggers", "stim")


class UnknownVariablesError(InputError):
    """The file's signal or labels have no usual name."""


def read_plain(variables: Variables, reading: Reading) -> Recording:
    """Covariances, ready-cut trials or a continuous signal, from variables of no known layout."""
    given = reading.variables
    key = None
    if not {"epochs", "signal"} & given.keys():
        key = variables.key("covariances", given, ("covariances",))
    if key is not None:
        recording = _covariances(numbers(variables.named(key)), variables, reading)
    else:
        role = "signal" if "signal" in given else "epochs"
        key = variables.key(role, given, fields.SIGNALS, fits=is_signal)
        if key is None:
            raise UnknownVariablesError("has no variable of a usual name.")
        value, beside = variables.named(key), struct_of(key)
        if isinstance(value, list) and len({np.shape(trial) for trial in value}) > 1:
            data, _ = trials.aligned(trials.cell_of_trials(value))
            recording = _epochs(data, trials.AXES, variables, reading, beside)
        elif (data := numbers(value)).ndim == 2 and "epochs" not in given:
            recording = _continuous(data, variables, reading, beside)
        else:
            # Networks want a further axis of length one.
            data = np.squeeze(data) if data.ndim > 3 else data
            recording = _epochs(data, reading.axes, variables, reading, beside)
        recording.sfreq = fields.rate(variables, reading, beside)
        if recording.form == "epochs":
            trials.warn_of_steps(recording, reading)
        elif not {"onsets", "labels"} & given.keys():
            _add_mrk(recording, variables, reading)
    count = recording.n_channels
    recording.channels = fields.channel_names(variables, reading, count, struct_of(key))
    return recording


def _labels(
    variables: Variables, reading: Reading, beside: str, sizes: tuple[int, ...]
) -> tuple[Array | None, list[str]]:
    """The labels, or None where the file may lack them, and warnings."""
    key = variables.key("labels", reading.variables, LABELS, beside, lambda v: not is_numeric(v, 3))
    if key is None:
        if reading.unlabelled:
            return None, []
        raise UnknownVariablesError("has no labels.")
    found, first = variables.named(key), variables.first_index
    labels = label_vector(found, first, sizes)
    is_matrix = isinstance(found, np.ndarray) and found.size > labels.size
    if is_matrix and found.min() != found.max() and np.isin(found, (-1, 0, 1)).all():
        return labels, [f"its one-hot labels are numbered by their column, from {first}."]
    return labels, []


def _cues(labels: Array | None, count: int, reading: Reading) -> dict[str, Cues]:
    return {"labels": Cues.of_trials([reading.unlabelled] * count if labels is None else labels)}


def _covariances(data: Array, variables: Variables, reading: Reading) -> Recording:
    labels, warnings = _labels(variables, reading, "", data.shape)
    count = len(data if labels is None else labels)
    if data.ndim == 3 and data.shape[0] == data.shape[1] != data.shape[2] == count:
        data = data.transpose(2, 0, 1)
    if data.ndim != 3 or data.shape[1] != data.shape[2] or len(data) != count:
        raise InputError(
            f"has covariances of shape {data.shape} and {count} labels. They must be "
            "(trials, channels, channels), with one label per trial."
        )
    return Recording("covariances", data, _cues(labels, count, reading), warnings=warnings)


def _epochs(
    data: Array, axes: list[str] | None, variables: Variables, reading: Reading, beside: str
) -> Recording:
    tried = axes or trials.AXES
    as_tried = trials.in_order(data, tried)
    labels, warnings = _labels(variables, reading, beside, data.shape)
    count = len(as_tried if labels is None else labels)
    if not axes and labels is not None:
        names = items(fields.stored_names(variables, reading.variables, beside))
        axes = trials.certain_axes(data.shape, count, len(names))
        if axes and axes != tried:
            guess = f"its axes are taken to be {', '.join(axes)}. If not, set `axes`."
            warnings.append(KeyedWarning(guess, "axes"))
    elif not axes:
        axes = trials.axes_by_trigger(data)
        axes = axes or (tried if data.shape[1] <= data.shape[2] else None)
        count = data.shape[(axes or tried).index("trial")]
    if not axes or data.shape[axes.index("trial")] != count:
        labelled = "" if labels is None else f" and {count} labels"
        likely = trials.likely_axes(data.shape)
        example = ["time", "channel", "trial"] if likely == tried else likely
        raise KeyedError(
            f"has trials of shape {data.shape}{labelled}, which does not fit the axes "
            f"{', '.join(tried)}. Set `axes`, as in [{', '.join(example)}].",
            "axes",
        )
    ordered = trials.in_order(data, axes)
    recording = Recording("epochs", ordered, _cues(labels, count, reading), warnings=warnings)
    recording.set_tmin(reading, variables.find("tmin", {}, ("tmin",), beside))
    return recording


def _continuous(data: Array, variables: Variables, reading: Reading, beside: str) -> Recording:
    data = fields.channels_first(data, reading)
    given, cues = reading.variables, {}
    pairs = [("event.pos", "event.typ"), ("trig", "classlabel")]
    if "labels" in given:
        pairs.append(("mrk.pos", "mrk.y"))
    pairs += [(onsets, labels) for onsets in ("onsets", "trial") for labels in LABELS]
    if "onsets" in given:
        pairs = [("onsets", labels) for labels in LABELS]
    first = variables.first_index
    for onset_name, label_name in pairs:
        onsets = variables.find("onsets", given, (onset_name,), beside)
        labels = None if onsets is None else variables.find("labels", given, (label_name,), beside)
        if labels is not None:
            labels = label_vector(labels, first, (np.size(onsets),))
            cues[label_name] = fields.paired(onsets, labels, first)
        if onsets is not None and onset_name == "onsets":
            cues |= fields.awaiting_labels(np.ravel(onsets) - first, reading)
    return Recording("continuous", data, cues or _per_sample(data, variables, reading, beside))


def _per_sample(
    data: Array, variables: Variables, reading: Reading, beside: str
) -> dict[str, Cues]:
    samples = data.shape[1]

    def fits(value: Any) -> bool:
        shape = np.shape(value) if isinstance(value, np.ndarray) else (len(items(value)),)
        return samples in shape and bool(np.prod(shape) == samples or np.isin(value, (0, 1)).all())

    key = variables.key("labels", reading.variables, LABELS, beside, fits)
    if key is None:
        near = (s + n for s in (beside, "") for n in _PER_SAMPLE if fits(variables.field(s, n)))
        key = next(near, None)
    if key is None or not fits(variables.named(key)):
        return {}
    labels = label_vector(variables.named(key), variables.first_index, (samples,))
    return {"labels": Cues.from_changes(labels)}


def _add_mrk(recording: Recording, variables: Variables, reading: Reading) -> None:
    """Cues from the Berlin toolbox's struct `mrk`: `pos` in samples, or `time` in milliseconds."""
    assert recording.sfreq
    first = variables.first_index
    if key := variables.key("onsets", {}, ("mrk.pos",)):
        struct, samples = key[: -len("pos")], np.ravel(numbers(variables.named(key))) - first
        if (rate := variables.field(struct, "fs")) and rate != recording.sfreq:
            samples = np.rint(samples * recording.sfreq / rate)
    elif key := variables.key("onsets", {}, ("mrk.time",)):
        struct, seconds = key[: -len("time")], np.ravel(numbers(variables.named(key))) / 1000
        samples = np.rint(seconds * recording.sfreq) - first
    else:
        return
    recording.cues |= fields.awaiting_labels(samples, reading)
    stored = variables.field(struct, "y")
    if stored is None:
        return
    try:
        labels = label_vector(stored, first, (len(samples),))
    except InputError as error:
        raise InputError(f"in '{struct}y' {error}") from None
    cues = recording.cues["mrk.y"] = fields.paired(samples, labels, 0)
    names = variables.field(struct, "classname")
    names = fields.texts(variables.field("", "nfo.classes") if names is None else names)
    # In data set 1 of competition IV the first class is -1.
    codes = ["-1", "1"] if "-1" in cues.markers and len(names) == 2 else None
    recording.cues |= fields.by_class_name(cues, names, codes)
