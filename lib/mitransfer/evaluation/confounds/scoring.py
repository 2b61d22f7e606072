"""Scoring a confound check on the experiment's own splits, and testing it against chance.

All trials are rows of one table, so that the splits can divide any check's features.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import betainc
from sklearn.linear_model import Ridge

from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Cohort, Trials
from mitransfer.evaluation.confounds.features import Columns
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import Split
from mitransfer.evaluation.statistics import chance_threshold, effective_trials
from mitransfer.preprocessing.subject import Session


@dataclass(frozen=True)
class Entry:
    """A session, and the row of the table at which its trials start."""

    subject: str
    group: int  # of classes
    session: Session
    first_row: int


class TrialTable(Cohort):
    """A cohort whose trials have one feature, their row, and no channels."""

    def __init__(self, prepared: Mapping[str, list[str]], protocol: Protocol) -> None:
        super().__init__(prepared, protocol)
        self.entries: list[Entry] = []  # in the order of the rows
        self._numbered: dict[tuple[str, int], list[Trials]] = defaultdict(list)
        self.rows = 0
        for name in self.usable:
            for group, subject in enumerate(self.subjects[name]):
                by_name = {session.name: session for session in subject.sessions}
                for trials in super().sessions(name, group):
                    session = by_name[trials.session]
                    rows = self.rows + np.searchsorted(session.trials, trials.numbers)
                    source = replace(trials.source, features=rows)
                    self._numbered[name, group].append(replace(trials, source=source))
                    self.entries.append(Entry(name, group, session, self.rows))
                    self.rows += len(rows)

    @property
    def channels(self) -> tuple[str, ...]:
        """None, so that subjects need have none in common."""
        return ()

    def sessions(self, name: str, group: int = 0, signal: bool = False) -> list[Trials]:
        """As a cohort's, with each trial's row as its feature. There is never a signal."""
        return self._numbered[name, group]

    def matrix(self, columns: list[Columns]) -> Array:
        """(rows, features) from each entry's columns. A trial that lacks them is all NaN."""
        names = dict.fromkeys(name for part in columns for name in part)
        places = {name: place for place, name in enumerate(names)}
        matrix = np.zeros((self.rows, max(1, len(places))))
        for entry, part in zip(self.entries, columns, strict=True):
            rows = slice(entry.first_row, entry.first_row + len(entry.session.labels))
            if not part:
                matrix[rows] = np.nan
            for name, column in part.items():
                matrix[rows, places[name]] = column
        matrix[np.isnan(matrix).any(axis=1)] = np.nan
        return matrix


@dataclass(frozen=True)
class Score:
    """One confound check's result on one target."""

    accuracy: float
    chance: float  # the share of the commonest class
    trials: int  # independent ones, scored in one draw

    @property
    def threshold(self) -> float:
        """The accuracy that guessing exceeds with a probability of 5 % at most."""
        return chance_threshold(self.trials, self.chance)


def score_target(
    features: Array, splits: list[Split], protocol: Protocol, target: str
) -> Score | None:
    """On the trials scored at the largest calibration size; None if none has the features.

    `features` has a row for each trial of the table that the splits were made from.
    """
    usable = np.isfinite(features[:, 0])
    by_session: dict[str, list[tuple[Array, Array]]] = defaultdict(list)
    for split in splits:
        by_session[split.target.session] += _answers(features, usable, split, protocol, target)
    accuracies, chances, counts = [], [], []
    folds = protocol.folds if protocol.split == "kfold" else 1
    for session in filter(None, by_session.values()):
        labels = np.concatenate([truth for truth, _ in session])
        accuracies.append(np.mean([np.mean(truth == answer) for truth, answer in session]))
        chances.append(np.bincount(labels).max() / len(labels))
        counts.append(len(labels) * min(folds, len(session)) / len(session))
    if not counts:
        return None
    trials = effective_trials(np.array(counts))
    return Score(float(np.mean(accuracies)), float(np.mean(chances)), trials)


def _answers(
    features: Array, usable: Array, split: Split, protocol: Protocol, target: str
) -> list[tuple[Array, Array]]:
    """The true and predicted labels of each draw.

    A ridge regression on the classes is fitted to the sources, and a second one to what the first
    gets wrong on the calibration trials.
    """
    sources = np.concatenate([source.x for source in split.sources])
    known = np.concatenate([source.labels for source in split.sources])[usable[sources]]
    rows, labels = split.target.source.x, split.target.source.labels
    present = usable[rows]
    if len(np.unique(known)) < 2 or not present.any():
        return []
    codes = np.eye(max(map(len, protocol.class_groups)))[:, : len(protocol.classes)]
    trials = np.nan_to_num(features[rows])
    prior = Ridge(copy_X=False).fit(features[sources[usable[sources]]], codes[known])
    votes = prior.predict(trials)
    answers = []
    for draw in split.draws(protocol, target):
        scored, given = split.scored(draw.trials), draw.trials[present[draw.trials]]
        scored = scored[present[scored]]
        if draw.size < max(protocol.calibration) or not len(scored):
            continue
        final = votes[scored]
        if len(given):
            errors = codes[labels[given]] - votes[given]
            final = final + _correction(trials[given], errors, trials[scored])
        answers.append((labels[scored], final.argmax(axis=1)))
    return answers


def _correction(given: Array, errors: Array, scored: Array) -> Array:
    """Ridge regression without an intercept, in its dual form: Z X' (X X' + I)^-1 E."""
    return scored @ given.T @ np.linalg.solve(given @ given.T + np.eye(len(given)), errors)


def p_above_chance(scores: list[Score], mutual: bool, allowance: float = 0) -> float:
    """One-sided binomial test of the mean accuracy over subjects, from all their trials.

    Where trials are `mutual`, each training the decoder that scores another, a chance similarity of
    two trials is counted twice. That can double the variance, so half the trials are counted.
    """
    trials = effective_trials(np.array([score.trials for score in scores])) / (2 if mutual else 1)
    correct = trials * np.mean([score.accuracy for score in scores])
    chance = min(1, float(np.mean([score.chance for score in scores])) + allowance)
    return float(betainc(correct, trials - correct + 1, chance)) if correct else 1.0
