"""Which subjects a data set has and where their recordings are, without reading any."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.datasets.moabb.facts import Facts, facts_of, moabb_table
from mitransfer.datasets.shapes import BBCI_SHAPES, Shape, guessed_shape, moabb_shape
from mitransfer.errors import InputError, choose, suggest
from mitransfer.limits import enforce
from mitransfer.names import name_key
from mitransfer.study.file_inventory import bids_files, filtered, holds_covariances, matched_files
from mitransfer.study.loading import at
from mitransfer.study.moabb_options import changes, checked_options
from mitransfer.study.schema import Dataset, Simulation

_BBCI_SUBJECTS = {"IV-1": list("abcdefg"), "III-IVa": ["aa", "al", "av", "aw", "ay"]}


@dataclass
class Inventory:
    """`files` lists each subject's recordings; it is empty where a download decides."""

    title: str  # which data these are, for captions
    files: dict[str, list[dict[str, Any]]]
    classes: list[str] | None = None  # None where only the files can tell
    name: str = ""  # as MOABB or the competition spells it
    only_covariances: bool = False
    session_count: dict[str, int] = field(default_factory=dict)
    sessions_vary: bool = False  # the count is only declared, and the download may differ
    moabb: Facts | None = None


def take_inventory(dataset: Dataset) -> Inventory:
    """List a data set's subjects and files, and refuse keys that do not apply to its origin."""
    for key in sorted(dataset.model_fields_set):
        origins = Dataset.declared()[key].only_for
        if origins and dataset.source not in origins:
            kinds = " and ".join(f"`{origin}`" for origin in origins)
            raise InputError(f"`{key}` applies to {kinds} data sets only. Remove it.")
    if dataset.moabb:
        inventory = _of_moabb(dataset)
    else:
        with at(dataset.source):
            inventory = _of_other_origin(dataset)
    inventory.files = filtered(inventory.files, dataset)
    inventory.session_count = inventory.session_count or {
        subject: len({name_key(file["session"]) for file in files})
        for subject, files in inventory.files.items()
    }
    if dataset.events:
        _check_events(dataset.events, inventory.classes)
        inventory.classes = list(dataset.events)
    if dataset.files:
        paths = (Path(file["path"]) for files in inventory.files.values() for file in files)
        inventory.only_covariances = any(holds_covariances(path, dataset) for path in paths)
    return inventory


def shape_of(
    subject: str, dataset: Dataset, inventory: Inventory, sizes: Mapping[Path, int]
) -> Shape:
    """`sizes` has the bytes in each of the subject's files, if they are a user's own."""
    sessions = inventory.session_count[subject]
    if simulation := dataset.simulated:
        classes, names = len(simulation.classes), simulation.channels
        count = names if isinstance(names, int) else len(names)
        seconds = simulation.task_seconds + simulation.pause_seconds
        return Shape(
            sessions, simulation.trials * classes, classes, count, simulation.sfreq, seconds
        )
    if inventory.moabb:
        return moabb_shape(inventory.moabb, sessions, len(dataset.runs or ()))
    if dataset.bbci:
        return BBCI_SHAPES[inventory.name]
    return guessed_shape(sizes, sessions, len(dataset.ch_names or ()), inventory.only_covariances)


def _of_moabb(dataset: Dataset) -> Inventory:
    """From the packaged tables, since importing MOABB takes seconds. It respells the options."""
    with at("moabb"):
        name = choose(dataset.moabb, moabb_table("datasets"), "a motor-imagery data set of MOABB")
    options = checked_options(name, dataset.options)
    if options != dataset.options:
        dataset.options = options
    facts = facts_of(name, options)
    files: dict[str, Any] = {str(subject): [] for subject in facts.subjects}
    return Inventory(
        f"{name} ({'; '.join(['MOABB', *changes(facts, options)])})",
        files,
        facts.events,
        name,
        session_count=dict.fromkeys(files, len(dataset.sessions or ()) or facts.sessions),
        sessions_vary=facts.sessions_vary and not (dataset.sessions or "sessions" in options),
        moabb=facts,
    )


def _of_other_origin(dataset: Dataset) -> Inventory:
    if dataset.bbci:
        name = choose(dataset.bbci, _BBCI_SUBJECTS, "a competition data set")
        classes = ["left_hand", "right_hand", "feet"] if name == "IV-1" else ["right_hand", "feet"]
        files: dict[str, Any] = {subject: [] for subject in _BBCI_SUBJECTS[name]}
        title = f"BCI Competition {name.replace('-', ', data set ')}"
        if dataset.classes_by_position:
            title, classes = f"{title}, classes matched by position", ["first", "second"]
        return Inventory(title, files, classes, name, session_count=dict.fromkeys(files, 1))
    if dataset.simulated:
        return _simulated(dataset.simulated)
    if dataset.bids:
        return Inventory(f"the BIDS folder {dataset.bids}", bids_files(dataset.bids, dataset.task))
    return Inventory(f"the files {dataset.files}", matched_files(dataset))


def _simulated(simulation: Simulation) -> Inventory:
    sessions = simulation.sessions
    names = [str(n + 1) for n in range(sessions)] if isinstance(sessions, int) else sessions
    enforce("jobs", simulation.subjects * len(names), "Simulate fewer subjects or sessions.")
    enforce("trials in one recording", simulation.trials * len(simulation.classes), "Use fewer.")
    files = {
        f"{number + 1:02d}": [{"session": session, "run": "0"} for session in names]
        for number in range(simulation.subjects)
    }
    return Inventory("simulated data", files, simulation.classes)


def _check_events(events: dict[str, list[str]], known: list[str] | None) -> None:
    owners: dict[str, str] = {}
    for name, markers in events.items():
        for marker in markers:
            if (other := owners.setdefault(name_key(marker), name)) != name:
                raise InputError(f"events: '{marker}' marks both {other} and {name}. Keep one.")
            if known and name_key(marker) not in map(name_key, known):
                raise InputError(f"events: there is no event '{marker}'. {suggest(marker, known)}")
