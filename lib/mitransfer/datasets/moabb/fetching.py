"""What is peculiar to MOABB's downloads: its folders, RAR archives and the NEMAR mirror."""

import errno
import os
import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from unittest import mock

import httpx
import requests.utils

from mitransfer.datasets.data_folder import data_folder, mne_settings
from mitransfer.datasets.downloads.download_log import Traffic, need_room
from mitransfer.datasets.downloads.network import Route
from mitransfer.datasets.downloads.unpacking import unpack
from mitransfer.errors import InputError

_PACKED_AS_RAR = ("Rozado2015", "Zhang2017")
_RAR_PROGRAMS = ("unrar", "unar", "7z")


@cache
def nemar_id(name: str) -> str | None:
    """The data set's name at NEMAR, if it is mirrored there."""
    import moabb.datasets

    return getattr(moabb.datasets, name)().nemar_id


def need_programs(name: str) -> None:
    """Refuse a data set that could not be unpacked."""
    if name in _PACKED_AS_RAR and not any(map(shutil.which, _RAR_PROGRAMS)):
        raise InputError(
            f"{name} comes as a RAR archive, and none of unrar, unar and 7z is installed. "
            "Install one, for example with `apt install unrar`, and run again."
        )


@contextmanager
def guarded_moabb(name: str, traffic: Traffic, route: Route) -> Iterator[None]:
    """Note the loader's folder in `traffic`, and put NEMAR and RAR under the same guards."""
    _forget_listings()
    with _folders(name, traffic), _nemar(traffic, route), _rar(name, traffic):
        yield


def _forget_listings() -> None:
    """MOABB remembers them for the life of the process, even one that failed to arrive."""
    from moabb.datasets import download, hefmi_ich2025

    download.fs_get_file_list.cache_clear()
    hefmi_ich2025._MANIFEST = None


@contextmanager
def _folders(name: str, traffic: Traffic) -> Iterator[None]:
    """A loader's sign, the NAME in MNE_DATASETS_NAME_PATH, shows only when it asks for a folder."""
    from moabb.datasets import download

    get_path, mirrored_as = download._get_path, nemar_id(name)

    def noted_path(path: Any, key: str, sign: str) -> Path:
        if path is not None:
            return get_path(path, key, sign)
        if named := mne_settings().get(key):
            traffic.folder, traffic.setting = data_folder(named), key
        # NEMAR's files go by another sign, but belong on the disk chosen for the data set.
        elif mirrored_as and (data_folder() / "NEMAR" / mirrored_as).is_dir():
            return data_folder()
        traffic.folder.mkdir(parents=True, exist_ok=True)
        return traffic.folder

    with mock.patch.object(download, "_get_path", noted_path):
        yield


@contextmanager
def _nemar(traffic: Traffic, route: Route) -> Iterator[None]:
    import nemar

    download, start_client = nemar.download, httpx.Client.__init__

    class Redirected(httpx.HTTPTransport):
        def handle_request(self, request: httpx.Request) -> httpx.Response:
            headers = {key: value for key, value in request.headers.items() if key != "host"}
            url = route.address(str(request.url))
            return super().handle_request(
                httpx.Request(request.method, url, headers=headers, extensions=request.extensions)
            )

    def check_room(response: httpx.Response) -> None:
        need_room(int(response.headers.get("Content-Length", 0)), traffic.folder)

    def guarded_client(client: httpx.Client, **options: Any) -> None:
        options["verify"] = route.verify_tls
        if route.mirror:
            proxies = requests.utils.get_environ_proxies(route.mirror)
            proxy = requests.utils.select_proxy(route.mirror, proxies)
            options["transport"] = Redirected(verify=route.verify_tls, proxy=proxy)
        start_client(client, **options)
        client.event_hooks["response"].append(check_room)

    def guarded_download(**options: Any) -> None:
        route.address("")  # refuses when offline
        # Its other ways, S3 and DataLad, would pass the guards by. Retrying is ours to do.
        with mock.patch.object(httpx.Client, "__init__", guarded_client):
            download(**{**options, "downloader": "python", "max_retries": 0})
        traffic.nemar_used = True

    with mock.patch.object(nemar, "download", guarded_download):
        yield


@contextmanager
def _rar(name: str, traffic: Traffic) -> Iterator[None]:
    from moabb.datasets.utils import extract_rar

    def staged_unrar(archive: Path, destination: Path) -> None:
        def extract(stage: Path) -> None:
            need_programs(name)
            try:
                extract_rar(archive, stage)
            except RuntimeError as error:
                raise _rar_fault(" ".join(str(error).split()), archive) from None

        unpack(extract, archive, Path(destination), traffic)

    with ExitStack() as patches:
        if name in _PACKED_AS_RAR:
            target = f"moabb.datasets.{name.lower()}.extract_rar"
            patches.enter_context(mock.patch(target, staged_unrar))
        yield


def _rar_fault(said: str, archive: Path) -> Exception:
    for code in (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EACCES):
        if os.strerror(code) in said:
            return OSError(code, os.strerror(code))
    if re.search("checksum error|CRC failed|unexpected end of archive", said, re.IGNORECASE):
        return zipfile.BadZipFile(said)
    return InputError(
        f"{archive} cannot be unpacked ({said[:200]}). It is kept. Some builds of 7z cannot "
        "read RAR: install unrar, and run again."
    )
