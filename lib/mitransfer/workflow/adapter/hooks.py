"""What the rules call. The plan says which jobs there are, and Snakemake runs those that are due.

A cached file has no trigger but its absence. Once it is there, the jobs that read it flag it as
`ancient` and `before_update`, so Snakemake looks neither at its date nor for a job behind it. A
table with a fixed name is made again when its record does not match the study.
"""

import gc
import logging
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.ioflags import before_update

from mitransfer.errors import InputError
from mitransfer.workflow.adapter.internals import ClaimedRule, Snakemake
from mitransfer.workflow.adapter.listener import Listener
from mitransfer.workflow.adapter.on_cluster import Cluster
from mitransfer.workflow.adapter.studies import plan_for
from mitransfer.workflow.freshness import (
    Agenda,
    forget,
    is_current,
    mark_outdated,
    outdated_warning,
    wait_until,
)
from mitransfer.workflow.job import RULES, Job, Rule
from mitransfer.workflow.jobs.experiment import FURTHER_TABLES
from mitransfer.workflow.jobs.further_tables import remove_unwanted_confounds
from mitransfer.workflow.layout import WORKFLOW, folder_name, script_path
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.results_folder import lock_results, remove_abandoned
from mitransfer.workflow.workers.failures import JobError, plain_errors
from mitransfer.workflow.workers.pool import execute

_TARGETS = ("all", "scores")
# By workflow and results folder. Each `use rule` of a module reads the Snakefile again.
_loaded: dict[tuple[int, str], "Hooks"] = {}


def hooks_for(workflow: Any, config: Mapping[str, Any], logger: logging.Logger) -> "Hooks":
    """Load the study, and join its plan to Snakemake's `workflow`."""
    # A large DAG is many objects that all stay, and searching them for garbage is slow.
    gc.set_threshold(100_000)
    snakemake = Snakemake(workflow)
    with plain_errors():
        plan = plan_for(snakemake, config, workflow.configfiles)
        hooks = _loaded.get((id(workflow), plan.results)) or Hooks(snakemake, plan, logger)
        if hooks.plan.graph.producers.keys() != plan.graph.producers.keys():
            raise InputError(f"two modules write to '{plan.results}'. Give each its own `results`.")
    return _loaded.setdefault((id(workflow), plan.results), hooks)


class Hooks:
    """One study within a workflow."""

    def __init__(self, snakemake: Snakemake, plan: Plan, logger: logging.Logger) -> None:
        self.plan, self._snakemake = plan, snakemake
        self._rules: dict[str, Rule | None] = {}  # by Snakemake's name for them; targets have none
        self._cluster = Cluster(snakemake, plan)
        self._listener = Listener(snakemake, plan, self._rules, self._cluster, logger)
        self._agendas: dict[bool, Agenda] = {}  # --report-after-run builds a second DAG
        self._started: dict[str, Job] = {}

    # For the rules. Their paths are as the study writes them, and a module's `prefix` comes on top.

    @property
    def results(self) -> Path:
        return Path(self.plan.written_results)

    @property
    def experiments(self) -> str:
        """A pattern for the experiments' folders, so that other folders are left to other rules."""
        return "|".join(re.escape(folder_name(name)) for name in self.plan.experiments)

    @property
    def scores(self) -> list[str]:
        return [self._written(jobs.scores) for jobs in self.plan.experiments.values()]

    def made_by(self, *rules: str) -> Callable[[Any], Any]:
        """Those outputs of the `rules` that a job needs, perhaps none.

        A pattern cannot name them, since their digests differ from the job's.
        """
        if unknown := set(rules) - RULES.keys():
            raise WorkflowError(f"No module of workflow/jobs declares the rule {min(unknown)}.")

        def files(wildcards: Any) -> list[str]:
            return self._inputs(self.job_of(vars(files)["rulename"], wildcards), rules)

        return files

    def further_tables(self) -> Callable[[Any], Any]:
        """The outputs of the rules that are planned with `for_each_experiment`."""
        return self.made_by(*FURTHER_TABLES)

    def job_of(self, rulename: str, wildcards: Any) -> Job:
        """The plan's job for one of Snakemake's."""
        rule = self._rules.get(rulename) or RULES[rulename]
        with plain_errors():
            return self.plan.graph.find(rule.name, dict(wildcards.items()))

    def run_script(self, script: str, input: Any, output: Any, log: Any, threads: int) -> None:
        """Call the script's `main` on a warm worker, with the outputs and the job's settings."""
        job, agenda = self.plan.graph.producers[output[0]], self._agenda
        if WORKFLOW / script != script_path(job.rule):
            raise WorkflowError(f"The digests of {job.rule} cover another script than {script}.")
        if agenda.is_due(job) and (unnamed := set(agenda.inputs(job)) - set(input)):
            raise WorkflowError(f"The inputs of {job.rule} leave out {min(unnamed)}.")
        try:
            execute(job, self.plan.graph, log[0], self._snakemake.latency)
        except JobError as error:
            self._listener.note_cause(job, str(error))
            raise WorkflowError(f"{job.title}: {error}") from None
        # Snakemake cuts a job's threads down to the cores, which must not change its result.
        if threads < job.threads:
            self._listener.warn(
                job,
                f"its {job.threads} threads shared {threads} core(s), which is slow. "
                "Raise --cores, or lower `threads`.",
            )

    def complete_rules(self, rules: Any) -> None:
        """Call after the last rule, to give each its message, resources and group."""
        for target in _TARGETS:
            self._rules.setdefault(self._snakemake.name_of(getattr(rules, target)), None)
        for rule in self.plan.rules:
            if theirs := self._snakemake.claim(getattr(rules, rule.name), self):
                self._complete(rule, theirs)

    def _complete(self, rule: Rule, theirs: ClaimedRule) -> None:
        expected = [*rule.outputs, rule.log]
        # `mitransfer clean` and `fit` find the files by the declaration, without Snakemake.
        if list(map(Path, theirs.files)) != [self.results / each for each in expected]:
            raise WorkflowError(f"The outputs and log of {rule.name} must be {expected}.")
        self._rules[theirs.name] = rule
        for function in filter(callable, theirs.inputs):
            vars(function)["rulename"] = theirs.name

        def job(wildcards: Any) -> Job:
            return self.job_of(theirs.name, wildcards)

        # A function that takes `output` gives no trigger, and a title may well change.
        theirs.describe(lambda wildcards, output: job(wildcards).title)
        self._cluster.add_requests(rule, theirs, job)

    def _inputs(self, job: Job, rules: tuple[str, ...]) -> list[str]:
        agenda, snakemake, producers = self._agenda, self._snakemake, self.plan.graph.producers
        # --dag, --summary and --report describe finished jobs too, and --omit-from may name one.
        hides_finished = self._is_for_a_run and not snakemake.omits
        is_due = agenda.is_due(job)
        inputs = []
        for path in agenda.inputs(job):
            producer, written = producers[path], self._written(path)
            if producer.rule not in rules:
                continue
            # Dates count between tables, or Snakemake would overlook that the later one is forced.
            if agenda.is_due(producer) or (is_due and not producer.is_cached):
                inputs.append(written)
            elif producer.is_cached and hides_finished:
                inputs.append(before_update(ancient(written)))
            else:
                inputs.append(ancient(written))
        return inputs

    def _written(self, path: str) -> str:
        return self.plan.written_results + path.removeprefix(self.plan.results)

    @property
    def _is_for_a_run(self) -> bool:
        """Whether the DAG that is being built will be executed."""
        return self._snakemake.executes and self._snakemake.succeeded is None

    @property
    def _agenda(self) -> Agenda:
        """The DAG does not exist while the rules are read, so an input is the first chance."""
        snakemake, graph = self._snakemake, self.plan.graph
        if agenda := self._agendas.get(self._is_for_a_run):
            return agenda
        if not snakemake.is_main_process:  # A node is told to force all its jobs.
            return self._agendas.setdefault(self._is_for_a_run, Agenda(graph))
        rules, files = snakemake.forced()
        ours = (rule for name, rule in self._rules.items() if rule and name in rules)
        forced = [*files, *(j.outputs[0] for r in ours for j in graph.jobs[r.name].values())]
        agenda = self._agendas[self._is_for_a_run] = Agenda(graph, forced)
        snakemake.force(agenda.outdated)
        if snakemake.submits:
            self._cluster.take_over_groups()
        if not self._is_for_a_run:
            self._listener.say_warning(outdated_warning(graph))
        elif not snakemake.is_dry_run:
            self.plan.save_checksums()
        return agenda

    # For the scheduler, by way of `internals`.

    @contextmanager
    def running(self) -> Iterator[None]:
        """Around all the jobs of a run."""
        with self._listener.following():
            try:
                yield
            finally:
                if self._started:
                    self._end()

    def starting(self, output: str) -> None:
        """A job is about to start here, or to be submitted, perhaps not for the first time."""
        job, snakemake = self.plan.graph.producers[output], self._snakemake
        if snakemake.is_touch and not is_current(job, self.plan.graph):
            raise WorkflowError(
                f"--touch cannot bring {output} up to date: a result counts by what it was made "
                "from, and not by its date. Run without --touch."
            )
        if snakemake.is_main_process and not snakemake.is_touch and output not in self._started:
            if not self._started:
                self._begin()
            self._started[output] = job
            if snakemake.submits:
                self._cluster.starting(job, is_forced=output in self._agenda.forced)

    def is_cached(self, output: str) -> bool:
        return self.plan.graph.producers[output].is_cached

    def failed(self, outputs: list[str], job_id: str, said: str, logs: list[str]) -> None:
        """These jobs were submitted together, and perhaps only one of them is at fault."""
        for output, cause in self._cluster.failed(outputs, job_id, said, logs).items():
            self._listener.note_cause(self.plan.graph.producers[output], cause, is_remote=True)

    def may_retry(self, output: str) -> bool:
        return self._cluster.may_retry(output)

    def _begin(self) -> None:
        plan, agenda = self.plan, self._agenda
        try:
            lock_results(plan.results)
        except InputError as error:
            raise WorkflowError(str(error)) from None
        remove_abandoned(plan.graph)
        plan.save_checksums()
        for jobs in plan.experiments.values():
            remove_unwanted_confounds(jobs)
        # Or what follows from a forced job would pass for current if this run ended before it.
        for path in agenda.forced & plan.graph.producers.keys():
            forget(plan.graph.producers[path], plan.graph)
        self._take_stock()
        if self._snakemake.submits:
            self._cluster.begin()

    def _end(self) -> None:
        graph, finished = self.plan.graph, self._started.keys() - set(self._snakemake.due())
        tables = [job for job in map(self._started.__getitem__, finished) if not job.is_cached]
        # Their records are no outputs, so Snakemake has not waited for them.
        wait_until(lambda: all(is_current(job, graph) for job in tables), self._snakemake.latency)
        self.plan.save_checksums()
        self._take_stock()

    def _take_stock(self) -> None:
        """Note in the results folder what is out of date, and what this run was made from."""
        from mitransfer.workflow.progress.last_run import record_run  # An idle run needs none.

        mark_outdated(self.plan.graph)
        record_run(self.plan)
