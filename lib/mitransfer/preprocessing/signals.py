"""The signal behind a session's covariances, for the few methods that need it."""

from pathlib import Path

import numpy as np
from scipy.signal import resample

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.subject import Session, Subject, channel_indices


def session_signal(
    subject: Subject, session: Session, epochs: SubjectEpochs | None = None
) -> tuple[Array, float]:
    """(trials, channels, samples) at the lowest rate of the session's files, and that rate."""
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
