"""What BioSig's `sload` returns: the signal `s`, and the header `h` or `HDR`."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.arrays import fields
from mitransfer.io.arrays.variables import Variables, is_numeric, items, numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import Cues, Reading, Recording

_TRIAL_START, _REJECTED = "768", "1023"
_VOLTS = {"v": 1, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6, "nv": 1e-9}
_DAYS_BEFORE_YEAR_1 = 367  # in MATLAB's `datenum`


def read_biosig(variables: Variables, reading: Reading) -> Recording | None:
    """A signal with BioSig's header beside it. None unless there is exactly one such header."""
    headers = variables.structs_with("samplerate", "event.pos", "event.typ")
    headers = headers or variables.structs_with("samplerate", "trig", "classlabel")
    if len(headers) != 1:
        return None
    header = headers[0]
    usual = ("s", *fields.SIGNALS)
    key = variables.key("signal", reading.variables, usual, fits=lambda v: is_numeric(v, 2, 3))
    if key is None:
        raise KeyedError(
            "is a BioSig header without its signal. Name the signal's file in `files` and this "
            f"one in `header`, or set `variables: {{signal: ...}}`. It holds: {variables}.",
            "variables",
        )
    if not is_numeric(variables.named(key), 2):
        return None
    data = fields.channels_first(numbers(variables.named(key)), reading)
    recording = Recording("continuous", data, {}, fields.rate(variables, reading, header))
    _add_cues(recording, variables, header, reading)
    names = fields.texts(variables.field(header, "label"))
    if len(names) in (0, len(data)) or "ch_names" in reading.variables:
        recording.channels = fields.channel_names(variables, reading, len(data), header)
    elif not reading.ch_names:
        recording.warn(
            f"its header names {len(names)} channels but it holds {len(data)}, so the names are "
            "not used. `ch_names` gives others.",
            "ch_names",
        )
    if not reading.unit:
        _convert_to_volts(recording, fields.texts(variables.field(header, "physdim")))
    recording.started = _started(variables.field(header, "t0"))
    return recording


def _add_cues(recording: Recording, variables: Variables, header: str, reading: Reading) -> None:
    assert recording.sfreq
    first = variables.first_index
    events = Cues.of([], [])
    if (positions := variables.field(header, "event.pos")) is not None:
        event_rate = variables.field(header, "event.samplerate")
        if event_rate is not None and np.ravel(event_rate)[0] > 0:
            seconds = (numbers(positions) - first) / np.ravel(event_rate)[0]
            positions = np.rint(seconds * recording.sfreq) + first
        events = fields.paired(positions, variables.field(header, "event.typ"), first)
        recording.cues["event.typ"] = events
    codes = np.array(events.markers, dtype=str)
    triggers = variables.field(header, "trig")
    starts = events.onsets[codes == _TRIAL_START]
    if triggers is not None:
        starts = np.rint(np.ravel(numbers(triggers)) - first)
    labels = items(variables.find("labels", {}, ("classlabel",), header))
    if labels and (len(labels) == len(starts) or not events.markers):
        recording.cues["classlabel"] = fields.paired(starts, labels, 0)
        recording.cues |= fields.awaiting_labels(starts, reading)
        cues = events.onsets[np.isin(codes, fields.GDF_CUES)]
        if len(cues) != len(starts):
            recording.warn(f"`Classlabel` is timed by `TRIG`, {fields.CUE_MAY_BE_LATER}", "window")
        elif delay := np.median(cues - starts) / recording.sfreq:
            recording.warn(
                f"`Classlabel` marks the start of each trial, {delay:g} s before the cue. "
                "If `events` uses it, and not codes such as 769, `window` counts from there.",
                "events",
            )
    flags = np.nan_to_num(numbers(items(variables.field(header, "artifactselection"))))
    flagged = starts[flags != 0] if len(flags) == len(starts) else starts[:0]
    _reject(recording, starts, flagged, "ArtifactSelection")
    _reject(recording, starts, events.onsets[codes == _REJECTED], "1023")


def _reject(recording: Recording, starts: Array, flags: Array, cause: str) -> None:
    """Reject the cues of each trial that holds a flag. A trial lasts until the next one starts."""
    for cues in recording.cues.values():
        bounds = np.sort(starts)
        if len(bounds):
            trials = np.searchsorted(bounds, cues.onsets, side="right")
            hit = cues.onsets[np.isin(trials, np.searchsorted(bounds, flags, side="right"))]
        else:
            # Without starts, a flag is for the next cue.
            onsets = np.sort(cues.onsets[np.isin(cues.markers, fields.GDF_CUES)])
            following = np.searchsorted(onsets, flags)
            hit = onsets[following[following < len(onsets)]]
        recording.reject(hit, cause)


def _convert_to_volts(recording: Recording, units: list[str]) -> None:
    factors = [_VOLTS.get(unit.casefold()) for unit in units]
    if len(factors) == recording.n_channels and (usual := Counter(factors).most_common(1)[0][0]):
        recording.data = recording.data * np.array([[factor or usual] for factor in factors])
        recording.in_volts = True


def _started(stamp: Any) -> datetime | None:
    """`T0` is year, month, day, hour, minute and second, or a `datenum`."""
    try:
        parts = np.ravel(stamp).astype(float).tolist()
        if len(parts) == 1:
            started = datetime.min + timedelta(days=parts[0] - _DAYS_BEFORE_YEAR_1)
        else:
            year, month, day, hour, minute, second = map(int, parts)
            started = datetime(year, month, day, hour, minute, second)
    except (TypeError, ValueError, OverflowError):
        return None
    return started if started.year > 1985 else None
