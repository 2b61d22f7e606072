"""The file of one subject's epochs: cut from all its recordings, stored, and read back.

A `Subject` holds only covariances. For a method that needs the signal, `session_signal` looks a
session's trials up in this file.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.signal import resample

from mitransfer.arrays import Array
from mitransfer.datasets.origins import Run
from mitransfer.errors import InputError
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.epochs import Block, NoCuesError, cut
from mitransfer.preprocessing.quality.duplicates import drop_duplicates
from mitransfer.preprocessing.settings import Epoching, Notes
from mitransfer.preprocessing.subject import Session, Subject, channel_indices
from mitransfer.storage import read_arrays, write_arrays


@dataclass
class SubjectEpochs:
    """A block of trials for each of a subject's usable files, with notes on them all."""

    subject: str
    blocks: list[tuple[str, str, Block]]  # with the file and session of each
    notes: list[dict[str, str]]
    checksums: dict[str, str]
    # Every file, those that gave no block too: its session and run, and the fault if it has one.
    runs: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def make(
        cls,
        subject: str,
        runs: Iterable[Run],
        events: Mapping[str, list[str]],
        reading: Reading,
        epoching: Epoching,
    ) -> "SubjectEpochs":
        """Cut every run. A bad file becomes a note, so that all can be named at once."""
        made = cls(subject, [], [], {})
        for run in runs:
            notes, fault = Notes(run.file), ""
            try:
                block = cut(run.read(), events, reading, epoching, notes)
                made.blocks.append((run.file, run.session, block))
                made.checksums[run.file] = run.checksum()
            except InputError as error:
                notes.entries.clear()
                fault = str(error)
                if not isinstance(error, NoCuesError):
                    notes.fault(fault)
                elif not run.may_lack_cues:
                    notes.fault(fault, kind="no_cues")
            made.notes += notes.entries
            made.runs.append(
                {"file": run.file, "session": run.session, "run": run.name, "fault": fault}
            )
        drop_duplicates([block for _, _, block in made.blocks])
        return made

    def write(self, path: Path) -> None:
        """Save the blocks' trials as arrays, and all else as the file's JSON."""
        blocks, arrays = [], {}
        for index, (file, session, block) in enumerate(self.blocks):
            fields = dict(vars(block))
            for period in ("task", "rest"):
                if (array := fields.pop(period)) is not None:
                    arrays[f"{period}_{index}"] = array
            blocks.append([file, session, fields])
        write_arrays(path, {**vars(self), "blocks": blocks}, arrays)

    @classmethod
    def read(cls, path: Path) -> "SubjectEpochs":
        """The epochs that `write` saved."""
        meta, arrays = read_arrays(path)
        blocks = [
            (file, session, Block(**fields, task=arrays[f"task_{i}"], rest=arrays.get(f"rest_{i}")))
            for i, (file, session, fields) in enumerate(meta["blocks"])
        ]
        return cls(meta["subject"], blocks, meta["notes"], meta["checksums"], meta.get("runs", []))


def session_signal(
    subject: Subject, session: Session, epochs: SubjectEpochs | None = None
) -> tuple[Array, float]:
    """The session's (trials, channels, samples) at the lowest rate of its files, and that rate.

    The subject's `epochs` are read from their file unless they are given.
    """
    epochs = epochs or SubjectEpochs.read(Path(subject.epochs))
    blocks = {index: epochs.blocks[index][2] for index in np.unique(session.places[:, 0])}
    slowest = min(blocks.values(), key=lambda block: block.sfreq or 0)
    if slowest.sfreq is None:
        raise InputError(
            f"the method needs the signal, but subject {subject.name} has covariances only. "
            "Use the recordings, or leave the method out."
        )
    parts = []
    for index, block in blocks.items():
        rows = session.places[session.places[:, 0] == index, 1]
        part = block.task[np.ix_(rows, channel_indices(block.channels, subject.channels))]
        same_rate = block.sfreq == slowest.sfreq
        parts.append(part if same_rate else resample(part, slowest.task.shape[2], axis=2))
    return np.concatenate(parts), slowest.sfreq
