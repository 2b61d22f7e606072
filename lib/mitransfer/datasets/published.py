"""Data sets that are downloaded. A receipt says that a subject's files were fetched and read."""

import json
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from mitransfer.datasets.bbci import load_bbci
from mitransfer.datasets.data_folder import data_folder, is_data, mne_settings
from mitransfer.datasets.downloads.fetch import Loader
from mitransfer.datasets.downloads.patches import Route
from mitransfer.datasets.moabb.reader import load_moabb
from mitransfer.disk import checksum, read_record, write_text
from mitransfer.errors import InputError
from mitransfer.io.recording import Recording

Runs = Iterator[tuple[str, str, Recording]]
T = TypeVar("T")


def download(
    wanted: Mapping[str, Any], lock: Path, mirror: str | None, verify_tls: bool
) -> dict[str, Any]:
    """Download and read one subject, and return the receipt.

    `wanted` has the data set's kind, name, options and folder, and the subject.
    """
    loader = _loader(lambda: [[session, run] for session, run, _ in _load(wanted, False)], wanted)
    runs = loader.fetch(lock, Route(mirror, verify_tls))
    if loader.log.attempts > 1:
        # Downloading and unpacking open other files than reading does.
        loader.offline()
    files = _checksums(loader.log.files_read(), wanted["folder"])
    receipt = {**wanted, "runs": runs, "files": files}
    if loader.log.nemar_used:
        receipt["warnings"] = [f"files of {wanted['name']} came from the NEMAR mirror."]
        warnings.warn(receipt["warnings"][0], stacklevel=2)
    return receipt


def keep_ledger(receipt: Mapping[str, Any], ledger: Path, replaced: Mapping[str, str]) -> None:
    """Add the files' checksums to the ledger, which keeps the first that each file ever had.

    `replaced` has those that planning found in their place. Any other content is refused.
    """
    first = read_record(ledger)
    _refuse_changed(receipt["files"], {**first, **replaced})
    write_text(ledger, json.dumps({**receipt["files"], **first}, indent=1, sort_keys=True))


def published_runs(receipt: Mapping[str, Any], by_position: bool) -> Runs:
    """A downloaded subject's runs, read offline. Files that changed since then are refused."""
    runs = _loader(lambda: _load(receipt, by_position), receipt).offline()
    expected = receipt.get("files", {})
    paths = {name: data_folder(receipt["folder"]) / name for name in expected}
    _refuse_changed({name: checksum(p) for name, p in paths.items() if p.is_file()}, expected)
    return runs


def _refuse_changed(found: Mapping[str, str], expected: Mapping[str, str]) -> None:
    for name, content in found.items():
        if expected.get(name, content) != content:
            raise InputError(f"{name} has changed since the run began. Run again.")


def _checksums(opened: set[Path], folder: str | None) -> dict[str, str]:
    """The checksum of each data file, by its path from the data folder if it lies inside."""
    home = data_folder(folder)
    elsewhere = [
        data_folder(place)
        for key, place in mne_settings().items()
        if key.startswith("MNE_DATASETS_") and key.endswith("_PATH")
    ]

    def name(path: Path) -> str:
        inside = [form for form in (home, home.resolve()) if path.is_relative_to(form)]
        return str(path.relative_to(inside[0]) if inside else path)

    data = [path for path in sorted(opened) if is_data(path, [home, *elsewhere])]
    return {name(path): checksum(path) for path in data}


def _load(wanted: Mapping[str, Any], by_position: bool) -> Runs:
    if wanted["kind"] == "bbci":
        return load_bbci(wanted["name"], wanted["subject"], wanted["folder"], by_position)
    return load_moabb(wanted["name"], wanted["subject"], wanted.get("options", {}))


def _loader(load: Callable[[], T], wanted: Mapping[str, Any]) -> Loader[T]:
    what = f"{wanted['name']} subject {wanted['subject']}"
    moabb = wanted["name"] if wanted["kind"] == "moabb" else None
    return Loader(load, what, moabb, wanted.get("options"), wanted["folder"])
