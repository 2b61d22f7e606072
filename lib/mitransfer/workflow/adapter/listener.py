"""Following a run by the events of the logger plugin, which arrive wherever the jobs are executed.

Without the plugin, as in a module by default, Snakemake speaks and only the warnings are added.
Snakemake's log file keeps everything either way.
"""

import logging
import os
import signal
import sys
import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from mitransfer.workflow.adapter.internals import Snakemake
from mitransfer.workflow.adapter.on_cluster import Cluster
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job, Rule
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.narrator import Narrator, Request
from mitransfer.workflow.progress.phases import Step
from mitransfer.workflow.workers.failures import LOG_LINE, failure
from snakemake_logger_plugin_mitransfer import LogHandler


class Listener:
    """Has a `Narrator` give our account of a run, in place of Snakemake's."""

    def __init__(
        self,
        snakemake: Snakemake,
        plan: Plan,
        rules: Mapping[str, Rule | None],
        cluster: Cluster,
        logger: logging.Logger,
    ) -> None:
        """`rules` are ours, by Snakemake's names, and are filled in later."""
        self._snakemake, self._plan, self._rules = snakemake, plan, rules
        self._cluster, self._logger, self._folder = cluster, logger, Path.cwd()
        self._counts: dict[str, int] | None = None  # of the due jobs, by rule
        self._steps: dict[int, Step] = {}  # that have started, by Snakemake's number
        self._causes: dict[str, str] = {}  # of failures, by main output
        self._errors: list[str] = []
        self._early: list[logging.LogRecord] = []  # from before it is known whether jobs will run
        self._is_run = self._began = self._stopped = self._any_failed = False

        # Of several studies in a workflow, the first speaks.
        handler = LogHandler.active if snakemake.is_main_process else None
        self._handler = handler if handler and not handler.listener else None
        if self._handler:
            self._handler.listener = self
            if self._handler.writes_to_stream:
                sys.excepthook = _without_stack_of_ctrl_c

    @contextmanager
    def following(self) -> Iterator[None]:
        """Around all the jobs of a run."""
        if self._handler and threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                self._note_signal(number)
        self._is_run = self._snakemake.is_main_process and not self._snakemake.is_touch
        narrator = self._narrator
        try:
            yield
        finally:
            if self._is_run and not self._handler:
                narrator.print_warnings()

    def note_cause(self, job: Job, cause: str, is_remote: bool = False) -> None:
        """Call before Snakemake hears of the failure."""
        self._causes[job.outputs[0]] = cause
        if is_remote and not self._handler:
            self._logger.error(f"{job.title}: {cause}")

    def warn(self, job: Job, text: str) -> None:
        """Keep a job's warning for the end."""
        if self._is_run:
            self._narrator.warn(job, text)

    def say_warning(self, text: str | None) -> None:
        """At once, and beside whatever Snakemake prints."""
        if text:
            print(f"Warning: {text}", file=sys.stderr)

    def hear(self, record: logging.LogRecord) -> None:
        """Take one of Snakemake's events. A fault in doing so must not end the run."""
        try:
            self._hear(record, getattr(record, "event", None))
        except Exception as error:
            self._errors.append(failure(error))

    def close(self) -> None:
        """Say how the run has ended."""
        try:
            with chdir(self._folder):
                self._end()
        except Exception as error:
            self._errors.append(failure(error))
        for text in dict.fromkeys(self._errors):
            print(f"Error: {text}", file=sys.stderr)

    @cached_property
    def _narrator(self) -> Narrator:
        snakemake, asked = self._snakemake, self._handler.common_settings if self._handler else None
        quiet = {level.name for level in (asked and asked.quiet) or ()}
        verbose = bool(self._handler and not self._handler.writes_to_stream)
        scores = {name for name, rule in self._rules.items() if not rule and "scores" in name}
        request = Request(
            dry_run=snakemake.is_dry_run,
            forcing=snakemake.is_forcing,
            only_scores=bool(snakemake.targets) and snakemake.targets <= scores,
            files=snakemake.targets - self._rules.keys(),
            progress=not (verbose or quiet & {"PROGRESS", "ALL"}),
            only_errors="ALL" in quiet,
            verbose=verbose,
            colour=not (asked and asked.nocolor),
        )
        return Narrator(self._plan, request)

    def _note_signal(self, number: int) -> None:
        usual = signal.getsignal(number)

        def note(*arguments: Any) -> None:
            self._stopped = True
            self._narrator.stop_progress()
            self._narrator.say_at_once("Stopping.")
            usual(*arguments)  # type: ignore[operator, misc]

        if callable(usual):
            signal.signal(number, note)

    def _hear(self, record: Any, event: LogEvent | None) -> None:
        assert self._handler
        if event == LogEvent.ERROR:
            self._note_error(record)
        elif event == LogEvent.SHELLCMD:
            if self._handler.common_settings.printshellcmds and record.shellcmd:
                self._handler.show(record)
        elif not self._snakemake.executes or self._snakemake.is_touch:
            if record.levelno >= logging.WARNING or (event is None and self._snakemake.has_dag):
                self._handler.show(record)
            elif event is None:
                self._early.append(record)
        elif event == LogEvent.RUN_INFO:
            self._counts = {rule: n for rule, n in record.stats.items() if rule != "total"}
        elif event == LogEvent.JOB_STARTED and not self._began:
            self._begin()
        elif event == LogEvent.JOB_INFO:
            self._note_start(record)
        elif event == LogEvent.JOB_FINISHED and record.job_id in self._steps:
            self._narrator.finished(self._steps[record.job_id])
        elif event == LogEvent.JOB_ERROR and record.jobid in self._steps:
            self._note_failure(self._steps[record.jobid], record)
        elif event is None and record.levelno >= logging.WARNING:
            # Errors without an event only repeat a job's failure, once there is one.
            is_echo = record.levelno >= logging.ERROR and (self._any_failed or self._errors)
            if self._handler.writes_to_stream and not is_echo:
                self._narrator.say_at_once(record.getMessage().strip(), is_warning=True)

    def _begin(self) -> None:
        self._began = True
        phases: Counter[str] = Counter()
        for name, count in (self._counts or {}).items():
            if phase := Step.phase_of(name, self._rules):
                phases[phase] += count
        log = self._snakemake.log
        self._narrator.begin(phases, log and os.path.relpath(log))

    def _note_start(self, record: Any) -> None:
        if phase := Step.phase_of(record.rule_name, self._rules):
            rule, job = self._rules.get(record.rule_name), None
            if rule:
                job = self._plan.graph.find(rule.name, record.wildcards)
            step = Step(phase, record.rule_name, job, record.reason)
            self._narrator.started(self._steps.setdefault(record.jobid, step))

    def _note_failure(self, step: Step, record: Any) -> None:
        self._any_failed = True
        if not step.job:
            # A user's job has just logged its exception, unless it ran in another process.
            said = self._errors.pop() if self._errors else record.rule_msg or "it failed."
            self._narrator.failed(step, said + "".join(LOG_LINE + log for log in record.log))
        elif cause := self._causes.pop(step.job.outputs[0], None):
            self._narrator.failed(step, cause)
        elif is_current(step.job, self._plan.graph):  # It shared a submission with one that failed.
            self._narrator.finished(step)
        else:
            self._narrator.failed(step, None)

    def _note_error(self, record: Any) -> None:
        text = record.getMessage().strip().removeprefix(f"{record.exception}:")
        if not any(cause.partition("\n")[0] in text for cause in self._causes.copy().values()):
            self._errors.append(text.removeprefix("Error:").strip())

    def _end(self) -> None:
        snakemake, errors = self._snakemake, self._errors
        if not snakemake.executes or snakemake.is_touch:
            if self._handler and not (snakemake.has_dag or errors):
                for record in self._early:
                    self._handler.show(record)
            return
        narrator = self._narrator
        if snakemake.succeeded is False:
            del errors[-1:]  # Snakemake's last word is only that some job did not succeed.
        if self._stopped and not snakemake.succeeded:
            narrator.end_early()
        elif self._began:
            narrator.end_in_success() if snakemake.succeeded else narrator.end_in_failure()
        elif self._counts and snakemake.is_dry_run and not errors:
            narrator.end_dry_run(self._counts, self._cluster.submissions)
        elif snakemake.is_idle:
            narrator.end_idle_run()


def _without_stack_of_ctrl_c(kind: type[BaseException], error: BaseException, stack: Any) -> None:
    if kind is not KeyboardInterrupt:
        sys.__excepthook__(kind, error, stack)
