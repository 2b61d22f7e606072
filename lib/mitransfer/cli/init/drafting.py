"""The steps from a folder to a draft, in order."""

from collections import Counter
from pathlib import Path

from mitransfer.cli.init import classes, file_selection, settings, subjects
from mitransfer.cli.init.classes import Events, guess_events
from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.file_patterns import write_files
from mitransfer.cli.init.identities import Identities, identify
from mitransfer.cli.probing.folder import contents_of, is_bids, survey
from mitransfer.cli.probing.probe import variables_of
from mitransfer.errors import InputError, listing
from mitransfer.io.errors import key_of
from mitransfer.io.recording import describe_markers
from mitransfer.io.registry import TableFormat, format_of
from mitransfer.study.file_inventory import bids_files, matched_files
from mitransfer.study.inventory import take_inventory
from mitransfer.study.known_layouts import RunKind, physionet_kind
from mitransfer.study.schema import Dataset

# With a file for each trial, a number that only a few files share counts trials, not people.
_LEAST_TRIAL_FILES = 6
_UNKNOWN_EVENTS = {"first": ["1"], "second": ["2"]}


def draft_study(place: Path) -> Draft:
    """Read a folder or one file, and guess a study. Each step relies on those before it."""
    paths, unknown = contents_of(place)
    draft = Draft(place if place.is_dir() else place.parent, unknown=unknown)
    bids = is_bids(place)
    physionet = file_selection.choose_physionet_runs(draft, paths)
    if bids:
        draft.dataset["bids"] = place.as_posix()
        file_selection.choose_task(draft, paths)
    elif not physionet:
        file_selection.leave_out_by_name(draft, paths)
    probes, faults = survey(draft.folder, [p for p in paths if p not in draft.left_out], bids)
    draft.probes = list(probes.values())
    if not draft.probes:
        return _for_unknown_variables(draft, faults)
    draft.leave_out({path: str(fault) for path, fault in faults.items()})
    # Exports must not outvote their originals on how to read the files.
    file_selection.leave_out_copies(
        draft, [probe for probe in draft.probes if guess_events([probe.markers])]
    )
    file_selection.settle_keys(draft)

    by_name = None if bids or physionet else classes.events_by_name(draft)
    events = _set_events(draft, by_name or classes.events_by_marker(draft, physionet))
    file_selection.leave_out_copies(draft, draft.probes)
    file_selection.leave_out_odd_channels(draft)
    if all(probe.sfreq for probe in draft.probes):
        draft.dataset.pop("sfreq", None)
    identities = _set_files(draft, by_name is not None, physionet)

    subjects.check_subjects(draft, identities)
    subjects.check_start_times(draft)
    if not physionet:
        file_selection.check_pooled_runs(draft, identities.other_words, events.named)
    if not by_name:
        classes.choose_place(draft, events)
        classes.count_as_a_run_would(draft, events)
    settings.check_reading(draft)
    settings.pass_on_warnings(draft)
    settings.set_window(draft, events, by_name is not None)
    settings.set_transfer(draft)
    _check_left_out(draft, physionet)
    return draft


def _set_events(draft: Draft, events: Events | None) -> Events:
    if counts := draft.markers:
        draft.notes.append(("events", f"Markers found: {describe_markers(counts)}"))
    if events:
        classes.leave_out_files_without_trials(draft, events)
    else:
        first = draft.probes[0].path
        variables = variables_of(first)
        holds = f" {draft.short(first)} holds {variables}." if variables else ""
        check = (
            "no two classes were found, so this does not run yet. Say where they are, with "
            f"`events_table`, `labels`, `trigger`, `variables` or {{class}} in `files`.{holds}"
        )
        events = Events(_UNKNOWN_EVENTS, False, check)
        draft.trials = {probe.path: Counter() for probe in draft.probes}
    draft.dataset["events"] = events.markers
    draft.experiment["classes"] = events.classes
    if events.check:
        draft.check("events", events.check)
    return events


def _set_files(draft: Draft, with_class: bool, physionet: RunKind | None) -> Identities:
    """Set `files` and `exclude`, and find the people as a run will."""
    paths = [probe.path for probe in draft.probes]
    other_runs = [
        path
        for path in draft.left_out
        if physionet
        and physionet_kind(path) not in (physionet, None)
        and path.suffix == paths[0].suffix
    ]
    if all(draft.trials[path].total() == 1 for path in paths):
        least = _LEAST_TRIAL_FILES
    else:
        least = 2 if with_class else 1
    identities = identify(draft.folder, paths + other_runs, with_class, least)
    if any(draft.trials.values()):
        subjects.leave_out_subjects_without_a_class(draft, identities)
    if "bids" in draft.dataset:
        identities.plain = True
        matched = bids_files(draft.dataset["bids"], draft.dataset.get("task"))
    else:
        second_files = {probe.path: probe.second_files for probe in draft.probes}
        keys = write_files(draft.folder, identities, second_files)
        draft.dataset |= keys
        matched = matched_files(Dataset.model_validate(keys))
    kept = {str(probe.path) for probe in draft.probes}
    files = {file["path"]: (subject, file) for subject in matched for file in matched[subject]}
    used = [files[path] for path in kept if path in files]
    unwanted = files.keys() - kept
    if other_runs:
        runs = {file["run"] for _, file in used}
        if runs.isdisjoint(files[str(path)][1]["run"] for path in other_runs if str(path) in files):
            draft.dataset["runs"] = sorted(runs)
            unwanted -= set(map(str, other_runs))
    if unwanted:
        draft.dataset["exclude"] = _as_folders(set(map(Path, unwanted)), set(map(Path, kept)))
    subjects.merge_spellings(draft, {subject for subject, _ in used})
    subjects.order_sessions(draft, {file["session"] for _, file in used})
    draft.subjects = take_inventory(Dataset.model_validate(draft.dataset)).files
    return identities


def _as_folders(unwanted: set[Path], kept: set[Path]) -> list[str]:
    """The paths, with a folder in place of its files where it has several and none is kept."""
    needed = {folder for path in kept for folder in path.parents}
    groups: dict[Path, list[Path]] = {}
    for path in unwanted:
        top = next((folder for folder in reversed(path.parents) if folder not in needed), path)
        groups.setdefault(top, []).append(path)
    entries = ([top] if len(paths) > 2 else paths for top, paths in groups.items())
    return sorted(path.as_posix() for paths in entries for path in paths)


def _check_left_out(draft: Draft, physionet: RunKind | None) -> None:
    """A CHECK if what was left out looks like the files that are used."""
    suffixes = {probe.path.suffix for probe in draft.probes}
    alike = [
        path
        for path in draft.left_out
        if path.suffix in suffixes or not _may_be_notes(path)
        if not physionet or physionet_kind(path) in (physionet, None)
    ]
    if alike:
        names = listing(map(draft.short, alike), 5)
        draft.check("exclude", f"left out, for the reasons listed: {names}.")


def _may_be_notes(path: Path) -> bool:
    return isinstance(file_format := format_of(path), TableFormat) and file_format.may_hold_notes


def _for_unknown_variables(draft: Draft, faults: dict[Path, InputError]) -> Draft:
    """A draft to fill in, if the files are arrays that only lack `variables`."""
    paths = [path for path, fault in faults.items() if key_of(fault) == "variables"]
    if not paths:
        causes = "".join(f"\n  {path} {fault}" for path, fault in list(faults.items())[:10])
        raise InputError(f"no file can be read as it is.{causes}")
    draft.leave_out({path: str(fault) for path, fault in faults.items() if path not in paths})
    draft.dataset |= write_files(draft.folder, identify(draft.folder, paths), {})
    draft.dataset |= {"events": _UNKNOWN_EVENTS, "variables": {"epochs": None, "labels": None}}
    draft.experiment["classes"] = list(_UNKNOWN_EVENTS)
    draft.check("files", "the subjects are guessed from the names alone.")
    draft.check("events", "no file could be read yet. Name your classes and their markers.")
    draft.check(
        "variables",
        "name the trials and their labels, or `signal`, `onsets` and `labels`. "
        f"{draft.short(paths[0])} holds {variables_of(paths[0])}.",
    )
    return draft
