"""Train on the calibration trials as well as on the sources."""

from dataclasses import replace

from mitransfer.stages.task import Task


def add_calibration(task: Task) -> Task:
    """Append the calibration trials to the sources, as one session. The target keeps them."""
    if not len(task.calibration_labels):
        return task
    return replace(task, sources=(*task.sources, task.calibration_source()))
