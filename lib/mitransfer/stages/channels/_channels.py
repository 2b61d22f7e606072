"""Finding and keeping channels, shared by the stages that pick some."""

from functools import partial

import numpy as np

from mitransfer.errors import InputError, listing
from mitransfer.memoisation import memoised
from mitransfer.names import channel_key
from mitransfer.stages.task import AnyDomain, Task


def find_channels(
    task: Task, wanted: tuple[str, ...], at_least: int
) -> tuple[list[int], list[str]]:
    """The indices of the wanted channels that exist, and the names of those that do not."""
    index = {channel_key(name): place for place, name in enumerate(task.target.channels)}
    found = sorted({index[key] for key in map(channel_key, wanted) if key in index})
    if len(found) < at_least:
        raise InputError(
            f"the method asks for the channels {listing(wanted)}, but the recordings have "
            f"{listing(task.target.channels)}. Set the method's `channels`."
        )
    return found, [name for name in wanted if channel_key(name) not in index]


def keep_channels(task: Task, indices: list[int]) -> Task:
    """The task on the channels at `indices`, whose names it notes."""
    keeps_all = len(indices) == len(task.target.channels)
    kept = task if keeps_all else task.map_trials(partial(_kept, indices=tuple(indices)))
    return kept.noting(channels=list(kept.target.channels))


@memoised
def _kept(domain: AnyDomain, indices: tuple[int, ...]) -> AnyDomain:
    return domain.keep_channels(np.array(indices))
