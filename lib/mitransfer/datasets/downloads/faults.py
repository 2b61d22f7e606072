"""Why a loader failed, whether another attempt can help, and what to tell the user.

A file counts as damaged only if its structure shows it. That a loader fails on it is no evidence.
"""

import errno
import re
import ssl
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Literal

import httpx
import requests
import urllib3

from mitransfer.datasets.downloads.download_log import DamagedError, DownloadLog, NoRoomError
from mitransfer.errors import InputError, listing

_CONNECTION = (
    requests.RequestException,
    urllib3.exceptions.HTTPError,
    httpx.TransportError,
    ConnectionError,
    TimeoutError,
)
_MAT_HEADER = 128
_MAT_TAG = 8
_MAT_VARIABLES = (14, 15)  # a matrix, and a compressed one
_EDF_HEADER = 256


class LoadError(Exception):
    """Why a loader failed. Another host may do better if `remote`, the same one if `temporary`."""

    def __init__(self, message: str, remote: bool = False, temporary: bool = False) -> None:
        super().__init__(message)
        self.remote, self.temporary = remote, temporary


def diagnose(error: Exception, log: DownloadLog) -> LoadError:
    """The fault behind a loader's `error`."""
    causes, opened = [*_causes(error), *_causes(log.failure)], log.data_files()
    for judge in (_local_fault, _remote_fault):
        for cause in causes:
            if fault := judge(cause, log):
                return fault
    if any(map(_is_from_nemar, causes)):
        temporary = any(map(_is_temporary, log.nemar_statuses))
        reason = _words(error).rstrip(".")
        return LoadError(f"cannot download {log.what}: {reason}.", True, temporary)
    if isinstance(error, zipfile.BadZipFile | zlib.error):
        archives = [path for path in opened if path.suffix == ".zip" and path.is_file()]
        if archives:
            return _replace({archives[-1]: "is a damaged archive"}, log)
    return damaged_files(opened, log) or _loader_fault(error, log, opened)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """The error and those behind it, since libraries wrap what went wrong."""
    while error is not None:
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _is_from_nemar(error: BaseException) -> bool:
    # Importing MOABB takes seconds, which a competition's files need not wait for.
    from moabb.datasets.download import NemarDownloadError
    from nemar.errors import NemarError

    return isinstance(error, NemarDownloadError | NemarError)


def _is_temporary(status: int) -> bool:
    return status in (408, 429) or status >= 500


def _is_bad_certificate(error: BaseException) -> bool:
    """urllib3 and httpx pass the original error on as an argument of their own."""
    return any(
        isinstance(cause, ssl.SSLCertVerificationError)
        or any(_is_bad_certificate(part) for part in cause.args if isinstance(part, BaseException))
        for cause in _causes(error)
    )


def _local_fault(error: BaseException, log: DownloadLog) -> LoadError | None:
    code = getattr(error, "errno", None)
    elsewhere = f"or set {log.setting} to another folder. Whole downloads are kept."
    if isinstance(error, InputError):
        return LoadError(str(error))
    if isinstance(error, MemoryError) or code == errno.ENOMEM:
        return LoadError(
            f"there is too little memory to read {log.what}. Use fewer `--cores`, or a machine "
            "with more memory. The files are kept."
        )
    if code in (errno.ENOSPC, errno.EDQUOT):
        cause = "your disk quota is used up" if code == errno.EDQUOT else "the disk is full"
        if isinstance(error, NoRoomError):
            cause = f"the disk is too full, since {error.strerror}"
        return LoadError(
            f"no space for {log.what} in {log.folder}: {cause}. Make room, {elsewhere}"
        )
    if code in (errno.EROFS, errno.EACCES) or (
        isinstance(error, PermissionError) and error.filename
    ):
        place = getattr(error, "filename", None) or log.folder
        return LoadError(
            f"{log.what} needs {place}, which is read-only or which you may not open. Get "
            f"permission, {elsewhere}"
        )
    if isinstance(error, ModuleNotFoundError):
        return LoadError(
            f"{log.what} needs the Python package {error.name}. Install it, and run again."
        )
    if isinstance(error, ImportError):
        return LoadError(f"{log.what} needs a Python package: {_words(error)}")
    return None


def _remote_fault(error: BaseException, log: DownloadLog) -> LoadError | None:
    if isinstance(error, DamagedError):
        return LoadError(
            f"what the server sent for {log.what} cannot be read: {error}. Try later.", True, True
        )
    if not isinstance(error, (*_CONNECTION, httpx.HTTPStatusError)):
        return None
    if _is_bad_certificate(error):
        return LoadError(
            f"the server of {log.what} has a certificate that cannot be verified. If you trust it, "
            "set `verify_tls: false` on the data set.",
            remote=True,
        )
    status = getattr(getattr(error, "response", None), "status_code", None)
    cause = f"the server answered {status}" if status else "the connection failed or broke off"
    remedy = f"put the data set's folder, as MOABB makes it, in {log.folder}."
    if log.wanted:
        url, path = log.wanted
        remedy = (
            f"fetch {url} elsewhere and put it at {path}; the subject's other files go beside "
            f"it. {log.setting} can name a folder that has them already."
        )
    temporary = not status or _is_temporary(status)
    first = "Check the network" if temporary else "Check that the data set is still offered"
    return LoadError(f"cannot download {log.what}: {cause}. {first}, or {remedy}", True, temporary)


def damaged_files(opened: Sequence[Path], log: DownloadLog) -> LoadError | None:
    """The fault, if any file is damaged. Those that we fetched are deleted, the user's are not."""
    damaged = {
        path: fault for path in opened if path.is_file() and (fault := damage(path, path.suffix))
    }
    return _replace(damaged, log) if damaged else None


def _replace(damaged: dict[Path, str], log: DownloadLog) -> LoadError:
    faults = listing(f"{path} {fault}" for path, fault in damaged.items())
    if not all(map(log.origin, damaged)):
        return LoadError(
            f"some files of {log.what} cannot be read: {faults}. Delete them, and they will be "
            "downloaded again."
        )
    for path in damaged:
        path.unlink()
    return LoadError(f"what the server sent for {log.what} cannot be read: {faults}.", True, True)


def _loader_fault(error: Exception, log: DownloadLog, opened: Sequence[Path]) -> LoadError:
    if absent := [url for url, (status, _) in log.answers.items() if status == 404]:
        return LoadError(
            f"cannot download {log.what}: the server answered 404 for {listing(absent, 3)}. Put "
            f"the data set's folder, as MOABB makes it, in {log.folder}.",
            remote=True,
        )
    last = f" It opened {opened[-1]} last." if opened else ""
    return LoadError(
        f"the files of {log.what} in {log.folder} cannot be read: the loader stopped with "
        f'"{_words(error)}".{last} They show no damage and are kept, so the fault may be the '
        "loader's; the log has the details. To fetch a file again, delete it."
    )


def _words(error: BaseException) -> str:
    """A library's message in one line, without the names of exceptions."""
    line = str(error).strip().partition("\n")[0]
    return re.sub(r"\b[\w.]*\w(Error|Exception)\b:? ?", "", line)[:200] or "no reason given"


def damage(path: Path, suffix: str) -> str | None:
    """What is wrong with a file whose name is to end in `suffix`, such as "is cut short"."""
    with path.open("rb") as file:
        start = file.read(_EDF_HEADER)
    suffix = suffix.lower()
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
