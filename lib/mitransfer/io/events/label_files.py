"""Labels that are not in the recording: those in a second file, and the class in its name."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from mitransfer.errors import InputError, listing
from mitransfer.io.arrays.fields import GDF_CUES, back_to_back, labels_in
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import (
    NO_LABEL,
    Cues,
    Reading,
    Recording,
    describe_markers,
    marker_text,
)
from mitransfer.io.registry import ArrayFormat, format_of
from mitransfer.io.tables.delimited import read_table, sheet_texts
from mitransfer.names import bare_marker_key

# The names under which `Recording.cues` has these cues, and which the study key `cues` may give.
LABELS, LABELS_AT, _NAME_PLACE = "labels", "labels at", "file name"
# A continuous file with its class in its name is one trial, unless it is longer than this.
LONGEST_TRIAL_SECONDS = 15
_LABEL_COLUMN = r"y(_\w+)?|.*(label|class|target|condition|marker|event|trial[ _]?type).*"


def add_label_file(recording: Recording, path: Path, reading: Reading) -> None:
    """Give the file's labels, in order, to the trials or cues of which there are as many."""
    if not path.is_file():
        # Training files often carry their labels, and only the test files have a second one.
        recording.warn(f"there is no {path}, so only its own markers are used.")
        if not any(set(cues.markers) - {NO_LABEL, "783"} for cues in recording.cues.values()):
            raise InputError(f"has no labels of its own, and there is no {path}. Check `labels`.")
        return
    try:
        labels = read_labels(path, reading)
    except InputError as error:
        raise InputError(f"its file of labels, {path}, {error}") from None
    if recording.form != "continuous":
        if len(labels) != len(recording.data):
            raise KeyedError(
                f"has {len(recording.data)} trials, but {path} has {len(labels)} labels. Check "
                "`labels` and `axes`.",
                "axes",
            )
        recording.cues = {LABELS: Cues.of_trials(labels)}
    elif len(labels) == recording.data.shape[1]:
        recording.cues = {LABELS: Cues.from_changes(np.array(labels, dtype=object))}
    else:
        _label_cues(recording, labels, path)


def read_labels(path: Path, reading: Reading) -> list[str]:
    """The labels of a file that holds only those: an array, a row, or a column of a table."""
    if isinstance(format_of(path), ArrayFormat):
        return [marker_text(label) for label in labels_in(path, reading)]
    text, *other_sheets = sheet_texts(path, reading.encoding).values()
    if other_sheets:
        raise InputError("has several sheets. Keep the one with the labels.")
    lines = [line for line in text.split("\n") if line.strip(' \t,;"')]
    rows = [re.split(r"\s*[,;\t]\s*", line.strip(" \t,;")) for line in lines if line[0] != "#"]
    if len(rows) == 1:
        rows = [[cell] for cell in (rows[0] if len(rows[0]) > 1 else rows[0][0].split())]
    if any(len(row) > 1 for row in rows):
        return _label_column(path, reading)
    cells = [row[0].strip("\"'") for row in rows]
    if cells and re.fullmatch(_LABEL_COLUMN, cells[0], re.IGNORECASE) and cells[0] not in cells[1:]:
        return cells[1:]
    return cells


def _label_column(path: Path, reading: Reading) -> list[str]:
    table = read_table(path, reading.encoding)
    names = table.columns_for("marker", reading.columns, _LABEL_COLUMN)
    if len(names) != 1:
        raise InputError(
            f"has the columns {listing(table.frame)}. Name that of the labels in `columns.marker`."
        )
    return [marker_text(label) for label in table.labels(names[0])]


def _label_cues(recording: Recording, labels: list[str], path: Path) -> None:
    """Label the marker that occurs once for each label. If several do, the key `cues` chooses."""
    candidates: dict[str, Cues] = {}
    for cues in recording.cues.values():
        keys = np.array([bare_marker_key(marker) for marker in cues.markers], dtype=str)
        is_cue = np.isin(keys, GDF_CUES)
        if is_cue.sum() == len(labels):
            candidates = {LABELS: Cues.of(np.sort(cues.onsets[is_cue]), labels)}
            break
        for key, count in Counter(keys.tolist()).items():
            if count == len(labels):
                onsets = np.sort(cues.onsets[keys == key])
                candidates[f"{LABELS_AT} {key}"] = Cues.of(onsets, labels)
    if not candidates:
        found = describe_markers(recording.marker_counts(), 20)
        raise InputError(
            f"has no marker that comes {len(labels)} times, once for each label in {path}. Its "
            f"markers: {found}. Check `labels`."
        )
    # Its own markers stay only where they cannot be taken for a label.
    taken = set(map(bare_marker_key, labels))
    recording.cues = candidates | {
        place: cues
        for place, cues in recording.cues.items()
        if taken.isdisjoint(map(bare_marker_key, cues.markers))
    }


def with_class_of_name(recording: Recording, marker: str, reading: Reading) -> Recording:
    """The recording with `marker` on all its trials.

    A long continuous file needs cues: its own, which become `marker/cue`, or `trial_length`.
    """
    if recording.form != "continuous":
        cues = Cues.of_trials([marker] * len(recording.data))
        return replace(recording, cues={_NAME_PLACE: cues})
    assert recording.sfreq
    samples = recording.data.shape[1]
    if reading.trial_length:
        onsets = back_to_back(samples, reading.trial_length * recording.sfreq)
        return replace(recording, cues={_NAME_PLACE: Cues.of(onsets, [marker] * len(onsets))})
    if samples <= LONGEST_TRIAL_SECONDS * recording.sfreq:
        times = recording.timestamps
        start = times[0] if times is not None and times[0] < 0 else recording.tmin
        recording.set_tmin(reading, start or None)
        trial = replace(recording, form="epochs", data=recording.data[None], bad_spans=[])
        return with_class_of_name(trial, marker, reading)
    if not any(cues.markers for cues in recording.cues.values()):
        raise InputError(
            f"is {samples / recording.sfreq:.0f} s of {marker} without a marker. To cut it into "
            "trials, set `trial_length` in seconds."
        )
    named = {place: cues.prefixed(marker) for place, cues in recording.cues.items()}
    return replace(recording, cues=named)
