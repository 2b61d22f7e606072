"""Finding the cause of a failure behind what Snakemake says of it."""

import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.workers.failures import failure
from mitransfer.workflow.workers.pool import JobError

# In a job's log, before the cause. That is how a job on another machine reports its failure.
_FAILED = "\nThe job failed: "
_SOME_JOB_FAILED = "At least one job did not complete"


def leave_cause(log: str, cause: str) -> None:
    """Add to a job's log why it failed, if the disk has room."""
    with suppress(OSError), Path(log).open("a", encoding="utf-8", errors="replace") as file:
        file.write(f"{_FAILED}{cause}\n")


def cause_left_in(log: str) -> str | None:
    """What `leave_cause` wrote. None if the job did not fail, or was killed outright."""
    try:
        text = Path(log).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return None
    _, marker, cause = text.rpartition(_FAILED)
    return cause.strip() if marker else None


def cause_of(error: BaseException) -> str | None:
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
