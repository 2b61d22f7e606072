"""The electrodes over and around the sensorimotor cortex, if a cap has enough of them."""

import re

from mitransfer.names import channel_key
from mitransfer.stages.channels._channels import keep_channels
from mitransfer.stages.task import Task

# The 10-05 rows from F to P without their lateral ends, which eyes and muscles reach.
_REGION = re.compile(r"(ffc|fc|fcc|c|ccp|cp|cpp|p)([1-6]h?|z)|f([1-4]h?|z)|poz")


def motor_channels(task: Task, fewest: int) -> Task:
    """Keep the channels of `_REGION`, or all if fewer than `fewest` lie in it.

    Each covariance keeps their rows and columns. On a sparse cap the outer electrodes are needed to
    cancel what is not from the region.
    """
    names = task.target.channels
    inside = [index for index, name in enumerate(names) if _REGION.fullmatch(channel_key(name))]
    return keep_channels(task, inside) if fewest <= len(inside) < len(names) else task
