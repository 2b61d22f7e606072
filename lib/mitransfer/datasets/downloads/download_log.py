"""What a loader asked for, received and opened, and the errors that are raised on its behalf."""

import errno
import hashlib
import io
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import requests

from mitransfer.datasets.data_folder import WORK_FOLDER, is_data
from mitransfer.disk import read_record, write_text

_listening: list["DownloadLog"] = []  # the log of the loader that is running


class OfflineError(BaseException):
    """A loader needs the network and may not use it. Some loaders would swallow an Exception."""


class DamagedError(Exception):
    """A downloaded file was damaged, and has been deleted."""


class NoRoomError(OSError):
    """A file will not fit on the disk, by a size that is known before the writing starts."""


@dataclass
class DownloadLog:
    """The record of one loader's downloads, which is filled in while it runs."""

    what: str  # the data, as messages name it
    folder: Path  # where the loader keeps its data set
    setting: str  # the setting that chose this folder
    url: str | None = None  # the last address asked for
    wanted: tuple[str, Path] | None = None  # the file being fetched
    fetched: dict[int, str] = field(default_factory=dict)  # by inode, since loaders rename files
    answers: dict[str, tuple[int, str]] = field(default_factory=dict)  # status and text, by address
    failure: Exception | None = None  # of a request, since loaders may swallow it
    nemar_statuses: set[int] = field(default_factory=set)  # its errors have them only as text
    nemar_used: bool = False
    attempts: int = 0
    opened: list[tuple[Path, bool]] = field(default_factory=list)  # and whether for writing

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Forget the last attempt, but not the files that it fetched, and note each that is opened.

        Loaders do not say which files they use.
        """
        self.wanted, self.failure = None, None
        self.answers, self.nemar_statuses, self.opened = {}, set(), []
        self.attempts += 1
        _listen()
        _listening.append(self)
        try:
            yield
        finally:
            _listening.pop()

    def data_files(self) -> list[Path]:
        """The files in its folder that the loader opened, in order."""
        return [path for path, _ in self.opened if is_data(path, [self.folder])]

    def files_read(self) -> set[Path]:
        """The files that the loader opened, and never for writing."""
        written = {path for path, writing in self.opened if writing}
        return {path for path, _ in self.opened if path not in written and path.is_file()}

    def last_written(self) -> Path | None:
        """The file that the loader last opened for writing."""
        return next((path for path, writing in reversed(self.opened) if writing), None)

    def work_path(self, kind: str, key: str) -> Path:
        """A place of ours in the data folder, where the loader does not look."""
        return self.folder / WORK_FOLDER / f"{kind}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"

    def note_arrival(self, url: str, path: Path) -> None:
        """Record that the file has arrived whole."""
        self.fetched[path.stat().st_ino] = url
        self.wanted = None

    def origin(self, path: Path | None) -> str | None:
        """The address of a file that we fetched. Any other file is the user's."""
        return self.fetched.get(path.stat().st_ino) if path and path.is_file() else None

    def note_answer(self, url: str, response: requests.Response, streamed: bool) -> None:
        """Record a host's list of files, or that it does not offer a file."""
        if response.status_code == 404:
            self.answers[url] = 404, ""
        elif response.status_code == 200 and not streamed:
            with suppress(ValueError):
                self.answers[url] = 200, json.dumps(response.json())

    def save_answers(self) -> None:
        """Save them for reading offline: some loaders ask for a list of files at every reading."""
        for url, (status, text) in self.answers.items():
            with suppress(OSError):
                answer = json.dumps({"status": status, "text": text})
                write_text(self.work_path("answer", url), answer)

    def saved_answer(self, url: str) -> requests.Response:
        """What the host said when the files were fetched."""
        answer = read_record(self.work_path("answer", url))
        if not answer:
            raise OfflineError
        response = requests.Response()
        response.url, response.status_code = url, int(answer["status"])
        response.raw = io.BytesIO(answer["text"].encode())
        return response


def need_room(size: int, place: Path) -> None:
    """Refuse to start on `size` bytes that will not fit at `place`."""
    folder = next(path for path in (place, *place.absolute().parents) if path.is_dir())
    free = shutil.disk_usage(folder).free
    if size > free:
        sizes = f"{size / 1e9:.3g} GB are needed and {free / 1e9:.3g} GB are free"
        raise NoRoomError(errno.ENOSPC, sizes, str(folder))


@cache
def _listen() -> None:
    """Start listening, once only, since an audit hook cannot be removed."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _listening and not isinstance(arguments[0], int):
            path = Path(os.fsdecode(arguments[0])).absolute()
            _listening[-1].opened.append((path, bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))))

    sys.addaudithook(hook)
