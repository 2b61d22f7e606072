"""A first look at one file, before there is a study to say how it is read."""

import hashlib
import itertools
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays.inference import describe_variables, infer_keys
from mitransfer.io.events.label_files import NO_LABEL, read_labels
from mitransfer.io.files import read_file
from mitransfer.io.recording import Reading, Recording
from mitransfer.preprocessing.channels.selection import sort_channels
from mitransfer.study.patterns import events_beside

ARRAY_SUFFIXES = (".mat", ".npz", ".npy")
_STAND_IN_RATE = 250


@dataclass
class Glance:
    """What one file holds, and what it took to read it. Its samples are not kept."""

    path: Path
    recording: Recording  # its data has the right shape, but no values
    keys: dict[str, Any]  # of the data set, needed to read it; `sfreq` is None if unknown
    second_files: dict[str, Path] = field(default_factory=dict)
    eeg: list[str] = field(default_factory=list)
    other_channels: list[str] = field(default_factory=list)
    digest: str = ""

    @property
    def sfreq(self) -> float | None:
        """None if the file does not say, and was read with a stand-in rate."""
        if "sfreq" in self.keys and self.keys["sfreq"] is None:
            return None
        return self.recording.sfreq

    @property
    def seconds(self) -> float | None:
        """The length of the recording, or of one ready-cut trial."""
        return self.recording.data.shape[-1] / self.sfreq if self.sfreq else None

    @property
    def markers(self) -> Counter[str]:
        """A marker that stands in two places, as in annotations and a channel, counts once."""
        counts = Counter[str]()
        for cues in self.recording.cues.values():
            counts |= Counter(cues.markers)
        del counts[NO_LABEL]
        return counts


def glance_at(
    path: Path, second_files: dict[str, Path] | None = None, bids: bool = False
) -> Glance:
    """Read with the keys that turn out to be needed. Raises InputError if none help."""
    second_files = second_files or {}
    try:
        glance = _with_guessed_axes(path, {}, second_files, bids)
    except InputError:
        if guessed := _with_guessed_variables(path, second_files):
            return guessed
        raise
    if not glance.markers or "sfreq" in glance.keys:
        guessed = _with_guessed_variables(path, second_files)
        if guessed and (guessed.markers or (guessed.sfreq and not glance.markers)):
            return guessed
    return glance


def variables_of(path: Path) -> str:
    """The names and shapes in an array file; empty for any other file."""
    if path.suffix.lower() in ARRAY_SUFFIXES:
        with suppress(InputError):
            return describe_variables(path)
    return ""


def _with_guessed_variables(path: Path, second_files: dict[str, Path]) -> Glance | None:
    if path.suffix.lower() not in ARRAY_SUFFIXES:
        return None
    labels = second_files.get("labels")
    try:
        n_labels = len(read_labels(labels, Reading())) if labels else None
        keys = infer_keys(path, n_labels)
        return _with_guessed_axes(path, keys, second_files, bids=False) if keys else None
    except InputError:
        return None


def _with_guessed_axes(
    path: Path, keys: dict[str, Any], second_files: dict[str, Path], bids: bool
) -> Glance:
    """Read with these keys. If the reader asks for `axes`, try each order of them."""
    try:
        return glance_with(path, keys, second_files, bids)
    except InputError as error:
        if "`axes`" not in str(error):
            raise
        for order in itertools.permutations(("trial", "channel", "time")):
            with suppress(InputError):
                glance = glance_with(path, keys | {"axes": list(order)}, second_files, bids)
                channels, samples = glance.recording.data.shape[-2:]
                if channels <= samples:
                    return glance
        raise


def _read(path: Path, reading: Reading, others: tuple[Any, ...]) -> Recording:
    """Trials without labels will do, but not `x_test` in place of a labelled `x_train`."""
    if path.suffix.lower() in ARRAY_SUFFIXES:
        try:
            return read_file(path, replace(reading, unlabelled=None), *others)
        except InputError as error:
            if "`sfreq`" in str(error):
                raise
    return read_file(path, reading, *others)


def glance_with(
    path: Path, keys: dict[str, Any], second_files: dict[str, Path], bids: bool = False
) -> Glance:
    """Read with just these keys, and with a stand-in rate if the file has none."""
    keys = {key: value for key, value in keys.items() if value is not None}
    reading = Reading(**keys, unlabelled=NO_LABEL)
    events = second_files.get("events_table")
    if not events and not bids:
        events = events_beside(path)
    others = (second_files.get("header"), events, bids, second_files.get("labels"))
    try:
        recording = _read(path, reading, others)
    except InputError as error:
        if "`sfreq`" not in str(error) or "sfreq" in keys:
            raise
        recording = _read(path, replace(reading, sfreq=_STAND_IN_RATE), others)
        keys["sfreq"] = None
        # What the reader says of the stand-in rate would only mislead.
        kept = [warning for warning in recording.warnings if "`sfreq`" not in warning]
        recording.warnings = [*kept, f"it {error}"]
    channels = sort_channels(recording, reading)
    eeg = [channels.names[index] for index in channels.eeg]
    digest = hashlib.sha1(recording.data[..., channels.eeg[0], :].tobytes())
    digest.update(recording.data[..., -2000:].tobytes())
    no_values = np.broadcast_to(0.0, recording.data.shape)
    return Glance(
        path,
        replace(recording, data=no_values, clock=None),
        keys,
        second_files,
        eeg,
        [name for index, name in enumerate(channels.names) if index not in channels.eeg],
        digest.hexdigest(),
    )
