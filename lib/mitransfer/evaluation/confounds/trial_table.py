"""All trials of an experiment as rows of one table, which the experiment's splits then part."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Cohort, Trials
from mitransfer.evaluation.confounds.features import Columns
from mitransfer.evaluation.protocol import Protocol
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
        self._entries: dict[tuple[str, int, str], Entry] = {}
        self._numbered: dict[tuple[str, int], list[Trials]] = {}
        self.rows = 0
        for name in self.usable:
            for group, subject in enumerate(self.subjects[name]):
                for session in subject.sessions:
                    if set(protocol.class_groups[group]) <= set(session.labels):
                        entry = Entry(name, group, session, self.rows)
                        self._entries[name, group, session.name] = entry
                        self.rows += len(session.labels)

    @property
    def channels(self) -> tuple[str, ...]:
        """None, so that subjects need have none in common."""
        return ()

    @property
    def entries(self) -> list[Entry]:
        """In the order of the rows."""
        return list(self._entries.values())

    def sessions(self, name: str, group: int = 0, signal: bool = False) -> list[Trials]:
        """As a cohort's, with each trial's row as its feature. There is never a signal."""
        if (name, group) not in self._numbered:
            self._numbered[name, group] = list(self._with_rows(name, group))
        return self._numbered[name, group]

    def _with_rows(self, name: str, group: int) -> Iterator[Trials]:
        for trials in super().sessions(name, group):
            entry = self._entries[name, group, trials.session]
            rows = entry.first_row + np.searchsorted(entry.session.trials, trials.numbers)
            yield replace(trials, source=replace(trials.source, features=rows))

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
