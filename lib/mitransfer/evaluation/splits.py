"""Which trials are sources and which are scored, under each kind of transfer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.evaluation.cohort import Cohort, SourceDatasets, Trials, load_cohort
from mitransfer.evaluation.protocol import Draw, Protocol, draw_calibration
from mitransfer.names import name_key
from mitransfer.preprocessing.quality.order import BLOCKS
from mitransfer.seeds import generator
from mitransfer.stages.task import Pooled, Source


@dataclass(frozen=True)
class Split:
    """The sources for one target session, and which of its trials are held out."""

    sources: tuple[Source, ...]
    target: Trials
    fold: int = 0
    # The target's trials that may be scored or drawn for calibration; by default all.
    held_out: Array | None = None
    pooled: Pooled | None = None

    def scored(self, calibration: Array) -> Array:
        """The indices of the held-out trials, less the `calibration` trials."""
        return np.setdiff1d(self._held_out, calibration)

    def draws(self, protocol: Protocol, target: str) -> list[Draw]:
        """The calibration sets of the protocol, drawn from the held-out trials."""
        held_out = self._held_out
        draws = draw_calibration(self.target.source.labels[held_out], protocol, target)
        return [replace(draw, trials=held_out[draw.trials]) for draw in draws]

    @property
    def _held_out(self) -> Array:
        return np.arange(len(self.target.numbers)) if self.held_out is None else self.held_out


def splits_of(cohort: Cohort, target: str, signal: bool = False) -> list[Split]:
    """One for each scored session of the target, or under `kfold` for each fold of each."""
    protocol = cohort.protocol
    sessions = cohort.sessions(target, signal=signal)
    if protocol.transfer == "subjects":
        everyone = cohort.sources_by_subject(signal).items()
        sources = tuple(source for name, theirs in everyone if name != target for source in theirs)
        sources += cohort.cross_dataset_sources(signal)
        splits = [Split(sources, trials) for trials in sessions]
    elif protocol.transfer == "datasets":
        splits = [Split(cohort.cross_dataset_sources(signal), trials) for trials in sessions]
    elif protocol.transfer == "tasks":
        splits = _between_tasks(cohort.sessions(target, 1, signal), sessions, protocol)
    elif protocol.split == "time":
        splits = [_halves(trials, protocol) for trials in sessions]
    elif protocol.split == "kfold":
        splits = [split for trials in sessions for split in _folds(trials, protocol)]
    else:
        splits = _between_sessions(sessions, protocol)
    if not splits or not all(split.sources for split in splits):
        raise InputError("has no source trials, or none to score. Check its files and classes.")
    return splits


def _between_sessions(sessions: list[Trials], protocol: Protocol) -> list[Split]:
    names = [trials.session for trials in sessions]
    wanted = list(map(name_key, protocol.source_sessions or names[:1]))
    if not set(wanted) < set(map(name_key, names)):
        needed = listing(protocol.source_sessions or names)
        raise InputError(
            f"has the sessions {listing(names)}, but needs {needed} "
            "as sources and another to score. Check `source_sessions`, or set `split`."
        )
    sources = tuple(trials.source for trials in sessions if name_key(trials.session) in wanted)
    return [Split(sources, trials) for trials in sessions if name_key(trials.session) not in wanted]


def _halves(trials: Trials, protocol: Protocol) -> Split:
    """The first half of the session is the source, or of each class if they come in blocks."""
    labels = trials.source.labels
    parts = [np.arange(len(labels))]
    if trials.order == BLOCKS:
        parts = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    early = np.zeros(len(labels), dtype=bool)
    for part in parts:
        early[part[: len(part) // 2]] = True
    return Split((_source(trials, early, protocol),), trials.take(np.flatnonzero(~early)))


def _folds(trials: Trials, protocol: Protocol) -> Iterator[Split]:
    """The target is the whole session, of which one fold is scored.

    A method that adapted to the fold alone would learn that it holds each class equally often.
    """
    labels = trials.source.labels
    if len(labels) < protocol.folds:
        raise InputError(f"has {len(labels)} trials for {protocol.folds} `folds`. Use fewer folds.")
    shuffled = generator(protocol.seed, trials.source.subject, "split").permutation(len(labels))
    by_class = shuffled[np.argsort(labels[shuffled], kind="stable")]
    folds = np.empty(len(labels), dtype=int)
    folds[by_class] = np.arange(len(labels)) % protocol.folds
    for fold in range(protocol.folds):
        source = _source(trials, folds != fold, protocol)
        yield Split((source,), trials, fold, held_out=np.flatnonzero(folds == fold))


def _source(trials: Trials, kept: Array, protocol: Protocol) -> Source:
    source = trials.source.take(np.flatnonzero(kept))
    if len(np.unique(source.labels)) < len(protocol.classes):
        raise InputError(
            f"has too few trials of a class for `split: {protocol.split}`. Leave the subject out."
        )
    return source


def _between_tasks(old: list[Trials], new: list[Trials], protocol: Protocol) -> list[Split]:
    """A class that is both source and target gives every other trial to each side."""
    assert protocol.source_classes
    shared = set(protocol.source_classes) & set(protocol.classes)

    def share(trials: Trials, classes: list[str], side: int) -> Trials:
        kept = np.ones(len(trials.numbers), dtype=bool)
        for name in shared:
            of_class = np.flatnonzero(trials.source.labels == classes.index(name))
            kept[of_class[1 - side :: 2]] = False
        return trials.take(np.flatnonzero(kept)) if shared else trials

    sources = tuple(share(trials, protocol.source_classes, 0).source for trials in old)
    return [Split(sources, share(trials, protocol.classes, 1)) for trials in new]


def load_splits(
    prepared: str | dict[str, list[str]],
    protocol: Protocol,
    target: str,
    signal: bool,
    source_datasets: SourceDatasets | None = None,
) -> list[Split]:
    """The splits of the target that a job names. A target that cannot be split has none.

    That is no error here, because the check reports it along with all other faults.
    """
    cohort = load_cohort(prepared, protocol, source_datasets)
    if target not in cohort.usable:
        return []
    if problem := cannot_split(cohort, target):
        print(problem)
        return []
    return splits_of(cohort, target, signal)


def cannot_split(cohort: Cohort, name: str) -> str | None:
    """Why the subject cannot be split or give its calibration trials; None if it can."""
    try:
        for split in splits_of(cohort, name):
            split.draws(cohort.protocol, name)
    except InputError as error:
        return f"subject {name}: {error}"
    return None
