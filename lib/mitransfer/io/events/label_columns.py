"""Cues from a column with a label for each sample."""

import numpy as np
import pandas as pd

from mitransfer.arrays import Array
from mitransfer.errors import listing
from mitransfer.io.recording import Cues, marker_text

_LONGEST_DROPOUT_SECONDS = 0.25
_SHORTEST_TRIAL_SECONDS = 0.5


def run_starts(values: Array) -> Array:
    """The index at which each stretch of equal values begins."""
    return np.flatnonzero(np.r_[True, values[1:] != values[:-1]])


def column_cues(name: str, labels: Array, sfreq: float, warnings: list[str]) -> Cues:
    """A change of label is a cue. `labels` has an empty text where there is none."""
    labels, bridged = _without_dropouts(labels, sfreq)
    if bridged:
        warnings.append(
            f"'{name}' has {bridged} short gap(s) inside a label, which were not taken for cues."
        )
    if doubled := _held_over_trials(labels, sfreq):
        warnings.append(
            f"'{name}' holds {listing(doubled)} for multiples of the usual time. Trials of one "
            "class that follow each other count as one: number them in a column `trial`, or give "
            "a table of cues."
        )
    return Cues.from_changes(labels)


def _without_dropouts(labels: Array, sfreq: float) -> tuple[Array, int]:
    starts = run_starts(labels)
    values, lengths = labels[starts], np.diff(starts, append=len(labels))
    gaps = np.flatnonzero((values[1:-1] == "") & (values[:-2] == values[2:])) + 1
    short = lengths[gaps] <= _LONGEST_DROPOUT_SECONDS * sfreq
    gaps = gaps[short & (lengths[gaps] < lengths[gaps - 1] + lengths[gaps + 1])]
    if not len(gaps):
        return labels, 0
    # A gap between two runs of a trial's full length parts two trials.
    usual = max(np.median(lengths[values != ""]), _SHORTEST_TRIAL_SECONDS * sfreq)
    gaps = gaps[np.minimum(lengths[gaps - 1], lengths[gaps + 1]) < 0.9 * usual]
    values[gaps] = values[gaps - 1]
    return np.repeat(values, lengths), len(gaps)


def _held_over_trials(labels: Array, sfreq: float) -> list[str]:
    starts = run_starts(labels)
    runs = pd.Series(np.diff(starts, append=len(labels)))
    markers = pd.Series([marker_text(label) for label in labels[starts]])
    doubled = []
    for marker, lengths in runs.groupby(markers):
        usual = lengths.quantile(0.2, interpolation="lower")
        if marker == "" or usual < _SHORTEST_TRIAL_SECONDS * sfreq:
            continue
        trials = (lengths / usual).round()
        whole = (lengths / usual - trials).abs() < 0.05 * trials
        # Zero is a class or the pause between trials, which is doubled at the ends of a file.
        inner = trials[whole].drop([0, len(runs) - 1] if marker == "0" else [], errors="ignore")
        if whole.mean() >= 0.8 and (inner > 1).any():
            doubled.append(marker)
    return doubled
