"""MNE's own FIF files, continuous or epoched. A large recording is split over several."""

import re
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from mitransfer.io.registry import MneFormat


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    try:
        return mne.io.read_raw_fif(path)
    except ValueError as error:
        if "No raw data" not in str(error):
            raise
        return mne.read_epochs(path, proj=False)


def _later_parts(path: Path) -> list[Path]:
    """MNE continues `x_raw.fif` in `x_raw-1.fif`, and `x_split-01_eeg.fif` in `split-02`."""
    if split := re.fullmatch(r"(.*_split-)0*1(_.*\.fif(?:\.gz)?)", path.name):
        names = (f"{split[1]}{number:02d}{split[2]}" for number in count(2))
    elif split := re.fullmatch(r"(.*)(\.fif(?:\.gz)?)", path.name):
        names = (f"{split[1]}-{number}{split[2]}" for number in count(1))
    else:
        return []
    return list(takewhile(Path.is_file, map(path.with_name, names)))


def _is_later_part(path: Path) -> bool:
    """Beside a small `x.fif`, `x-1.fif` is another recording."""
    if not (split := re.fullmatch(r"(.*)-\d+\.fif", path.name)):
        return False
    first = path.with_name(f"{split[1]}.fif")
    return first.exists() and first.stat().st_size > 1e9


FORMATS = [
    MneFormat(
        name="FIF",
        endings=(".fif", ".fif.gz"),
        open=_open,
        find_companions=_later_parts,
        is_continuation=_is_later_part,
        has_channel_types=True,
    )
]
