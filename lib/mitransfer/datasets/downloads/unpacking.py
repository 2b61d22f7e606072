"""Archives are unpacked aside and then moved in: loaders take any folder they find for whole."""

import errno
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from mitransfer.datasets.data_folder import WORK_FOLDER
from mitransfer.datasets.downloads.download_log import DamagedError, DownloadLog
from mitransfer.errors import InputError

_BROKEN_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError)


def unpack(
    extract: Callable[[Path], None], name: str | Path | None, destination: Path, log: DownloadLog
) -> None:
    """Have `extract` fill an empty folder, then move that in. A remote archive has no `name`."""
    archive = Path(name) if name else None
    url = log.origin(archive)
    staging = log.work_path("unpacking", str(destination.resolve()))
    staging.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(staging.with_suffix(".lock")):
        shutil.rmtree(staging, ignore_errors=True)  # left by a job that was killed
        staging.mkdir()
        if archive and url:
            with suppress(OSError):  # not every file system has links
                os.link(archive, kept_archive(log, url))
        try:
            extract(staging)
            _move_in(staging, destination)
        except _BROKEN_ARCHIVE as error:
            _unlink_kept(archive, log)
            if archive and not url:
                raise InputError(
                    f"{archive} is damaged. Delete it, and it will be downloaded again."
                ) from error
            if archive:
                archive.unlink()
            raise DamagedError(f"{url or log.url} is a damaged archive") from error
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        _unlink_kept(archive, log)


def kept_archive(log: DownloadLog, url: str) -> Path:
    """A link to an archive until it is unpacked: some loaders rename theirs, and fetch it again."""
    return log.work_path("archive", url)


def rar_error(output: str, archive: Path) -> Exception:
    """The error that a RAR program's `output` stands for. MOABB passes on nothing but this text."""
    said = " ".join(output.split())
    for code in (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES):
        if os.strerror(code) in said:
            return OSError(code, os.strerror(code))
    if re.search("checksum error|CRC failed|unexpected end of archive", said, re.IGNORECASE):
        return zipfile.BadZipFile(said)
    return InputError(
        f"{archive} cannot be unpacked ({said[:200]}). It is kept. Some builds of 7z cannot "
        "read RAR: install unrar, and run again."
    )


def _unlink_kept(archive: Path | None, log: DownloadLog) -> None:
    for link in (log.folder / WORK_FOLDER).glob("archive-*"):
        with suppress(FileNotFoundError):
            if archive and link.samefile(archive):
                link.unlink()


def _move_in(staging: Path, destination: Path) -> None:
    destination.mkdir(parents=True, exist_ok=True)
    for entry in list(staging.iterdir()):
        target = destination / entry.name
        if entry.is_dir() and target.is_dir():
            _move_in(entry, target)
        else:
            shutil.move(entry, target)
