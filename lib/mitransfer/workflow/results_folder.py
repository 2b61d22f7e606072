"""The upkeep of a results folder: choosing it, locking it, and finding files to clean away."""

import errno
import fcntl
import json
import os
import re
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mitransfer.disk import SCRATCH, read_record
from mitransfer.errors import InputError
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import RULES

_NAME = "[A-Za-z0-9-]+"
_FORMAT_1_NAME = f"{_NAME}-[0-9a-f]{{10}}"
_KEY = re.compile(
    f"({_NAME}/)?{_NAME}-[0-9a-f]{{16}}"
    f"|({_FORMAT_1_NAME}/){{0,2}}{_FORMAT_1_NAME}|{_FORMAT_1_NAME}/recordings"
)
_ABANDONED_AFTER = 3600  # seconds without a write
_FIF_START = bytes.fromhex("000000640000001f")  # the tag of a file's id, and its type


def checked_results_folder(name: str) -> str:
    """The path that the key `results` names, if a run can write there."""
    folder = Path(name).expanduser()
    if "{" in name or "}" in name:
        raise InputError("results: Snakemake reads braces as wildcards. Choose a name without.")
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"results: '{existing}' is not a writable folder. Name another.")
    return str(folder.absolute() if folder == Path() else folder)


def lock_results(folder: str) -> None:
    """Hold the folder until this process ends. Unlike Snakemake's lock, this ends with a kill."""
    path = Path(folder, "_cache", "lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.lockf(os.open(path, os.O_CREAT | os.O_WRONLY, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means that the file system has no locks, which should not stop a run.
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(
                f"another run is writing to '{folder}'. Wait for it, or set another `results`."
            ) from None


def remove_abandoned(graph: Graph) -> None:
    """The half-written files of killed jobs. A recent one may be another host's, and in use."""
    outputs = {Path(path) for job in graph.producers.values() for path in job.outputs}
    for folder in {path.parent for path in outputs}:
        for path in folder.glob(".partial-*"):
            with suppress(OSError):
                is_old = time.time() - path.stat().st_mtime > _ABANDONED_AFTER
                if is_old and folder / SCRATCH.sub("", path.name) in outputs:
                    path.unlink()


def leftovers(graph: Graph) -> Iterator[Path]:
    """Half-written files, and the cached files and logs that no job of the graph has.

    A file counts only if its name, place and content are all ours.
    """
    for rule in (rule for rule in RULES.values() if rule.is_cached):
        folder, ending = rule.outputs[0].split(f"/{rule.key}")
        for path, key in _keyed(Path(graph.results), folder, ending):
            unfinished = SCRATCH.match(path.name)
            if unfinished or (key not in graph.jobs[rule.name] and _has_our_content(path)):
                yield path
        for path, key in _keyed(Path(graph.results), f"_logs/{rule.name}", ".log"):
            if key not in graph.jobs[rule.name]:
                yield path


def _keyed(results: Path, folder: str, ending: str) -> Iterator[tuple[Path, str]]:
    top = results / folder
    if top.is_symlink() or top.parent.is_symlink():
        return
    for inner, _, names in sorted(os.walk(top)):
        for name in sorted(names):
            path = Path(inner, name)
            finished = path.with_name(SCRATCH.sub("", name) or name)
            key = finished.relative_to(top).as_posix().removesuffix(ending)
            if name.endswith(ending) and _KEY.fullmatch(key) and not path.is_symlink():
                yield path, key


def _has_our_content(path: Path) -> bool:
    try:
        if path.suffix == ".json":
            return "format" in read_record(path)
        if path.suffix == ".fif":
            with path.open("rb") as file:
                return file.read(len(_FIF_START)) == _FIF_START
        with zipfile.ZipFile(path) as archive:
            return "format" in json.loads(archive.read("meta.npy").partition(b"\n")[2])
    except (OSError, KeyError, TypeError, ValueError, zipfile.BadZipFile):
        return False
