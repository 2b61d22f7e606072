"""The European Data Format (EDF) and BioSemi's variant of it (BDF), with or without pauses."""

import re
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError
from mitransfer.io.registry import MneFormat, Timeline

# A time-stamped annotation list of the EDF+ specification: onset, duration and texts.
_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    reader = mne.io.read_raw_bdf if path.suffix.lower() == ".bdf" else mne.io.read_raw_edf
    try:
        return reader(path, infer_types=True, encoding=encoding or "utf8")
    except Exception as error:
        if "invalid byte" not in str(error):
            raise
        raise InputError("has markers that are not UTF-8. Try `encoding: latin1`.") from None


def _left_open(path: Path) -> bool:
    """Recorders write -1 for the number of records until they close the file."""
    with path.open("rb") as file:
        return file.read(244)[236:].strip() == b"-1"


def _timeline(path: Path, encoding: str | None) -> Timeline | None:
    """The timeline of an EDF+D or BDF+D file. None for any other, which has no pauses."""
    width = 3 if path.suffix.lower() == ".bdf" else 2
    with path.open("rb") as file:
        header = file.read(256)
        if header[192:197] not in (b"EDF+D", b"BDF+D"):
            return None
        count = int(header[252:256].strip(b" \0"))
        signals = file.read(256 * count)
        samples = [int(signals[216 * count + 8 * n :][:8].strip(b" \0")) for n in range(count)]
        ends = [width * end for end in accumulate(samples, initial=0)]
        noted = [n for n in range(count) if b"DF Annotations" in signals[16 * n : 16 * n + 16]]
        lists = []
        while 0 < len(record := file.read(ends[-1])) == ends[-1]:
            lists.append(_LIST.findall(b"\0".join(record[ends[n] : ends[n + 1]] for n in noted)))
    if not all(lists):
        raise InputError("has pauses but does not say when its records began. Export it again.")
    starts = [float(of_record[0][0]) for of_record in lists]
    if any(later <= earlier for earlier, later in pairwise(starts)):
        raise InputError("has records whose times do not increase. Export it again.")
    annotations = sorted(
        (float(onset) - starts[0], float(duration or 0), text.partition("@@")[0])
        for of_record in lists
        for onset, duration, texts in of_record
        for text in filter(None, texts.decode(encoding or "utf8").split("\x14"))
    )
    return Timeline([start - starts[0] for start in starts], annotations)


FORMATS = [
    MneFormat(
        name="EDF",
        endings=(".edf", ".bdf"),
        open=_open,
        timeline=_timeline,
        left_open=_left_open,
        in_bids=True,
    )
]
