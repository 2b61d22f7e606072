"""Keeping one kind of run: imagery, without baselines and executed movements."""

import re
from collections import Counter
from pathlib import Path

from mitransfer.cli.init import vocabulary as words
from mitransfer.cli.init.draft import Draft
from mitransfer.errors import listing
from mitransfer.study.known_layouts import (
    IMAGINED_HANDS,
    PHYSIONET_RUNS,
    describe_physionet,
    physionet_kind,
)

_IMAGINED_LIMBS = "imagined both fists (T1) or both feet (T2)"


def choose_physionet_runs(draft: Draft, paths: list[Path]) -> str | None:
    """The kind of run to keep, if the files have PhysioNet's names. The others are left out."""
    kinds = {path: kind for path in paths if (kind := physionet_kind(path))}
    present = [kind for kind in PHYSIONET_RUNS if kind in kinds.values()]
    preferred = (IMAGINED_HANDS, _IMAGINED_LIMBS, *present)
    chosen = next((kind for kind in preferred if kind in present and kind != "baselines"), None)
    if not chosen or len(kinds) <= len(paths) / 2:
        return None
    reasons = {path: f"is of PhysioNet's {kind}" for path, kind in kinds.items() if kind != chosen}
    draft.leave_out(reasons)
    others = describe_physionet(kind for kind in present if kind != chosen)
    doubt = f"the names are PhysioNet's, whose {describe_physionet([chosen])}."
    if others:
        doubt += f" The same markers mean other things in the runs left out: {others}."
    draft.check("runs", doubt)
    return chosen


def choose_task(draft: Draft, paths: list[Path]) -> None:
    """Set `task` for a BIDS folder, and leave out the files of the others."""
    tasks = {}
    for path in paths:
        if match := re.search(r"task-([^_]+)_", path.name):
            tasks[path] = match[1]
    counts = Counter(tasks.values())
    if not counts:
        return

    def merit(task: str) -> tuple[bool, bool, int]:
        imagined = "imag" in task.lower() or _has(words.IMAGINED, task)
        return imagined, not re.search("(?i)rest|baseline|eyes", task), counts[task]

    chosen = max(counts, key=merit)
    draft.dataset["task"] = chosen
    draft.leave_out(
        {path: f"is of the task {task}" for path, task in tasks.items() if task != chosen}
    )
    if len(counts) > 1:
        draft.check("task", f"the folder has the tasks {listing(counts)}. Is {chosen} the imagery?")


def leave_out_by_name(draft: Draft, paths: list[Path]) -> None:
    """Leave out baselines, and executed runs where there are others."""
    names = {path: draft.short(path.with_suffix("")) for path in paths}
    baselines = [path for path in paths if _has(words.BASELINE, names[path])]
    if len(baselines) < len(paths):
        draft.leave_out(dict.fromkeys(baselines, "is no imagery, going by its name"))
    imagined = {path for path in paths if _has(words.IMAGINED, names[path])}
    executed = {path for path in paths if _has(words.EXECUTED, names[path])}
    # In `MI/anna_real`, the word that all files share says nothing.
    if len(imagined) < len(paths):
        executed -= imagined
    if imagined - executed and executed:
        draft.leave_out(dict.fromkeys(sorted(executed), "is executed movement, going by its name"))
        draft.check(
            "runs",
            "the names tell of imagined and of executed runs, which must not be pooled. The "
            "executed ones are left out.",
        )


def _has(vocabulary: str, name: str) -> bool:
    return any(words.is_one_of(vocabulary, word) for word in words.words_in(name))


def check_pooled_runs(draft: Draft, other_words: list[str], markers_are_named: bool) -> None:
    """Say why a subject's runs may not be of one kind."""
    if all(len(files) == 1 for files in draft.people.values()):
        return
    marker_sets = Counter(
        tuple(sorted(marker for marker, count in glance.markers.items() if count > 2))
        for glance in draft.glances
    )
    if other_words:
        cause = f"their names differ in the words {listing(other_words, 10)}"
    elif len(marker_sets) > 1:
        cause = "they have different markers: " + "; ".join(
            f"{count} with {listing(markers, 8) or 'few'}"
            for markers, count in marker_sets.most_common(3)
        )
    elif not markers_are_named:
        cause = "the markers do not say what they mean, and may mean other things in some"
    else:
        return
    draft.check(
        "runs",
        f"a subject's runs are pooled, but {cause}. If they are of several kinds, keep one kind "
        "with `runs`, `sessions` or `exclude`.",
    )
