"""Reading a file of any registered format, or saying why it cannot be read."""

from dataclasses import replace
from pathlib import Path

from mitransfer.errors import InputError
from mitransfer.io.arrays.reader import read_arrays
from mitransfer.io.bids import read_bids
from mitransfer.io.errors import KeyedError
from mitransfer.io.events.event_tables import add_event_table
from mitransfer.io.events.label_files import add_label_file, with_class_of_name
from mitransfer.io.formats.excel import refuse_other_spreadsheets
from mitransfer.io.mne_raw import follow_timeline, read_with_mne
from mitransfer.io.recording import NO_LABEL, Reading, Recording
from mitransfer.io.registry import (
    ArrayFormat,
    MneFormat,
    SignalFormat,
    TableFormat,
    format_of,
    registered,
)
from mitransfer.io.side_channels import mark_side_channels, mark_untyped
from mitransfer.io.tables.reader import read_table_recording
from mitransfer.limits import enforce


def read_file(
    path: Path,
    reading: Reading,
    header: Path | None = None,
    events: Path | None = None,
    bids: bool = False,
    labels: Path | None = None,
    marker: str | None = None,
) -> Recording:
    """Read one recording, with the second files that a study names for it.

    `header` holds more arrays, `events` is a table of events, and `labels` has a label for each
    cue. `marker` is the `{class}` in the file's name. The message of an error is meant to follow
    the file's name, as in "is empty".
    """
    file_format = format_of(path)
    if header and not labels and not isinstance(file_format, ArrayFormat):
        # A format with a header of its own can only lack the labels.
        labels = header
    if labels or marker or reading.trigger:
        reading = replace(reading, unlabelled=reading.unlabelled or NO_LABEL)
    try:
        if path.stat().st_size == 0:
            raise InputError("is empty (0 bytes). Copy it again.")
        enforce("gigabytes in one file", path.stat().st_size / 1e9, "Split it into runs.")
        if bids:
            recording = read_bids(path, reading)
        else:
            recording = _read(path, reading, header)
            mark_untyped(recording, has_types=bool(file_format and file_format.has_channel_types))
        mark_side_channels(recording, reading.trigger)
        if labels:
            add_label_file(recording, labels, reading)
        if marker:
            recording = with_class_of_name(recording, marker, reading)
        if events:
            add_event_table(recording, events, reading)
    except (InputError, MemoryError):
        raise
    except OSError as error:
        if error.strerror is None:
            raise InputError(f"cannot be read ({error}). Copy it again.") from None
        raise InputError(f"cannot be read ({error.strerror}: {error.filename or path}).") from None
    except Exception as error:
        # Each library fails in its own way on a damaged file.
        cause = " ".join(str(error).split())[:200] or "its reader gave up"
        raise InputError(
            f"is truncated, corrupt or not what its ending says ({cause}). Copy it again."
        ) from None
    if reading.sfreq and recording.sfreq and abs(recording.sfreq / reading.sfreq - 1) > 0.01:
        raise KeyedError(
            f"says it was sampled at {recording.sfreq:g} Hz, but `sfreq` is {reading.sfreq:g}. "
            "Remove `sfreq` to use the file's own rate.",
            "sfreq",
        )
    return recording


def _read(path: Path, reading: Reading, header: Path | None) -> Recording:
    file_format = format_of(path)
    if isinstance(file_format, SignalFormat):
        return file_format.read(path, reading)
    if isinstance(file_format, MneFormat):
        recording, timeline = read_with_mne(path, reading.encoding, file_format.open)
        if timeline:
            follow_timeline(recording, timeline)
        return recording
    if isinstance(file_format, ArrayFormat):
        return read_arrays(path, reading, header)
    if isinstance(file_format, TableFormat):
        return read_table_recording(path, reading)
    refuse_other_spreadsheets(path)
    raise InputError(f"has an unknown ending. These are read: {', '.join(registered())}.")
