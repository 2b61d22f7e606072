"""Why a loader failed, whether another try can help, and what to tell the user."""

import errno
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import httpx
import requests
import urllib3

from mitransfer.datasets.downloads.damage import damage
from mitransfer.datasets.downloads.download_log import DamagedError, NoRoomError, Traffic
from mitransfer.errors import InputError, listing

_CONNECTION = (
    requests.RequestException,
    urllib3.exceptions.HTTPError,
    httpx.TransportError,
    ConnectionError,
    TimeoutError,
)


@dataclass(frozen=True)
class Fault:
    """`remote` if another host might do better, `passing` if the same one might."""

    message: str
    remote: bool = False
    passing: bool = False


def diagnose(error: Exception, what: str, traffic: Traffic, opened: Sequence[Path]) -> Fault:
    """`opened` has the data files that the loader read, in order."""
    causes = [*_causes(error), *_causes(traffic.failure)]
    for judge in (_local_fault, _remote_fault):
        for cause in causes:
            if fault := judge(cause, what, traffic):
                return fault
    if any(type(cause).__module__.startswith("nemar") for cause in causes) or (
        type(error).__name__ == "NemarDownloadError"
    ):
        passing = bool(re.search(r"HTTP (429|5\d\d)", " ".join(map(str, causes))))
        return Fault(f"cannot download {what}: {_words(error).rstrip('.')}.", True, passing)
    if isinstance(error, zipfile.BadZipFile | zlib.error):
        archives = [path for path in opened if path.suffix == ".zip" and path.is_file()]
        if archives:
            return _replace({archives[-1]: "is a damaged archive"}, what, traffic)
    return damage_among(opened, what, traffic) or _loader_fault(error, what, traffic, opened)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """Libraries wrap what went wrong."""
    while error is not None:
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _local_fault(error: BaseException, what: str, traffic: Traffic) -> Fault | None:
    code = getattr(error, "errno", None)
    elsewhere = f"or set {traffic.setting} to another folder. Whole downloads are kept."
    if isinstance(error, InputError):
        return Fault(str(error))
    if isinstance(error, MemoryError) or code == errno.ENOMEM:
        return Fault(
            f"there is too little memory to read {what}. Use fewer `--cores`, or a machine with "
            "more memory. The files are kept."
        )
    if code in (errno.ENOSPC, errno.EDQUOT):
        cause = "your disk quota is used up" if code == errno.EDQUOT else "the disk is full"
        if isinstance(error, NoRoomError):
            cause = f"the disk is too full, since {error.strerror}"
        return Fault(f"no space for {what} in {traffic.folder}: {cause}. Make room, {elsewhere}")
    if code in (errno.EROFS, errno.EACCES) or (
        isinstance(error, PermissionError) and error.filename
    ):
        place = getattr(error, "filename", None) or traffic.folder
        return Fault(
            f"{what} needs {place}, which is read-only or closed to you. Get permission, "
            + elsewhere
        )
    if isinstance(error, ModuleNotFoundError):
        return Fault(f"{what} needs the Python package {error.name}. Install it, and run again.")
    if isinstance(error, ImportError):
        return Fault(f"{what} needs a Python package: {_words(error)}")
    if isinstance(error, AttributeError) and "accept licence" in str(error):
        return Fault(
            f"{what} is downloaded only once you accept its licence. Read the terms on MOABB's "
            "page of the data set and, if you agree, give it `options: {accept: true}`."
        )
    return None


def _remote_fault(error: BaseException, what: str, traffic: Traffic) -> Fault | None:
    if isinstance(error, DamagedError):
        return Fault(
            f"what the server sent for {what} cannot be read: {error}. Try later.", True, True
        )
    if not isinstance(error, (*_CONNECTION, httpx.HTTPStatusError)):
        return None
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return Fault(
            f"the server of {what} has a certificate that cannot be verified. If you trust it, "
            "set `verify_tls: false` on the data set.",
            remote=True,
        )
    status = getattr(getattr(error, "response", None), "status_code", None)
    cause = f"the server answered {status}" if status else "the connection failed or broke off"
    remedy = f"put the data set's folder, as MOABB makes it, in {traffic.folder}."
    if traffic.wanted:
        url, path = traffic.wanted
        remedy = (
            f"fetch {url} elsewhere and put it at {path}; the subject's other files go beside "
            f"it. {traffic.setting} can name a folder that has them already."
        )
    passing = not status or status in (408, 429) or status >= 500
    first = "Check the network" if passing else "Check that the data set is still offered"
    return Fault(f"cannot download {what}: {cause}. {first}, or {remedy}", True, passing)


def damage_among(opened: Sequence[Path], what: str, traffic: Traffic) -> Fault | None:
    """Damaged files that we fetched are deleted. The user's are named."""
    damaged = {path: fault for path in opened if path.is_file() and (fault := damage(path))}
    return _replace(damaged, what, traffic) if damaged else None


def _replace(damaged: dict[Path, str], what: str, traffic: Traffic) -> Fault:
    faults = listing(f"{path} {fault}" for path, fault in damaged.items())
    if not all(map(traffic.origin, damaged)):
        return Fault(
            f"some files of {what} cannot be read: {faults}. Delete them, and they will be "
            "downloaded again."
        )
    for path in damaged:
        path.unlink()
    return Fault(f"what the server sent for {what} cannot be read: {faults}.", True, True)


def _loader_fault(error: Exception, what: str, traffic: Traffic, opened: Sequence[Path]) -> Fault:
    if absent := [url for url, (status, _) in traffic.answers.items() if status == 404]:
        return Fault(
            f"cannot download {what}: the server answered 404 for {listing(absent, 3)}. Put the "
            f"data set's folder, as MOABB makes it, in {traffic.folder}.",
            remote=True,
        )
    last = f" It opened {opened[-1]} last." if opened else ""
    return Fault(
        f"the files of {what} in {traffic.folder} cannot be read: the loader stopped with "
        f'"{_words(error)}".{last} They show no damage and are kept, so the fault may be the '
        "loader's; the log has the details. To fetch a file again, delete it."
    )


def _words(error: BaseException) -> str:
    """A library's message in one line, without the names of exceptions."""
    line = str(error).strip().partition("\n")[0]
    return re.sub(r"\b[\w.]*\w(Error|Exception)\b:? ?", "", line)[:200] or "no reason given"
