# The functions that rules call. The plan says which jobs there are and what each needs.

import gc
from functools import cache

from snakemake.settings.types import RerunTrigger

from mitransfer.workflow.freshness import Agenda
from mitransfer.workflow.layout import WORKFLOW, script_path
from mitransfer.workflow.plan import Plan

# A large DAG is many objects that all stay, and searching them for garbage slows its building.
gc.set_threshold(100_000)


def load_plan():
    # The file is read again here: Snakemake's reader takes subject 010 for the number 8.
    given = workflow.overwrite_configfiles or [os.environ.get("MITRANSFER_STUDY", "config.yaml")]
    with plain_errors():
        return Plan.load([Path(os.path.relpath(p)) for p in given], workflow.config_settings.config)


def made_by(maker):
    """Those outputs of `maker` that a job needs, perhaps none.

    A pattern cannot name them, since their digests differ from the job's.
    """
    return input_function(lambda path, _: plan.graph.makers[path].rule == maker.rule.name)


def undated(pattern):
    """The file with the job's wildcards, if it needs that. A bare pattern would go by its date."""
    return input_function(lambda path, wildcards: path == str(pattern).format(**wildcards))


def input_function(is_meant):
    def files(wildcards):
        job = job_of(files.rulename, wildcards)  # every_rule.smk fills in the name
        is_due = agenda().is_due(job)
        if not is_due and only_due_jobs_matter():
            return []
        paths = [path for path in agenda().inputs(job) if is_meant(path, wildcards)]
        # Not for a due job: behind an ancient input, Snakemake overlooks that it is forced.
        return paths if is_due else ancient(paths)

    return files


def method_threads(wildcards, rulename):
    """One, unless the study gives the method `threads`."""
    return job_of(rulename, wildcards).threads


def reported(folder, suffix, subcategory):
    """A folder of an experiment, whose files `snakemake --report` shows."""
    return report(
        directory(folder),
        patterns=[f"{{name}}.{suffix}"],
        caption="captions/experiment.rst",
        category="{experiment}",
        subcategory=subcategory,
        labels={"name": "{name}"},
    )


def run_script(script, input, output, log, threads):
    """Call the script's `main` on a warm worker, with the outputs and the job's settings."""
    job = plan.graph.makers[output[0]]
    if WORKFLOW / script != script_path(job.rule):
        raise WorkflowError(f"The digests of {job.rule} cover another script than {script}.")
    if agenda().is_due(job) and (unnamed := set(agenda().inputs(job)) - set(input)):
        raise WorkflowError(f"The inputs of {job.rule} leave out {min(unnamed)}, which it needs.")
    run_and_tell(job, log[0], threads)


def job_of(rulename, wildcards):
    """The plan's job for one of Snakemake's."""
    agenda()  # The DAG does not exist while the rules are read, so this is the first chance.
    return plan.graph.find(rulename, dict(wildcards.items()))


@cache
def agenda():
    """Tell Snakemake what is due. The files decide that, not their dates or `.snakemake`."""
    dag = workflow.dag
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
        lighten_scheduler(workflow.scheduling_settings)
    forced = [job.outputs[0] for rule in dag.forcerules for job in plan.jobs[rule.name].values()]
    due = Agenda(plan.graph, [*forced, *dag.forcefiles])
    dag.forcefiles.update(due.redone)
    announce()
    return due


def lighten_scheduler(settings):
    """For thousands of short jobs on one machine."""
    # The usual limit of 100 jobs a second guards a cluster. Here it only costs a timer each round.
    limit = settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        settings.max_jobs_per_timespan = None
    # Each round would look at the inputs of every job that is ready.
    if not settings.subsample:
        settings.subsample = max(20, 2 * (workflow.resource_settings.cores or 1))


def only_due_jobs_matter():
    """Whether the DAG is for a run, which has no use for what lies behind a finished job.

    --dag, --summary and --report describe finished jobs too, and --omit-from may start at one.
    """
    is_for_a_run = workflow.executor_plugin and not workflow.scheduler
    return is_for_a_run and workflow.is_main_process and not workflow.dag_settings.omit_from
