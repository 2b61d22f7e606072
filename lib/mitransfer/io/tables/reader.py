"""Recordings in tables: a row per sample, a column per channel."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import (
    NO_RATE,
    Cues,
    Reading,
    Recording,
    breaks_before,
    marker_text,
    run_starts,
)
from mitransfer.io.tables.delimited import TextTable, read_table
from mitransfer.io.tables.stacked_trials import Trials, find_trials
from mitransfer.io.tables.timestamps import Timestamps, times_in
from mitransfer.io.tables.vendors import Layout, recognise

_LABELS = r".*(label|marker|event|trigger|stim|class|annotation|direction|condition).*|cue|y"
_TIMES = r"(lsl|unix)?[ _]?(times?[ _]?(stamps?)?|t|seconds?|secs?)([ _:(\[].*)?"
_TRIALS = r"(trial|epoch)s?([ _.]?(id|no|nr|num|number|index|idx|#))?"
_FEWEST_ROWS_OF_A_SIGNAL = 100
_LONGEST_DROPOUT_SECONDS = 0.25
_SHORTEST_TRIAL_SECONDS = 0.5


def read_table_recording(path: Path, reading: Reading) -> Recording:
    """A continuous recording, or ready-cut trials if the table holds them one below another."""
    table = read_table(path, reading.encoding, lambda t: len(t.frame) >= _FEWEST_ROWS_OF_A_SIGNAL)
    _refuse_long_format(table)
    layout = recognise(table)
    given = {key: name for key, name in reading.columns.items() if name not in layout.cues}
    times = table.columns_for("time", given, _TIMES)
    numbered = table.columns_for("trial", given, _TRIALS)
    signals, labels = _sort_columns(table, times, numbered, given)
    recording = Recording(
        "continuous",
        np.array([table.numbers(name) for name in signals]),
        dict(layout.cues),
        channels=signals if table.named else None,
        started=layout.started,
        warnings=table.warnings,
    )
    recording.data[np.isinf(recording.data)] = np.nan
    eeg = [name in (layout.eeg or signals) and name not in numbered for name in signals]
    if not all(eeg):
        recording.kinds = ["eeg" if is_eeg else "misc" for is_eeg in eeg]
    if layout.in_nanovolts and not reading.unit:
        recording.data[eeg] /= 1000
    time_columns = times if layout.time_columns is None or "time" in given else layout.time_columns
    sfreq = _set_timing(recording, table, time_columns, layout, reading)
    trials = None
    if layout.has_trials or "trial" in given:
        trials = find_trials(
            table.labels(numbered[0]) if numbered else None,
            times_in(table, time_columns[0]) if time_columns else None,
            sfreq,
            certain="trial" in given,
        )
    columns = {name: table.labels(name) for name in labels}
    if trials and _ready_cut(trials, columns, recording, reading):
        return _as_trials(recording, trials, columns, numbered, reading)
    _add_cues(recording, trials, columns, sfreq)
    return recording


def _refuse_long_format(table: TextTable) -> None:
    channel = table.matching(r"channels?|ch_name|electrode|sensor")
    if channel and table.matching(r"value|observation|amplitude|voltage"):
        raise InputError(
            f"has a row for each channel and sample (column '{channel[0]}'). Save it with a column "
            "for each channel, as MNE does with `long_format=False`."
        )


def _sort_columns(
    table: TextTable, times: list[str], numbered: list[str], given: dict[str, str]
) -> tuple[list[str], list[str]]:
    """The columns of signals, and those of labels."""
    named = table.columns_for("label", given, _LABELS)
    others = [name for name in table.frame if name not in times]
    numeric = [name for name in others if name not in named and table.mostly_numbers(name)]
    if not set(numeric) - set(numbered):
        raise InputError("has no columns of numbers. Check that it is a recording.")
    worded = [n for n in others if n not in numeric and table.frame[n].nunique() <= 100]
    used = numeric + worded + named + numbered
    if unread := [name for name in others if name not in used and "date" not in name.lower()]:
        table.warnings.append(f"columns left out, as they are not numbers: {', '.join(unread)}.")
    return numeric, named if given.get("label") else list(dict.fromkeys(named + worded))


def _set_timing(
    recording: Recording, table: TextTable, names: list[str], layout: Layout, reading: Reading
) -> float:
    """Take the rate from the file, the study or the timestamps, whose pauses become breaks."""
    timestamps = next(filter(None, (Timestamps.of(table, name) for name in names)), None)
    rate = layout.sfreq or reading.sfreq
    if not rate and layout.usual_sfreq and not (timestamps and timestamps.regular):
        rate = layout.usual_sfreq
    if timestamps and rate and abs(timestamps.mean_rate / rate - 1) > 0.02:
        if timestamps.may_count_rows:
            timestamps = None
        else:
            recording.warn(
                f"its time column gives {timestamps.mean_rate:.1f} samples a second, not {rate:g}. "
                "Samples may have been lost; if not, correct `sfreq`.",
                "sfreq",
            )
    if timestamps:
        rate = rate or timestamps.rate(recording.warn)
        recording.timestamps = timestamps.sample_times()
        recording.started = timestamps.started or recording.started
        recording.bad_spans = breaks_before(timestamps.breaks)
    if not rate:
        raise KeyedError(NO_RATE, "sfreq")
    recording.sfreq = rate
    return rate


def _ready_cut(
    trials: Trials, columns: dict[str, Array], recording: Recording, reading: Reading
) -> bool:
    """Whether the trials are epochs: no cue lies inside one, and the signal does not run on."""
    if recording.cues or not all(map(trials.hold, columns.values())):
        return False
    if len(trials.starts) == 1:
        return bool(columns)
    if trials.leads is not None:
        return True
    same_length = np.ptp(trials.lengths) <= 0.1 * np.median(trials.lengths)
    labelled = bool(reading.unlabelled or columns) and all(
        (labels != "").all() for labels in columns.values()
    )
    return bool(
        labelled and (reading.tmin is not None or (recording.timestamps is None and same_length))
    )


def _as_trials(
    recording: Recording,
    trials: Trials,
    columns: dict[str, Array],
    numbered: list[str],
    reading: Reading,
) -> Recording:
    assert recording.sfreq
    kinds = recording.kinds or ["eeg"] * recording.n_channels
    for index, name in enumerate(recording.channel_labels):
        values = recording.data[index]
        # A number that is the same throughout each trial describes it, whatever it is called.
        if name not in numbered and trials.hold(values) and np.ptp(values) > 0:
            kinds[index] = "misc"
            if "label" not in reading.columns:
                columns[name] = values.astype(object)
    cues = {}
    for name, labels in columns.items():
        cues[name] = Cues.of_trials(labels[trials.starts])
        if 0 < (lacking := np.sum(labels[trials.starts] == "")) < len(trials.starts):
            recording.warn(f"{lacking} of its trials have no label in '{name}'.")
    if not cues and reading.unlabelled:
        cues["labels"] = Cues.of_trials([reading.unlabelled] * len(trials.starts))
    data, lead = trials.cut(recording.data)
    recording.set_tmin(reading, -lead / recording.sfreq if lead else None)
    return replace(
        recording, form="epochs", data=data, cues=cues, kinds=kinds, timestamps=None, bad_spans=[]
    )


def _add_cues(
    recording: Recording, trials: Trials | None, columns: dict[str, Array], sfreq: float
) -> None:
    for name, labels in columns.items():
        if trials and trials.hold(labels):
            recording.cues[name] = Cues.of(trials.cue_rows, labels[trials.starts])
        else:
            recording.cues[name] = _column_cues(name, labels, sfreq, recording)
            if trials and trials.leads is not None and len(trials.starts) > 1:
                recording.warn(
                    f"'{name}' changes inside its trials, so its cues are where it changes, and "
                    "not where the time is 0."
                )
    if trials is None or trials.leads is None:
        return
    recording.bad_spans = sorted({*recording.bad_spans, *breaks_before(trials.starts[1:])})
    # One trial without markers: its class is elsewhere, as in the file's name.
    if len(trials.starts) == 1 and not recording.cues:
        recording.tmin = -int(trials.leads[0]) / sfreq


def _column_cues(name: str, labels: Array, sfreq: float, recording: Recording) -> Cues:
    """A change of label is a cue. `labels` has an empty text where there is none."""
    labels, bridged = _without_dropouts(labels, sfreq)
    if bridged:
        recording.warn(
            f"'{name}' has {bridged} short gap(s) inside a label, which were not taken for cues."
        )
    if doubled := _held_over_trials(labels, sfreq):
        recording.warn(
            f"'{name}' holds {listing(doubled)} for multiples of the usual time. Trials of one "
            "class that follow each other count as one: number them in a column `trial`, or give "
            "a table of cues."
        )
    return Cues.from_changes(labels)


def _without_dropouts(labels: Array, sfreq: float) -> tuple[Array, int]:
    starts = run_starts(labels)
    values, lengths = labels[starts], np.diff(starts, append=len(labels))
    gaps = np.flatnonzero((values[1:-1] == "") & (values[:-2] == values[2:])) + 1
    short = lengths[gaps] <= _LONGEST_DROPOUT_SECONDS * sfreq
    gaps = gaps[short & (lengths[gaps] < lengths[gaps - 1] + lengths[gaps + 1])]
    if not len(gaps):
        return labels, 0
    # A gap between two runs of a trial's full length parts two trials.
    usual = max(np.median(lengths[values != ""]), _SHORTEST_TRIAL_SECONDS * sfreq)
    gaps = gaps[np.minimum(lengths[gaps - 1], lengths[gaps + 1]) < 0.9 * usual]
    values[gaps] = values[gaps - 1]
    return np.repeat(values, lengths), len(gaps)


def _held_over_trials(labels: Array, sfreq: float) -> list[str]:
    starts = run_starts(labels)
    runs = pd.Series(np.diff(starts, append=len(labels)))
    markers = pd.Series([marker_text(label) for label in labels[starts]])
    doubled = []
    for marker, lengths in runs.groupby(markers):
        usual = lengths.quantile(0.2, interpolation="lower")
        if marker == "" or usual < _SHORTEST_TRIAL_SECONDS * sfreq:
            continue
        trials = (lengths / usual).round()
        whole = (lengths / usual - trials).abs() < 0.05 * trials
        # Zero is a class or the pause between trials, which is doubled at the ends of a file.
        inner = trials[whole].drop([0, len(runs) - 1] if marker == "0" else [], errors="ignore")
        if whole.mean() >= 0.8 and (inner > 1).any():
            doubled.append(marker)
    return doubled
