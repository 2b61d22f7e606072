"""Guards on the ways out. MOABB's imagery loaders use `requests`: alone, by pooch or remotezip."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock
from urllib.parse import urlsplit

import pooch.core
import requests

from mitransfer.datasets.downloads.damage import damage
from mitransfer.datasets.downloads.download_log import (
    DamagedError,
    OfflineError,
    Traffic,
    need_room,
)
from mitransfer.datasets.downloads.listings import kept_answer, note_answer
from mitransfer.datasets.downloads.opened_files import files_opened, last_written
from mitransfer.datasets.downloads.unpacking import kept_archive


@dataclass(frozen=True)
class Route:
    """How the network may be used."""

    mirror: str | None = None
    verify_tls: bool = True
    offline: bool = False

    def address(self, url: str) -> str:
        """Where to ask for `url`."""
        if self.offline:
            raise OfflineError
        if not self.mirror or url.startswith(self.mirror.rstrip("/") + "/"):
            return url
        return self.mirror.rstrip("/") + urlsplit(url)._replace(scheme="", netloc="").geturl()


@contextmanager
def guarded_network(traffic: Traffic, route: Route) -> Iterator[None]:
    """MOABB passes `verify=False` in several places and has no setting for it, hence the patch."""
    request, stream_download = requests.Session.request, pooch.core.stream_download

    def guarded_request(session: Any, method: str, url: str, **options: Any) -> Any:
        traffic.url = url
        question = str(requests.Request(method, url, params=options.get("params")).prepare().url)
        if route.offline:
            return kept_answer(question, traffic)
        options.update(verify=route.verify_tls, timeout=options.get("timeout") or 60)
        streamed = bool(options.get("stream"))
        try:
            response = request(session, method, route.address(url), **options)
            if response.status_code != 404:
                response.raise_for_status()  # some loaders would read the error as a listing
        except requests.RequestException as error:
            traffic.failure = error
            raise
        if not traffic.wanted:
            note_answer(question, response, streamed, traffic)
        if streamed and method.upper() == "GET" and response.status_code == 200:
            size = response.headers.get("Content-Length", "")
            place = traffic.wanted[1] if traffic.wanted else traffic.folder
            need_room(int(size) if size.isdigit() else 0, place)
            if not traffic.wanted:
                _watch_saving(response, url, traffic, lambda: last_written(events))
        return response

    def checked_download(url: str, path: Path, *args: Any, **options: Any) -> None:
        path = Path(path)
        traffic.wanted = url, path
        if (kept := kept_archive(traffic, url)).is_file():
            shutil.move(kept, path)
        else:
            try:
                stream_download(url, path, *args, **options)
            except ValueError as error:
                if "does not match the known hash" not in str(error):
                    raise
                raise DamagedError(f"{url} does not have its published checksum") from error
        _accept(url, path, traffic)

    with (
        files_opened() as events,
        mock.patch.object(requests.Session, "request", guarded_request),
        mock.patch.object(pooch.core, "stream_download", checked_download),
    ):
        yield


def _watch_saving(
    response: Any, url: str, traffic: Traffic, destination: Callable[[], Path | None]
) -> None:
    """Some loaders write straight to the file's final name, where a part would pass for whole."""
    chunks, earlier = response.iter_content, destination()

    def watched(*args: Any, **options: Any) -> Iterator[bytes]:
        path = destination()
        if path is None or path == earlier or not path.is_relative_to(traffic.folder):
            yield from chunks(*args, **options)
            return
        traffic.wanted = url, path
        # The loader's handle follows the file, and a job that is killed leaves only this name.
        partial = path.rename(path.with_name(f".{path.name}.part"))
        try:
            yield from chunks(*args, **options)
            partial.rename(path)
        finally:
            partial.unlink(missing_ok=True)
        traffic.note(url, path)

    response.iter_content = watched


def _accept(url: str, path: Path, traffic: Traffic) -> None:
    if fault := damage(path):
        path.unlink()
        raise DamagedError(f"{url} {fault}")
    traffic.note(url, path)
