"""All that one run says, in order: progress, warnings, then the answer or the errors."""

import os
import shutil
import sys
import textwrap
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from mitransfer.disk import write_text
from mitransfer.workflow.cluster.submissions import Submission
from mitransfer.workflow.freshness import is_current, outdated_warning
from mitransfer.workflow.job import Job
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress import messages
from mitransfer.workflow.progress.messages import Message, counted, folded, folded_failures, in_full
from mitransfer.workflow.progress.phases import PHASES, PhaseProgress, ProgressLines, Step
from mitransfer.workflow.workers.failures import LOG_LINE

if TYPE_CHECKING:
    from mitransfer.workflow.progress.bars import Bars

_WARNING, _ERROR = "Warning:", "Error:"
_COLOURS = {_WARNING: "\033[33m", _ERROR: "\033[31m"}
_NO_COLOUR = "\033[0m"
_WIDEST = 100  # characters


@dataclass(frozen=True)
class Request:
    """What the command line asks for."""

    dry_run: bool = False
    forcing: bool = False
    only_scores: bool = False
    files: Collection[str] = ()  # named as targets
    progress: bool = True
    only_errors: bool = False
    verbose: bool = False
    colour: bool = True


class Narrator:
    """Is told what happens to the jobs of `plan`, and speaks when the run ends."""

    def __init__(self, plan: Plan, request: Request) -> None:
        self._plan, self._request = plan, request
        self._study_warnings = [Message(place, text) for place, text in plan.placed_warnings]
        self._phases: dict[str, PhaseProgress] = {}
        self._steps: dict[Step, bool] = {}  # that have started, and whether they have finished
        self._display: Bars | ProgressLines | None = None
        self._failures: dict[Step, Message] = {}
        self._job_warnings: list[Message] = []
        self._said: set[str] = set()
        self._known_warnings: list[str] = []

    def begin(self, counts: Mapping[str, int], log: str | None) -> None:
        """The first job is about to start. `counts` are by phase, and `log` is Snakemake's."""
        self._phases = {
            name: PhaseProgress(name, counts[name]) for name in PHASES if name in counts
        }
        if not (self._request.progress and counts):
            return
        self._print(f"Running {counted(sum(counts.values()), 'job')}.")
        if log:
            _write(f"Full log: {log}", sys.stderr)
        phases = list(self._phases.values())
        if _is_terminal(sys.stderr):
            # Imported here, so that an idle run does not wait for rich.
            from mitransfer.workflow.progress.bars import Bars

            self._note_warnings()
            self._display = Bars(phases, self._news, self._request.colour)
        else:
            self._display = ProgressLines(phases)

    def started(self, step: Step) -> None:
        """A job has started here, has been submitted to a cluster, or is listed by a dry run."""
        if not self._steps.setdefault(step, False):  # A retry passes over what is finished.
            self._phase(step).start(step)

    def finished(self, step: Step) -> None:
        """A job has succeeded, perhaps at a later attempt."""
        if self._steps[step]:
            return
        self._steps[step] = True
        if earlier := self._failures.pop(step, None):
            cause = earlier.text.partition("\n")[0].partition(". ")[0].rstrip(".")
            text = f"succeeded when tried again. At first: {cause}."
            self._job_warnings.append(Message(step.title, text))
        phase = self._phase(step)
        phase.end(step, succeeded=True)
        if self._display and step.job and step.job.rule == "check":
            self._note_warnings()
        if self._display and phase.done == phase.total:
            self._display.completed(phase)

    def failed(self, step: Step, cause: str | None) -> None:
        """Without a `cause`, it only shared a cluster's submission with a job that failed."""
        self._phase(step).end(step, succeeded=False)
        if cause:
            self._failures[step] = Message(step.title, cause)

    def warn(self, job: Job, text: str) -> None:
        """Keep a job's warning for the end."""
        self._job_warnings.append(Message(job.title, text))

    def say_at_once(self, text: str, is_warning: bool = False) -> None:
        """For what cannot wait, such as a cluster's complaint. Nothing is said twice."""
        if text not in self._said and not self._request.only_errors:
            self._said.add(text)
            level = _WARNING if is_warning else ""
            if self._display:
                self._display.say(f"{level} {text}".lstrip())
            else:
                self._print(text, level=level)

    def stop_progress(self, keep: bool = False) -> None:
        """Free the terminal. The bars vanish unless `keep` is set."""
        if display := self._display:
            self._display = None
            display.close(keep)

    def end_dry_run(self, counts: Mapping[str, int], submissions: list[Submission]) -> None:
        """Say the warnings, then which jobs would run and why. `counts` are by rule."""
        from mitransfer.workflow.progress.dry_run import of_cluster, of_users_rules, preview

        self.print_warnings()
        jobs = [step.job for step in self._steps if step.job]
        lines = preview(self._plan, jobs, self._request.forcing) if jobs else []
        lines += of_users_rules([step for step in self._steps if not step.job])
        # With --quiet, Snakemake names no job.
        lines = lines or [f"{rule}: {counted(count, 'job')}" for rule, count in counts.items()]
        self._print("\n".join([*lines, *of_cluster(submissions)]), sys.stdout)

    def end_idle_run(self) -> None:
        """Say the warnings again, and where the results are."""
        if not self._request.only_errors:
            self.print_warnings()
            stream = sys.stdout if self._request.dry_run else sys.stderr
            self._print("Nothing to be done: all is up to date.", stream)
            self._print_paths()

    def end_in_success(self) -> None:
        """Say the warnings, then the answer if this run has written the report."""
        self.stop_progress(keep=True)
        if self._request.only_errors:
            return
        self.print_warnings()
        jobs = (step.job for step in self._steps)
        report = next((job for job in jobs if job and job.rule == "report"), None)
        if report and is_current(report, self._plan.graph):
            answer, _, last_line = messages.answer(report).rpartition("\n")
            self._print(f"\n{answer}", sys.stdout)
            _write(last_line, sys.stdout)  # the report's path
        else:
            self._print_paths()

    def end_in_failure(self) -> None:
        """Say the warnings, then why jobs failed."""
        self.stop_progress()
        self.print_warnings()
        for text in folded_failures(self._failures.values()):
            self._print(text, level=_ERROR)

    def end_early(self) -> None:
        """The user has stopped the run."""
        self.stop_progress()
        done = sum(self._steps.values())
        total = counted(sum(phase.total for phase in self._phases.values()), "job")
        # With --quiet, Snakemake does not tell of finished jobs.
        how_far = f" after {done} of {total}" if self._request.progress else ""
        self._print(f"Stopped{how_far}. Run it again to go on.")

    def _phase(self, step: Step) -> PhaseProgress:
        return self._phases.setdefault(step.phase, PhaseProgress(step.phase, 0))

    def _note_warnings(self) -> None:
        known = [*self._study_warnings, *messages.recording_warnings(self._plan)]
        self._known_warnings = [f"{_WARNING} {text}" for text in folded(known)]

    def _news(self) -> list[str]:
        """Called from the thread that draws, so it works on a copy."""
        failures = folded_failures(self._failures.copy().values())
        return [*(f"{_ERROR} {text}" for text in failures), *self._known_warnings]

    def print_warnings(self) -> None:
        """Those of the study, its recordings, its jobs and its confound checks."""
        plan, request = self._plan, self._request
        if request.only_errors:
            return
        planned = in_full(self._study_warnings)
        found = [*messages.recording_warnings(plan), *self._job_warnings]
        if not request.only_scores:
            found += messages.confound_warnings(plan)
        complete = in_full(found)
        shown = complete if request.verbose else folded(found)
        for text in (*planned, *shown):
            self._print(text, level=_WARNING)
        if request.dry_run:
            if shown != complete:
                self._print("With --verbose, these warnings are given in full.")
            return
        path = Path(plan.results, "_logs", "warnings.txt")
        with suppress(OSError):
            if shown != complete:
                write_text(path, "\n".join([*planned, *complete, ""]))
                self._print(f"These warnings in full: {path}")
            else:
                path.unlink(missing_ok=True)
        if outdated := outdated_warning(plan.graph):
            self._print(outdated, level=_WARNING)

    def _print_paths(self) -> None:
        plan, request = self._plan, self._request

        def ready(rule: str) -> list[str]:
            paths = [j.outputs[0] for j in plan.jobs[rule].values() if is_current(j, plan.graph)]
            return [path for path in paths if path in request.files or not request.files]

        if not request.only_scores and (reports := ready("report")):
            _write(f"Report: {reports[0]}", sys.stdout)
        else:
            for path in ready("score"):
                _write(f"Scores: {path}", sys.stdout)

    def _print(self, text: str, stream: TextIO | None = None, level: str = "") -> None:
        stream = stream or sys.stderr
        text = _fitted(f"{level} {text}" if level else text, stream)
        coloured = self._request.colour and not os.environ.get("NO_COLOR")
        if level and coloured and _is_terminal(stream):
            text = f"{_COLOURS[level]}{level}{_NO_COLOUR}{text.removeprefix(level)}"
        _write(text, stream)


def _fitted(text: str, stream: TextIO) -> str:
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


def _write(text: str, stream: TextIO) -> None:
    """Print without wrapping, as a path must survive being copied."""
    encoding = stream.encoding or "utf-8"
    with suppress(BrokenPipeError):
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
