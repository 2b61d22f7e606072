"""Why a submission failed, and whether it is tried again.

Only a lack of memory or time is worth another attempt, which asks for more of that alone.
"""

from pathlib import Path
from typing import NamedTuple

from mitransfer.workflow.cluster.submissions import Submission
from mitransfer.workflow.freshness import is_current, wait_until
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.workers.failures import LOG_LINE, Failure, failure_left_in

_MORE_MEMORY, _MORE_TIME = 2, 3  # factors
_GO_ON = "Run the same command again; finished jobs are kept."


class Ending(NamedTuple):
    """What the cluster says of a submission that has failed."""

    state: str = ""  # Slurm's, such as TIMEOUT
    said: str = ""  # by Snakemake's executor, as when `sbatch` refuses
    logs: tuple[str, ...] = ()


class Verdict(NamedTuple):
    """`causes` are by main output. A job that is unfinished and has none was never reached."""

    causes: dict[str, str]
    retry: bool


def judge(submission: Submission, ending: Ending, graph: Graph, latency: float) -> Verdict:
    """If a retry is worthwhile, the submission's requests are raised for it.

    `latency` is how many seconds a node's files may take to show on this machine.
    """

    def unfinished() -> list[tuple[Job, Failure | None]]:
        jobs = (job for job in submission.jobs if not is_current(job, graph))
        return [(job, failure_left_in(job.log)) for job in jobs]

    if ending.state == "FAILED":  # It ran to its end, so some job has left word.
        wait_until(lambda: any(failure for _, failure in unfinished()), latency)
    left = unfinished()
    causes = {job.outputs[0]: failure.cause for job, failure in left if failure}
    hungry = [job for job, failure in left if failure and failure.lacks_memory]
    cut_short = [job for job, failure in left if not failure]
    lacks_time = bool(cut_short) and ending.state == "TIMEOUT"
    if cut_short and ending.state == "OUT_OF_MEMORY" and not hungry:
        hungry = [_under_way(cut_short)]

    for job in hungry:
        causes[job.outputs[0]] = (
            f"it needs more than the {submission.mem_mb} MB of memory that its submission had. "
            f"Ask for more with `--set-resources {job.rule}:mem_mb=MEGABYTES`."
        )
        Path(job.log).unlink(missing_ok=True)  # or a later attempt would be judged by it
    if lacks_time:
        job = _under_way(cut_short)
        causes[job.outputs[0]] = (
            f"its submission ran out of its {submission.runtime} minute(s). "
            f"Ask for more with `--set-resources {job.rule}:runtime=MINUTES`. {_GO_ON}"
        )
    elif cut_short and (not causes or ending.state not in ("FAILED", "OUT_OF_MEMORY", "")):
        logs = "".join(LOG_LINE + log for log in ending.logs)
        causes[_under_way(cut_short).outputs[0]] = _in_words(ending) + logs

    if hungry:
        submission.mem_mb *= _MORE_MEMORY
    if lacks_time:
        submission.runtime *= _MORE_TIME
    return Verdict(causes, retry=bool(hungry) or lacks_time)


def _under_way(jobs: list[Job]) -> Job:
    """A job's log is opened as it starts."""
    return next((job for job in jobs if Path(job.log).exists()), jobs[0])


def _in_words(ending: Ending) -> str:
    if ending.state == "CANCELLED":
        return f"its submission was cancelled. {_GO_ON}"
    if ending.state:
        return f"its submission ended in the state {ending.state}. {_GO_ON}"
    # The call that follows names every job.
    return ending.said.strip().partition("\n    sbatch call")[0] or "the cluster ended it."
