# What a run says in the terminal, and what it does before its first job and after its last.

from mitransfer.workflow.workers.failures import plain_errors
from mitransfer.workflow.lock import lock_results
from mitransfer.workflow.outdated import mark_outdated
from mitransfer.workflow.workers.pool import JobError
from mitransfer.workflow.jobs.confounds import remove_unwanted_controls
from mitransfer.workflow.progress.listener import Follower

follower = Follower(workflow, logger)


def announce():
    """Called once in the main process, as soon as the agenda is known."""
    follower.follow(plan)


def run_and_tell(job, log, threads):
    try:
        follower.run(job, plan, log, threads)
    except JobError as error:
        raise WorkflowError(f"{job.title}: {error}") from None


def take_stock():
    """Leave in the results folder what is out of date, and what this run was made from."""
    from mitransfer.workflow.progress.last_run import record_run

    mark_outdated(plan.graph)
    record_run(plan)


onstart:
    lock_results(plan.results)
    plan.save_checksums()
    remove_unwanted_controls(plan.experiments.values(), plan.results)
    take_stock()


onsuccess:
    take_stock()


onerror:
    take_stock()
