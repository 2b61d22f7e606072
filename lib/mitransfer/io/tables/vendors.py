"""Recognising the tables of vendors' programs, such as Emotiv's, OpenBCI's and OpenViBE's."""

import re
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pandas as pd

from mitransfer.errors import InputError
from mitransfer.io.recording import Cues, marker_text
from mitransfer.io.tables.delimited import TextTable
from mitransfer.io.tables.timestamps import UNIX_ZERO, is_unix_time, times_in

_STATED_RATE = re.compile(
    r"(?i)(?:sampl\w+[ _]?(?:rate|freq\w*)|\b(?:sampling|sfreq|srate|fs))\W+(?:hz\W+|eeg_)?"
    r"(\d+(?:\.\d+)?)(?![\d.]| ?ms\b) ?(khz)?"
)
# By the number of columns, the EEG of Muse, Ganglion, Unicorn, Cyton, Daisy and FreeEEG32.
_BRAINFLOW_EEG = {
    7: slice(1, 5),
    8: slice(1, 5),
    15: slice(1, 5),
    19: slice(0, 8),
    24: slice(1, 9),
    32: slice(1, 17),
    35: slice(1, 33),
}
_NEUROELECTRICS_EEG = {10: 8, 13: 8, 22: 20, 25: 20, 34: 32, 37: 32}
_UNICORN_RATE = 250


@dataclass
class Layout:
    """What is known of a table once the program that wrote it is recognised."""

    sfreq: float | None = None  # as the file states it
    usual_sfreq: float | None = None  # of the device, though the file may have been resampled
    started: datetime | None = None
    eeg: list[str] | None = None  # where names cannot tell
    time_columns: list[str] | None = None  # if they are not the usual ones
    cues: dict[str, Cues] = field(default_factory=dict)
    has_trials: bool = True  # whether a column such as `Epoch` can number trials
    in_nanovolts: bool = False


def recognise(table: TextTable) -> Layout:
    """The vendor's layout. The table loses the rows and columns that the layout takes over."""
    layout = Layout(started=_stated_start(table.preamble))
    if stated := _STATED_RATE.search(table.preamble):
        layout.sfreq = float(stated[1]) * (1000 if stated[2] else 1)
    for name in table.matching(r"sampl\w+[ _]?(rate|freq\w*)\W*(hz\W*)?|sfreq|srate"):
        if table.mostly_numbers(name) and table.frame[name].nunique() == 1:
            layout.sfreq = float(np.nanmax(table.numbers(name)))
    for vendor in (_emotiv, _openvibe, _mind_monitor, _openbci, _unicorn, _stamped_columns):
        vendor(table, layout)
    return layout


def _stated_start(preamble: str) -> datetime | None:
    if unix := re.search(r"(?i)start\w*[ _]?time\w*\W+(1\d{9}(\.\d+)?)\b", preamble):
        return UNIX_ZERO + pd.Timedelta(seconds=float(unix[1])).to_pytimedelta()
    forms = {
        r"recorded: ?(\d\d\.\d\d\.\d\d) (\d\d\.\d\d\.\d\d)": "%d.%m.%y %H.%M.%S",
        r"(\d{4}-\d\d-\d\d)[ T_](\d\d:\d\d:\d\d)": "%Y-%m-%d %H:%M:%S",
    }
    for pattern, form in forms.items():
        if found := re.search(pattern, preamble):
            moment = pd.to_datetime(" ".join(found.groups()), format=form, errors="coerce")
            return None if pd.isna(moment) else moment.to_pydatetime()
    return None


def _emotiv(table: TextTable, layout: Layout) -> None:
    # TestBench lists the columns in its title line, and its stamps wrap around.
    if listed := re.search(r"labels:\s*(COUNTER [^,;\n]*)", table.preamble):
        names = listed[1].split()
        filled = table.frame.dropna(axis=1, how="all")
        if len(names) == filled.shape[1]:
            table.frame, table.named = filled.set_axis(names, axis=1), True
    if "TIME_STAMP_ms" in table.frame:
        layout.time_columns = []
    # EmotivPRO's running number of the markers would pass for their values.
    if "MarkerValueInt" in table.frame:
        table.frame = table.frame.drop(columns=["MarkerIndex", "MarkerType"], errors="ignore")


def _openvibe(table: TextTable, layout: Layout) -> None:
    timed = table.matching(r"time:\d+(\.\d+)?hz")
    if timed:
        layout.sfreq, layout.has_trials = float(timed[0][5:-2]), False
    listed = table.matching(r"event[ _.]id")
    dated = table.matching(r"event[ _.]date")
    if not listed or not (timed or dated):
        return
    layout.has_trials = False
    rows, codes, dates = [], [], []
    cells, date_cells = table.labels(listed[0]), table.labels((dated or listed)[0])
    for row in np.flatnonzero(cells != ""):
        joined = marker_text(cells[row]).split(":")
        when = str(date_cells[row]).replace(",", ".").split(":") if dated else []
        rows += [row] * len(joined)
        codes += joined
        dates += when if len(when) == len(joined) else [""] * len(joined)
    onsets = np.array(rows, float)
    if timed:
        times = table.numbers(timed[0])
        seconds = np.array(pd.to_numeric(pd.Series(dates, dtype=object), errors="coerce"), float)
        seconds = np.where(np.isfinite(seconds), seconds, times[rows])
        if "Epoch" in table.frame and table.frame["Epoch"].is_monotonic_increasing:
            # Buffers that overlap repeat their samples.
            fresh = np.r_[True, times[1:] > np.fmax.accumulate(times)[:-1]]
            table.frame, times = table.frame[fresh], times[fresh]
        if np.all(np.diff(times) > 0):
            beyond = seconds - np.clip(seconds, times[0], times[-1])
            onsets = np.interp(seconds, times, np.arange(len(times))) + beyond * layout.sfreq
        else:
            onsets += (seconds - times[rows]) * layout.sfreq
    layout.cues[listed[0]] = Cues.of(onsets, codes)
    table.frame = table.frame.drop(columns=table.matching(r"event[ _.](id|date|duration)"))


def _mind_monitor(table: TextTable, layout: Layout) -> None:
    raw = table.matching(r"RAW_(TP9|AF7|AF8|TP10|FP1|FP2)")
    if not raw:
        return
    sampled = table.frame[raw].notna().any(axis=1).to_numpy()
    if "Elements" in table.frame:
        # A marker has a row to itself, and belongs to the next sample.
        markers = table.labels("Elements")
        rows = np.flatnonzero(markers != "")
        layout.cues["Elements"] = Cues.of((np.cumsum(sampled) - sampled)[rows], markers[rows])
        table.frame = table.frame[sampled].drop(columns="Elements")
    if "TimeStamp" in table.frame and len(table.frame) > 1:
        times = times_in(table, "TimeStamp")
        if is_unix_time(times[0]) and (step := np.nanmean(np.diff(times[:200]))) > 0.2:
            raise InputError(
                f"has a row every {step:.1f} s, which is a summary and not raw EEG. Record with "
                "Mind Monitor's recording interval set to Constant."
            )


def _openbci(table: TextTable, layout: Layout) -> None:
    """Before version 5 there is no header: a counter, the EEG, three more signals, and times."""
    count = re.search(r"Number of channels = (\d+)", table.preamble)
    if table.named or not (count or "OpenBCI" in table.preamble):
        return
    table.frame = table.frame[[name for name in table.frame if table.mostly_numbers(name)]]
    names = list(table.frame)
    if is_unix_time(first := table.numbers(names[-1])[0] / 1000):
        layout.started = UNIX_ZERO + pd.Timedelta(seconds=first).round("ms").to_pytimedelta()
    n_eeg = int(count[1]) if count else max(n for n in (0, 4, 8, 16) if n < len(names))
    layout.eeg = names[1 : 1 + n_eeg]


def _unicorn(table: TextTable, layout: Layout) -> None:
    names = list(table.frame)
    if table.matching("validation ?indicator"):
        layout.usual_sfreq = _UNICORN_RATE
    elif not table.named and len(names) in (17, 18, 19) and layout.eeg is None:
        counter, valid = table.frame[names[15]], table.frame[names[16]]
        counts = pd.api.types.is_numeric_dtype(counter) and counter.diff().median() == 1
        if counts and valid.isin([0, 1]).all():
            layout.eeg, layout.usual_sfreq = names[:8], _UNICORN_RATE


def _stamped_columns(table: TextTable, layout: Layout) -> None:
    """BrainFlow ends its rows with Unix seconds and a marker, Neuroelectrics the other way."""
    names = [name for name in table.frame if name != "Unnamed 1"]
    if layout.eeg or len(names) < 7 or not all(name.isdigit() for name in names):
        return
    if not all(map(table.mostly_numbers, names[-2:])):
        return
    before_last, last = (table.numbers(name) for name in names[-2:])
    if len(names) in _BRAINFLOW_EEG and is_unix_time(before_last[0]):
        layout.eeg, layout.time_columns = names[_BRAINFLOW_EEG[len(names)]], [names[-2]]
        place, codes = names[-1], last
    elif len(names) in _NEUROELECTRICS_EEG and is_unix_time(last[0] / 1000):
        layout.eeg, layout.time_columns = names[: _NEUROELECTRICS_EEG[len(names)]], [names[-1]]
        place, codes, layout.in_nanovolts = names[-2], before_last, True
    else:
        return
    layout.cues[place if table.named else f"ch{place}"] = Cues.from_codes(codes)
