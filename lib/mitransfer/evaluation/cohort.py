"""An experiment's subjects, loaded on their common channels."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.evaluation.cross_dataset.conversion import Form, converted
from mitransfer.evaluation.protocol import Protocol
from mitransfer.memoisation import memoised
from mitransfer.methods.task_channels import on_channels
from mitransfer.names import channel_key
from mitransfer.preprocessing.epoch_files import SubjectEpochs, session_signal
from mitransfer.preprocessing.quality.order import AS_RECORDED, SHUFFLED, random_order
from mitransfer.preprocessing.subject import Session, Subject, common_channels
from mitransfer.stages.task import Source
from mitransfer.storage import read_json

# By source data set: its `prepared` files, its spelling of the `classes`, and `skip_bad_files`.
SourceDatasets = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class StampedFile:
    """A path with its state: a key for memoising what was read, which a rewritten file misses."""

    path: str
    stamp: tuple[int, ...]

    @classmethod
    def at(cls, path: str) -> "StampedFile":
        """The file as it is now."""
        stat = Path(path).stat()
        return cls(path, (stat.st_ino, stat.st_size, stat.st_mtime_ns))


@dataclass(frozen=True, eq=False)
class Trials:
    """One session with its labels, of which a method is shown a part."""

    session: str
    source: Source
    numbers: Array  # the `trial` column
    order: str = AS_RECORDED

    def take(self, indices: Array) -> "Trials":
        """Only the trials at `indices`, which keep their numbers."""
        return replace(self, source=self.source.take(indices), numbers=self.numbers[indices])


class Cohort:
    """The subjects of one data set. `prepared` has each one's files, one per group of classes.

    `source_datasets` holds a cohort for each source data set. `target_channels` are common to this
    cohort's own subjects, and `channels` are those of them that methods get. A part of a larger
    cohort is given the `channels` of the whole.
    """

    def __init__(
        self,
        prepared: Mapping[str, list[str]],
        protocol: Protocol,
        source_datasets: SourceDatasets | None = None,
        channels: Sequence[str] = (),
    ) -> None:
        self.protocol = protocol
        self._given_channels = tuple(channels)
        self._sources: dict[bool, dict[str, list[Source]]] = {}
        self._files = {
            name: [StampedFile.at(path) for path in paths] for name, paths in prepared.items()
        }
        self.subjects = {name: list(map(_read, files)) for name, files in self._files.items()}
        self.usable = [name for name in self.subjects if self.complete_sessions(name)]
        sets = [subject.channels for name in self.usable for subject in self.subjects[name]]
        self.target_channels: tuple[str, ...] = tuple(common_channels(sets)) if sets else ()
        self.source_datasets: dict[str, Cohort] = {}
        for name, given in (source_datasets or {}).items():
            theirs = Protocol(
                given["classes"], seed=protocol.seed, skip_bad_files=given["skip_bad_files"]
            )
            self.source_datasets[name] = Cohort(given["prepared"], theirs)

    @property
    def channels(self) -> tuple[str, ...]:
        """The targets' common channels, less any that an uninterpolated source data set lacks."""
        if self._given_channels:
            return self._given_channels
        if self.protocol.montage == "interpolate" or not self.source_datasets:
            return self.target_channels
        theirs = (list(other.channels) for other in self.source_datasets.values() if other.usable)
        return tuple(common_channels([list(self.target_channels), *theirs]))

    def only(self, name: str) -> "Cohort":
        """One subject, with the same source data sets."""
        alone = Cohort({name: [file.path for file in self._files[name]]}, self.protocol)
        alone.source_datasets = self.source_datasets
        return alone

    def sources_by_subject(self, signal: bool = False) -> dict[str, list[Source]]:
        """Every usable subject's sessions, gathered once for all the targets."""
        if signal not in self._sources:
            self._sources[signal] = {
                name: [trials.source for trials in self.sessions(name, signal=signal)]
                for name in self.usable
            }
        return self._sources[signal]

    def cross_dataset_sources(
        self, signal: bool = False, channels: tuple[str, ...] | None = None
    ) -> tuple[Source, ...]:
        """Every usable session of the source data sets, on the targets' channels and rate."""
        if not self.source_datasets:
            return ()
        form = Form(channels or self.channels, self.protocol.montage)
        if signal:
            model = self.only(self.usable[0]).sessions(self.usable[0], signal=True)[0].source
            assert model.signal is not None
            form = replace(form, sfreq=model.sfreq, samples=model.signal.shape[2])
        return tuple(
            source
            for other in self.source_datasets.values()
            for name in other.usable
            for source in _cross_dataset_sessions(
                other._files[name][0], name, tuple(other.protocol.classes), form, self.protocol.seed
            )
        )

    def lacking(self, name: str) -> dict[str, list[str]]:
        """The classes without a trial, for each of the subject's sessions."""
        present: dict[str, set[str]] = {}
        for subject in self.subjects[name]:
            for session in subject.sessions:
                present.setdefault(session.name, set()).update(session.labels)
        groups = self.protocol.class_groups
        lacking = {}
        for session_name, held in present.items():
            # Old and new commands may have been recorded in different sessions.
            begun = [group for group in groups if held & set(group)] or groups
            whole = any(set(group) <= held for group in groups)
            missing = [label for group in begun for label in group if label not in held]
            lacking[session_name] = [] if whole else list(dict.fromkeys(missing))
        return lacking

    def complete_sessions(self, name: str) -> list[str]:
        """The names of the subject's sessions that have every class of some group."""
        return [session for session, missing in self.lacking(name).items() if not missing]

    def sessions(self, name: str, group: int = 0, signal: bool = False) -> list[Trials]:
        """The subject's sessions that have all classes of a group."""
        classes = tuple(self.protocol.class_groups[group])
        return _sessions(
            self._files[name][group], classes, self.channels, signal, self.protocol.seed
        )


def any_channels(cohorts: Iterable[Cohort]) -> list[str]:
    """The channels that methods get in any of the cohorts."""
    by_key: dict[str, str] = {}
    for cohort in cohorts:
        for name in cohort.channels:
            by_key.setdefault(channel_key(name), name)
    return list(by_key.values())


def load_cohort(
    prepared: str | dict[str, list[str]],
    protocol: Protocol,
    source_datasets: SourceDatasets | None = None,
) -> Cohort:
    """`prepared` is the subjects' files, or the check that lists them from its own folder."""
    if isinstance(prepared, str):
        check = Path(prepared)
        prepared = {
            name: [os.path.normpath(check.parent / path) for path in paths]
            for name, paths in read_json(check)["prepared"].items()
        }
    return Cohort(prepared, protocol, source_datasets)


@memoised
def _read(file: StampedFile) -> Subject:
    return Subject.read(Path(file.path))


@memoised
def _sessions(
    file: StampedFile, classes: tuple[str, ...], channels: tuple[str, ...], signal: bool, seed: int
) -> list[Trials]:
    subject = _read(file)
    return [
        in_order(session, as_source(subject, session, classes, channels, signal), seed)
        for session in subject.sessions
        if set(classes) <= set(session.labels)
    ]


@memoised
def _cross_dataset_sessions(
    file: StampedFile, name: str, classes: tuple[str, ...], form: Form, seed: int
) -> list[Source]:
    subject, signal = _read(file), form.sfreq is not None
    channels = form.channels if form.montage == "common" else tuple(subject.channels)
    sources = []
    for session in subject.sessions:
        if set(classes) <= set(session.labels):
            source = replace(as_source(subject, session, classes, channels, signal), subject=name)
            sources.append(converted(in_order(session, source, seed).source, form))
    return sources


def in_order(session: Session, source: Source, seed: int) -> Trials:
    """The session's trials in the order in which every method gets them."""
    if session.order != SHUFFLED:
        return Trials(session.name, source, session.trials, session.order)
    order = random_order(session.covariances, seed)
    shuffled = replace(source.take(order), references=source.references)
    return Trials(session.name, shuffled, session.trials[order], SHUFFLED)


def as_source(
    subject: Subject,
    session: Session,
    classes: tuple[str, ...],
    channels: tuple[str, ...],
    signal: bool = False,
    epochs: SubjectEpochs | None = None,
) -> Source:
    """The session on `channels`. Its signal comes from `epochs`, or else from their file."""
    source = Source(
        subject=subject.name,
        channels=tuple(subject.channels),
        covariances=session.covariances,
        rest=session.rest,
        references=session.references,
        labels=np.array([classes.index(label) for label in session.labels]),
    )
    if signal:
        values, sfreq = session_signal(subject, session, epochs)
        source = replace(source, signal=values, sfreq=sfreq)
    return on_channels(source, channels)
