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
    has_channel_types: bool = False
    in_bids: bool = False  # whether the Brain Imaging Data Structure (BIDS) allows it for EEG

    def companions(self, path: Path) -> list[Path]:
        """The files that may be read along with `path`. Not all of them need exist."""
        return [*map(path.with_suffix, self.companion_endings), *self.find_companions(path)]


@dataclass(frozen=True, kw_only=True)
class SignalFormat(Format):
    """A format with a reader of its own."""

    read: "Callable[[Path, Reading], Recording]"


@dataclass(frozen=True)
class Timeline:
    """The records and annotations of a file with pauses, in seconds after its start."""

    records: list[float]  # when each data record began
    annotations: list[tuple[float, float, str]]  # onset, duration and text


@dataclass(frozen=True, kw_only=True)
class MneFormat(Format):
    """A format that MNE reads. `mitransfer.io.mne_raw` converts the result and checks it."""

    # Gives MNE's `Raw` or `Epochs` for the file and the study's `encoding`.
    open: Callable[[Path, str | None], Any]
    break_markers: tuple[str, ...] = ()  # those that mean a break in this format alone
    # For a format that times its records, which MNE ignores. Gives None if there is no pause.
    timeline: Callable[[Path, str | None], Timeline | None] | None = None
    # Whether the recorder never closed the file, so that its header states no length.
    left_open: Callable[[Path], bool] = lambda path: False


@dataclass(frozen=True, kw_only=True)
class ArrayFormat(Format):
    """A container of named arrays. `mitransfer.io.arrays` works out what they hold."""

    load: Callable[[Path], Any]  # gives the arrays by name, or the only one
    first_index: int = 0  # the number of the first sample, which is 1 in MATLAB
    one_array: bool = False  # whether a file holds a single unnamed array
    # The arrays' names, if planning can learn them without loading the file.
    names: Callable[[Path], list[str]] = lambda path: []


@dataclass(frozen=True, kw_only=True)
class TableFormat(Format):
    """Rows and columns. `mitransfer.io.tables` works out what they hold."""

    # Each sheet by name as delimited text, given the file and the study's `encoding`.
    sheets: Callable[[Path, str | None], dict[str, str]]
    may_hold_notes: bool = True  # whether people also use the ending for what is no recording


@cache
def registered() -> dict[str, Format]:
    """The format of each ending, in the alphabetical order of the endings."""
    formats: dict[str, Format] = {}
    for module in pkgutil.iter_modules(import_module("mitransfer.io.formats").__path__):
        # The digest of a job's code reads this f-string as an import of every format.
        for declared in import_module(f"mitransfer.io.formats.{module.name}").FORMATS:
            for ending in declared.endings:
                if (other := formats.setdefault(ending, declared)) is not declared:
                    raise RuntimeError(
                        f"the formats {other.name} and {declared.name} claim the same ending, "
                        f"{ending}. Give it to one of them."
                    )
    return dict(sorted(formats.items()))


def format_of(path: Path) -> Format | None:
    """The format of a file by the longest ending that fits, or None if no format claims it."""
    fitting = filter(path.name.lower().endswith, registered())
    return registered().get(max(fitting, key=len, default=""))


def is_companion(path: Path) -> bool:
    """Whether a file is read along with another file beside it, and so is no recording itself."""
    for ending, owner in registered().items():
        if path.suffix.lower() in owner.companion_endings and path.with_suffix(ending).exists():
            return True
    return (found := format_of(path)) is not None and found.is_continuation(path)


def in_bids(path: Path) -> bool:
    """Whether a file's format is one in which a BIDS folder may hold EEG."""
    return (found := format_of(path)) is not None and found.in_bids


def break_markers(name: str) -> set[str]:
    """The markers that mean a break in the format of which the file `name` is any part."""
    return {
        marker
        for found in registered().values()
        if isinstance(found, MneFormat)
        and name.lower().endswith(found.endings + found.companion_endings)
        for marker in found.break_markers
    }
