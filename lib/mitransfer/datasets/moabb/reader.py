"""Data sets of MOABB, corrected where a loader is known to be wrong."""

import logging
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from logging.handlers import BufferingHandler
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.datasets.moabb.facts import Facts, facts_of
from mitransfer.errors import InputError, listing
from mitransfer.io.mne_raw import from_raw
from mitransfer.io.recording import Recording

# Loaders that read BrainVision, Curry, CNT or EEGLAB files call every channel EEG.
_NOT_EEG = {"eog": r"EOG|^[HV]EO", "emg": r"EMG", "ecg": r"E[CK]G", "stim": r"^(TRIG|STATUS)"}
# How loaders log a file that they go on without.
_SKIPPED = re.compile(r"Failed to load|Missing|Could not filter|Session dir not|No \.vhdr")

Spans = list[tuple[int, int]]  # in samples; (n, n) is a break


def load_moabb(
    name: str, subject: str, options: dict[str, Any]
) -> Iterator[tuple[str, str, Recording]]:
    """The session, run and recording of each run, downloading what is missing."""
    import moabb.datasets

    facts = facts_of(name, options)
    dataset = getattr(moabb.datasets, name)(**options)
    lengths = _note_trial_lengths(dataset) if facts.joins == "stored lengths" else {}
    _keep_boundaries(dataset)
    sessions, skipped = _read(dataset, int(subject))
    if not sessions and "sessions" in options:
        raise InputError(
            f"options.sessions: {name} subject {subject} has none of "
            f"{listing(options['sessions'])}. Change them, or leave the subject out."
        )
    return _recordings(sessions, facts, lengths, skipped)


def _read(dataset: Any, subject: int) -> tuple[dict, list[str]]:
    """The subject's sessions, and the messages of loaders that only log a missing or bad file."""
    logger, listener = logging.getLogger("moabb.datasets"), BufferingHandler(sys.maxsize)
    listener.setLevel(logging.WARNING)
    logger.addHandler(listener)
    try:
        sessions = dataset.get_data([subject])[subject]
    finally:
        logger.removeHandler(listener)
    messages = (record.getMessage() for record in listener.buffer)
    return sessions, list(filter(_SKIPPED.match, messages))


def _recordings(
    sessions: dict, facts: Facts, lengths: dict[str, list[int]], skipped: list[str]
) -> Iterator[tuple[str, str, Recording]]:
    for session, runs in sessions.items():
        for run in [name for name in runs if name not in facts.mislabelled_runs]:
            recording = from_raw(runs.pop(run))
            _correct(recording, facts)
            _mark_joins(recording, facts, lengths.get(session))
            if skipped:
                recording.warnings.append(
                    f"MOABB skipped some of this subject's data, saying: {listing(skipped, 3)}"
                )
            yield session, run, recording


def _correct(recording: Recording, facts: Facts) -> None:
    assert recording.channels and recording.kinds
    # MOABB has moved the annotations to the start of its interval, but not the stim channel.
    recording.cues = {k: cues for k, cues in recording.cues.items() if k == "annotations"}
    for index, channel in enumerate(recording.channels):
        for kind, pattern in _NOT_EEG.items():
            if recording.kinds[index] == "eeg" and re.search(pattern, channel.upper()):
                recording.kinds[index] = kind
    if facts.scale != 1:
        recording.data *= facts.scale
    if facts.unit_unknown:
        recording.in_volts = False
    if facts.false_bad_marks:
        recording.bad_spans = []
    if facts.interval[0] < 0:
        # MNE moves an annotation that would begin before the file to its first sample.
        recording.rejected[0] = "cut off by the start of the file"


def _keep_boundaries(dataset: Any) -> None:
    """Of the annotations that are no class MOABB keeps the bad ones, but not EEGLAB's breaks."""
    load = dataset._get_single_subject_data

    def load_and_mark(subject: int) -> Any:
        sessions = load(subject)
        for runs in sessions.values():
            for raw in runs.values():
                notes = raw.annotations
                breaks = notes.onset[notes.description == "boundary"]
                if len(breaks):
                    notes.append(breaks, 0, "BAD boundary")
        return sessions

    dataset._get_single_subject_data = load_and_mark


def _note_trial_lengths(dataset: Any) -> dict[str, list[int]]:
    """Filled by session as Stieger2021 loads: its trials differ in length, and some have no cue."""
    lengths: dict[str, list[int]] = {}
    load = dataset._load_container

    def load_and_note(path: str) -> Any:
        container = load(path)
        lengths[str(dataset._parse_session(path))] = [trial.shape[1] for trial in container.data]
        return container

    dataset._load_container = load_and_note
    return lengths


def _mark_joins(recording: Recording, facts: Facts, lengths: list[int] | None) -> None:
    """Where MOABB has laid ready-cut trials end to end, add the joins to the bad spans.

    `lengths` are those of the trials, if the files store them.
    """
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
            "it consists of ready-cut trials that were joined, but the joins were not found. The "
            "filter and the windows may reach from one trial into the next."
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
