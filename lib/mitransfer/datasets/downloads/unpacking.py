"""Archives are unpacked aside and then moved in: loaders take any folder they find for whole."""

import os
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest import mock

from filelock import FileLock

from mitransfer.datasets.data_folder import WORK_FOLDER
from mitransfer.datasets.downloads.download_log import DamagedError, Traffic, need_room
from mitransfer.errors import InputError

BROKEN_ARCHIVE = (zipfile.BadZipFile, tarfile.ReadError, zlib.error, EOFError)


@contextmanager
def whole_unpacking(traffic: Traffic) -> Iterator[None]:
    """Inside, a zip or tar archive appears in its folder completely or not at all."""
    unzip, untar = zipfile.ZipFile.extractall, tarfile.TarFile.extractall

    def staged_unzip(archive: Any, path: Any = ".", members: Any = None, pwd: Any = None) -> None:
        members = list(archive.infolist() if members is None else members)
        entries = [archive.getinfo(entry) if isinstance(entry, str) else entry for entry in members]

        def extract(stage: Path) -> None:
            need_room(sum(entry.file_size for entry in entries), stage)
            unzip(archive, stage, entries, pwd)

        unpack(extract, archive.filename, Path(path), traffic)

    def staged_untar(archive: Any, path: Any = ".", *args: Any, **options: Any) -> None:
        unpack(lambda to: untar(archive, to, *args, **options), archive.name, Path(path), traffic)

    with (
        mock.patch.object(zipfile.ZipFile, "extractall", staged_unzip),
        mock.patch.object(tarfile.TarFile, "extractall", staged_untar),
    ):
        yield


def unpack(
    extract: Callable[[Path], None], name: str | Path | None, destination: Path, traffic: Traffic
) -> None:
    """Have `extract` fill an empty folder, then move that in. A remote archive has no `name`."""
    archive = Path(name) if name else None
    url = traffic.origin(archive)
    stage = traffic.work_path("unpacking", str(destination.resolve()))
    stage.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(stage.with_suffix(".lock")):
        shutil.rmtree(stage, ignore_errors=True)  # left by a job that was killed
        stage.mkdir()
        if archive and url:
            with suppress(OSError):  # not every file system has links
                os.link(archive, kept_archive(traffic, url))
        try:
            extract(stage)
            _move_in(stage, destination)
        except BROKEN_ARCHIVE as error:
            _release(archive, traffic)
            if archive and not url:
                raise InputError(
                    f"{archive} is damaged. Delete it, and it will be downloaded again."
                ) from error
            if archive:
                archive.unlink()
            raise DamagedError(f"{url or traffic.url} is a damaged archive") from error
        finally:
            shutil.rmtree(stage, ignore_errors=True)
        _release(archive, traffic)


def kept_archive(traffic: Traffic, url: str) -> Path:
    """A link to an archive until it is unpacked: some loaders rename theirs, and fetch it again."""
    return traffic.work_path("archive", url)


def _release(archive: Path | None, traffic: Traffic) -> None:
    for link in (traffic.folder / WORK_FOLDER).glob("archive-*"):
        with suppress(FileNotFoundError):
            if archive and link.samefile(archive):
                link.unlink()


def _move_in(stage: Path, destination: Path) -> None:
    destination.mkdir(parents=True, exist_ok=True)
    for entry in list(stage.iterdir()):
        target = destination / entry.name
        if entry.is_dir() and target.is_dir():
            _move_in(entry, target)
        else:
            shutil.move(entry, target)
