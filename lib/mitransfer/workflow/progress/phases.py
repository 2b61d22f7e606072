"""How far each phase of a run has come, and that progress as lines for a file or a pipe."""

import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from mitransfer.workflow.job import Job, Phase, Rule
from mitransfer.workflow.progress.messages import counted

# In seconds. Each pause is twice the one before.
_FIRST_PAUSE, _LONGEST_PAUSE = 15.0, 300.0
_YOUR_RULES = "Your rules"
PHASES = [*map(str, Phase), _YOUR_RULES]


@dataclass(frozen=True, eq=False)
class Step:
    """One of Snakemake's jobs, which is either the plan's `job` or one of the user's own `rule`."""

    phase: str
    rule: str
    job: Job | None = None
    reason: str = ""  # Snakemake's

    @property
    def title(self) -> str:
        """For a message."""
        return self.job.title if self.job else f"rule {self.rule}"

    @staticmethod
    def phase_of(name: str, ours: Mapping[str, Rule | None]) -> str | None:
        """None for a target of ours, such as `all`, which does nothing."""
        if name not in ours:
            return _YOUR_RULES
        return str(rule.phase) if (rule := ours[name]) else None


def clock(seconds: float) -> str:
    """As in "0:07" and "1:02:07"."""
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


class PhaseProgress:
    """Phases overlap, so each has a clock that runs only while one of its jobs does."""

    def __init__(self, name: str, total: int, now: Callable[[], float] = time.monotonic) -> None:
        self.name, self.total, self.done = name, total, 0
        self.running: set[Step] = set()
        self.failed: set[Step] = set()
        self._now, self._last_change = now, now()
        self._busy = self._busy_at_last_finish = 0.0

    @property
    def seconds(self) -> float:
        """For how long its jobs have run."""
        return self._busy + (self._now() - self._last_change if self.running else 0)

    @property
    def seconds_left(self) -> float | None:
        """At the pace of its finished jobs. None until there is one."""
        if not self.done:
            return None
        pace = self._busy_at_last_finish / self.done
        waiting = self.total - self.done - len(self.failed)
        since_last_finish = self.seconds - self._busy_at_last_finish
        return max(0, pace * waiting - min(since_last_finish, pace))

    def start(self, step: Step) -> None:
        """Note that a job has started, perhaps for the second time."""
        self._read_clock()
        self.running.add(step)
        self.failed.discard(step)
        # A checkpoint of the user's can add jobs.
        self.total = max(self.total, self.done + len(self.running) + len(self.failed))

    def end(self, step: Step, succeeded: bool) -> None:
        """Note that a job has ended."""
        self._read_clock()
        self.running.discard(step)
        if succeeded:
            self._busy_at_last_finish = self._busy
            self.done += 1
        else:
            self.failed.add(step)

    def _read_clock(self) -> None:
        self._busy, self._last_change = self.seconds, self._now()


class ProgressLines:
    """Where bars cannot be redrawn: a line when a phase ends, and a sign of life now and then."""

    def __init__(self, phases: list[PhaseProgress], first_pause: float = _FIRST_PAUSE) -> None:
        self._phases, self._began, self._closed = phases, time.monotonic(), threading.Event()
        self._beating = threading.Thread(target=self._beat, args=(first_pause,), daemon=True)
        self._beating.start()

    def say(self, text: str) -> None:
        """Print a line. A reader that has left does not stop the run."""
        with suppress(OSError):
            sys.stderr.write(f"{text}\n")
            sys.stderr.flush()

    def completed(self, phase: PhaseProgress) -> None:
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


def _is_under_way(phase: PhaseProgress) -> bool:
    return bool(phase.running or phase.failed) or 0 < phase.done < phase.total


def _state(phase: PhaseProgress) -> str:
    parts = [f"{phase.name}: {phase.done} of {phase.total}"]
    if phase.failed:
        parts.append(f"{len(phase.failed)} failed")
    if left := phase.seconds_left:
        parts.append(f"{clock(max(left, 1))} left")
    return ", ".join(parts)
