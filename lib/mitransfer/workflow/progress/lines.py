"""Progress in a file or a pipe: a line when a phase ends, and a sign of life now and then."""

import sys
import threading
import time
from contextlib import suppress

from mitransfer.workflow.progress.phases import Phase
from mitransfer.workflow.progress.phrases import clock, counted

# In seconds. Each pause is twice the one before.
_FIRST_PAUSE, _LONGEST_PAUSE = 15.0, 300.0


class ProgressLines:
    """Stands in for `Bars` where nothing can be redrawn."""

    def __init__(self, phases: list[Phase], first_pause: float = _FIRST_PAUSE) -> None:
        self._phases, self._began, self._closed = phases, time.monotonic(), threading.Event()
        self._beating = threading.Thread(target=self._beat, args=(first_pause,), daemon=True)
        self._beating.start()

    def say(self, text: str) -> None:
        """Print a line. A reader that has left does not stop the run."""
        with suppress(OSError):
            sys.stderr.write(f"{text}\n")
            sys.stderr.flush()

    def completed(self, phase: Phase) -> None:
        """Say that a phase has ended."""
        self._say_with_time(f"{phase.name}: {counted(phase.total, 'job')} done")

    def close(self, keep: bool) -> None:
        """Fall silent. Lines cannot be wiped, so they stay whatever `keep` says."""
        self._closed.set()
        self._beating.join()

    def _beat(self, pause: float) -> None:
        while not self._closed.wait(pause):
            states = [_state(phase) for phase in self._phases if _is_under_way(phase)]
            self._say_with_time("; ".join(states) or "waiting")
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _say_with_time(self, text: str) -> None:
        self.say(f"[{clock(time.monotonic() - self._began)}] {text}")


def _is_under_way(phase: Phase) -> bool:
    return bool(phase.running or phase.failed) or 0 < phase.done < phase.total


def _state(phase: Phase) -> str:
    parts = [f"{phase.name}: {phase.done} of {phase.total}"]
    if phase.failed:
        parts.append(f"{len(phase.failed)} failed")
    if left := phase.seconds_left:
        parts.append(f"{clock(max(left, 1))} left")
    return ", ".join(parts)
