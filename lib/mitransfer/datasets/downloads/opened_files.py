"""Which files a library opens. MOABB's data sets have no one way to tell."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

Openings = list[tuple[Path, bool]]  # a file, and whether it was opened for writing

_listeners: list[Openings] = []


@contextmanager
def files_opened() -> Iterator[Openings]:
    """The list grows with each file that is opened inside."""
    _listen()
    events: Openings = []
    _listeners.append(events)
    try:
        yield events
    finally:
        _listeners.pop()


def last_written(events: Openings) -> Path | None:
    """The file that was last opened for writing."""
    return next((path for path, writing in reversed(events) if writing), None)


@contextmanager
def files_read() -> Iterator[set[Path]]:
    """On leaving, the set holds the files that were opened inside, and never for writing."""
    found: set[Path] = set()
    with files_opened() as events:
        yield found
    written = {path for path, writing in events if writing}
    found.update(path for path, _ in events if path not in written and path.is_file())


@cache
def _listen() -> None:
    """Once, since an audit hook cannot be removed."""

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _listeners and not isinstance(arguments[0], int):
            path = Path(os.fsdecode(arguments[0])).absolute()
            for events in _listeners:
                events.append((path, bool(arguments[2] & (os.O_WRONLY | os.O_RDWR))))

    sys.addaudithook(hook)
