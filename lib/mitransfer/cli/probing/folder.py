"""Listing a folder's recordings, and probing each with the second files that belong to it."""

import os
from collections.abc import Iterator
from pathlib import Path

from mitransfer.cli.probing import vocabulary as words
from mitransfer.cli.probing.probe import Probe, holds_arrays, probe_file
from mitransfer.errors import InputError, listing
from mitransfer.io.errors import KeyedError, KeyedWarning, key_of
from mitransfer.io.registry import TableFormat, format_of, in_bids, is_companion, registered
from mitransfer.names import natural_order
from mitransfer.study.patterns import events_beside, stem_of

_NOT_DATA = ("__MACOSX", "__pycache__", "node_modules", "Thumbs.db", "desktop.ini")
# A trial's start, a cue of unknown class, a run's start, and a rejected trial.
_GDF_WITHOUT_CLASS = {"768", "783", "32766", "1023"}
_OF_ANY_PART = "|".join((words.SIGNAL, words.FORMATS, *words.SECOND_FILES.values()))


def is_bids(place: Path) -> bool:
    """Whether the folder follows the Brain Imaging Data Structure (BIDS), and holds EEG."""
    is_described = (place / "dataset_description.json").is_file()
    return is_described and any(map(in_bids, place.glob("sub-*/**/*_eeg.*")))


def contents_of(place: Path) -> tuple[list[Path], list[Path]]:
    """The files of known formats and the others, in natural order and without companion files."""
    if place.is_file():
        return [place], []
    if not place.is_dir():
        raise InputError(f"there is no file or folder '{place}'. Check the path.")
    if is_bids(place):
        paths = [path for path in place.glob("sub-*/**/*_eeg.*") if path.suffix != ".json"]
    else:
        paths = _walk(place)
    paths = sorted(
        (path for path in paths if not is_companion(path)),
        key=lambda path: natural_order(str(path)),
    )
    known = set(filter(format_of, paths))
    tables = {events_beside(path) for path in known}
    readable = [path for path in paths if path in known and path not in tables]
    unknown = [path for path in paths if path not in known]
    if not readable:
        others = f", only {listing((path.name for path in unknown), 6)}" if unknown else ""
        raise InputError(
            f"'{place}' holds no recording{others}. These are read: {', '.join(registered())}."
        )
    return readable, unknown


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


def survey(
    folder: Path, paths: list[Path], bids: bool
) -> tuple[dict[Path, Probe], dict[Path, InputError]]:
    """Probe each file, or say why it cannot be read. A second file has neither probe nor fault.

    Files whose names differ only in words like `labels` are tried as pairs.
    """
    families: dict[tuple[str, ...], list[Path]] = {}
    for path in paths:
        families.setdefault(name_without(_OF_ANY_PART, folder, path), []).append(path)
    probes: dict[Path, Probe] = {}
    faults: dict[Path, InputError] = {}
    for family in families.values():
        # A file named like a second file comes last, so that a recording can claim it first.
        waiting = sorted(
            family, key=lambda path: (bool(_roles_by_name(folder, path)), format_rank(path))
        )
        used: set[Path] = set()
        for index, path in enumerate(waiting):
            if path in used:
                continue
            try:
                probes[path] = _with_second_file(folder, path, waiting[index + 1 :], bids)
                used.update(probes[path].second_files.values())
            except InputError as error:
                # Its traceback would keep the file's samples in memory.
                faults[path] = KeyedError(str(error), key_of(error))
    return {path: probes[path] for path in paths if path in probes}, faults


def name_without(unwanted: str, folder: Path, path: Path) -> tuple[str, ...]:
    """The words of a path without those that match `unwanted`, such as "raw|edf"."""
    in_name = words.words_in(_name(folder, path))
    return tuple(word for word in in_name if not words.is_one_of(unwanted, word))


def format_rank(path: Path) -> tuple[int, int]:
    """Formats made for EEG come first, then arrays, then tables; larger files before smaller."""
    rank = 2 if isinstance(format_of(path), TableFormat) else int(holds_arrays(path))
    return rank, -_size(path)


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _name(folder: Path, path: Path) -> str:
    return (path.relative_to(folder).parent / stem_of(path)).as_posix()


def _roles_by_name(folder: Path, path: Path) -> list[str]:
    name = _name(folder, path)
    return [role for role, names in words.SECOND_FILES.items() if words.has_one_of(names, name)]


def _with_second_file(folder: Path, path: Path, others: list[Path], bids: bool) -> Probe:
    faults = []
    for role, other in _pairings(folder, path, others):
        try:
            probe = probe_file(path, {role: other})
        except InputError as error:
            faults.append(KeyedWarning(f"with the file beside it: {error}", role))
            continue
        if len(probe.markers) > 1 or role == "header":
            return probe
    probe = probe_file(path, {}, bids)
    if faults and len(probe.markers.keys() - _GDF_WITHOUT_CLASS) < 2:
        probe.pairing_fault = faults[0]
        probe.recording.warnings.append(faults[0])
    return probe


def _pairings(folder: Path, path: Path, others: list[Path]) -> Iterator[tuple[str, Path]]:
    # A file whose signal is in a companion is small, whatever the length of its recording.
    is_header = (file_format := format_of(path)) and file_format.companion_endings
    for other in others:
        is_table = isinstance(format_of(other), TableFormat)
        if not is_table and not holds_arrays(other):
            continue
        named = _roles_by_name(folder, other)
        small = _size(other) < (1e5 if is_header else _size(path) / 4)
        if small or (named and _size(other) < _size(path)):
            roles = ["events_table", "labels"] if is_table else ["labels"]
            if "header" in named:
                roles.insert(0, "header")
            elif not is_table and holds_arrays(path):
                roles.append("header")
            for role in roles:
                yield role, other
