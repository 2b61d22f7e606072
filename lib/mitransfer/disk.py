"""Writing a file whole, and telling whether one has changed. Planning uses this, so no NumPy."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

SCRATCH = re.compile(r"^\.partial-([0-9a-f]{12}\.)?")  # before the name of a half-written file


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` once it is written in full."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # Each writer has its own, or one host would publish what another has only begun.
    scratch = path.with_name(f".partial-{os.urandom(6).hex()}.{path.name[-200:]}")
    try:
        yield scratch
        os.replace(scratch, path)  # noqa: PTH105
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write the file whole or not at all, as UTF-8 with Unix line ends."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def read_record(path: Path) -> dict[str, Any]:
    """A JSON file of the workflow's bookkeeping. One that is absent or damaged is empty."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def checksum(path: Path) -> str:
    """The SHA-256 of the file's bytes, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def stamp(path: Path) -> list[int] | None:
    """What any write changes: a program can set a file's mtime, but not its ctime."""
    try:
        stat = path.stat()
    except OSError:
        return None
    return [stat.st_size, stat.st_mtime_ns, stat.st_ino, stat.st_ctime_ns]
