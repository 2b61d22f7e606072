"""A subject's recordings, one at a time, wherever they come from."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from mitransfer.disk import checksum
from mitransfer.errors import InputError, listing
from mitransfer.io.files import read_file
from mitransfer.io.recording import Reading, Recording
from mitransfer.names import name_key
from mitransfer.storage import read_json


@dataclass(frozen=True)
class Run:
    """One recording that is yet to be read, and its place in a subject's sessions."""

    file: str  # its path, or what stands for it in messages
    session: str
    name: str
    read: Callable[[], Recording]
    checksum: Callable[[], str]
    # A published data set may have runs without the study's classes; a user's file should not.
    may_lack_cues: bool = False


def runs_of(origin: Mapping[str, Any], reading: Reading) -> Iterator[Run]:
    """One subject's runs, from the files that `origin` lists or from its download's receipt."""
    if "files" in origin:
        return (_file_run(file, reading, origin["kind"] == "bids") for file in origin["files"])
    return _published(origin)


def _file_run(file: Mapping[str, str], reading: Reading, bids: bool) -> Run:
    path = Path(file["path"])
    header, events, labels = (
        Path(file[key]) if key in file else None for key in ("header", "events_table", "labels")
    )
    read = partial(read_file, path, reading, header, events, bids, labels, file.get("class"))
    shown = file.get("shown", file["path"])
    return Run(shown, file["session"], file.get("run", "0"), read, partial(checksum, path))


def _published(origin: Mapping[str, Any]) -> Iterator[Run]:
    # A study of the user's files need not wait for the libraries that download.
    from mitransfer.datasets.published import published_runs

    receipt = read_json(Path(origin["receipt"]))
    what = f"{receipt['name']} subject {receipt['subject']}"
    for key, place in (("sessions", 0), ("runs", 1)):
        present = list(dict.fromkeys(run[place] for run in receipt["runs"]))
        for name in origin[key] or ():
            if name_key(name) not in map(name_key, present):
                raise InputError(f"{key}: {what} has no '{name}'. It has: {listing(present)}.")
    for session, run, recording in published_runs(receipt, origin["classes_by_position"]):
        if _passes(session, origin["sessions"]) and _passes(run, origin["runs"]):
            recording.warnings += receipt.get("warnings", [])
            yield _loaded_run(f"{what}, session {session}, run {run}", session, run, recording)


def _loaded_run(shown: str, session: str, name: str, recording: Recording) -> Run:
    digest = hashlib.sha256(recording.data.tobytes()).hexdigest()
    return Run(shown, session, name, lambda: recording, lambda: digest, may_lack_cues=True)


def _passes(name: str, wanted: list[str] | None) -> bool:
    return not wanted or name_key(name) in map(name_key, wanted)
