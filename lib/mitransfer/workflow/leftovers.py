"""The files that the workflow wrote for other settings, code or recordings than a study's."""

import json
import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from mitransfer.disk import SCRATCH_PREFIX, read_record
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.layout import CACHED, OUTPUTS, key_pattern

_NAME = "[A-Za-z0-9-]+"
_FORMAT_1_NAME = f"{_NAME}-[0-9a-f]{{10}}"
_KEY = re.compile(
    f"({_NAME}/)?{_NAME}-[0-9a-f]{{16}}"
    f"|({_FORMAT_1_NAME}/){{0,2}}{_FORMAT_1_NAME}|{_FORMAT_1_NAME}/recordings"
)
_FIF_START = bytes.fromhex("000000640000001f")  # the tag of a file's id, and its type


def leftovers(graph: Graph) -> Iterator[Path]:
    """Cached files, half-written ones and logs. Name, place and content must all be ours."""
    for rule in CACHED:
        folder, ending = OUTPUTS[rule].split(f"/{key_pattern(rule)}")
        for path, key in _keyed(Path(graph.results), folder, ending):
            unfinished = path.name.startswith(SCRATCH_PREFIX)
            if unfinished or (key not in graph.jobs[rule] and _has_our_content(path)):
                yield path
        for path, key in _keyed(Path(graph.results), f"_logs/{rule}", ".log"):
            if key not in graph.jobs[rule]:
                yield path


def _keyed(results: Path, folder: str, ending: str) -> Iterator[tuple[Path, str]]:
    top = results / folder
    if top.is_symlink() or top.parent.is_symlink():
        return
    for inner, _, names in sorted(os.walk(top)):
        for name in sorted(names):
            path = Path(inner, name)
            finished = path.with_name(name.removeprefix(SCRATCH_PREFIX) or name)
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
