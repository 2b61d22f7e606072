"""Evidence that a file is damaged. That a loader fails on it is none."""

import zipfile
from pathlib import Path
from typing import Literal

_MAT_HEADER = 128
_MAT_TAG = 8
_MAT_VARIABLES = (14, 15)  # a matrix, and a compressed one
_EDF_HEADER = 256


def damage(path: Path) -> str | None:
    """What is wrong with the file's structure, as a predicate. Reads only a few bytes."""
    with path.open("rb") as file:
        start = file.read(_EDF_HEADER)
    suffix = path.suffix.lower()
    is_page = start.lstrip().lower().startswith((b"<html", b"<!doctype html"))
    if is_page and suffix not in (".html", ".htm"):
        return "is a web page"
    if suffix == ".zip" or start.startswith(b"PK\x03\x04"):
        return None if zipfile.is_zipfile(path) else "is not a whole zip archive"
    if start.startswith(b"MATLAB 5.0"):
        return None if _holds_its_variables(path, start) else "is cut short"
    # Version 4 has no text at its start, but a small number.
    if suffix == ".mat" and not (start[126:128] in (b"IM", b"MI") or 0 in start[:4]):
        return "is not a MATLAB file"
    if suffix in (".edf", ".bdf", ".gdf") and len(start) < _EDF_HEADER:
        return "is cut short"
    return None


def _holds_its_variables(path: Path, header: bytes) -> bool:
    order: Literal["little", "big"] = "little" if header[126:128] == b"IM" else "big"
    position, size = _MAT_HEADER, path.stat().st_size
    with path.open("rb") as file:
        while position + _MAT_TAG <= size:
            file.seek(position)
            if int.from_bytes(file.read(4), order) not in _MAT_VARIABLES:
                return True  # padding, or something that only the reader can judge
            position += _MAT_TAG + int.from_bytes(file.read(4), order)
    return position <= size
