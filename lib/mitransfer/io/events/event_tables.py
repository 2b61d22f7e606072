"""Cues from a table beside the recording."""

from pathlib import Path

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.io.recording import Cues, Reading, Recording
from mitransfer.io.tables.delimited import TextTable, read_table
from mitransfer.io.tables.timestamps import DAY, UNIX_ZERO, is_unix_time, times_in

_WHEN = r"((cue|event|marker|stim|start|onset)[ _]?)?(onset|time|time[ _]?stamp|start)s?"
_SECONDS = rf"{_WHEN}([ _]?[(\[]?(s|secs?|seconds)[)\]]?)?|seconds"
_MILLISECONDS = rf"{_WHEN}[ _]?[(\[]?(ms|msec|milliseconds)[)\]]?"
_TIMES = f"{_SECONDS}|{_MILLISECONDS}"
_SAMPLES = r"((onset|start)[ _])?samples?([ _](index|number))?"
_MARKERS = (
    r"trial[ _]?type|value|(marker|label|event|class|trigger).*|type|description|condition|code"
    r"|identifier"
)


def add_event_table(recording: Recording, path: Path, reading: Reading) -> None:
    """Add each column of markers to the recording's cues, under the column's name."""
    try:
        if recording.form != "continuous":
            raise InputError("cannot be used, since the trials are already cut. Move it away.")
        table = read_table(path, reading.encoding, lambda sheet: _has_onsets(sheet, reading))
        if not table.named and not reading.columns.keys() & {"onset", "sample", "marker"}:
            _name_columns(table, recording)
        name, onsets = _onsets(table, recording, reading)
        for start, stop in recording.bad_spans if recording.timestamps is not None else ():
            # A time in a pause lands between the samples on either side of it.
            onsets = np.where((start == stop) & (abs(onsets - start + 0.5) < 0.49), np.nan, onsets)
        usable, marked = np.isfinite(onsets), np.zeros(len(onsets), bool)
        for column in _marker_columns(table, name, reading):
            markers = table.labels(column)
            marked |= markers != ""
            recording.cues[column] = Cues.of(onsets[usable], markers[usable])
    except (InputError, OSError) as error:
        fault = f"cannot be read ({error.strerror})." if isinstance(error, OSError) else error
        raise InputError(f"its table of events, {path}, {fault}") from None
    for lack, rows in ((f"usable {name}", marked & ~usable), ("marker", usable & ~marked)):
        if rows.any():
            lines = listing(map(table.quote, table.frame.index[rows]), 5)
            table.warnings.append(f"left out, with no {lack}: {lines}.")
    recording.tmin = 0  # the table's cues count, not the zero of a time column
    recording.warnings += [f"{path}: {warning}" for warning in table.warnings]


def _has_onsets(table: TextTable, reading: Reading) -> bool:
    given = reading.columns.get("onset") or reading.columns.get("sample")
    if given:
        return given.casefold() in map(str.casefold, table.frame)
    return bool(table.matching(f"{_TIMES}|{_SAMPLES}"))


def _marker_columns(table: TextTable, onset: str, reading: Reading) -> list[str]:
    if reading.columns.get("marker"):
        return table.columns_for("marker", reading.columns, _MARKERS)
    ignored = {onset, *table.matching(f"{_TIMES}|duration")}
    if "marker_value" in table.frame:
        ignored.add("marker_id")  # EmotivPRO's running number
    usual = [name for name in table.matching(_MARKERS) if name not in ignored]
    return usual or [name for name in table.frame if name not in ignored]


def _name_columns(table: TextTable, recording: Recording) -> None:
    """Without a header, the column that rises has the onsets, and the last other the markers."""
    assert recording.sfreq
    times = {name: times_in(table, name) for name in table.frame}
    times = {name: values[np.isfinite(values)] for name, values in times.items()}
    rising = [
        name
        for name, values in times.items()
        if len(values) and np.all(np.diff(values) >= 0) and np.median(np.diff(values)) > 0
    ]
    # A column that numbers the rows rises too.
    rising = [name for name in rising if np.any(np.diff(times[name]) != 1)]
    others = [name for name in table.frame if name not in rising]
    if not rising or not others:
        raise InputError("has no header. Add one that names the columns `onset` and `value`.")
    onset, values = rising[0], times[rising[0]]
    duration = recording.data.shape[1] / recording.sfreq
    counted = table.mostly_numbers(onset) and not np.any(values % 1)
    counted = counted and duration < np.median(values) < recording.data.shape[1]
    worded = [name for name in others if not table.mostly_numbers(name)]
    varied = [name for name in others if table.frame[name].nunique() > 1]
    marker = (worded or varied or others)[-1]
    table.frame = table.frame[[onset, marker]]
    table.frame.columns = ["sample" if counted else "onset", "value"]
    unit = "samples from the file's first, which is 0" if counted else "seconds"
    table.warnings.append(
        f"it has no header. Column {onset} was taken for {unit}, and column {marker} for markers. "
        "If not, add a header."
    )


def _onsets(table: TextTable, recording: Recording, reading: Reading) -> tuple[str, Array]:
    """The column that says when, and its values as sample numbers from 0."""
    given, length = reading.columns, recording.data.shape[1]
    timed = table.columns_for("onset", given, _TIMES)
    # A plain name goes before one such as `start_time`.
    timed.sort(key=lambda name: not name.lower().startswith(("onset", "time", "seconds")))
    counted = table.columns_for("sample", given, _SAMPLES)
    if timed and "sample" not in given:
        name, onsets = timed[0], _as_samples(table, timed[0], recording)
    elif counted:
        name, onsets = counted[0], _finite(table.numbers(counted[0]))
        if np.any(onsets % 1 > 0):
            raise InputError(
                f"has fractions in '{name}'. If they are seconds, set `columns.onset`."
            )
    else:
        raise InputError(
            f"has no column `onset` (seconds) or `sample`, only {listing(table.frame)}. Name one, "
            "as in `columns: {onset: ...}`."
        )
    known = onsets[np.isfinite(onsets)]
    if len(known) and np.mean((known < 0) | (known >= length)) > 0.5:
        raise InputError(
            f"has most of its '{name}' outside the recording. Give seconds from its start as "
            "`columns.onset`, or sample numbers as `columns.sample`."
        )
    return name, onsets


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, np.nan)


def _as_samples(table: TextTable, name: str, recording: Recording) -> Array:
    assert recording.sfreq
    per_second = 1000 if name in table.matching(_MILLISECONDS) else 1
    seconds = _finite(times_in(table, name)) / per_second
    if np.isnan(seconds).all():
        raise InputError(f"has no time in '{name}', as in {table.quote(table.frame.index[0])}.")
    clock, middle = recording.timestamps, float(np.nanmedian(seconds))
    # A clock that starts long after zero leaves no doubt that the table shares it.
    if clock is not None and clock[0] > clock[-1] - clock[0]:
        for unit in (1, 1000):
            if clock[0] <= middle / unit <= clock[-1]:
                return recording.samples_at(seconds / unit)
    if clock is not None and "Identifier" in table.frame:
        return recording.samples_at(seconds)  # OpenViBE writes both files by one clock
    seconds = seconds - _wall_clock_start(table, name, middle, recording)
    return seconds * recording.sfreq if clock is None else recording.samples_at(seconds + clock[0])


def _wall_clock_start(table: TextTable, name: str, middle: float, recording: Recording) -> float:
    """When the recording began, if the table has dates or times of day that lie in it; else 0."""
    assert recording.sfreq
    duration = recording.data.shape[1] / recording.sfreq
    if recording.started is None or middle < duration:
        return 0
    start = (recording.started - UNIX_ZERO).total_seconds()
    if not is_unix_time(middle):
        if table.mostly_numbers(name):
            return 0
        start = middle - (middle - start) % DAY
    if recording.timestamps is None and 0 <= middle - start < duration:
        table.warnings.append(
            f"its clock times were counted from the recording's start, {recording.started}. Cues "
            "are off by as much as that is rounded, or the two clocks differ."
        )
    return start
