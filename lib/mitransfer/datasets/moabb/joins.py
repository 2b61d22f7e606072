"""Where MOABB has laid ready-cut trials end to end. Spans are in samples; (n, n) is a break."""

from itertools import pairwise

import numpy as np

from mitransfer.arrays import Array
from mitransfer.datasets.moabb.facts import Facts
from mitransfer.io.recording import Recording

Spans = list[tuple[int, int]]


def mark_joins(recording: Recording, facts: Facts, lengths: list[int] | None) -> None:
    """Add the joins to the recording's bad spans. `lengths` are the trials', if they are stored."""
    if not facts.joins:
        return
    recording.joined_trials = facts.order != "recorded"
    if facts.joins == "stored lengths":
        joins = _breaks(np.cumsum(lengths or [])[:-1])
    else:
        joins = _paddings(recording)
    found = bool(joins)
    if facts.joins == "equal lengths":
        breaks = _between_equal_trials(recording, facts, joins)
        joins, found = joins + (breaks or []), breaks is not None
    if not found:
        recording.warnings.append(
            "it is ready-cut trials joined together, but the joins were not found. The filter "
            "and the windows may reach from one trial into the next."
        )
    recording.bad_spans = sorted([*recording.bad_spans, *joins])


def _breaks(samples: Array | range) -> Spans:
    return [(int(sample), int(sample)) for sample in samples]


def _paddings(recording: Recording) -> Spans:
    """The stretches in which every EEG channel is exactly zero."""
    silent = np.ones(recording.data.shape[1], dtype=bool)
    for kind, values in zip(recording.kinds or (), recording.data, strict=True):
        if kind == "eeg":
            silent &= values == 0
    edges = np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in edges.tolist() if stop - start > 1]


def _between_equal_trials(recording: Recording, facts: Facts, paddings: Spans) -> Spans | None:
    """Each stretch between paddings is whole trials, a cue in each. None if that does not fit."""
    if "annotations" not in recording.cues:
        return None
    cues = recording.cues["annotations"]
    onsets = cues.onsets[np.isin(cues.markers, facts.events)]
    # Only the blocks of two classes are padded apart; other zeros are a dropout in a trial.
    between_classes = paddings if facts.order == "by class" else []
    ends = [(0, 0), *between_classes, (recording.data.shape[1],) * 2]
    breaks: Spans = []
    for (_, start), (stop, _) in pairwise(ends):
        inside = onsets[(onsets >= start) & (onsets < stop)]
        if not len(inside):
            continue
        length, left_over = divmod(stop - start, len(inside))
        if left_over or np.any(np.abs(np.diff(inside) - length) > 1):
            return None
        breaks += _breaks(range(start + length, stop, length))
    return breaks
