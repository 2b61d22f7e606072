"""Counts, lists and durations in words."""

import shutil
import textwrap
from collections.abc import Iterable
from typing import TextIO

from mitransfer.workflow.workers.failures import LOG_LINE

_WIDEST = 100  # characters


def counted(number: int, noun: str) -> str:
    """As in "1 job" and "1,200 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def joined(items: Iterable[str], most: int | None = None) -> str:
    """As in "a, b and c", or with `most` of 2, "a, b and 5 more". Each item appears once."""
    words = list(dict.fromkeys(items))
    if most and len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def clock(seconds: float) -> str:
    """As in "0:07" and "1:02:07"."""
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def fitted(text: str, stream: TextIO) -> str:
    """Wrapped for a terminal. In a file, a message stays on one line, where `grep` finds it."""
    if not stream.isatty():
        return text
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    words, *logs = text.partition(LOG_LINE)  # A path must survive being copied.
    return "\n".join(_wrapped(line, width) for line in words.split("\n")) + "".join(logs)


def _wrapped(line: str, width: int) -> str:
    indent = " " * (len(line) - len(line.lstrip()) + 2)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
