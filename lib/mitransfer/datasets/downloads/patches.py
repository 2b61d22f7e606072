"""Every patch of another library. Each says why no public interface does its job.

MOABB's loaders take no downloader, session or unpacker, and have no setting for certificates,
mirrors or working offline. The patches last for one call of a loader.
"""

import pkgutil
import shutil
import zipfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock
from urllib.parse import urlsplit

import httpx
import pooch
import requests

from mitransfer.datasets.downloads.download_log import (
    DamagedError,
    DownloadLog,
    OfflineError,
    Openings,
    need_room,
)
from mitransfer.datasets.downloads.faults import damage
from mitransfer.datasets.downloads.unpacking import kept_archive, rar_error, unpack
from mitransfer.datasets.moabb.facts import Facts

_TIMEOUT_SECONDS = 60

Function = Callable[..., Any]


@dataclass(frozen=True)
class Route:
    """How the network may be used."""

    mirror: str | None = None
    verify_tls: bool = True
    offline: bool = False

    def address(self, url: str) -> str:
        """Where to ask for `url`."""
        if not self.mirror or url.startswith(self.mirror.rstrip("/") + "/"):
            return url
        return self.mirror.rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl()


@contextmanager
def patched(
    log: DownloadLog, route: Route, opened: Openings, moabb: Facts | None
) -> Iterator[None]:
    """Apply the patches that a loader needs. `opened` grows with the files that it opens."""
    with ExitStack() as stack:

        def wrap(target: str, wrapper: Function, *arguments: Any) -> None:
            stack.enter_context(_patch(target, lambda original: wrapper(original, *arguments)))

        wrap("requests.Session.request", _routed_request, log, route, opened)
        wrap("pooch.core.stream_download", _checked_download, log)
        wrap("zipfile.ZipFile.extractall", _staged_unzip, log)
        if moabb:
            wrap("nemar.download", _routed_nemar, log, route)
            # MOABB remembers lists of files for the life of the process, which hides them from the
            # log. This one even stays empty after a failure, and nothing public clears it.
            wrap("moabb.datasets.hefmi_ich2025._MANIFEST", lambda _: None)
            pkgutil.resolve_name("moabb.datasets.download.fs_get_file_list").cache_clear()
            if moabb.programs:
                wrap(f"moabb.datasets.{moabb.name.lower()}.extract_rar", _staged_unrar, log)
        yield


def _patch(target: str, replace: Callable[[Any], Any]) -> AbstractContextManager[Any]:
    """Put `replace(original)` in the place of the dotted name `target`."""
    try:
        original = pkgutil.resolve_name(target)
    except AttributeError as error:
        library = target.partition(".")[0]
        raise ImportError(
            f"mitransfer cannot download safely, since the installed {library} has no {target}. "
            f"Install the version of {library} that mitransfer requires."
        ) from error
    return mock.patch(target, replace(original))


def _routed_request(
    request: Function, log: DownloadLog, route: Route, opened: Openings
) -> Function:
    """Send each request by the route, and log its outcome.

    Loaders call `requests` directly, by pooch and by remotezip, and several pass `verify=False`,
    which no environment variable overrides.
    """

    def routed(session: Any, method: str, url: str, **options: Any) -> Any:
        log.url = url
        question = str(requests.Request(method, url, params=options.get("params")).prepare().url)
        if route.offline:
            return log.saved_answer(question)
        options.update(verify=route.verify_tls, timeout=options.get("timeout") or _TIMEOUT_SECONDS)
        streamed = bool(options.get("stream"))
        try:
            response = request(session, method, route.address(url), **options)
            if response.status_code != 404:
                response.raise_for_status()  # some loaders would read the error as a list of files
        except requests.RequestException as error:
            log.failure = error
            raise
        if not log.wanted:
            log.note_answer(question, response, streamed)
        if streamed and method.upper() == "GET" and response.status_code == 200:
            size = response.headers.get("Content-Length", "")
            need_room(
                int(size) if size.isdigit() else 0, log.wanted[1] if log.wanted else log.folder
            )
            if not log.wanted:
                response.iter_content = _saved_whole(response.iter_content, url, log, opened)
        return response

    return routed


def _saved_whole(iter_content: Function, url: str, log: DownloadLog, opened: Openings) -> Function:
    """Hide the file that a response is saved to until it is whole.

    Some loaders write straight to the file's final name, where a part would pass for the whole.
    """

    def last_written() -> Path | None:
        return next((path for path, writing in reversed(opened) if writing), None)

    earlier = last_written()

    def chunks(*args: Any, **options: Any) -> Iterator[bytes]:
        path = last_written()
        if path is None or path == earlier or not path.is_relative_to(log.folder):
            yield from iter_content(*args, **options)
            return
        log.wanted = url, path
        # The loader's handle follows the file, and a job that is killed leaves only this name.
        partial = path.rename(path.with_name(f".{path.name}.part"))
        try:
            yield from iter_content(*args, **options)
            partial.rename(path)
        finally:
            partial.unlink(missing_ok=True)
        log.note_arrival(url, path)

    return chunks


def _checked_download(stream_download: Function, log: DownloadLog) -> Function:
    """Check a file that pooch downloads before it gets its name.

    A downloader of our own could do that, but MOABB passes its own. Loaders also import
    `pooch.retrieve` by name, so this is the one place that sees each address with its destination.
    """

    def download(
        url: str, path: Path, known_hash: str | None, downloader: Function, **options: Any
    ) -> None:
        def checked(url: str, scratch: str, *args: Any) -> None:
            if (kept := kept_archive(log, url)).is_file():
                shutil.move(kept, scratch)
            else:
                downloader(url, scratch, *args)
            # pooch would report a wrong checksum as a plain ValueError.
            if known_hash and not _has_checksum(scratch, known_hash):
                raise DamagedError(f"{url} does not have its published checksum")
            if fault := damage(Path(scratch), path.suffix):
                raise DamagedError(f"{url} {fault}")

        log.wanted = url, path
        stream_download(url, path, None, checked, **options)
        log.note_arrival(url, path)

    return download


def _has_checksum(path: str, known_hash: str) -> bool:
    algorithm, _, expected = known_hash.lower().rpartition(":")
    return pooch.file_hash(path, algorithm or "sha256") == expected


def _staged_unzip(extractall: Function, log: DownloadLog) -> Function:
    """Unpack a zip archive completely or not at all.

    Loaders call `extractall` themselves, straight into the folder that they then take for whole.
    Running the entire loader in a staging folder would hide from it the files that it has already.
    """

    def unzip(
        archive: zipfile.ZipFile, path: Any = ".", members: Any = None, pwd: Any = None
    ) -> None:
        members = list(archive.infolist() if members is None else members)
        entries = [archive.getinfo(entry) if isinstance(entry, str) else entry for entry in members]

        def extract(staging: Path) -> None:
            need_room(sum(entry.file_size for entry in entries), staging)
            extractall(archive, staging, entries, pwd)

        unpack(extract, archive.filename, Path(path), log)

    return unzip


def _staged_unrar(extract_rar: Function, log: DownloadLog) -> Function:
    """Unpack a RAR archive completely or not at all. Its loaders choose the folder themselves."""

    def unrar(archive: Path, destination: Path) -> None:
        def extract(staging: Path) -> None:
            try:
                extract_rar(archive, staging)
            except RuntimeError as error:
                raise rar_error(str(error), archive) from None

        unpack(extract, archive, Path(destination), log)

    return unrar


def _routed_nemar(download: Function, log: DownloadLog, route: Route) -> Function:
    """Download from the NEMAR mirror by the route, over HTTP only, and without its own retries.

    MOABB passes none of these options on. The other ways, S3 and DataLad, would leave the route.
    """

    def routed(**options: Any) -> None:
        if route.offline:
            raise OfflineError
        with _patch("httpx.Client.__init__", lambda start: _routed_client(start, log, route)):
            download(**{**options, "downloader": "python", "max_retries": 0})
        log.nemar_used = True

    return routed


def _routed_client(start: Function, log: DownloadLog, route: Route) -> Function:
    """Make clients that follow the route, and log their answers.

    `nemar.download` makes its own clients, always verifies certificates, and refuses a `data_url`
    that is not HTTPS.
    """

    class Redirected(httpx.HTTPTransport):
        def handle_request(self, request: httpx.Request) -> httpx.Response:
            headers = {key: value for key, value in request.headers.items() if key != "host"}
            url = route.address(str(request.url))
            return super().handle_request(
                httpx.Request(request.method, url, headers=headers, extensions=request.extensions)
            )

    def note(response: httpx.Response) -> None:
        log.nemar_statuses.add(response.status_code)
        need_room(int(response.headers.get("Content-Length", 0)), log.folder)

    def start_routed(client: httpx.Client, **options: Any) -> None:
        options["verify"] = route.verify_tls
        if route.mirror:
            # httpx ignores the environment's proxies once it is given a transport.
            proxies = requests.utils.get_environ_proxies(route.mirror)
            proxy = requests.utils.select_proxy(route.mirror, proxies)
            options["transport"] = Redirected(verify=route.verify_tls, proxy=proxy)
        start(client, **options)
        client.event_hooks["response"].append(note)

    return start_routed
