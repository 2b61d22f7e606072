"""Reading a folder's files once each, together with the second files that belong to them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mitransfer.cli.init import vocabulary as words
from mitransfer.cli.init.probe import ARRAY_SUFFIXES, Glance, glance_at
from mitransfer.errors import InputError
from mitransfer.io.files import TEXT_SUFFIXES
from mitransfer.study.patterns import stem_of

_TABLES = (*TEXT_SUFFIXES, ".xlsx")
# A trial's start, a cue of unknown class, a run's start, and a rejected trial.
_GDF_WITHOUT_CLASS = {"768", "783", "32766", "1023"}
_OF_ANY_PART = "|".join((words.SIGNAL, words.FORMATS, *words.SECOND_FILES.values()))


@dataclass
class Survey:
    """The files that could be read, and why the others could not. Second files are in neither."""

    glances: list[Glance] = field(default_factory=list)
    faults: dict[Path, str] = field(default_factory=dict)  # each reads on from the file's name


def survey(folder: Path, paths: list[Path], bids: bool = False) -> Survey:
    """Files whose paths differ only in words like `X`, `y` and `labels` are tried as pairs."""
    families: dict[tuple[str, ...], list[Path]] = {}
    for path in paths:
        families.setdefault(name_without(_OF_ANY_PART, folder, path), []).append(path)
    surveyed = Survey()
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
                glance = _with_second_file(folder, path, waiting[index + 1 :], bids)
            except InputError as error:
                surveyed.faults[path] = str(error)
                continue
            used.update(glance.second_files.values())
            surveyed.glances.append(glance)
    places = {path: place for place, path in enumerate(paths)}
    surveyed.glances.sort(key=lambda glance: places[glance.path])
    return surveyed


def name_without(unwanted: str, folder: Path, path: Path) -> tuple[str, ...]:
    """The words of a path but the `unwanted`, as in "raw|edf". Related files give the same."""
    return tuple(word for word in _words(folder, path) if not words.is_one_of(unwanted, word))


def format_rank(path: Path) -> tuple[int, int]:
    """Formats made for EEG come first, then arrays, then tables; larger files before smaller."""
    suffix = path.suffix.lower()
    if suffix in _TABLES:
        rank = 2
    elif suffix in ARRAY_SUFFIXES:
        rank = 1
    else:
        rank = 0
    return rank, -_size(path)


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _words(folder: Path, path: Path) -> list[str]:
    return words.words_in((path.relative_to(folder).parent / stem_of(path)).as_posix())


def _roles_by_name(folder: Path, path: Path) -> list[str]:
    in_name = _words(folder, path)
    return [
        role
        for role, names in words.SECOND_FILES.items()
        if any(words.is_one_of(names, word) for word in in_name)
    ]


def _with_second_file(folder: Path, path: Path, others: list[Path], bids: bool) -> Glance:
    faults = []
    for role, other in _pairings(folder, path, others):
        try:
            glance = glance_at(path, {role: other})
        except InputError as error:
            faults.append(str(error))
            continue
        if len(glance.markers) > 1 or role == "header":
            return glance
    glance = glance_at(path, bids=bids)
    if faults and len(glance.markers.keys() - _GDF_WITHOUT_CLASS) < 2:
        glance.recording.warnings.append(f"with the file beside it, it {faults[0]}")
    return glance


def _pairings(folder: Path, path: Path, others: list[Path]) -> Iterator[tuple[str, Path]]:
    for other in others:
        is_table = other.suffix.lower() in _TABLES
        if not is_table and other.suffix.lower() not in ARRAY_SUFFIXES:
            continue
        named = _roles_by_name(folder, other)
        # A BrainVision or EEGLAB header is small, whatever the length of its recording.
        small = _size(other) < (1e5 if path.suffix in (".vhdr", ".set") else _size(path) / 4)
        if small or (named and _size(other) < _size(path)):
            roles = ["events_table", "labels"] if is_table else ["labels"]
            if "header" in named:
                roles.insert(0, "header")
            elif not is_table and path.suffix.lower() in ARRAY_SUFFIXES:
                roles.append("header")
            for role in roles:
                yield role, other
