"""The conditions under which a method may run, and an error for each that is not met.

`TaskRunner` applies these guards for the workflow, the estimator, the stream and `mitransfer
predict`. An error states the cause only, and each of the four adds its own remedy through
`remedies`. This module loads no numerical library, so that planning can call `check_needs`.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Protocol

from mitransfer.errors import InputError

# The class number of each calibration trial, by its index in the target.
Calibration = Mapping[int, int]


class TaskError(InputError):
    """A method cannot run on what it was given."""


class NeedsSignalError(TaskError):
    """The method needs the signal and its sampling rate, and has covariances only."""


class NeedsRestError(TaskError):
    """The method aligns on rest periods, and has none."""


class OfflineOnlyError(TaskError):
    """The method needs the whole target session, and is to run online."""


class ChannelError(TaskError):
    """The sources and the target cannot be put on the same channels."""


class CalibrationError(TaskError):
    """A calibration trial is not among the target's trials, or its label is not a class."""


class NeedsLabelsError(TaskError):
    """The calibration trials do not suffice to train the method or to select for it."""


class MissingClassError(NeedsLabelsError):
    """There are calibration trials, but of too few classes."""


@contextmanager
def remedies(by_error: Mapping[type[TaskError], str]) -> Iterator[None]:
    """Append to the message of a `TaskError` the remedy for its type, if there is one."""
    try:
        yield
    except TaskError as error:
        if type(error) in by_error:
            error.args = (f"{error} {by_error[type(error)]}",)
        raise


class Needs(Protocol):
    """What a method asks of the trials. A `Recipe` has these properties."""

    @property
    def needs_signal(self) -> bool: ...

    @property
    def needs_rest(self) -> bool: ...

    @property
    def offline_stages(self) -> list[str]: ...


def check_needs(
    needs: Needs, title: str, *, online: bool = False, signal: bool = True, rest: bool = True
) -> None:
    """Refuse the method `title` if it cannot run `online`, or without the `signal` or `rest`."""
    if not signal and needs.needs_signal:
        raise NeedsSignalError(f"{title} needs the signal.")
    if not rest and needs.needs_rest:
        raise NeedsRestError(f"{title} aligns on rest.")
    if online and needs.offline_stages:
        raise OfflineOnlyError(
            f"{title} cannot run online: `{needs.offline_stages[0]}` needs the whole target "
            "recording at once."
        )


def check_calibration(calibration: Calibration, n_trials: int, n_classes: int) -> None:
    """Refuse an index outside the target's trials, or a class number outside the classes."""
    for index, label in calibration.items():
        if index not in range(n_trials):
            raise CalibrationError(
                f"calibration trial {index!r} is not among the {n_trials} trials."
            )
        if label not in range(n_classes):
            raise CalibrationError(f"calibration trial {index} is of no known class.")
