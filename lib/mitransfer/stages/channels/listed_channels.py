"""Channels chosen by name (CS1 of He and Wu 2019)."""

from mitransfer.stages.channels._channels import find_channels, keep_channels
from mitransfer.stages.task import Task


def listed_channels(task: Task, channels: tuple[str, ...]) -> Task:
    """Keep the rows and columns of the listed `channels` in each covariance, in the cap's order.

    Those that the cap lacks are skipped and noted: the paper's list has PO1, which few caps do.
    """
    found, absent = find_channels(task, channels, at_least=min(2, len(channels)))
    kept = keep_channels(task, found)
    return kept.noting(absent_channels=absent) if absent else kept
