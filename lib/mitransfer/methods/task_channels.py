"""Putting sessions on the same channels, which are matched by name however they are spelt.

Arrays without channel names get the numbers `ch1`, `ch2` and so on. With `by_position`, such
channels match only an equal number of others, in order. Without it they are names like any other.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from mitransfer.errors import listing
from mitransfer.methods.task_guards import ChannelError
from mitransfer.names import channel_key
from mitransfer.stages.task import AnyDomain, Domain


def numbered_channels(count: int) -> tuple[str, ...]:
    """The names that stand in for those of `count` unnamed channels."""
    return tuple(f"ch{number + 1}" for number in range(count))


def is_unnamed(channels: tuple[str, ...]) -> bool:
    """Whether these are `numbered_channels`."""
    return channels == numbered_channels(len(channels))


def shared_channels(
    sessions: Iterable[Domain], by_position: bool = False, fewest: int = 2
) -> tuple[str, ...]:
    """The channels that all sessions have, in the order and spelling of the first.

    Sessions that differ in their channels must have at least `fewest` in common.
    """
    sets = list(dict.fromkeys(session.channels for session in sessions))
    if len(sets) == 1:
        return sets[0]
    keys = set.intersection(*(set(map(channel_key, names)) for names in sets))
    shared = tuple(name for name in sets[0] if channel_key(name) in keys)
    if len(shared) < fewest or (by_position and any(map(is_unnamed, sets))):
        raise _different(sets)
    return shared


def on_channels(
    session: AnyDomain, channels: Sequence[str], by_position: bool = False
) -> AnyDomain:
    """The session on `channels`, in their order and spelling. It must have them all.

    A session that needs no change is returned itself, so memoised work on it is found again.
    """
    channels = tuple(channels)
    if session.channels == channels:
        return session
    if by_position and is_unnamed(session.channels):
        if len(session.channels) != len(channels):
            raise _different([channels, session.channels])
        return replace(session, channels=channels)
    places = {channel_key(name): index for index, name in enumerate(session.channels)}
    indices = np.array([places.get(channel_key(name), -1) for name in channels], dtype=int)
    if (indices < 0).any():
        raise _different([channels, session.channels])
    return replace(session.keep_channels(indices), channels=channels)


def _different(sets: list[tuple[str, ...]]) -> ChannelError:
    listed = "; ".join(listing(names, 6) for names in sets)
    return ChannelError(f"the trials have different channels ({listed}).")
