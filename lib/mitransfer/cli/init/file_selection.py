"""Choosing the files of a draft: imagery runs of one kind, read in one way, without duplicates."""

import re
from collections import Counter
from pathlib import Path

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.lines import flow
from mitransfer.cli.probing import vocabulary as words
from mitransfer.cli.probing.folder import format_rank, name_without
from mitransfer.cli.probing.probe import Probe, probe_with
from mitransfer.errors import InputError, listing
from mitransfer.names import channel_key
from mitransfer.study.known_layouts import (
    PHYSIONET_RUNS,
    RunKind,
    describe_physionet,
    physionet_kind,
)
from mitransfer.study.patterns import bids_entities


def choose_physionet_runs(draft: Draft, paths: list[Path]) -> RunKind | None:
    """The kind of run to keep, if the files have PhysioNet's names. The others are left out."""
    kinds = {path: kind for path in paths if (kind := physionet_kind(path))}
    present = [kind for kind in PHYSIONET_RUNS if kind in kinds.values()]
    with_classes = (kind for kind in present if kind.classes)
    chosen = max(with_classes, key=lambda kind: kind.imagined, default=None)
    if not chosen or len(kinds) <= len(paths) / 2:
        return None
    unwanted = {path: kind.description for path, kind in kinds.items() if kind != chosen}
    draft.leave_out(
        {path: f"is one of PhysioNet's runs ({kind})" for path, kind in unwanted.items()}
    )
    others = describe_physionet(kind for kind in present if kind != chosen)
    check = f"the names are PhysioNet's, whose {describe_physionet([chosen])}."
    if others:
        check += f" The same markers mean other things in the runs left out: {others}."
    draft.check("runs", check)
    return chosen


def choose_task(draft: Draft, paths: list[Path]) -> None:
    """Set `task` for a BIDS folder, and leave out the files of the others."""
    tasks = {path: task for path in paths if (task := bids_entities(path).get("task"))}
    counts = Counter(tasks.values())
    if not counts:
        return

    def merit(task: str) -> tuple[bool, bool, int]:
        imagined = "imag" in task.lower() or words.has_one_of(words.IMAGINED, task)
        return imagined, not re.search("(?i)rest|baseline|eyes", task), counts[task]

    chosen = max(counts, key=merit)
    draft.dataset["task"] = chosen
    draft.leave_out(
        {path: f"belongs to the task {task}" for path, task in tasks.items() if task != chosen}
    )
    if len(counts) > 1:
        draft.check("task", f"the folder has the tasks {listing(counts)}. Is {chosen} the imagery?")


def leave_out_by_name(draft: Draft, paths: list[Path]) -> None:
    """Leave out baselines, and executed runs where there are others."""
    names = {path: draft.short(path.with_suffix("")) for path in paths}
    baselines = [path for path in paths if words.has_one_of(words.BASELINE, names[path])]
    if len(baselines) < len(paths):
        draft.leave_out(dict.fromkeys(baselines, "is not imagery, judging by its name"))
    imagined = {path for path in paths if words.has_one_of(words.IMAGINED, names[path])}
    executed = {path for path in paths if words.has_one_of(words.EXECUTED, names[path])}
    # In `MI/anna_real`, the word that all files share says nothing.
    if len(imagined) < len(paths):
        executed -= imagined
    if imagined - executed and executed:
        draft.leave_out(
            dict.fromkeys(sorted(executed), "is executed movement, judging by its name")
        )
        draft.check(
            "runs",
            "the file names suggest both imagined and executed runs, which must not be pooled. "
            "The executed ones are left out.",
        )


def check_pooled_runs(draft: Draft, other_words: list[str], markers_are_named: bool) -> None:
    """Add a CHECK if a subject's runs are pooled but may be of different kinds."""
    if all(len(files) == 1 for files in draft.subjects.values()):
        return
    marker_sets = Counter(
        tuple(sorted(marker for marker, count in probe.markers.items() if count > 2))
        for probe in draft.probes
    )
    if other_words:
        cause = f"their names differ in the words {listing(other_words, 10)}"
    elif len(marker_sets) > 1:
        cause = "they have different markers: " + "; ".join(
            f"{count} with {listing(markers, 8) or 'few'}"
            for markers, count in marker_sets.most_common(3)
        )
    elif not markers_are_named:
        cause = "the markers do not say what they mean, and may mean other things in some runs"
    else:
        return
    draft.check(
        "runs",
        f"a subject's runs are pooled, but {cause}. If they are of several kinds, keep one kind "
        "with `runs`, `sessions` or `exclude`.",
    )


def settle_keys(draft: Draft) -> None:
    """Read all files with the keys that most of them need, since a data set has only one set."""
    voters = [probe for probe in draft.probes if probe.markers]
    if len(voters) <= len(draft.probes) / 10:
        voters = draft.probes
    commonest = Counter(flow(probe.keys) for probe in voters).most_common(1)[0][0]
    keys = next(probe.keys for probe in voters if flow(probe.keys) == commonest)
    reasons = {}
    for index, probe in enumerate(draft.probes):
        if probe.keys == keys:
            continue
        try:
            draft.probes[index] = probe_with(probe.path, keys, probe.second_files)
        except InputError as error:
            reasons[probe.path] = f"is not laid out as the others: it {error}"
        if "sfreq" in draft.probes[index].keys and "sfreq" not in keys:
            reasons[probe.path] = "does not state its sampling rate, unlike the others"
    draft.leave_out(reasons)
    draft.dataset |= keys


def leave_out_copies(draft: Draft, among: list[Probe]) -> None:
    """Keep the first of identical files, and the least processed version of each recording."""

    def rank(probe: Probe) -> tuple[int, bool, int]:
        in_name = words.words_in(draft.short(probe.path))
        derived = sum(words.is_one_of(words.DERIVED, word) for word in in_name)
        return derived, probe.recording.form != "continuous", format_rank(probe.path)[0]

    by_digest: dict[str, Path] = {}
    by_name: dict[tuple[str, ...], Probe] = {}
    reasons = {}
    for probe in sorted(among, key=rank):
        path = probe.path
        name = name_without(f"{words.DERIVED}|{words.FORMATS}", draft.folder, path)
        original = by_name.setdefault(name, probe)
        if rank(original) != rank(probe) or original.path.suffix != path.suffix:
            reasons[path] = f"seems to be another form of {draft.short(original.path)}"
            continue
        twin = by_digest.setdefault(probe.digest, path)
        if twin != path:
            reasons[path] = f"has the same signal as {draft.short(twin)}"
    draft.leave_out(reasons)


def leave_out_odd_channels(draft: Draft) -> None:
    """Leave out files with unusual channels, since only those that all files share are used."""
    layouts = {probe.path: frozenset(map(channel_key, probe.eeg)) for probe in draft.probes}
    counts = Counter(layouts.values())
    usual = max(counts, key=lambda layout: (counts[layout], len(layout)))
    example = next(probe for probe in draft.probes if layouts[probe.path] == usual)
    reasons = {}
    for probe in draft.probes:
        shared = len(layouts[probe.path] & usual)
        if not probe.recording.channels and len(probe.eeg) != len(usual):
            reasons[probe.path] = f"has {len(probe.eeg)} unnamed channels, not {len(usual)}"
        elif shared < len(usual) / 2:
            reasons[probe.path] = (
                f"has only {shared} of the usual {len(usual)} channels: it has "
                f"{listing(probe.eeg, 8)}"
            )
    draft.leave_out(reasons)
    common = frozenset.intersection(*(layouts[probe.path] for probe in draft.probes))
    if odd := [probe.path for probe in draft.probes if layouts[probe.path] != usual]:
        names = [name for name in example.eeg if channel_key(name) in common]
        draft.check(
            "channels",
            f"{listing(map(draft.short, odd), 3)}: the channels differ from the other files'. "
            f"Only the {len(names)} that all files have are used: {listing(names)}.",
        )
