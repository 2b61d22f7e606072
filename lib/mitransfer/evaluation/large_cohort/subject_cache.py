"""The per-subject cache: a subject's sessions after the stages that treat each alone."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.methods.task_runner import run_transforms
from mitransfer.stages.task import Source
from mitransfer.storage import read_arrays, write_arrays

_FIELDS = ("covariances", "rest", "features", "whitener", "labels")


def precompute(
    sessions: Iterable[Source], steps: Sequence[Mapping[str, Any]], n_classes: int
) -> list[Source]:
    """Each of the `sessions` after the `steps`."""
    # These stages do to an offline target what they do to a source, and keep its trials.
    return [
        run_transforms(steps, (), session, n_classes).target.labelled(session.labels)
        for session in sessions
    ]


def write_subject_cache(path: Path, sessions: Sequence[Source]) -> None:
    """A subject that cannot be used has no sessions."""
    arrays: dict[str, Array] = {}
    for index, session in enumerate(sessions):
        fields = {name: getattr(session, name) for name in _FIELDS} | dict(session.references)
        arrays |= {f"{index}.{name}": a for name, a in fields.items() if isinstance(a, np.ndarray)}
    described = [{"subject": each.subject, "channels": each.channels} for each in sessions]
    write_arrays(path, {"sessions": described}, arrays)


def read_subject_cache(path: Path) -> list[Source]:
    """The sessions that `write_subject_cache` was given."""
    meta, arrays = read_arrays(path)
    sessions = []
    for index, described in enumerate(meta["sessions"]):
        prefix = f"{index}."
        stored = {k.removeprefix(prefix): a for k, a in arrays.items() if k.startswith(prefix)}
        fields: dict[str, Any] = {name: stored.pop(name, None) for name in _FIELDS}
        subject, channels = described["subject"], tuple(described["channels"])
        sessions.append(Source(subject=subject, channels=channels, references=stored, **fields))
    return sessions
