"""What a loader asked for and got, and the faults that we find on its behalf."""

import errno
import hashlib
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from mitransfer.datasets.data_folder import WORK_FOLDER, data_folder


class OfflineError(BaseException):
    """Not an Exception, which some loaders swallow to go on with an empty list of files."""


class DamagedError(Exception):
    """A file that we fetched was shown to be damaged, and has been deleted."""


class NoRoomError(OSError):
    """Foreseen, from a size that is known before the writing starts."""


@dataclass
class Traffic:
    """Filled in while a loader runs."""

    folder: Path = field(default_factory=data_folder)  # where the loader keeps its data set
    setting: str = "MNE_DATA"  # the setting that chose this folder
    url: str | None = None  # the last address asked for
    wanted: tuple[str, Path] | None = None  # the file being fetched
    fetched: dict[int, str] = field(default_factory=dict)  # by inode, since loaders rename files
    answers: dict[str, tuple[int, str]] = field(default_factory=dict)  # status and text, by address
    failure: Exception | None = None  # of a request, since loaders may swallow it
    nemar_used: bool = False

    def work_path(self, kind: str, key: str) -> Path:
        """A place of ours in the data folder, out of the loader's sight."""
        return self.folder / WORK_FOLDER / f"{kind}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"

    def note(self, url: str, path: Path) -> None:
        """The file has arrived."""
        self.fetched[path.stat().st_ino] = url
        self.wanted = None

    def origin(self, path: Path | None) -> str | None:
        """The address of a file that we fetched. Any other file is the user's."""
        return self.fetched.get(path.stat().st_ino) if path and path.is_file() else None


def need_room(size: int, place: Path) -> None:
    """Refuse to start on `size` bytes that will not fit at `place`."""
    folder = next(path for path in (place, *place.absolute().parents) if path.is_dir())
    free = shutil.disk_usage(folder).free
    if size > free:
        sizes = f"{size / 1e9:.3g} GB are needed and {free / 1e9:.3g} GB are free"
        raise NoRoomError(errno.ENOSPC, sizes, str(folder))
