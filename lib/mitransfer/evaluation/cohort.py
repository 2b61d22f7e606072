"""An experiment's subjects, loaded on their common channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import resample

from mitransfer.arrays import Array
from mitransfer.evaluation.narrowing import narrowed
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.stamped_file import StampedFile
from mitransfer.memoisation import memoised
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.quality.order import AS_RECORDED, SHUFFLED, random_order
from mitransfer.preprocessing.signals import session_signal
from mitransfer.preprocessing.subject import Session, Subject, common_channels
from mitransfer.stages.task import Source

# By data set: its `prepared` files, its spelling of the `classes`, and `skip_bad_files`.
Borrowed = Mapping[str, Mapping[str, Any]]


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


@dataclass(frozen=True)
class _Form:
    """What a borrowed session is brought to. Without a rate, it has no signal."""

    channels: tuple[str, ...]
    montage: str
    sfreq: float | None = None
    samples: int = 0


class Cohort:
    """`prepared` has each subject's files, one per group of classes.

    `lenders` are the cohorts of the borrowed data sets. `target_channels` are common to this
    cohort's own subjects, and `channels` are those of them that methods get. A part of a larger
    cohort is told the `channels` of the whole.
    """

    def __init__(
        self,
        prepared: Mapping[str, list[str]],
        protocol: Protocol,
        borrowed: Borrowed | None = None,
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
        self.lenders = {
            name: Cohort(
                source_dataset["prepared"],
                Protocol(
                    source_dataset["classes"],
                    seed=protocol.seed,
                    skip_bad_files=source_dataset["skip_bad_files"],
                ),
            )
            for name, source_dataset in (borrowed or {}).items()
        }

    @property
    def channels(self) -> tuple[str, ...]:
        """The targets' common ones, less those that a lender lacks unless it is interpolated."""
        if self._given_channels:
            return self._given_channels
        if self.protocol.montage == "interpolate" or not self.lenders:
            return self.target_channels
        lent = (list(lender.channels) for lender in self.lenders.values() if lender.usable)
        return tuple(common_channels([list(self.target_channels), *lent]))

    def only(self, name: str) -> "Cohort":
        """One subject, with the same lenders."""
        alone = Cohort({name: [file.path for file in self._files[name]]}, self.protocol)
        alone.lenders = self.lenders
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
        """Every usable session of the lenders, on the channels and at the rate of the targets."""
        if not self.lenders:
            return ()
        form = _Form(channels or self.channels, self.protocol.montage)
        if signal:
            model = self.only(self.usable[0]).sessions(self.usable[0], signal=True)[0].source
            assert model.signal is not None
            form = replace(form, sfreq=model.sfreq, samples=model.signal.shape[2])
        return tuple(
            source
            for lender in self.lenders.values()
            for name in lender.usable
            for source in _lent(
                lender._files[name][0],
                name,
                tuple(lender.protocol.classes),
                form,
                self.protocol.seed,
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
def _lent(
    file: StampedFile, name: str, classes: tuple[str, ...], form: _Form, seed: int
) -> list[Source]:
    subject, signal = _read(file), form.sfreq is not None
    channels = form.channels if form.montage == "common" else tuple(subject.channels)
    sources = []
    for session in subject.sessions:
        if set(classes) <= set(session.labels):
            source = replace(as_source(subject, session, classes, channels, signal), subject=name)
            sources.append(_in_form(in_order(session, source, seed).source, form))
    return sources


def _in_form(source: Source, form: _Form) -> Source:
    if source.signal is not None and source.sfreq and form.sfreq and source.sfreq != form.sfreq:
        samples = round(source.signal.shape[2] * form.sfreq / source.sfreq)
        # Windows of one length may round differently at two rates.
        if abs(samples - form.samples) <= 1 + form.sfreq / source.sfreq / 2:
            samples = form.samples
        source = replace(source, signal=resample(source.signal, samples, axis=2), sfreq=form.sfreq)
    if form.montage == "common":
        return source
    # It brings in MNE, which no other prediction needs.
    from mitransfer.evaluation.cross_dataset.interpolation import interpolated, unplaced

    if lost := unplaced(source.channels):
        source = source.keep_channels(np.flatnonzero(~np.isin(source.channels, lost)))
    return interpolated(source, form.channels)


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
    """The signal comes from `epochs`, or else from the subject's file of them."""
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
    return narrowed(source, channels)
