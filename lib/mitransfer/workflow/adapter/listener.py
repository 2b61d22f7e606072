"""Following a run by Snakemake's log events, which arrive wherever the jobs are executed.

Snakemake's log file still keeps everything.
"""

import logging
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from typing import Any

from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.narrator import Narrator, Request
from mitransfer.workflow.workers.failures import LOG_LINE, cause_left_in, failure, leave_cause
from mitransfer.workflow.workers.pool import JobError, execute

# Snakemake's messages that come without an event of their own.
_OPENING = "Assuming unrestricted shared filesystem"
_IDLE = "Nothing to be done"
_STOPPING = ("Terminating processes on user request", "Will exit after finishing")
_EXITING = "Exiting because a job execution failed"
_SOME_JOB_FAILED = "At least one job did not complete"

_UNKNOWN_CAUSE = "the cluster refused or ended it, perhaps for lack of memory or time."


class Listener(logging.Handler):
    """Hides Snakemake's account of a run, and has a `Narrator` give ours."""

    def __init__(self, workflow: Any, logger: logging.Logger) -> None:
        super().__init__()
        self._workflow, self._folder = workflow, Path.cwd()
        self._plan: Plan | None = None
        self._narrator: Narrator | None = None
        self._jobs: dict[int, Job] = {}  # those that are due, by Snakemake's number
        self._causes: dict[str, str] = {}  # of failures in this process, by output
        self._errors: list[str] = []  # while jobs are left, so that a retry may still succeed
        self._lasting_errors: list[str] = []
        self._idle = self._listed = self._began = self._stopped = self._ended = False

        settings = workflow.output_settings
        stream = next((h for h in logger.handlers if h.name == "DefaultStreamHandler"), None)
        # Without that handler, the user has chosen a logger plugin.
        self._verbose = bool(
            settings.verbose or settings.debug_dag or settings.show_failed_logs or not stream
        )
        if workflow.is_main_process:
            logger.addHandler(self)
            if stream and not self._verbose:
                stream.addFilter(self._is_left_to_snakemake)
                sys.excepthook = _without_stack_of_ctrl_c

    def follow(self, plan: Plan) -> None:
        """Call while the DAG is built. Modes that run no job, such as --dag, get no narrator."""
        if self._workflow.is_main_process and self._workflow.executor_plugin:
            self._plan, self._narrator = plan, Narrator(plan, self._request())

    def run(self, job: Job, plan: Plan, log: str, threads: int) -> None:
        """Run a job in this process, which may be one on a cluster's node."""
        try:
            warning = execute(job, plan.graph, log, threads)
        except JobError as error:
            self._causes[job.outputs[0]] = str(error)
            leave_cause(log, str(error))
            raise
        if warning and self._narrator:
            self._narrator.warn(job, warning)

    def emit(self, record: logging.LogRecord) -> None:
        """Pass one of Snakemake's events on. A fault in doing so must not end the run."""
        try:
            self._pass_on(record)
        except Exception as error:
            self._lasting_errors.append(failure(error))

    def close(self) -> None:
        """Snakemake closes its handlers however a run ends, even if it calls no hook."""
        if not self._ended:
            self._ended = True
            try:
                with chdir(self._folder):
                    self._end()
            except Exception as error:
                print(f"Error: {failure(error)}", file=sys.stderr)
        super().close()

    def _request(self) -> Request:
        workflow, asked = self._workflow, self._workflow.dag_settings
        quiet = {level.name for level in workflow.output_settings.quiet or ()}
        return Request(
            dry_run=workflow.dryrun,
            forcing=bool(asked.forceall or asked.forcerun or asked.forcetargets),
            only_scores=set(asked.targets) == {"scores"},
            files={str(path) for path in workflow.dag.targetfiles},
            progress=not (self._verbose or quiet & {"PROGRESS", "ALL"}),
            only_errors="ALL" in quiet,
            verbose=self._verbose,
            colour=not workflow.output_settings.nocolor,
        )

    def _is_left_to_snakemake(self, record: logging.LogRecord) -> bool:
        is_run = self._workflow.executor_plugin is not None
        opens_a_run = _event(record) == "workflow_started" or str(record.msg).startswith(_OPENING)
        return not (is_run or opens_a_run or _event(record) == "error")

    def _pass_on(self, record: Any) -> None:
        event, text, narrator = _event(record), str(record.msg), self._narrator
        if event == "error":
            self._note_error(text)
        elif narrator is None:
            is_hidden = self._workflow.executor_plugin and not self._verbose
            if is_hidden and record.levelno >= logging.WARNING:
                print(f"Warning: {text}", file=sys.stderr)
        elif event == "run_info":
            self._list_jobs()
        elif self._workflow.dryrun and event:
            pass
        elif event == "job_started" and not self._began:
            self._began = True
            logs = self._workflow.logger_manager.get_logfile()
            narrator.begin(list(self._jobs.values()), os.path.relpath(logs[-1]) if logs else None)
        elif event == "job_info" and record.jobid in self._jobs:
            narrator.started(self._jobs[record.jobid])
        elif event == "job_finished" and record.job_id in self._jobs:
            narrator.finished(self._jobs[record.job_id])
        elif event == "job_error" and not record.indent:  # The others have come as a group.
            self._note_failures([vars(record)], record.log[1:], narrator)
        elif event == "group_error":
            self._note_failures(record.job_error_info, record.aux_logs, narrator)
        elif not event:
            self._note_text(text, record.levelno, narrator)

    def _list_jobs(self) -> None:
        assert self._plan
        dag, producers = self._workflow.dag, self._plan.graph.producers
        if not self._listed:
            self._listed = True
            for job in dag.needrun_jobs():
                for path in filter(producers.__contains__, map(str, job.output)):
                    self._jobs[dag.jobid(job)] = producers[path]

    def _note_text(self, text: str, level: int, narrator: Narrator) -> None:
        if text.startswith(_IDLE):
            self._idle = True
        elif text.startswith(_STOPPING):
            self._stopped = True
            narrator.stop_progress()
            narrator.say_at_once("Stopping.")
        elif level >= logging.WARNING and not (self._verbose or text.startswith(_EXITING)):
            narrator.say_at_once(text.strip(), is_warning=True)

    def _note_failures(self, jobs: list[Any], cluster_logs: list[str], narrator: Narrator) -> None:
        """`jobs` were submitted together, and perhaps only one of them was at fault."""
        ours = [(self._jobs[job["jobid"]], job) for job in jobs if job["jobid"] in self._jobs]
        causes = [
            self._causes.pop(job.outputs[0], None) or cause_left_in(entry["log"][0])
            for job, entry in ours
        ]
        if ours and not any(causes):
            said = self._errors.pop() if self._errors else ours[0][1]["rule_msg"] or _UNKNOWN_CAUSE
            causes[0] = said.strip() + "".join(f"{LOG_LINE}{log}" for log in cluster_logs)
        for (job, _), cause in zip(ours, causes, strict=True):
            narrator.failed(job, cause)

    def _note_error(self, text: str) -> None:
        """Snakemake logs an exception while it handles it, so the exception is at hand."""
        error = sys.exception()
        if cause := _cause_of(error) if error else text:
            (self._errors if self._unfinished() else self._lasting_errors).append(cause)

    def _unfinished(self) -> int:
        """How many of our jobs are left. With --quiet, no event tells."""
        if not self._began:
            return 0
        dag = self._workflow.dag
        return sum(dag.jobid(job) in self._jobs for job in dag.needrun_jobs())

    def _end(self) -> None:
        narrator, jobs, errors = self._narrator, list(self._jobs.values()), self._lasting_errors
        if narrator is None:
            pass
        elif self._stopped:
            narrator.end_early(len(jobs) - self._unfinished(), len(jobs))
        elif self._unfinished():
            narrator.end_in_failure()
            errors = [*self._errors, *errors]
        elif self._began:
            narrator.end_in_success(jobs)
        elif self._idle:
            narrator.end_idle_run()
        elif self._listed and self._workflow.dryrun and not errors:
            narrator.end_dry_run(jobs)
        for text in dict.fromkeys(errors):
            print(f"Error: {text}", file=sys.stderr)
        if self._plan and not self._workflow.dryrun:
            self._plan.save_checksums()


def _cause_of(error: BaseException) -> str | None:
    """Words for an exception that Snakemake has caught. None if it only repeats a job's failure."""
    chain = list(_chain(error))
    if _SOME_JOB_FAILED in str(error) or any(isinstance(link, JobError) for link in chain):
        return None
    for link in chain:
        is_snakemakes = type(link).__module__.startswith("snakemake")
        if not is_snakemakes and (link is error or _passed_through_us(link)):
            return failure(link)
    return str(error).strip()


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """An exception, then those that led to it."""
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _passed_through_us(error: BaseException) -> bool:
    files = (frame.filename for frame in traceback.extract_tb(error.__traceback__))
    return any(file.endswith(".smk") or Path(file).is_relative_to(PACKAGE) for file in files)


def _event(record: logging.LogRecord) -> str:
    return str(getattr(record, "event", None) or "")


def _without_stack_of_ctrl_c(kind: type[BaseException], error: BaseException, stack: Any) -> None:
    if kind is not KeyboardInterrupt:
        sys.__excepthook__(kind, error, stack)
