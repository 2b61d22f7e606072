"""The European Data Format (EDF) and BioSemi's variant of it (BDF), with or without pauses."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mitransfer.errors import InputError
from mitransfer.io.registry import SignalFormat

if TYPE_CHECKING:
    from mitransfer.io.mne_raw import Timeline
    from mitransfer.io.recording import Reading, Recording

# A time-stamped annotation list of the EDF+ specification: onset, duration and texts.
_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")


def read_edf(path: Path, reading: Reading) -> Recording:
    """A continuous recording, in which each pause is a break."""
    from mitransfer.io.mne_raw import follow_timeline, read_with_mne

    recording, messages = read_with_mne(lambda: _open(path, reading.encoding))
    if timeline := checked_timeline(recording, messages, path, reading.encoding):
        follow_timeline(recording, timeline)
    return recording


def checked_timeline(
    recording: Recording, messages: list[str], path: Path, encoding: str | None
) -> Timeline | None:
    """Check that MNE read the whole file, and give its timeline if it has pauses."""
    from mitransfer.io.mne_raw import check_complete

    timeline = _read_timeline(path, encoding)
    with path.open("rb") as file:
        # Recorders write -1 for the number of records until they close the file.
        left_open = file.read(244)[236:].strip() == b"-1"
    check_complete(recording, messages, has_pauses=timeline is not None, left_open=left_open)
    return timeline


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    reader = mne.io.read_raw_bdf if path.suffix.lower() == ".bdf" else mne.io.read_raw_edf
    try:
        return reader(path, infer_types=True, encoding=encoding or "utf8")
    except Exception as error:
        if "invalid byte" not in str(error):
            raise
        raise InputError("has markers that are not UTF-8. Try `encoding: latin1`.") from None


def _read_timeline(path: Path, encoding: str | None) -> Timeline | None:
    """The timeline of an EDF+D or BDF+D file, whose pauses MNE ignores. None for any other."""
    import numpy as np

    from mitransfer.io.mne_raw import Timeline

    with path.open("rb") as file:
        header = file.read(256)
        if header[192:197] not in (b"EDF+D", b"BDF+D"):
            return None
        count = int(header[252:256].strip(b" \0"))
        signals = file.read(256 * count)
    width = 3 if path.suffix.lower() == ".bdf" else 2
    sizes = [int(signals[216 * count + 8 * n :][:8].strip(b" \0")) * width for n in range(count)]
    ends = np.cumsum([0, *sizes])
    noted = [n for n in range(count) if b"DF Annotations" in signals[16 * n : 16 * n + 16]]
    stored = np.memmap(path, np.uint8, "r", offset=256 * (count + 1))
    records, notes = [], []
    for record in stored[: len(stored) // ends[-1] * ends[-1]].reshape(-1, ends[-1]):
        lists = _LIST.findall(b"\0".join(record[ends[n] : ends[n + 1]].tobytes() for n in noted))
        if not lists:
            raise InputError("has pauses but does not say when its records began. Export it again.")
        records.append(float(lists[0][0]))
        for onset, duration, texts in lists:
            for text in filter(None, texts.decode(encoding or "utf8").split("\x14")):
                notes.append((float(onset), float(duration or 0), text.partition("@@")[0]))
    if np.any(np.diff(records) <= 0):
        raise InputError("has records whose times do not increase. Export it again.")
    notes.sort()
    return Timeline(
        np.array(records) - records[0],
        np.array([note[0] for note in notes]) - records[0],
        np.array([note[1] for note in notes]),
        [note[2] for note in notes],
    )


EDF = SignalFormat(name="EDF", endings=(".edf", ".bdf"), read=read_edf, in_bids=True)
FORMATS = [EDF]
