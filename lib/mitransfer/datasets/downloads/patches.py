"""Every patch of another library. Each says why no public interface does its job.

MOABB's loaders take no downloader, session or unpacker, and have no setting for certificates,
mirrors or working offline. The patches last for one call of a loader.
"""

import os
import pkgutil
import shutil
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

from mitransfer.datasets.data_folder import mne_settings
from mitransfer.datasets.downloads.download_log import (
    DamagedError,
    DownloadLog,
    OfflineError,
    need_room,
)
from mitransfer.datasets.downloads.faults import damage
from mitransfer.datasets.downloads.unpacking import kept_archive, rar_error, unpack
from mitransfer.datasets.moabb.facts import Facts

_TIMEOUT_SECONDS = 60
_HEFMI_FILES = "moabb.datasets.hefmi_ich2025._MANIFEST"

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


def without_config_file() -> AbstractContextManager[Any]:
    """Give MNE its settings in the environment, which is restored later, and an empty home folder.

    MOABB may write to MNE's config file. MNE also locks that file at every reading, which a
    cluster's home folder may not allow.
    """
    settings = {key: value for key, value in mne_settings().items() if isinstance(value, str)}
    return mock.patch.dict(os.environ, settings, MNE_DONTWRITE_HOME="true")


@dataclass
class Patches:
    """The replacements, each of which is handed the original function first."""

    log: DownloadLog
    route: Route

    @contextmanager
    def applied(self, moabb: Facts | None) -> Iterator[None]:
        """Apply those that a loader needs. `moabb` has its facts, if it is one of MOABB's."""
        patches = [
            _wrap("requests.Session.request", self._request),
            _wrap("pooch.core.stream_download", self._download),
            _wrap("zipfile.ZipFile.extractall", self._unzip),
        ]
        if moabb:
            patches.append(_wrap("nemar.download", self._nemar))
            if moabb.programs:
                loader = f"moabb.datasets.{moabb.name.lower()}"
                patches.append(_wrap(f"{loader}.extract_rar", self._unrar))
            # MOABB remembers lists of files for the life of the process, which hides them from the
            # log. The second even stays empty after a failure, and nothing public clears it.
            _find("moabb.datasets.download.fs_get_file_list").cache_clear()
            _find(_HEFMI_FILES)
            patches.append(mock.patch(_HEFMI_FILES, None))
        with ExitStack() as stack:
            for patch in patches:
                stack.enter_context(patch)
            yield

    def _request(
        self, request: Function, session: Any, method: str, url: str, **options: Any
    ) -> Any:
        """Send each request by the route, and log its outcome.

        Loaders call `requests` directly, by pooch and by remotezip. Several pass `verify=False`,
        which no environment variable overrides.
        """
        log, route = self.log, self.route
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
            place = log.wanted[1] if log.wanted else log.folder
            need_room(int(size) if size.isdigit() else 0, place)
            if not log.wanted:
                response.iter_content = _saved_whole(response.iter_content, url, log)
        return response

    def _download(
        self,
        stream_download: Function,
        url: str,
        path: Path,
        known_hash: str | None,
        downloader: Function,
        **options: Any,
    ) -> None:
        """Check a file that pooch downloads before it gets its name.

        A downloader of our own could do that, but MOABB passes its own. Loaders also import
        `pooch.retrieve` by name, so only this function sees each address with its destination.
        """

        def checked(url: str, scratch: str, *args: Any) -> None:
            if (kept := kept_archive(self.log, url)).is_file():
                shutil.move(kept, scratch)
            else:
                downloader(url, scratch, *args)
            # pooch would report a wrong checksum as a plain ValueError.
            algorithm, _, expected = (known_hash or "").lower().rpartition(":")
            if expected and pooch.file_hash(scratch, algorithm or "sha256") != expected:
                raise DamagedError(f"{url} does not have its published checksum")
            if fault := damage(Path(scratch), path.suffix):
                raise DamagedError(f"{url} {fault}")

        self.log.wanted = url, path
        stream_download(url, path, None, checked, **options)
        self.log.note_arrival(url, path)

    def _unzip(
        self,
        extractall: Function,
        archive: Any,
        path: Any = ".",
        members: Any = None,
        pwd: Any = None,
    ) -> None:
        """Unpack a zip archive completely or not at all.

        Loaders call `extractall` themselves, straight into a folder that they then take for whole.
        Running the entire loader in a staging folder would hide the files that it has already.
        """
        members = list(archive.infolist() if members is None else members)
        entries = [archive.getinfo(entry) if isinstance(entry, str) else entry for entry in members]

        def extract(staging: Path) -> None:
            need_room(sum(entry.file_size for entry in entries), staging)
            extractall(archive, staging, entries, pwd)

        unpack(extract, archive.filename, Path(path), self.log)

    def _unrar(self, extract_rar: Function, archive: Path, destination: Path) -> None:
        """Unpack a RAR archive completely or not at all. Its loaders choose the folder."""

        def extract(staging: Path) -> None:
            try:
                extract_rar(archive, staging)
            except RuntimeError as error:
                raise rar_error(str(error), archive) from None

        unpack(extract, archive, Path(destination), self.log)

    def _nemar(self, download: Function, **options: Any) -> None:
        """Download from the NEMAR mirror by the route, over HTTP only, and without its own retries.

        MOABB passes none of these options on. S3 and DataLad would leave the route.
        """
        if self.route.offline:
            raise OfflineError
        with _wrap("httpx.Client.__init__", self._start_client):
            download(**{**options, "downloader": "python", "max_retries": 0})
        self.log.nemar_used = True

    def _start_client(self, start: Function, client: httpx.Client, **options: Any) -> None:
        """Make a client that follows the route, and log its answers.

        `nemar.download` makes its own clients, always verifies certificates, and refuses a
        `data_url` that is not HTTPS.
        """
        route = self.route

        class Redirected(httpx.HTTPTransport):
            def handle_request(self, request: httpx.Request) -> httpx.Response:
                headers = {key: value for key, value in request.headers.items() if key != "host"}
                url, extensions = route.address(str(request.url)), request.extensions
                moved = httpx.Request(request.method, url, headers=headers, extensions=extensions)
                return super().handle_request(moved)

        def note(response: httpx.Response) -> None:
            self.log.nemar_statuses.add(response.status_code)
            need_room(int(response.headers.get("Content-Length", 0)), self.log.folder)

        options["verify"] = route.verify_tls
        if route.mirror:
            # httpx ignores the environment's proxies once it is given a transport.
            proxies = requests.utils.get_environ_proxies(route.mirror)
            proxy = requests.utils.select_proxy(route.mirror, proxies)
            options["transport"] = Redirected(verify=route.verify_tls, proxy=proxy)
        start(client, **options)
        client.event_hooks["response"].append(note)


def _wrap(target: str, wrapper: Function) -> AbstractContextManager[Any]:
    """Have calls of the dotted name `target` go to `wrapper`, with the original in front."""
    original = _find(target)
    return mock.patch(target, lambda *args, **options: wrapper(original, *args, **options))


def _find(target: str) -> Any:
    try:
        return pkgutil.resolve_name(target)
    except AttributeError as error:
        library = target.partition(".")[0]
        raise ImportError(
            f"mitransfer cannot download safely, since the installed {library} has no {target}. "
            f"Install the version of {library} that mitransfer requires."
        ) from error


def _saved_whole(iter_content: Function, url: str, log: DownloadLog) -> Function:
    """Hide the file that a response is saved to until it is whole.

    Some loaders write straight to the file's final name, where a part would pass for the whole.
    """
    earlier = log.last_written()

    def chunks(*args: Any, **options: Any) -> Iterator[bytes]:
        path = log.last_written()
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
