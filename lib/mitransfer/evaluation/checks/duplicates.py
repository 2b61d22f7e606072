"""Recordings that an experiment has twice, in one data set or in two."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations

from mitransfer.evaluation.checks.subject import usable_subjects
from mitransfer.evaluation.cohort import Cohort
from mitransfer.preprocessing.quality.duplicates import duplicated_files, shared_trials
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import Subject, common_channels

# Two files, and how they are related.
_Relation = tuple[tuple[str, str], str]

_SAME = "are the same recording"
_LEAKAGE = "a target would be among its own sources"
_REMEDY = "Leave one out with `subjects`, `sessions` or `runs`."
_MOST_NAMED = 10


def duplicates_among_targets(cohort: Cohort, scopes: Iterable[Cohort]) -> list[str]:
    """A problem for each two of the targets' files that have trials in common."""
    relations: dict[tuple[str, str], str] = {}
    # Subjects with no channel in common can only be compared with themselves.
    for scope in [cohort] if cohort.target_channels else scopes:
        relations.update(_by_trials(usable_subjects(scope), list(scope.target_channels)))
    return [
        f"{one} and {other} {relation}, so {_LEAKAGE}. {_REMEDY}"
        for (one, other), relation in sorted(relations.items())
    ]


def duplicates_across(cohort: Cohort, notes: dict[str, Notes]) -> list[str]:
    """A problem for each recording in two data sets, and a warning for a copy among sources."""
    sets = [_subjects(part) for part in (cohort, *cohort.source_datasets.values())]
    owners = {
        file: (number, subject.name)
        for number, subjects in enumerate(sets)
        for subject in subjects
        for file in subject.files
    }
    relations: dict[tuple[str, str], str] = {}
    for ours, theirs in combinations([subjects for subjects in sets if subjects], 2):
        for pair, relation in _relations(ours, theirs):
            one, other = sorted(pair, key=lambda file: (owners[file], file))
            relations[one, other] = relation
    problems = []
    for (one, other), relation in sorted(relations.items()):
        (first, _), (second, name) = owners[one], owners[other]
        sources_only = first > 0  # The targets' data set is number 0.
        if first != second:
            harm = "it would count twice" if sources_only else _LEAKAGE
            problems.append(f"{one} and {other} {relation}, so {harm}. {_REMEDY}")
        elif sources_only:
            notes[name].warn(
                f"{one} and {other} {relation}, which counts twice as a source.",
                kind="shared_signal",
                reason="duplicate",
            )
    if len(problems) > _MOST_NAMED:
        problems[_MOST_NAMED:] = [f"{len(problems) - _MOST_NAMED} more pairs of files are copies."]
    return problems


def _subjects(cohort: Cohort) -> list[Subject]:
    """With the subject's name on each file, since two data sets may name the very same one."""
    subjects = []
    for subject in usable_subjects(cohort):
        files = {file: f"{file} (subject {subject.name})" for file in subject.files}
        giving = {
            subject.files[block] for session in subject.sessions for block in session.places[:, 0]
        }
        checksums = {files[file]: subject.checksums.get(file, "") for file in giving}
        named = [files[file] for file in subject.files]
        subjects.append(replace(subject, files=named, checksums=checksums))
    return subjects


def _relations(ours: list[Subject], theirs: list[Subject]) -> Iterator[_Relation]:
    """By the trials, in any format or unit; then by checksum, however they were cut."""
    montages: dict[tuple[str, ...], list[Subject]] = {}
    their_channels = common_channels(subject.channels for subject in theirs)
    for subject in ours:
        shared = tuple(common_channels([their_channels, subject.channels]))
        montages.setdefault(shared, []).append(subject)
    for channels, subjects in montages.items():
        if channels:
            yield from _by_trials(subjects + theirs, list(channels))
    files = {checksum: file for subject in ours for file, checksum in subject.checksums.items()}
    for subject in theirs:
        for file, checksum in subject.checksums.items():
            if checksum and checksum in files:
                yield (files[checksum], file), _SAME


def _by_trials(subjects: list[Subject], channels: list[str]) -> Iterator[_Relation]:
    for pair, count in shared_trials(subjects, channels).items():
        yield pair, f"have {count} trial(s) in common, as copies"
    for pair in duplicated_files(subjects, channels):
        yield pair, _SAME
