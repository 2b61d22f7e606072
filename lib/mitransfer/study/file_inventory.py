"""Which of a user's files belong to which subject, session and run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError, choose, listing
from mitransfer.io.registry import ArrayFormat, format_of, in_bids
from mitransfer.names import name_key, natural_order
from mitransfer.study.loading import at
from mitransfer.study.patterns import FIELDS, bids_entities, events_beside, fill, match_files
from mitransfer.study.schema import SECOND_FILE_KEYS, Dataset

BySubject = dict[str, list[dict[str, Any]]]


def matched_files(dataset: Dataset) -> BySubject:
    """The recordings that `files` matches, by subject, with session, run and second files."""
    assert dataset.files
    # The first entry that matches a file decides.
    matches: dict[Path, tuple[dict[str, str], dict[str, str]]] = {}
    for entry in [dataset.files] if isinstance(dataset.files, str) else dataset.files:
        given = {"path": entry} if isinstance(entry, str) else entry
        fixed = {key: given[key] for key in FIELDS if key in given}
        for path, fields in match_files(given["path"]):
            matches.setdefault(path, (fields | fixed, given))
    found: BySubject = {}
    for path, (fields, given) in matches.items():
        file = {"path": str(path), "session": "0", "run": "0", **fields}
        if table := events_beside(path):
            file["events_table"] = str(table)
        for key in SECOND_FILE_KEYS:
            if pattern := given.get(key) or getattr(dataset, key):
                file[key] = str(fill(pattern, fields, path))
        found.setdefault(file.pop("subject", "1"), []).append(file)
    # A loose pattern also matches the tables and headers that belong to its recordings.
    second_files = {f.get(k) for files in found.values() for f in files for k in SECOND_FILE_KEYS}
    return _keeping(found, lambda file: file["path"] not in second_files)


def _keeping(found: BySubject, is_kept: Callable[[dict[str, Any]], bool]) -> BySubject:
    """The files that pass a test, without the subjects who are left with none."""
    kept = {subject: list(filter(is_kept, files)) for subject, files in found.items()}
    return {subject: files for subject, files in kept.items() if files}


def bids_files(root: str, task: str | None) -> BySubject:
    """A BIDS folder's EEG recordings of one task, by subject."""
    by_task: dict[str, BySubject] = {}
    for path in sorted(Path(root).expanduser().glob("sub-*/**/sub-*_eeg.*")):
        if in_bids(path):
            parts = {"ses": "0", "run": "0", "task": ""} | bids_entities(path)
            file = {"path": str(path), "session": parts["ses"], "run": parts["run"]}
            by_task.setdefault(parts["task"], {}).setdefault(parts["sub"], []).append(file)
    if not by_task:
        raise InputError(f"'{root}' has no sub-*/eeg/*_eeg file. Name the top of a BIDS folder.")
    if task is None and len(by_task) > 1:
        raise InputError(f"'{root}' has the tasks {listing(by_task)}. Choose one with `task`.")
    return by_task[choose(task, by_task, f"a task in '{root}'") if task else next(iter(by_task))]


def filtered(found: BySubject, dataset: Dataset) -> BySubject:
    """The subjects, sessions and runs that the data set's keys keep, in order."""
    if dataset.files or dataset.bids:
        found = _merge_subjects(_without_excluded(found, dataset), dataset, everyone=list(found))
    spellings: dict[str, str] = {}
    for subject in sorted(found, key=natural_order):
        if (twin := spellings.setdefault(name_key(subject), subject)) != subject:
            raise InputError(
                f"'{twin}' and '{subject}' are one subject spelt twice. Rename one, or name them "
                "in `same_subject`."
            )
    wanted = _matching(dataset.subjects, list(spellings.values()), "subject")
    found = {subject: found[subject] for key, subject in spellings.items() if key in wanted}
    if dataset.moabb or dataset.bbci:
        return found
    files = [file for recordings in found.values() for file in recordings]
    sessions = _matching(dataset.sessions, [file["session"] for file in files], "session")
    runs = _matching(dataset.runs, [file["run"] for file in files], "run")

    def is_wanted(file: dict[str, Any]) -> bool:
        return name_key(file["session"]) in sessions and name_key(file["run"]) in runs

    def place(file: dict[str, Any]) -> tuple[int, Any]:
        return sessions[name_key(file["session"])], natural_order(file["run"])

    if not (kept := _keeping(found, is_wanted)):
        raise InputError("no recording passes both `sessions` and `runs`. Widen one of them.")
    return {subject: sorted(files, key=place) for subject, files in kept.items()}


def _matching(wanted: list[str] | None, present: list[str], what: str) -> dict[str, int]:
    """The wanted names' keys with their places in the study's order, or all in natural order."""
    keys = {name_key(name): name for name in sorted(present, key=natural_order)}
    for name in wanted or ():
        if name_key(name) not in keys:
            raise InputError(
                f"{what}s: there is no {what} '{name}'. Found: {listing(keys.values())}."
            )
    ordered = map(name_key, wanted) if wanted else keys
    return {key: place for place, key in enumerate(ordered)}


def holds_covariances(path: Path, dataset: Dataset) -> bool:
    """Whether a file has covariance matrices in place of a signal."""
    if dataset.variables.covariances:
        return True
    if dataset.variables.epochs or dataset.variables.signal:
        return False
    file_format = format_of(path)
    return isinstance(file_format, ArrayFormat) and "covariances" in file_format.names(path)


def _without_excluded(found: BySubject, dataset: Dataset) -> BySubject:
    """`found` without the files and folders in `exclude`."""
    if not dataset.exclude:
        return found
    excluded: set[Path] = set()
    for pattern in dataset.exclude:
        if (place := Path(pattern).expanduser()).exists():
            excluded.add(place.absolute())
            continue
        # A mistyped entry would silently keep the file in.
        with at("exclude"):
            excluded |= {path.absolute() for path, _ in match_files(pattern)}

    def stays(file: dict[str, Any]) -> bool:
        path = Path(file["path"]).absolute()
        return excluded.isdisjoint((path, *path.parents))

    if not (kept := _keeping(found, stays)):
        raise InputError("exclude: it leaves no recording. Remove an entry.")
    return kept


def _merge_subjects(found: BySubject, dataset: Dataset, everyone: list[str]) -> BySubject:
    """`found` with one name for each person. `everyone` includes the excluded subjects."""
    people: dict[str, str] = {}
    present = set(map(name_key, everyone))
    for person, names in (dataset.same_subject or {}).items():
        for name in names:
            if name_key(name) not in present:
                raise InputError(
                    f"same_subject: there is no subject '{name}'. Found: {listing(everyone)}."
                )
        for name in (person, *names):
            if (other := people.setdefault(name_key(name), person)) != person:
                raise InputError(
                    f"same_subject: '{name}' is both {other} and {person}. List all of a "
                    "person's names in one entry."
                )
    merged: BySubject = {}
    for subject, files in found.items():
        merged.setdefault(people.get(name_key(subject), subject), []).extend(files)
    return merged
