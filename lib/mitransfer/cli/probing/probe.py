"""Probing one file: reading it before there is a study that says how."""

import hashlib
import itertools
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays.reader import describe_variables, infer_keys
from mitransfer.io.errors import KeyedError, KeyedWarning, key_of
from mitransfer.io.events.label_files import LONGEST_TRIAL_SECONDS, read_labels
from mitransfer.io.files import read_file
from mitransfer.io.recording import NO_LABEL, Reading, Recording
from mitransfer.io.registry import ArrayFormat, format_of
from mitransfer.limits import LIMITS
from mitransfer.preprocessing.channels.selection import sort_channels
from mitransfer.study.patterns import events_beside

_STAND_IN_RATE = 250


@dataclass
class Probe:
    """What one file holds, and what it took to read it. Its samples are not kept."""

    path: Path
    recording: Recording  # its data has the right shape, but no values
    keys: dict[str, Any]  # the `variables` and `axes` that it needs; `sfreq: None` if it has none
    second_files: dict[str, Path]
    eeg: list[str]
    other_channels: list[str]
    digest: str  # of part of the signal, to find copies
    pairing_fault: str = ""  # why it could not be read with the file that seems to belong to it

    @property
    def sfreq(self) -> float | None:
        """None if the file does not say, and was read with a stand-in rate."""
        return None if "sfreq" in self.keys else self.recording.sfreq

    @property
    def seconds(self) -> float | None:
        """The length of the recording, or of one ready-cut trial."""
        return self.recording.data.shape[-1] / self.sfreq if self.sfreq else None

    @property
    def is_one_trial(self) -> bool:
        """Whether it is continuous, and short enough to be a single trial."""
        return self.recording.form == "continuous" and not self.is_long

    @property
    def is_long(self) -> bool:
        """Whether it is continuous, and too long to be a single trial."""
        longest = LONGEST_TRIAL_SECONDS * (self.recording.sfreq or 0)
        return self.recording.form == "continuous" and self.recording.data.shape[-1] > longest

    @property
    def markers(self) -> Counter[str]:
        """How often each marker occurs. One that is in annotations and a channel counts once."""
        counts = Counter[str]()
        for cues in self.recording.cues.values():
            counts |= Counter(cues.markers)
        del counts[NO_LABEL]
        return counts


def probe_file(path: Path, second_files: dict[str, Path], bids: bool = False) -> Probe:
    """Read with the keys that turn out to be needed. Raises InputError if none help."""
    try:
        probe = _with_guessed_axes(path, {}, second_files, bids)
    except InputError:
        if guessed := _with_guessed_variables(path, second_files):
            return guessed
        raise
    if not probe.markers or "sfreq" in probe.keys:
        guessed = _with_guessed_variables(path, second_files)
        if guessed and (guessed.markers or (guessed.sfreq and not probe.markers)):
            return guessed
    return probe


def holds_arrays(path: Path) -> bool:
    """Whether the file's format is one of named arrays, such as MATLAB's."""
    return isinstance(format_of(path), ArrayFormat)


def variables_of(path: Path) -> str:
    """The names and shapes in an array file; empty for any other file."""
    if holds_arrays(path):
        # Each library fails in its own way, and probing has already reported the damage.
        with suppress(Exception):
            return describe_variables(path)
    return ""


def _with_guessed_variables(path: Path, second_files: dict[str, Path]) -> Probe | None:
    if not holds_arrays(path):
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
) -> Probe:
    """Read with these keys. If the reader asks for `axes`, try each order of them."""
    try:
        return probe_with(path, keys, second_files, bids)
    except InputError as error:
        if key_of(error) != "axes":
            raise
        for order in itertools.permutations(("trial", "channel", "time")):
            with suppress(InputError):
                probe = probe_with(path, keys | {"axes": list(order)}, second_files, bids)
                channels, samples = probe.recording.data.shape[-2:]
                if channels <= samples:
                    return probe
        raise


def _read(path: Path, reading: Reading, second_files: dict[str, Path], bids: bool) -> Recording:
    """Prefer labelled trials, such as `x_train`, to unlabelled ones, such as `x_test`."""
    events = second_files.get("events_table") or (None if bids else events_beside(path))
    others = (second_files.get("header"), events, bids, second_files.get("labels"))
    if holds_arrays(path):
        try:
            return read_file(path, replace(reading, unlabelled=None), *others)
        except InputError as error:
            if key_of(error) == "sfreq":
                raise
    return read_file(path, reading, *others)


def probe_with(
    path: Path, keys: dict[str, Any], second_files: dict[str, Path], bids: bool = False
) -> Probe:
    """Read with just these keys, and with a stand-in rate if the file has none."""
    keys = {key: value for key, value in keys.items() if value is not None}
    reading = Reading(**keys, unlabelled=NO_LABEL)
    try:
        recording = _read(path, reading, second_files, bids)
    except InputError as error:
        if key_of(error) != "sfreq":
            raise
        recording = _read(path, replace(reading, sfreq=_STAND_IN_RATE), second_files, bids)
        keys["sfreq"] = None
        # What the reader says of the stand-in rate would only mislead.
        kept = [warning for warning in recording.warnings if key_of(warning) != "sfreq"]
        recording.warnings = [*kept, KeyedWarning(f"it {error}", "sfreq")]
    try:
        channels = sort_channels(recording, reading)
    except InputError as error:
        # So many channels are more likely samples or trials.
        too_many = recording.n_channels > LIMITS["channels"]
        raise KeyedError(str(error), "axes" if too_many else "") from None
    eeg = [channels.names[index] for index in channels.eeg]
    digest = hashlib.sha1(recording.data[..., channels.eeg[0], :].tobytes())
    digest.update(recording.data[..., -2000:].tobytes())
    no_values = np.broadcast_to(0.0, recording.data.shape)
    return Probe(
        path,
        replace(recording, data=no_values, timestamps=None),
        keys,
        second_files,
        eeg,
        [name for index, name in enumerate(channels.names) if index not in channels.eeg],
        digest.hexdigest(),
    )
