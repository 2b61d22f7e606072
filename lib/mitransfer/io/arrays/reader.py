"""Reading a file of arrays in the first layout that fits, and guessing the keys if none does."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays import fields
from mitransfer.io.arrays.biosig import read_biosig
from mitransfer.io.arrays.fields import label_vector
from mitransfer.io.arrays.gtec import read_gtec_struct, read_with_trigger
from mitransfer.io.arrays.plain import UnknownVariablesError, read_plain
from mitransfer.io.arrays.runs import read_runs
from mitransfer.io.arrays.split import read_classes, read_train_and_test
from mitransfer.io.arrays.toolboxes import read_eeglab, read_fieldtrip
from mitransfer.io.arrays.trials import AXES, certain_axes, likely_axes
from mitransfer.io.arrays.variables import Variables, is_numeric, is_signal, items
from mitransfer.io.errors import KeyedError
from mitransfer.io.montage import position
from mitransfer.io.recording import Reading, Recording

Layout = tuple[Callable[[Variables, Reading], Recording | None], set[str]]

# Each gives None for a file of another layout. Beside it, the roles that a study may name: one
# that names any other has chosen its arrays itself.
_LAYOUTS: tuple[Layout, ...] = (
    (read_biosig, {"signal"}),
    (read_fieldtrip, {"labels"}),
    (read_runs, set()),
    (read_eeglab, set()),
    (read_gtec_struct, set()),
)
_WITHOUT_USUAL_NAMES: tuple[Layout, ...] = (
    (read_train_and_test, set()),
    (read_classes, set()),
    (read_with_trigger, {"epochs"}),
)

_MOST_CLASSES = 20
_FEWEST_SAMPLES = 32
_SHORTEST_SIGNAL = 300  # samples; headers have matrices too
_RATE_NAME = re.compile(r"(?i)rate|(^|[._])(fs|sr|sf|hz)($|_)|samp.*f|(^|\.)freq(uency)?$")
_NO_LABELS_NAME = re.compile(r"(?i)subj|sess|run|block|art[ei]fact|reject|bad|fold|group")


def read_arrays(path: Path, reading: Reading, header: Path | None = None) -> Recording:
    """The recording in a file of arrays. The variables of `header` count as the file's own."""
    variables = Variables(path, header)
    if variables.one_array:
        # Its one array is meant, whatever the study calls it.
        roles = {"epochs", "signal", "covariances"} & reading.variables.keys()
        reading = replace(reading, variables=reading.variables | dict.fromkeys(roles, "data"))
    try:
        return _read_variables(variables, reading)
    except UnknownVariablesError as error:
        remedy, key = "Name their file in `labels`, or put `{class}` in `files`.", "labels"
        if header or not variables.one_array:
            remedy, key = _remedy(variables), "variables"
        raise KeyedError(f"{error} {remedy} It holds: {variables}.", key) from None


def _remedy(variables: Variables) -> str:
    keys = _keys_for(variables)
    if "variables" not in keys:
        return "Set `variables: {epochs: ..., labels: ...}`, or `signal` for a continuous one."
    names = ", ".join(f"{role}: {name}" for role, name in keys["variables"].items())
    axes = f" and `axes: [{', '.join(keys['axes'])}]`" if "axes" in keys else ""
    return f"Going by the shapes, set `variables: {{{names}}}`{axes}."


def _read_variables(variables: Variables, reading: Reading) -> Recording:
    """The recording in the first known layout that fits the variables, or else as plain arrays."""
    given = reading.variables
    if reading.unlabelled and variables.field("", given.get("labels", "")) is None:
        # The name is that of a variable in the file of labels.
        given = {role: name for role, name in given.items() if role != "labels"}
        reading = replace(reading, variables=given)
    named = given.keys() - {"sfreq", "ch_names"}
    for read, roles in _LAYOUTS:
        if named <= roles and (recording := read(variables, reading)):
            return recording
    try:
        return read_plain(variables, reading)
    except UnknownVariablesError:
        for read, roles in _WITHOUT_USUAL_NAMES:
            if named <= roles and (recording := read(variables, reading)):
                return recording
        raise


def infer_keys(path: Path, n_labels: int | None = None) -> dict[str, Any]:
    """The keys `variables` and `axes` that make the file readable.

    They are {} if it reads as it is, or if nothing fits. `n_labels` is the number of labels in a
    second file, which tells the axis of the trials.
    """
    try:
        variables = Variables(path)
    except MemoryError:
        raise
    except Exception:
        return {}  # Reading the file says what is wrong with it.
    return _keys_for(variables, n_labels)


def describe_variables(path: Path) -> str:
    """The names of the file's variables with their shapes, the largest first."""
    return str(Variables(path))


def _keys_for(variables: Variables, n_labels: int | None = None) -> dict[str, Any]:
    """`infer_keys` for a file that is already loaded."""
    as_it_is = _attempt(variables, {}, None)
    names = _rate_name(variables)
    if as_it_is and any(cues.markers for cues in as_it_is.cues.values()):
        return {"variables": names} if names else {}
    signals = {key: value for key, value in variables.outline().items() if is_signal(value)}
    guesses = [_guess(variables, key, value, n_labels) for key, value in signals.items()]
    labelled = [keys for keys in guesses if "labels" in keys.get("variables", {})]
    for keys in (*labelled, *guesses[:1]):
        if keys and _attempt(variables, keys, "unknown"):
            only_signal = keys not in labelled and "covariances" not in keys["variables"]
            if only_signal and _attempt(variables, {"axes": keys.get("axes")}, "unknown"):
                keys["variables"] = {}
            keys["variables"] |= names
            return {key: value for key, value in keys.items() if value}
    return {}


def _attempt(
    variables: Variables, keys: dict[str, Any], unlabelled: str | None
) -> Recording | None:
    """The recording as these keys give it, at any rate if it has none. None if they do not fit."""
    try:
        return _read_variables(variables, Reading(sfreq=250, unlabelled=unlabelled, **keys))
    except (ValueError, TypeError, IndexError):
        return None


def _guess(variables: Variables, key: str, value: Any, n_labels: int | None) -> dict[str, Any]:
    shape = (len(value), *value[0].shape) if isinstance(value, list) else np.squeeze(value).shape
    axes = None
    if len(shape) == 2 and min(shape) > 1 and max(shape) >= max(_SHORTEST_SIGNAL, 2 * min(shape)):
        names = {"signal": key} | _continuous_cues(variables, key, max(shape))
        channels = min(shape)
    elif len(shape) == 3 and (max(shape) >= _FEWEST_SAMPLES or len(set(shape)) < 3):
        labels, count = _labels(variables, key, shape)
        names = {"labels": labels} if labels else {}
        if is_numeric(value, 3) and _symmetric(value):
            return {"variables": {"covariances": key} | names}
        count = count or n_labels or 0
        axes = (certain_axes(shape, count) if count else None) or likely_axes(shape)
        names, channels = {"epochs": key} | names, shape[axes.index("channel")]
    else:
        return {}
    names |= _channel_names(variables, channels)
    return {"variables": names} | ({"axes": axes} if axes and axes != AXES else {})


def _symmetric(stack: Any) -> bool:
    return any(
        matrix.shape == matrix.T.shape and np.allclose(matrix, matrix.T, atol=0)
        for matrix in (stack[0], stack[..., 0])
    )


def _labels(variables: Variables, signal: str, sizes: tuple[int, ...]) -> tuple[str | None, int]:
    """The name of a variable with a few values that recur and one of these lengths, and that."""
    found = {}
    for key, value in variables.outline().items():
        named = fields.LABEL_NAME.search(key.rpartition(".")[2])
        if key == signal or (_NO_LABELS_NAME.search(key.rpartition(".")[2]) and not named):
            continue
        try:
            labels = label_vector(value, variables.first_index, sizes)
        except InputError:
            continue
        if len(labels) in sizes:
            classes = set(map(str, labels.tolist()))
            if 1 < len(classes) <= min(_MOST_CLASSES, len(labels) / 2):
                # `train_labels` belongs to `train_data`, and not to `test_data`.
                found[key] = (bool(named), len(_words(key) & _words(signal)), len(labels))
    if not found:
        return None, 0
    best = max(found, key=lambda key: found[key][:2])
    return best, found[best][2]


def _words(key: str) -> set[str]:
    return set(re.findall(r"train|test|eval|val|\d+", key.casefold())) | set(key.split(".")[:-1])


def _continuous_cues(variables: Variables, signal: str, samples: int) -> dict[str, str]:
    for key, value in variables.outline().items():
        if is_numeric(value, 1) and 3 < len(value) < samples / _FEWEST_SAMPLES:
            steps = np.diff(value.astype(float))
            if steps.min() >= _FEWEST_SAMPLES and value[-1] <= samples and not np.any(value % 1):
                labels, _ = _labels(variables, signal, (len(value),))
                if labels:
                    return {"onsets": key, "labels": labels}
    labels, _ = _labels(variables, signal, (samples,))
    return {"labels": labels} if labels else {}


def _rate_name(variables: Variables) -> dict[str, str]:
    if any(variables.structs_with(name) for name in fields.RATES):
        return {}
    for key, value in variables.outline().items():
        if _RATE_NAME.search(key) and not isinstance(value, list) and np.size(value) == 1:
            number = np.ravel(value)
            if is_numeric(number, 1) and 70 <= number[0] <= 20_000:
                return {"sfreq": key}
    return {}


def _channel_names(variables: Variables, count: int) -> dict[str, str]:
    for key, value in variables.outline().items():
        if not is_numeric(value, 1, 2, 3, 4) and len(items(value)) == count:
            names = {item.strip() for item in items(value) if isinstance(item, str)}
            if len(names) == count and any(position(name) is not None for name in names):
                return {"ch_names": key}
    return {}
