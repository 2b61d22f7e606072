"""What is wrong with an experiment's source data sets, and what is used of them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from mitransfer.errors import listing
from mitransfer.evaluation.checks.common_channels import source_mismatch
from mitransfer.evaluation.checks.duplicates import duplicates_across
from mitransfer.evaluation.checks.subject import (
    faults_of,
    file_notes,
    note_missing_classes,
    note_units,
    session_powers,
    summary,
    usable_subjects,
)
from mitransfer.evaluation.cohort import Cohort, any_channels
from mitransfer.evaluation.cross_dataset.interpolation import unplaced
from mitransfer.names import channel_key
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import common_channels

# In amplitude. Amplifiers and references differ by less, and units by more.
_MOST_TIMES_THE_SIZE = 10


class SourceDatasetCheck:
    """The check of all source data sets. `scopes` has each usable target's cohort."""

    def __init__(self, cohort: Cohort, scopes: Mapping[str, Cohort]) -> None:
        self._cohort = cohort
        self._scopes = list({id(scope): scope for scope in scopes.values()}.values())
        self._channels = any_channels(self._scopes)
        self._notes: dict[str, Notes] = {}
        self.problems: list[str] = []
        self.skippable = False  # whether `skip_bad_files` would mend some
        for dataset, source_cohort in cohort.source_datasets.items():
            self._check_files(dataset, source_cohort)
            if source_cohort.usable and cohort.usable:
                self._compare(dataset, source_cohort)
        if cohort.source_datasets and cohort.usable:
            self.problems += duplicates_across(cohort, self._notes)

    def summaries(self) -> dict[str, Any]:
        """The entries of the check's file on source data sets, if there are any."""
        if not self._cohort.source_datasets:
            return {}
        by_dataset = {}
        for dataset, source_cohort in self._cohort.source_datasets.items():
            used = {s.name: self._used(s.channels) for s in usable_subjects(source_cohort)}
            subjects = {
                name: summary(source_cohort, name, used.get(name, []), self._notes[name])
                for name in source_cohort.subjects
            }
            by_dataset[dataset] = {"subjects": subjects, "channels": list(source_cohort.channels)}
        return {"source_cohorts": by_dataset, "target_channels": list(self._cohort.target_channels)}

    def _check_files(self, dataset: str, source_cohort: Cohort) -> None:
        notes = {name: _qualified_notes(source_cohort, name) for name in source_cohort.subjects}
        self._notes |= notes
        # A source that lacks classes is merely left out. A target would go unscored, and so stops.
        stopping = [f for f in faults_of(notes.values()) if f.get("kind") != "no_cues"]
        for name, of_subject in notes.items():
            note_missing_classes(source_cohort, name, of_subject)
        if stopping and not source_cohort.protocol.skip_bad_files:
            self.skippable = True
            self.problems += [
                f"{fault['where']} (of {dataset}): {fault['text']}" for fault in stopping
            ]
        elif not source_cohort.usable:
            fault = faults_of(notes.values())[0]
            self.problems.append(
                f"the source data set {dataset} has no subject with trials of all of "
                f"{listing(source_cohort.protocol.classes)}. Classes match by name: name them "
                "alike with its `events`, or choose other `classes`. "
                f"{fault['where']}: {fault['text']}"
            )
        note_units(source_cohort, notes)

    def _compare(self, dataset: str, source_cohort: Cohort) -> None:
        for scope in self._scopes:
            if problem := source_mismatch(scope, dataset):
                self.problems.append(problem)
                return
        whole = self._notes[source_cohort.usable[0]].about(f"source data set {dataset}")
        self._note_channels(source_cohort, whole)
        ratio = _size(source_cohort) / _size(self._cohort)
        if not 1 / _MOST_TIMES_THE_SIZE < ratio < _MOST_TIMES_THE_SIZE:
            whole.warn(
                f"its signal is {ratio:.1g} times the size of the targets'. Is it in another unit? "
                "Methods that align are not affected, but the scores of the others, such as CSP "
                "and SCM, mean little. Where the unit is known, set `unit`.",
                kind="unit",
            )

    def _note_channels(self, source_cohort: Cohort, whole: Notes) -> None:
        """`whole` takes what holds for the data set. What one subject causes goes to its notes."""
        sources, used = usable_subjects(source_cohort), self._channels
        if any(self._is_interpolated(source.channels) for source in sources):
            whole.info(f"its channels are interpolated to the targets' {len(used)}.")
            recorded = dict.fromkeys(name for source in sources for name in source.channels)
            if lost := unplaced(recorded):
                whole.warn(f"channels without a known position are not used: {listing(lost)}.")
            return
        whole.info(
            f"{len(used)} of its {len(source_cohort.channels)} channels are used: {listing(used)}."
        )
        if nowhere := unplaced(used):
            whole.warn(
                f"the channels {listing(nowhere, 8)} were matched by name, but are not 10-05 "
                "names. Are they the same electrodes in both data sets? If not, set `ch_names`.",
                kind="unknown_channels",
                reason="matched by name",
            )
        # A channel that no source has is not one subject's doing.
        offered = {channel_key(name) for source in sources for name in source.channels}
        wanted = dict.fromkeys(name for scope in self._scopes for name in scope.target_channels)
        for source in sources:
            lacking = offered - set(map(channel_key, source.channels))
            if lost := [name for name in wanted if channel_key(name) in lacking]:
                self._notes[source.name].warn(
                    f"lacks {listing(lost)}, which all subjects therefore lose. To keep them, "
                    "leave the subject out with `subjects`, or set `montage: interpolate`.",
                    reason="lacks channels",
                )

    def _used(self, channels: list[str]) -> list[str]:
        """Those of a source subject's channels that are used for any target."""
        if self._is_interpolated(channels):
            lost = unplaced(channels)
            return [name for name in channels if name not in lost]
        return common_channels([self._channels, channels])

    def _is_interpolated(self, channels: list[str]) -> bool:
        """A source that has all of the targets' electrodes is taken as recorded."""
        has_all = common_channels([self._channels, channels]) == self._channels
        return self._cohort.protocol.montage == "interpolate" and not has_all


def _size(cohort: Cohort) -> float:
    return float(np.sqrt(np.median(list(session_powers(cohort).values()))))


def _qualified_notes(cohort: Cohort, name: str) -> Notes:
    """Preparation is shared between experiments, so its notes have the subject's bare name."""
    notes = file_notes(cohort, name)
    bare = re.compile(rf"\bsubject {re.escape(cohort.subjects[name][0].name)}(?=$|[ ,])")
    entries = [
        {**entry, "where": bare.sub(lambda _: f"subject {name}", entry["where"], count=1)}
        for entry in notes.entries
    ]
    return Notes(notes.where, entries)
