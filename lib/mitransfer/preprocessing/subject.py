"""One subject's sessions as methods get them: covariances, labels and reference matrices."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.names import channel_key
from mitransfer.storage import read_arrays, write_arrays

# A session's order: untouched; replaced by a random one; or true, with its classes in blocks.
AS_RECORDED, SHUFFLED, BLOCKS = "as recorded", "shuffled", "blocks"


@dataclass
class Session:
    """The usable trials of one session, and its reference matrices by period and kind of mean."""

    name: str
    covariances: Array  # (trials, channels, channels)
    labels: Array  # class names
    trials: Array  # numbers among the session's cues of these classes, dropped ones included
    places: Array  # (trials, 2): the block of the subject's epochs, and the row in it
    rest: Array | None = None
    references: dict[str, Array] = field(default_factory=dict)
    order: str = AS_RECORDED  # in which methods are to get the trials


@dataclass
class Subject:
    """A subject's sessions on the channels that all its files share, and where they came from."""

    name: str
    epochs: str  # the file that it was made from
    channels: list[str]
    named: bool
    width: int  # channels in its first file
    files: list[str]  # by block
    markers: str
    notes: list[dict[str, str]]
    checksums: dict[str, str]
    sessions: list[Session]
    recordings: list[dict[str, Any]] = field(default_factory=list)  # what became of each file

    def write(self, path: Path) -> None:
        """Save the sessions' arrays, and all else as the file's JSON."""
        arrays: dict[str, Array] = {}
        for index, session in enumerate(self.sessions):
            fields = {**vars(session), **session.references}
            arrays |= {f"{index}.{k}": a for k, a in fields.items() if isinstance(a, np.ndarray)}
        meta = {
            **vars(self),
            # From this file, so that a results folder can be moved.
            "epochs": os.path.relpath(self.epochs, path.parent),
            "sessions": [session.name for session in self.sessions],
            "orders": [session.order for session in self.sessions],
        }
        write_arrays(path, meta, arrays)

    @classmethod
    def read(cls, path: Path) -> "Subject":
        """The subject that `write` saved."""
        meta, arrays = read_arrays(path)
        meta["epochs"] = os.path.normpath(path.parent / meta["epochs"])
        orders = meta.pop("orders", [AS_RECORDED] * len(meta["sessions"]))
        sessions = []
        for index, name in enumerate(meta.pop("sessions")):
            fields: dict[str, Any] = {
                key.partition(".")[2]: a for key, a in arrays.items() if key.startswith(f"{index}.")
            }
            references = {
                k: fields.pop(k) for k in list(fields) if k.startswith(("task_", "rest_"))
            }
            sessions.append(Session(name, **fields, references=references, order=orders[index]))
        del meta["format"]
        return cls(**meta, sessions=sessions)


def common_channels(sets: Iterable[list[str]]) -> list[str]:
    """The channels that all have, in the order and spelling of the first, if there is one."""
    first, *others = list(sets) or [[]]
    keys = [set(map(channel_key, names)) for names in others]
    return [name for name in first if all(channel_key(name) in present for present in keys)]


def channel_indices(channels: list[str], wanted: Iterable[str]) -> Array:
    """The index in `channels` of each of `wanted`, however either spells it. All must be there."""
    places = {channel_key(name): index for index, name in enumerate(channels)}
    return np.array([places[channel_key(name)] for name in wanted], dtype=int)
