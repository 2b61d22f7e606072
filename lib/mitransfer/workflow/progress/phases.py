"""How far each phase of a run has come, and how long it still needs."""

import time
from collections import Counter
from collections.abc import Callable, Iterable

from mitransfer.workflow.job import Job

_RULES_OF_PHASES = {
    "Download": ("download",),
    "Simulate": ("simulate",),
    "Prepare": ("epochs", "covariances", "check"),
    "Predict": ("common_channels", "contribution", "total", "predict"),
    "Controls": ("control_features", "confounds"),
    "Score": ("score", "own_curve", "labels_saved"),
    "Report": ("view", "embed", "figures", "report"),
}
_PHASE_OF_RULE = {rule: phase for phase, rules in _RULES_OF_PHASES.items() for rule in rules}


class Phase:
    """Phases overlap, so each has a clock that runs only while one of its jobs does."""

    def __init__(self, name: str, total: int, now: Callable[[], float] = time.monotonic) -> None:
        self.name, self.total, self.done = name, total, 0
        self.running: set[str] = set()
        self.failed: set[str] = set()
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

    def start(self, job: Job) -> None:
        """Note that a job has started, perhaps for the second time."""
        self._read_clock()
        self.running.add(job.outputs[0])
        self.failed.discard(job.outputs[0])

    def end(self, job: Job, succeeded: bool) -> None:
        """Note that a job has ended."""
        self._read_clock()
        self.running.discard(job.outputs[0])
        if succeeded:
            self._busy_at_last_finish = self._busy
            self.done += 1
        else:
            self.failed.add(job.outputs[0])

    def _read_clock(self) -> None:
        self._busy, self._last_change = self.seconds, self._now()


def phase_name(job: Job) -> str:
    """The phase that a job counts towards."""
    return _PHASE_OF_RULE.get(job.rule, job.rule)


def phases_of(jobs: Iterable[Job]) -> dict[str, Phase]:
    """Those that have one of the jobs, by name and in the order of the workflow."""
    counts = Counter(map(phase_name, jobs))
    return {
        name: Phase(name, counts[name]) for name in [*_RULES_OF_PHASES, *counts] if counts[name]
    }
