"""The file formats that can be read, found by their endings.

A format is one module in `mitransfer.io.formats` that lists its declarations in `FORMATS`. Nothing
else names it. Planning imports these modules to learn their endings and companion files, so they
import NumPy and other numerical libraries inside their functions only.
"""

import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mitransfer.io.recording import Reading, Recording


@dataclass(frozen=True, kw_only=True)
class Format:
    """What is known of a format without reading it. Declare one of the subclasses."""

    name: str
    endings: tuple[str, ...]  # in lower case, as in ".fif.gz"
    # Companions are read along with a file, so a change to one of them reruns its preparation.
    companion_endings: tuple[str, ...] = ()  # of those that have the file's name
    find_companions: Callable[[Path], Iterable[Path]] = lambda path: ()  # any others
    # Whether a file with one of `endings` only continues another file.
    is_continuation: Callable[[Path], bool] = lambda path: False
    # Tells its files by their content. A format needs this to share an ending with another.
    recognises: Callable[[Path], bool] | None = None
    has_channel_types: bool = False
    in_bids: bool = False  # whether the Brain Imaging Data Structure (BIDS) allows it for EEG

    def companions(self, path: Path) -> list[Path]:
        """The files that may be read along with `path`. Not all of them need exist."""
        return [*map(path.with_suffix, self.companion_endings), *self.find_companions(path)]


@dataclass(frozen=True, kw_only=True)
class SignalFormat(Format):
    """A format with a reader of its own."""

    read: "Callable[[Path, Reading], Recording]"


@dataclass(frozen=True, kw_only=True)
class MneFormat(Format):
    """A format that MNE reads. `mitransfer.io.mne_raw` converts the result and checks it."""

    open: Callable[[Path], Any]  # gives MNE's `Raw` or `Epochs`


@dataclass(frozen=True, kw_only=True)
class ArrayFormat(Format):
    """A container of named arrays. `mitransfer.io.arrays` works out what they hold."""

    load: Callable[[Path], dict[str, Any]]
    counts_from_one: bool = False  # whether the first sample is number 1, as in MATLAB
    one_array: bool = False  # whether a file holds a single unnamed array, loaded as `data`
    # The arrays' names, if planning can learn them without loading the file.
    names: Callable[[Path], list[str]] = lambda path: []


@dataclass(frozen=True, kw_only=True)
class TableFormat(Format):
    """Rows and columns. `mitransfer.io.tables` works out what they hold."""

    # Each sheet by name as delimited text, given the file and the study's `encoding`.
    sheets: Callable[[Path, str | None], dict[str, str]]
    may_hold_notes: bool = True  # whether people also use the ending for what is no recording


@cache
def registered() -> dict[str, list[Format]]:
    """The formats that claim each ending, in the alphabetical order of the endings."""
    claims: dict[str, list[Format]] = {}
    for module in pkgutil.iter_modules(import_module("mitransfer.io.formats").__path__):
        # The digest of a job's code reads this f-string as an import of every format.
        for declared in import_module(f"mitransfer.io.formats.{module.name}").FORMATS:
            for ending in declared.endings:
                claims.setdefault(ending.lower(), []).append(declared)
    for ending, claimants in claims.items():
        if len(names := [claim.name for claim in claimants if not claim.recognises]) > 1:
            raise RuntimeError(
                f"the formats {' and '.join(names)} claim the same ending, {ending}. Give all but "
                "one of them a function `recognises` that tells its files by their content."
            )
    return dict(sorted(claims.items()))


def format_of(path: Path) -> Format | None:
    """The format of a file by the longest ending that fits, or None if no format claims it."""
    name = path.name.lower()
    ending = max(filter(name.endswith, registered()), key=len, default="")
    claimants = registered().get(ending, [])
    for claim in claimants:
        if claim.recognises and path.is_file() and claim.recognises(path):
            return claim
    return next((claim for claim in claimants if not claim.recognises), None)


def is_companion(path: Path) -> bool:
    """Whether a file is read along with another file beside it, and so is no recording itself."""
    for ending, claimants in registered().items():
        belongs = any(path.suffix.lower() in claim.companion_endings for claim in claimants)
        if belongs and path.with_suffix(ending).exists():
            return True
    return (found := format_of(path)) is not None and found.is_continuation(path)


def in_bids(path: Path) -> bool:
    """Whether a file's format is one in which a BIDS folder may hold EEG."""
    return (found := format_of(path)) is not None and found.in_bids
