"""A session on fewer channels, found by name."""

from collections.abc import Sequence
from dataclasses import replace

from mitransfer.preprocessing.subject import channel_indices
from mitransfer.stages.task import AnyDomain


def narrowed(session: AnyDomain, channels: Sequence[str]) -> AnyDomain:
    """The session on `channels`, in their order and spelling. It must have them all."""
    if session.channels == tuple(channels):
        return session
    indices = channel_indices(list(session.channels), channels)
    return replace(session.keep_channels(indices), channels=tuple(channels))
