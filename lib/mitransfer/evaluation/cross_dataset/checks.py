"""What is wrong with an experiment's borrowed data sets, and what is used of them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from mitransfer.errors import listing
from mitransfer.evaluation.checks.subject import file_notes, note_units, session_powers, summary
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.cross_dataset.channels import (
    channel_problem,
    channels_used,
    note_channels,
)
from mitransfer.evaluation.cross_dataset.duplicates import copies
from mitransfer.preprocessing.settings import Notes

# A source is merely left out for these faults. A target would go unscored, so there they stop.
_LACKS_CLASSES = ("has no trials of", "has no events with the markers")
# In amplitude. Amplifiers and references differ by less, and units by more.
_MOST_TIMES_THE_SIZE = 10


class LoanCheck:
    """`scopes` has for each usable target the cohort that it is predicted in."""

    def __init__(self, cohort: Cohort, scopes: Mapping[str, Cohort]) -> None:
        self._cohort = cohort
        self._scopes = list({id(scope): scope for scope in scopes.values()}.values())
        self._notes: dict[str, Notes] = {}
        self.problems: list[str] = []
        self.skippable = False  # whether `skip_bad_files` would mend some
        for dataset, lender in cohort.lenders.items():
            self._check_files(dataset, lender)
            if lender.usable and cohort.usable:
                self._compare(dataset, lender)
        if cohort.lenders and cohort.usable:
            self.problems += copies(cohort, self._notes)

    def findings(self) -> dict[str, Any]:
        """The check's entries on borrowing, if there is any."""
        if not self._cohort.lenders:
            return {}
        borrowed = {}
        for dataset, lender in self._cohort.lenders.items():
            used = {name: channels_used(self._scopes, lender, name) for name in lender.usable}
            subjects = {
                name: summary(lender, name, used.get(name, []), self._notes[name])
                for name in lender.subjects
            }
            borrowed[dataset] = {"subjects": subjects, "channels": list(lender.channels)}
        return {"borrowed": borrowed, "target_channels": list(self._cohort.target_channels)}

    def _check_files(self, dataset: str, lender: Cohort) -> None:
        notes = {
            name: _qualified(file_notes(lender, name), lender, name) for name in lender.subjects
        }
        self._notes |= notes
        entries = [entry for of_subject in notes.values() for entry in of_subject.entries]
        faults = [entry for entry in entries if entry["level"] == "fault"]
        stopping = [fault for fault in faults if not fault["text"].startswith(_LACKS_CLASSES)]
        if stopping and not lender.protocol.skip_bad_files:
            self.skippable = True
            self.problems += [
                f"{fault['where']} (of {dataset}): {fault['text']}" for fault in stopping
            ]
        elif not lender.usable:
            self.problems.append(
                f"the source data set {dataset} has no subject with trials of all of "
                f"{listing(lender.protocol.classes)}. Classes match by name: name them alike with "
                f"its `events`, or choose other `classes`. "
                f"{faults[0]['where']}: {faults[0]['text']}"
            )
        note_units(lender, lender.usable, notes)

    def _compare(self, dataset: str, lender: Cohort) -> None:
        for scope in self._scopes:
            if problem := channel_problem(scope, dataset):
                self.problems.append(problem)
                return
        whole = self._notes[lender.usable[0]].about(f"source data set {dataset}")
        note_channels(self._scopes, lender, whole, self._notes)
        ratio = _size(lender) / _size(self._cohort)
        if not 1 / _MOST_TIMES_THE_SIZE < ratio < _MOST_TIMES_THE_SIZE:
            whole.warn(
                f"its signal is {ratio:.1g} times the size of the targets'. Is it in another unit? "
                "Methods that align are not affected, but the scores of the others, such as CSP "
                "and SCM, mean little. Where the unit is known, set `unit`."
            )


def _size(cohort: Cohort) -> float:
    return float(np.sqrt(np.median(list(session_powers(cohort, cohort.usable).values()))))


def _qualified(notes: Notes, lender: Cohort, name: str) -> Notes:
    """Preparation is shared between experiments, so its notes have the subject's bare name."""
    bare = re.compile(rf"\bsubject {re.escape(lender.subjects[name][0].name)}(?=$|[ ,])")
    entries = [
        {**entry, "where": bare.sub(lambda _: f"subject {name}", entry["where"], count=1)}
        for entry in notes.entries
    ]
    return Notes(notes.where, entries)
