"""An exception in words: the user's mistake, a fault of the machine, or a bug."""

import os
import sys
import tempfile
import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from mitransfer.errors import InputError

LOG_LINE = "\nLog: "
# All code that is not ours, from a file or from a library, is called by this module.
_CALLER_OF_USER_STAGES = Path(__file__).parents[2] / "stages" / "user" / "stage.py"
_LONGEST_CAUSE = 300  # characters
# In a job's log, before the cause. That is how a job on another machine reports its failure.
_FAILED, _LACKS_MEMORY = "\nThe job failed: ", "\nThe job lacked memory: "


class JobError(Exception):
    """Says why a job failed, and names its log if that has more to tell."""


class Failure(NamedTuple):
    """Of one job. A lack of memory is the only kind that another attempt may overcome."""

    cause: str
    lacks_memory: bool = False


def job_failure(error: BaseException, log: Path, user_modules: Collection[str]) -> Failure:
    """Why a job failed. `user_modules` are the real paths of the user's files that it runs."""
    return Failure(_job_cause(error, log, user_modules), isinstance(error, MemoryError))


def _job_cause(error: BaseException, log: Path, user_modules: Collection[str]) -> str:
    if isinstance(error, InputError):
        return str(error)
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if os.path.realpath(frame.filename) in user_modules]
    if theirs:
        place = f"{os.path.relpath(theirs[-1].filename)}, line {theirs[-1].lineno}"
        return f"{_cause(error)} ({place}){LOG_LINE}{log}"
    if isinstance(error, OSError):
        return f"{error}. Fix that and run the same command again; finished jobs are kept."
    if isinstance(error, MemoryError):
        return "it ran out of memory. Run again with fewer --cores; finished jobs are kept."
    # What a user's stage returns may also fail in a later stage of ours.
    if user_modules or _arose_in_user_stage(error):
        return f"{_cause(error)}{LOG_LINE}{log}"
    return f"{_as_bug(error)}{LOG_LINE}{log}"


def failure(error: BaseException) -> str:
    """Why something outside a job failed. The stack of a bug goes to a temporary file."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error}. Check the path, its permissions and the free space."
    if isinstance(error, MemoryError):
        return "the machine ran out of memory."
    stack = "".join(traceback.format_exception(error))
    line = f"your stage failed: {_cause(error)}" if _arose_in_user_stage(error) else _as_bug(error)
    with suppress(OSError):
        descriptor, log = tempfile.mkstemp(".log", "mitransfer-")
        with os.fdopen(descriptor, "w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(stack)
        return f"{line}{LOG_LINE}{log}"
    return f"{line}\n{stack}"


def leave_failure(log: str, failure: Failure) -> None:
    """Add to a job's log why it failed, if the disk has room."""
    with suppress(OSError), Path(log).open("a", encoding="utf-8", errors="replace") as file:
        file.write(f"{_LACKS_MEMORY if failure.lacks_memory else _FAILED}{failure.cause}\n")


def failure_left_in(log: str) -> Failure | None:
    """What `leave_failure` wrote. None if the job did not fail, or was cut short."""
    try:
        text = Path(log).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return None
    for marker in (_FAILED, _LACKS_MEMORY):
        if marker in text:
            return Failure(text.rpartition(marker)[2].strip(), marker == _LACKS_MEMORY)
    return None


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the process with the words of `failure` in place of a stack."""
    try:
        yield
    except Exception as error:
        sys.exit(f"Error: {failure(error)}")


def _arose_in_user_stage(error: BaseException) -> bool:
    frames = traceback.extract_tb(error.__traceback__)
    return any(Path(frame.filename) == _CALLER_OF_USER_STAGES for frame in frames)


def _as_bug(error: BaseException) -> str:
    return f"a bug in mitransfer: {_cause(error)}"


def _cause(error: BaseException) -> str:
    text = " ".join(str(error).split())
    if len(text) > _LONGEST_CAUSE:
        text = f"{text[:_LONGEST_CAUSE]}..."
    return f"{type(error).__name__}: {text}" if text else type(error).__name__
