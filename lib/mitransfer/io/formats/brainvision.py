"""BrainVision: a header that names a file of markers and a file with the signal."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from mitransfer.io.registry import MneFormat


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    return mne.io.read_raw_brainvision(path)


def _named_in_header(path: Path) -> Iterator[Path]:
    with suppress(OSError), path.open("rb") as file:
        for name in re.findall(rb"(?im)^(?:Data|Marker)File\s*=\s*(.*?)\s*$", file.read(100_000)):
            for encoding in ("utf-8", "cp1252"):
                yield path.parent / name.decode(encoding, "replace")


FORMATS = [
    MneFormat(
        name="BrainVision",
        endings=(".vhdr",),
        open=_open,
        companion_endings=(".vmrk", ".eeg", ".dat"),
        find_companions=_named_in_header,
        in_bids=True,
    )
]
