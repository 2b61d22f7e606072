"""The logger plugin that `snakemake --logger mitransfer` loads.

Snakemake loads it before the Snakefile has chosen which copy of mitransfer runs, so it imports
none. It passes Snakemake's events on to a listener, which the workflow provides.
"""

import logging
import sys
from contextlib import suppress
from typing import ClassVar, Protocol

from snakemake_interface_logger_plugins.base import LogHandlerBase


class Listener(Protocol):
    """What the workflow attaches to the handler."""

    def hear(self, record: logging.LogRecord) -> None: ...

    def close(self) -> None: ...


class LogHandler(LogHandlerBase):
    """Without a listener, it shows warnings and errors alone."""

    active: ClassVar["LogHandler | None"] = None
    listener: Listener | None = None

    writes_to_file = has_formatter = needs_rulegraph = False
    has_filter = True  # Progress is counted from events that --quiet would hide.

    def __post_init__(self) -> None:
        LogHandler.active = self

    @property
    def writes_to_stream(self) -> bool:
        """False leaves the terminal to Snakemake's own handler."""
        asked = self.common_settings
        return not (asked.verbose or asked.debug_dag or asked.show_failed_logs)

    def emit(self, record: logging.LogRecord) -> None:
        """Called on a thread of Snakemake's, a moment after the event."""
        if self.listener:
            self.listener.hear(record)
        elif record.levelno >= logging.WARNING:
            self.show(record)

    def show(self, record: logging.LogRecord) -> None:
        """Print a record as Snakemake would, unless its own handler does."""
        if self.writes_to_stream and (text := self.format(record)):
            stream = sys.stdout if self.common_settings.stdout else sys.stderr
            with suppress(BrokenPipeError):
                print(text, file=stream, flush=True)

    def close(self) -> None:
        """Snakemake calls this after the last event, however a run ends."""
        listener, self.listener, LogHandler.active = self.listener, None, None
        if listener:
            listener.close()
        super().close()
