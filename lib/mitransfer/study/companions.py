"""The files that a reader opens beside the one that a study names."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mitransfer.io.registry import format_of
from mitransfer.study.patterns import bids_entities
from mitransfer.study.schema import SECOND_FILE_KEYS

_BIDS_SIDECAR = re.compile(
    r"(.*_)?(events\.tsv|events\.json|channels\.tsv|eeg\.json|electrodes\.tsv|coordsystem\.json)"
)


def parts_of(file: dict[str, Any], bids_root: str | None) -> list[Path]:
    """The path of a recording in the inventory, followed by all files that are read with it."""
    path = Path(file["path"])
    others = [Path(file[key]) for key in SECOND_FILE_KEYS if key in file]
    if file_format := format_of(path):
        others += file_format.companions(path)
    if bids_root:
        others += _sidecars(path, Path(bids_root).expanduser())
    return list(dict.fromkeys([path, *filter(Path.is_file, others)]))


def _sidecars(path: Path, root: Path) -> Iterator[Path]:
    """A sidecar applies to the recordings at or below its folder that share its entities."""
    entities = bids_entities(path)
    for folder in (folder for folder in path.parents if folder.is_relative_to(root)):
        for other in sorted(folder.glob("*.*")):
            if _BIDS_SIDECAR.fullmatch(other.name) and all(
                entities.get(key, value) == value for key, value in bids_entities(other).items()
            ):
                yield other
