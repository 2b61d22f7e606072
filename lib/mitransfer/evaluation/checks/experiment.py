"""Everything that is wrong with an experiment's data, found in one pass."""

from collections.abc import Mapping
from typing import Any

from mitransfer.errors import InputError, listing
from mitransfer.evaluation.checks.common_channels import channel_mismatch
from mitransfer.evaluation.checks.duplicates import duplicates_among_targets
from mitransfer.evaluation.checks.source_datasets import SourceDatasetCheck
from mitransfer.evaluation.checks.subject import (
    faults_of,
    file_notes,
    note_missing_classes,
    note_units,
    summary,
    usable_subjects,
)
from mitransfer.evaluation.cohort import Cohort, SourceDatasets, any_channels
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import cannot_split
from mitransfer.names import channel_key
from mitransfer.preprocessing.settings import Notes

_SKIPPING = "To run without these files, set `skip_bad_files: true` on the data set."


def check_data(
    prepared: Mapping[str, list[str]],
    protocol: Protocol,
    source_datasets: SourceDatasets | None = None,
) -> dict[str, Any]:
    """What each subject has and what was done to it. Raises one error that names all faults.

    A target's scope is the cohort that it is predicted in: everyone if subjects are pooled, and
    else itself with the source data sets.
    """
    cohort = Cohort(prepared, protocol, source_datasets)
    notes = {name: file_notes(cohort, name) for name in prepared}
    for name in prepared:
        note_missing_classes(cohort, name, notes[name])
    faults = [f"{fault['where']}: {fault['text']}" for fault in faults_of(notes.values())]
    problems = [] if protocol.skip_bad_files else list(faults)
    skippable = bool(problems)

    pooled = protocol.transfer == "subjects"
    scopes = {name: cohort if pooled else cohort.only(name) for name in cohort.usable}
    cross_dataset = SourceDatasetCheck(cohort, scopes)
    fewest = 2 if pooled and not source_datasets else 1
    if len(cohort.usable) < fewest and not problems:
        problems += faults
        problems.append(f"{len(cohort.usable)} subject(s) are left, too few for this transfer.")
    elif pooled and cohort.usable and (mismatch := channel_mismatch(usable_subjects(cohort))):
        problems.append(mismatch)
    elif cohort.usable:
        problems += duplicates_among_targets(cohort, scopes.values())
        _note_channels(cohort, scopes, notes)
        note_units(cohort, notes)
        if not cross_dataset.problems and (not skippable or not pooled or len(cohort.usable) > 1):
            problems += filter(None, (cannot_split(scope, name) for name, scope in scopes.items()))
    problems += cross_dataset.problems
    if problems:
        lines = [f"{len(problems)} problem(s) in the recordings:"]
        lines += [f"- {problem}" for problem in problems]
        if skippable or cross_dataset.skippable:
            lines.append(_SKIPPING)
        raise InputError("\n".join(lines))
    channels = {name: list(scope.channels) for name, scope in scopes.items()}
    return {
        "subjects": {
            name: summary(cohort, name, channels.get(name, []), notes[name]) for name in prepared
        },
        **cross_dataset.summaries(),
    }


def subjects_of(checks: Mapping[str, Any]) -> dict[str, Any]:
    """The summaries of the targets, then of the source data sets' subjects."""
    groups = [checks, *checks.get("source_cohorts", {}).values()]
    return {name: subject for group in groups for name, subject in group["subjects"].items()}


def warnings_of(checks: Mapping[str, Any]) -> list[str]:
    """Each warning once, with all the places that it is about."""
    places: dict[str, list[str]] = {}
    for subject in subjects_of(checks).values():
        for note in subject["notes"]:
            if note["level"] != "info":
                text = f"left out, {note['text']}" if note["level"] == "fault" else note["text"]
                places.setdefault(text, []).append(note["where"])
    return [f"{listing(where, 3)}: {text}" for text, where in places.items()]


def _note_channels(cohort: Cohort, scopes: dict[str, Cohort], notes: dict[str, Notes]) -> None:
    every = any_channels(scopes.values()) if cohort.protocol.transfer == "datasets" else []
    for name, scope in scopes.items():
        channels, common = cohort.subjects[name][0].channels, scope.channels
        if len(common) < len(every):
            notes[name].warn(
                f"is predicted on {len(common)} of the {len(every)} channels that the targets "
                "use. For the same channels throughout, list them in `channels`."
            )
        if len(common) < len(channels):
            kept = set(map(channel_key, common))
            notes[name].warn(
                f"reduced to the {len(common)} common channels ({listing(common)}); "
                f"dropped: {', '.join(c for c in channels if channel_key(c) not in kept)}.",
                kind="channels_dropped",
                reason="not in all subjects",
            )
