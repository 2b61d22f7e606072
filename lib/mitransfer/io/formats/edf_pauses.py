"""EDF+D and BDF+D, whose records need not follow one another. MNE reads them as if they did."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError

# A time-stamped annotation list of the EDF+ specification: onset, duration and texts.
_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")


@dataclass
class Timeline:
    """Times are seconds after the start of the first record."""

    records: Array  # when each began
    onsets: Array
    durations: Array
    texts: list[str]

    def clock(self, samples: int, sfreq: float) -> Array:
        """The time of each stored sample."""
        within = np.arange(samples // len(self.records)) / sfreq
        return np.add.outer(self.records, within).ravel()


def read_timeline(path: Path, encoding: str | None) -> Timeline | None:
    """None unless the header says that the file is discontinuous."""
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
            raise InputError("has pauses, but does not say when each record began. Export it anew.")
        records.append(float(lists[0][0]))
        for onset, duration, texts in lists:
            for text in filter(None, texts.decode(encoding or "utf8").split("\x14")):
                notes.append((float(onset), float(duration or 0), text.partition("@@")[0]))
    if np.any(np.diff(records) <= 0):
        raise InputError("has records whose times do not rise. Export it anew.")
    notes.sort()
    return Timeline(
        np.array(records) - records[0],
        np.array([note[0] for note in notes]) - records[0],
        np.array([note[1] for note in notes]),
        [note[2] for note in notes],
    )
