"""What lies in a folder, going by the names alone."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from mitransfer.errors import InputError, listing
from mitransfer.io.files import SUFFIXES
from mitransfer.names import natural_order
from mitransfer.study.patterns import events_beside

# Endings of the files that are read along with another, and the ending of that one.
_PARTS = {".vmrk": ".vhdr", ".eeg": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}
_NOT_DATA = ("__MACOSX", "__pycache__", "node_modules", "Thumbs.db", "desktop.ini")


@dataclass
class Contents:
    """A folder's files, by whether their ending is that of a format that can be read."""

    readable: list[Path]  # recordings, and tables that may belong to them
    unknown: list[Path]


def is_bids(place: Path) -> bool:
    """Whether the folder has BIDS's description and a recording where BIDS puts them."""
    suffixes = (path.suffix.lower() for path in place.glob("sub-*/**/*_eeg.*"))
    is_described = (place / "dataset_description.json").is_file()
    return is_described and any(end in (".edf", ".bdf", ".vhdr", ".set") for end in suffixes)


def contents_of(place: Path) -> Contents:
    """The files under `place` in natural order, without those that are part of another."""
    if place.is_file():
        return Contents([place], [])
    if not place.is_dir():
        raise InputError(f"there is no file or folder '{place}'. Check the path.")
    if is_bids(place):
        paths = [path for path in place.glob("sub-*/**/*_eeg.*") if path.suffix != ".json"]
    else:
        paths = _walk(place)
    paths = sorted(
        (path for path in paths if not _is_part(path)), key=lambda path: natural_order(str(path))
    )
    known = {path for path in paths if path.name.lower().endswith((*SUFFIXES, ".xlsx"))}
    tables = {events_beside(path) for path in known}
    readable = [path for path in paths if path in known and path not in tables]
    unknown = [path for path in paths if path not in known]
    if not readable:
        others = f", only {listing((path.name for path in unknown), 6)}" if unknown else ""
        raise InputError(
            f"'{place}' holds no recording{others}. These are read: {listing(SUFFIXES)}."
        )
    return Contents(readable, unknown)


def _walk(place: Path) -> list[Path]:
    def may_be_data(name: str) -> bool:
        return not name.startswith((".", "~$")) and name not in _NOT_DATA

    paths, visited = [], set()
    for folder, folders, names in os.walk(place, followlinks=True):
        real = Path(folder).resolve()
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(filter(may_be_data, folders))
        paths += [Path(folder, name) for name in names if may_be_data(name)]
    return paths


def _is_part(path: Path) -> bool:
    if whole := _PARTS.get(path.suffix.lower()):
        return path.with_suffix(whole).exists()
    # MNE continues a large `x_raw.fif` in `x_raw-1.fif`.
    split = re.fullmatch(r"(.*)-\d+\.fif", path.name)
    if not split:
        return False
    first = path.with_name(f"{split[1]}.fif")
    return first.exists() and first.stat().st_size > 1e9
