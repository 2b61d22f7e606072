"""The steps from a folder to a draft, in order."""

from collections import Counter
from pathlib import Path

from mitransfer.cli.init import kinds_of_run, people, settings, trial_classes, usable_files
from mitransfer.cli.init.class_markers import Events, guess_events
from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.file_patterns import write_files
from mitransfer.cli.init.folder import contents_of, is_bids
from mitransfer.cli.init.identities import Identities, identify
from mitransfer.cli.init.probe import variables_of
from mitransfer.cli.init.survey import survey
from mitransfer.errors import InputError, listing
from mitransfer.io.recording import describe_markers
from mitransfer.study.file_inventory import bids_files, matched_files
from mitransfer.study.inventory import take_inventory
from mitransfer.study.known_layouts import physionet_kind
from mitransfer.study.schema import Dataset

# With a file for each trial, a number that only a few files share counts trials, not people.
_LEAST_TRIAL_FILES = 6


def draft_study(place: Path) -> Draft:
    """Read a folder or one file, and guess a study. Each step relies on those before it."""
    contents = contents_of(place)
    draft = Draft(place if place.is_dir() else place.parent, unknown=contents.unknown)
    bids, paths = is_bids(place), contents.readable
    physionet = kinds_of_run.choose_physionet_runs(draft, paths)
    if bids:
        draft.dataset["bids"] = place.as_posix()
        kinds_of_run.choose_task(draft, paths)
    elif not physionet:
        kinds_of_run.leave_out_by_name(draft, paths)
    surveyed = survey(draft.folder, [path for path in paths if path not in draft.left_out], bids)
    draft.glances = surveyed.glances
    if not draft.glances:
        return _for_unknown_variables(draft, surveyed.faults)
    draft.leave_out(surveyed.faults)
    # Exports must not outvote their originals on how to read the files.
    usable_files.leave_out_copies(
        draft, [glance for glance in draft.glances if guess_events([glance.markers])]
    )
    usable_files.settle_keys(draft)

    by_name = None if bids or physionet else trial_classes.events_by_name(draft)
    if physionet:
        guessed: Events | None = trial_classes.physionet_events(physionet)
    else:
        guessed = by_name or trial_classes.events_by_marker(draft)
    events = _set_events(draft, guessed)
    usable_files.leave_out_copies(draft, draft.glances)
    usable_files.leave_out_odd_channels(draft)
    if all(glance.sfreq for glance in draft.glances) and draft.dataset.get("sfreq") is None:
        draft.dataset.pop("sfreq", None)
    identities = _set_files(draft, by_name is not None, physionet)

    people.check_subjects(draft, identities)
    people.check_start_times(draft)
    if not physionet:
        kinds_of_run.check_pooled_runs(draft, identities.other_words, events.named)
    if not by_name:
        trial_classes.choose_place(draft, events)
        trial_classes.count_as_a_run_would(draft, events)
    settings.check_reading(draft)
    settings.pass_on_warnings(draft)
    settings.set_window(draft, events, by_name is not None)
    settings.set_transfer(draft)
    _check_left_out(draft, physionet)
    return draft


def _set_events(draft: Draft, events: Events | None) -> Events:
    counts = sum((glance.markers for glance in draft.glances), Counter[str]())
    if counts:
        draft.notes.append(("events", f"Markers found: {describe_markers(counts)}"))
    if events:
        trial_classes.leave_out_files_without_trials(draft, events)
    else:
        first = draft.glances[0].path
        variables = variables_of(first)
        holds = f" {draft.short(first)} holds {variables}." if variables else ""
        doubt = (
            "no two classes were found, so this does not run yet. Say where they are, with "
            f"`events_table`, `labels`, `trigger`, `variables` or {{class}} in `files`.{holds}"
        )
        events = Events({"first": ["1"], "second": ["2"]}, False, doubt)
        draft.trials = {glance.path: Counter() for glance in draft.glances}
    draft.dataset["events"] = events.markers
    draft.experiment["classes"] = events.classes
    if events.doubt:
        draft.check("events", events.doubt)
    return events


def _set_files(draft: Draft, with_class: bool, physionet: str | None) -> Identities:
    """Set `files` and `exclude`, and find the people as a run will."""
    paths = [glance.path for glance in draft.glances]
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
        people.leave_out_subjects_without_a_class(draft, identities)
    if "bids" in draft.dataset:
        identities.plain = True
        matched = bids_files(draft.dataset["bids"], draft.dataset.get("task"))
    else:
        second_files = {glance.path: glance.second_files for glance in draft.glances}
        keys = write_files(draft.folder, identities, second_files)
        draft.dataset |= keys
        matched = matched_files(Dataset.model_validate(keys))
    kept = {str(glance.path) for glance in draft.glances}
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
    people.merge_spellings(draft, {subject for subject, _ in used})
    people.order_sessions(draft, {file["session"] for _, file in used})
    draft.people = take_inventory(Dataset.model_validate(draft.dataset)).files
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


def _check_left_out(draft: Draft, physionet: str | None) -> None:
    """A CHECK if what was left out looks like the files that are used."""
    suffixes = {glance.path.suffix for glance in draft.glances}
    alike = [
        path
        for path in draft.left_out
        if path.suffix in suffixes or path.suffix.lower() not in (".txt", ".csv", ".tsv", ".xlsx")
        if not physionet or physionet_kind(path) in (physionet, None)
    ]
    if alike:
        names = listing(map(draft.short, alike), 5)
        draft.check("exclude", f"left out, for the reasons listed: {names}.")


def _for_unknown_variables(draft: Draft, faults: dict[Path, str]) -> Draft:
    """A draft to fill in, if the files are arrays that only lack `variables`."""
    paths = [path for path, fault in faults.items() if "`variables" in fault]
    if not paths:
        causes = "".join(f"\n  {path} {fault}" for path, fault in list(faults.items())[:10])
        raise InputError(f"no file can be read as it is.{causes}")
    draft.leave_out({path: fault for path, fault in faults.items() if path not in paths})
    draft.dataset |= write_files(draft.folder, identify(draft.folder, paths), {})
    draft.dataset |= {
        "events": {"first": ["1"], "second": ["2"]},
        "variables": {"epochs": None, "labels": None},
    }
    draft.experiment["classes"] = ["first", "second"]
    draft.check("files", "the subjects are guessed from the names alone.")
    draft.check("events", "no file could be read yet. Name your classes and their markers.")
    draft.check(
        "variables",
        "name the trials and their labels, or `signal`, `onsets` and `labels`. "
        f"{draft.short(paths[0])} holds {variables_of(paths[0])}.",
    )
    return draft
