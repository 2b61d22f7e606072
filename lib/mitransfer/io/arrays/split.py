"""Trials in several arrays: a training and a test set, or an array for each class."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.io.arrays import fields
from mitransfer.io.arrays import trials as trial_arrays
from mitransfer.io.arrays.plain import read_plain
from mitransfer.io.arrays.variables import (
    Variables,
    is_numeric,
    is_signal,
    items,
    numbers,
    struct_of,
)
from mitransfer.io.errors import KeyedError, KeyedWarning
from mitransfer.io.recording import NO_LABEL, Cues, Reading, Recording, breaks_before

_PART = "(train(?:ing)?|val(?:id|idation)?|test(?:ing)?)"
_SIGNAL = "(?:x|data|eeg|epochs|trials|signals?)"
_CLASS = re.compile(
    r"(?i)(?:(?:imagery|imagined|mi|data|eeg|x|trials|epochs|class)_?)?"
    r"(?:(?:left|right|both)_?(?:hands?|foot|feet|fists?)?|hands?|foot|feet|tongue|rest|idle"
    r"|class_?\d+)(?:_?(?:imagery|mi|data|eeg|trials|epochs))?"
)
_GRAZ_2003 = (1152, 3)  # samples and channels


def read_train_and_test(variables: Variables, reading: Reading) -> Recording | None:
    """The sets that have labels, one after another."""
    sets = _sets(variables)
    used = {signal: labels for signal, labels in sets.items() if labels}
    lacking = [signal for signal in sets if signal not in used]
    warnings = [f"{signal} has no labels, so it is left out." for signal in lacking]
    if lacking and (reading.unlabelled == NO_LABEL or (reading.unlabelled and not used)):
        # A second file's labels are for the set that lacks them, even if another is as long.
        if len(lacking) > 1:
            raise KeyedError(
                f"has {listing(lacking)} without labels. Set `variables.epochs`.", "variables"
            )
        remedy = "To use both, name the MATLAB file of labels in `header`, not in `labels`."
        causes = [f"only {lacking[0]} is used, since {other} has labels already." for other in used]
        warnings = [KeyedWarning(f"{cause} {remedy}", "header") for cause in causes]
        used = {lacking[0]: ""}
    if not used:
        return None
    if np.shape(variables.named(next(iter(used))))[:2] == _GRAZ_2003:
        if reading.tmin is None:
            guess = "data set III of BCI Competition II, with the cue 3 s into each trial"
            warnings.append(KeyedWarning(f"it looks like {guess}. If not, set `tmin`.", "tmin"))
            reading = replace(reading, tmin=-3)
        axes = reading.axes or ["time", "channel", "trial"]
        reading = replace(reading, axes=axes, sfreq=reading.sfreq or 128)
    parts = []
    for signal, labels in used.items():
        given = reading.variables | {"epochs": signal} | ({"labels": labels} if labels else {})
        parts.append(read_plain(variables, replace(reading, variables=given)))
    recording = _stacked(parts, list(used))
    recording.warnings += warnings
    if len(parts) > 1:
        recording.warn(f"{listing(used)} are pooled as one recording.")
    return recording


def _sets(variables: Variables) -> dict[str, str]:
    """The name of each set's trials and of its labels, or "", the training set first."""
    found = []
    for key, value in variables.outline().items():
        match = re.fullmatch(rf"(?i)(.*\.)?(?:{_SIGNAL}_?{_PART}|{_PART}_?{_SIGNAL})", key)
        if match and is_signal(value) and not is_numeric(value, 2):
            struct, part = match[1] or "", (match[2] or match[3]).lower()
            names = [
                name
                for word in ("y", "labels", "label")
                for name in (f"{word}_{part}", f"{word}{part}", f"{part}_{word}", f"{part}{word}")
            ]
            there = [
                s + n for s in (struct, "") for n in names if variables.field(s, n) is not None
            ]
            found.append((("tr", "va", "te").index(part[:2]), key, there[0] if there else ""))
    return {key: labels for _, key, labels in sorted(found)}


def _stacked(parts: list[Recording], names: list[str]) -> Recording:
    if len({part.data.shape[1:] for part in parts}) > 1:
        raise KeyedError(
            f"has trials of different shapes in {listing(names)}. Check `axes`.", "axes"
        )
    starts = np.cumsum([0, *(len(part.data) for part in parts)])
    joined = Cues.joined([part.cues["labels"] for part in parts], starts)
    return replace(parts[0], data=np.concatenate([p.data for p in parts]), cues={"labels": joined})


def read_classes(variables: Variables, reading: Reading) -> Recording | None:
    """Arrays that are named after their class. The name is the marker."""
    found = {
        key: value
        for key, value in variables.outline().items()
        if _CLASS.fullmatch(key.rpartition(".")[2]) and is_signal(value)
    }
    if len({struct_of(key) for key in found}) != 1:
        return None
    struct = struct_of(next(iter(found)))
    arrays = {key.removeprefix(struct): found[key] for key in sorted(found)}
    # A matrix beside trials, or beside signals that have a row of events, is a baseline.
    cut = {name: value for name, value in arrays.items() if not is_numeric(value, 2)}
    events = variables.field(struct, "imagery_event")
    if events is not None:
        arrays = {name: a for name, a in arrays.items() if np.size(events) in np.shape(a)}
    if len(cut or arrays) < 2:
        return None
    sfreq = fields.rate(variables, reading, struct)
    if cut:
        names = items(fields.stored_names(variables, reading.variables, struct))
        recording = _trials_by_class(cut, reading, len(names))
        recording.set_tmin(reading, variables.field(struct, "tmin"))
    else:
        recording = _signals_by_class(arrays, events, reading, sfreq)
    recording.sfreq = sfreq
    recording.channels = fields.channel_names(variables, reading, recording.n_channels, struct)
    if events is not None and not cut:
        _add_gigadb_fields(recording, variables, struct)
    return recording


def _trials_by_class(arrays: dict[str, Any], reading: Reading, channels: int) -> Recording:
    warnings: list[str] = []
    if all(isinstance(value, list) for value in arrays.values()):
        counts = list(map(len, arrays.values()))
        trials = trial_arrays.cell_of_trials([t for cell in arrays.values() for t in cell])
        trials = [trial.T for trial in trials] if len(trials[0]) > trials[0].shape[1] else trials
    else:
        stacks = list(map(numbers, arrays.values()))
        axes = reading.axes or _axes_of_classes(stacks, channels)
        stacks = [trial_arrays.in_order(stack, axes) for stack in stacks]
        counts, trials = list(map(len, stacks)), [trial for stack in stacks for trial in stack]
        if len({len(trial) for trial in trials}) > 1:
            raise KeyedError(
                f"has different numbers of channels in {listing(arrays)}. Set `axes`.", "axes"
            )
        if not reading.axes:
            guess = (
                f"its axes are taken to be {', '.join(axes)}, which gives {len(trials)} trials of "
                f"{len(trials[0])} channels. If not, set `axes`."
            )
            warnings.append(KeyedWarning(guess, "axes"))
    cues = Cues.of_trials(np.repeat(list(arrays), counts))
    data, _ = trial_arrays.aligned(trials)
    return Recording("epochs", data, {"variable names": cues}, warnings=warnings)


def _axes_of_classes(stacks: list[Array], channels: int) -> list[str]:
    """The trials' axis is the one on which classes differ, or else that with no other meaning."""
    shape = stacks[0].shape
    open_axes = [axis for axis in range(3) if shape[axis] not in (max(shape), channels)]
    differing = [axis for axis in open_axes if len({stack.shape[axis] for stack in stacks}) > 1]
    known = differing or open_axes
    if len(known) == 1 and (axes := trial_arrays.certain_axes(shape, shape[known[0]], channels)):
        return axes
    if shape[2] != max(shape):
        raise KeyedError(
            f"has an array of shape {shape} for each class. Set `axes`, as in "
            f"[{', '.join(trial_arrays.likely_axes(shape))}].",
            "axes",
        )
    return trial_arrays.AXES


def _signals_by_class(
    arrays: dict[str, Any], events: Any, reading: Reading, sfreq: float
) -> Recording:
    signals = [fields.channels_first(numbers(value), reading) for value in arrays.values()]
    recording, starts = fields.end_to_end(signals)
    onsets: list[Array]
    if events is not None:
        onsets = [np.flatnonzero(np.diff(np.ravel(events) != 0, prepend=0) > 0)] * len(signals)
        length = np.size(events) / max(1, len(onsets[0]))
        if np.all(np.diff(onsets[0]) == length):
            joins = range(int(length), recording.data.shape[1], int(length))
            recording.bad_spans = breaks_before(joins)
    elif reading.trial_length:
        step = reading.trial_length * sfreq
        onsets = [fields.back_to_back(signal.shape[1], step) for signal in signals]
    else:
        raise InputError(
            f"has one signal for each of {listing(arrays)}, without cues. To cut them into "
            "trials, set `trial_length` in seconds."
        )
    samples = np.concatenate([each + start for each, start in zip(onsets, starts, strict=True)])
    markers = np.repeat(list(arrays), list(map(len, onsets)))
    return replace(
        recording, cues={"variable names": Cues.of(samples, markers)}, joined_trials=True
    )


def _add_gigadb_fields(recording: Recording, variables: Variables, struct: str) -> None:
    """Cho et al. (2017): 64 BioSemi channels, 4 of EMG, and bad trials listed for each hand."""
    if recording.n_channels == 68 and not recording.channels:
        recording.kinds = ["eeg"] * 64 + ["emg"] * 4
        recording.warn("its last four channels are taken for EMG, as in Cho et al.")
    cues = recording.cues["variable names"]
    for field in ("bad_trial_idx_voltage", "bad_trial_idx_mi"):
        lists = items(variables.field(struct, f"bad_trial_indices.{field}"))
        for name, listed in zip(("imagery_left", "imagery_right"), lists, strict=False):
            onsets = cues.onsets[np.array(cues.markers) == name]
            recording.reject(onsets[np.isin(np.arange(1, len(onsets) + 1), items(listed))], field)
