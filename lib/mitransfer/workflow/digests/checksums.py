"""Checksums of files, remembered with the results so that an idle run reads no recording."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from mitransfer.disk import checksum, read_record, stamp, write_text

UNREADABLE = "unreadable"
# Two writes within one tick of a file system's clock leave the same stamp. In seconds:
_FINE_TICK, _COARSE_TICK = 0.02, 2.0


class Checksums:
    """What has been learnt from reading files, kept in `file` from one run to the next."""

    def __init__(self, file: Path) -> None:
        self._file, self._known, self._changed = file, read_record(file), False

    def of(self, path: Path, key: str | None = None) -> str:
        """Reads the file only if its stamp is new. `key` stands for a path that may move."""
        key, seen = key or str(path), stamp(path)
        if seen is None:
            return UNREADABLE
        if key in self._known and self._known[key][0] == seen:
            return self._known[key][1]
        _let_tick_pass(changed_ns=seen[-1])
        try:
            found = checksum(path)
        except OSError:
            return UNREADABLE  # The job that reads it will say what is wrong.
        self._known[key], self._changed = [seen, found], True
        return found

    def derived(self, key: str, origin: bytes, derive: Callable[[], Any]) -> Any:
        """What `derive` gives, as JSON holds it. It is called only if `origin` is new for `key`."""
        seen = hashlib.sha256(origin).hexdigest()
        if key not in self._known or self._known[key][0] != seen:
            self._known[key], self._changed = [seen, derive()], True
        return self._known[key][1]

    def last(self, key: str) -> str | None:
        """What a file held when it was last seen."""
        return self._known[key][1] if key in self._known else None

    def save(self) -> None:
        """Write the file, if anything new has been learnt."""
        if self._changed:
            # A failure costs the next run some reading, and nothing else.
            with suppress(OSError):
                write_text(self._file, json.dumps(self._known))
                self._changed = False


def _let_tick_pass(changed_ns: int) -> None:
    """After this, another write is sure to change the stamp."""
    tick = _FINE_TICK if changed_ns % 10**7 else _COARSE_TICK
    age = (time.time_ns() - changed_ns) / 1e9
    if abs(age) < tick:
        time.sleep(tick - age)
