"""A subject's sessions after the stages that treat each alone. See `methods.division`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.methods.pipeline import build_steps
from mitransfer.stages.task import Source, Task
from mitransfer.storage import read_arrays, write_arrays

_FIELDS = ("covariances", "rest", "features", "whitener", "labels")


def contribute(
    sessions: Iterable[Source], steps: Sequence[Mapping[str, Any]], n_classes: int
) -> list[Source]:
    """Each of the `sessions` after the `steps`."""
    contributed = []
    for session in sessions:
        # These stages do to an offline target what they do to a source.
        task = Task(sources=(), target=session, n_classes=n_classes)
        for step in build_steps(steps):
            task = step.function(task, **dict(step.params))
        assert isinstance(task.target, Source)
        contributed.append(task.target)
    return contributed


def write_subject_cache(path: Path, sessions: Sequence[Source]) -> None:
    """A subject that cannot be used has no sessions."""
    arrays: dict[str, Array] = {}
    for index, session in enumerate(sessions):
        fields = {name: getattr(session, name) for name in _FIELDS} | dict(session.references)
        arrays |= {f"{index}.{name}": a for name, a in fields.items() if isinstance(a, np.ndarray)}
    described = [{"subject": each.subject, "channels": each.channels} for each in sessions]
    write_arrays(path, {"sessions": described}, arrays)


def read_subject_cache(path: Path) -> list[Source]:
    """What `write_contribution` was given."""
    meta, arrays = read_arrays(path)
    sessions = []
    for index, described in enumerate(meta["sessions"]):
        prefix = f"{index}."
        stored = {k.removeprefix(prefix): a for k, a in arrays.items() if k.startswith(prefix)}
        fields: dict[str, Any] = {name: stored.pop(name, None) for name in _FIELDS}
        subject, channels = described["subject"], tuple(described["channels"])
        sessions.append(Source(subject=subject, channels=channels, references=stored, **fields))
    return sessions
