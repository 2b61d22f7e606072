"""Train on the calibration trials alone."""

from dataclasses import replace

from mitransfer.stages.task import Task


def calibration_only(task: Task) -> Task:
    """Make the labelled calibration trials the only source, so that nothing is transferred."""
    return replace(task, sources=(task.calibration_source(),))
