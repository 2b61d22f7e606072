"""What the rules call. The plan says which jobs there are, and Snakemake is told which are due."""

import gc
import logging
import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.settings.types import RerunTrigger

from mitransfer.workflow.adapter.listener import Listener
from mitransfer.workflow.freshness import Agenda, mark_outdated
from mitransfer.workflow.job import RULES, Job, Rule
from mitransfer.workflow.jobs.experiment import FURTHER_TABLES
from mitransfer.workflow.jobs.further_tables import remove_unwanted_confounds
from mitransfer.workflow.layout import WORKFLOW, script_path
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.results_folder import lock_results
from mitransfer.workflow.workers.failures import plain_errors
from mitransfer.workflow.workers.pool import JobError

_GROUP_SIZE = 20  # jobs, or chains of jobs, in a submission, unless a profile says otherwise


class Hooks:
    """Loads the study, and joins its plan to Snakemake's `workflow`."""

    def __init__(self, workflow: Any, logger: logging.Logger) -> None:
        # A large DAG is many objects that all stay, and searching them for garbage is slow.
        gc.set_threshold(100_000)
        self._workflow, self._listener = workflow, Listener(workflow, logger)
        # The file is read again here: Snakemake's reader takes subject 010 for the number 8.
        default = os.environ.get("MITRANSFER_STUDY", "config.yaml")
        paths = [Path(os.path.relpath(p)) for p in workflow.overwrite_configfiles or [default]]
        with plain_errors():
            self.plan = Plan.load(paths, workflow.config_settings.config)

    def made_by(self, *rules: str) -> Callable[[Any], Any]:
        """Those outputs of the `rules` that a job needs, perhaps none.

        A pattern cannot name them, since their digests differ from the job's.
        """
        if unknown := set(rules) - RULES.keys():
            raise WorkflowError(f"No module of workflow/jobs declares the rule {min(unknown)}.")

        def files(wildcards: Any) -> Any:
            job, agenda = self.job_of(vars(files)["rulename"], wildcards), self._agenda
            is_due = agenda.is_due(job)
            if not is_due and self._only_due_jobs_matter():
                return []
            paths = [p for p in agenda.inputs(job) if self.plan.graph.producers[p].rule in rules]
            # Not for a due job: behind an ancient input, Snakemake overlooks that it is forced.
            return paths if is_due else ancient(paths)

        return files

    def further_tables(self) -> Callable[[Any], Any]:
        """The outputs of the rules that are planned with `for_each_experiment`."""
        return self.made_by(*FURTHER_TABLES)

    def job_of(self, rulename: str, wildcards: Any) -> Job:
        """The plan's job for one of Snakemake's."""
        # The DAG does not exist while the rules are read, so this is the first chance.
        _ = self._agenda
        return self.plan.graph.find(rulename, dict(wildcards.items()))

    def run_script(self, script: str, input: Any, output: Any, log: Any, threads: int) -> None:
        """Call the script's `main` on a warm worker, with the outputs and the job's settings."""
        job, agenda = self.plan.graph.producers[output[0]], self._agenda
        if WORKFLOW / script != script_path(job.rule):
            raise WorkflowError(f"The digests of {job.rule} cover another script than {script}.")
        if agenda.is_due(job) and (unnamed := set(agenda.inputs(job)) - set(input)):
            raise WorkflowError(f"The inputs of {job.rule} leave out {min(unnamed)}.")
        try:
            self._listener.run(job, self.plan, log[0], threads)
        except JobError as error:
            raise WorkflowError(f"{job.title}: {error}") from None

    def complete_rules(self) -> None:
        """Call after the last rule, to give each its message, resources and group."""
        for rule in self.plan.rules:
            theirs = self._workflow.get_rule(rule.name)
            given = [*theirs.ruleinfo.output.kwpaths.values(), *theirs.ruleinfo.log.paths]
            expected = [*rule.outputs, rule.log]
            # `mitransfer clean` and `fit` find the files by the declaration, without Snakemake.
            if list(map(Path, given)) != [Path(self.plan.results, each) for each in expected]:
                raise WorkflowError(f"The outputs and log of {rule.name} must be {expected}.")
            self._complete(rule, theirs)
        # Inside a cluster's allocation, Snakemake would start itself anew for each job of a group.
        if self._workflow.remote_exec:
            self._workflow.localrules(*RULES)

    def begin(self) -> None:
        """Call before a run's first job."""
        lock_results(self.plan.results)
        self.plan.save_checksums()
        for jobs in self.plan.experiments.values():
            remove_unwanted_confounds(jobs)
        self.take_stock()

    def take_stock(self) -> None:
        """Note in the results folder what is out of date, and what this run was made from."""
        from mitransfer.workflow.progress.last_run import record_run  # An idle run needs none.

        mark_outdated(self.plan.graph)
        record_run(self.plan)

    def _complete(self, rule: Rule, theirs: Any) -> None:
        workflow = self._workflow

        def job(wildcards: Any) -> Job:
            return self.job_of(rule.name, wildcards)

        def group(wildcards: Any) -> str | None:
            planned = job(wildcards).group()
            # Unless a profile gives the group a size, it would only clutter a dry run.
            return planned if planned in workflow.group_settings.group_components else None

        for function in filter(callable, theirs.input):
            vars(function)["rulename"] = rule.name
        theirs.set_params(title=lambda wildcards: job(wildcards).title)
        theirs.message = "{params.title}"
        theirs.resources["mem_mb"] = lambda wildcards, attempt: job(wildcards).mem_mb(attempt)
        theirs.resources["runtime"] = lambda wildcards, attempt: job(wildcards).runtime(attempt)
        if rule.runs_method:
            theirs.resources["gpu"] = lambda wildcards: job(wildcards).gpus()
            if not workflow.remote_exec:  # Grouped rules cannot be local.
                theirs.group = group
        # --set-resources keeps the last word.
        theirs.resources.update(workflow.resource_settings.overwrite_resources.get(rule.name, {}))

    @cached_property
    def _agenda(self) -> Agenda:
        """Tell Snakemake what is due. The files decide that, not their dates or `.snakemake`."""
        workflow, dag, plan = self._workflow, self._workflow.dag, self.plan
        # This trigger cannot be turned off, but it ignores ancient inputs.
        workflow.dag_settings.rerun_triggers = frozenset([RerunTrigger.MTIME])
        # A cached file is whole or absent, and a table counts only with its record.
        dag.ignore_incomplete = True
        # A plan is finite, and a name such as 00000000000000000000 is no sign of a recursion.
        dag.check_periodic_wildcards = lambda job: None
        if not workflow.is_main_process:
            # Executors do not hand this setting on to a group, whose jobs would then start cold.
            workflow.execution_settings.use_threads = True
            return Agenda(plan.graph)
        if workflow.local_exec and workflow.scheduling_settings:
            self._lighten_scheduler(workflow.scheduling_settings)
        _fill_in_groups(workflow.group_settings, plan.rules)
        forced = [j.outputs[0] for rule in dag.forcerules for j in plan.jobs[rule.name].values()]
        due = Agenda(plan.graph, [*forced, *dag.forcefiles])
        dag.forcefiles.update(due.redone)
        self._listener.follow(plan)
        return due

    def _lighten_scheduler(self, settings: Any) -> None:
        """For thousands of short jobs on one machine."""
        # The usual limit of 100 jobs a second guards a cluster. Here it costs a timer each round.
        limit = settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == (100, 1):
            settings.max_jobs_per_timespan = None
        # Each round would look at the inputs of every job that is ready.
        if not settings.subsample:
            settings.subsample = max(20, 2 * (self._workflow.resource_settings.cores or 1))

    def _only_due_jobs_matter(self) -> bool:
        """Whether the DAG is for a run, which has no use for what lies behind a finished job.

        --dag, --summary and --report describe finished jobs too, and --omit-from may start at one.
        """
        workflow = self._workflow
        is_for_a_run = workflow.executor_plugin and not workflow.scheduler
        return is_for_a_run and workflow.is_main_process and not workflow.dag_settings.omit_from


def _fill_in_groups(settings: Any, rules: list[Rule]) -> None:
    """A profile that sizes one of our groups gets them all, unless it has its own `groups`."""
    sizes = {rule.group: _GROUP_SIZE for rule in rules if rule.group}
    if sizes.keys() & settings.group_components.keys() and not settings.overwrite_groups:
        settings.group_components = sizes | dict(settings.group_components)
        # A rule that runs a method names its group job by job, since a network's job joins none.
        settings.overwrite_groups = {
            r.name: r.group for r in rules if r.group and not r.runs_method
        }
