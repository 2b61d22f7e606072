"""A cohort's sufficient statistics, and each target's sources from them.

The statistics hold the labels of every subject, so no method is given them whole: it gets what is
left when its target has been taken out.
"""

import importlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Cohort, StampedFile
from mitransfer.evaluation.large_cohort.subject_cache import read_subject_cache
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import Split
from mitransfer.memoisation import memoised
from mitransfer.methods.pipeline import build_steps
from mitransfer.methods.task_runner import run_transforms
from mitransfer.stages.task import Pooled, Source
from mitransfer.storage import read_arrays, write_arrays

Step = Mapping[str, Any]
Statistics = dict[str, Array]


def write_sufficient_statistics(
    path: Path,
    caches: Mapping[str, str],
    channels: list[str],
    steps: Sequence[Step],
    n_classes: int,
) -> None:
    """The last of the `steps` pools. Without any, the file only lists the cohort."""
    values: Statistics = {}
    if steps:
        sources = _flattened(_read_caches(caches))
        # The statistics are of use only if the earlier steps leave the sources as they are.
        task = run_transforms(steps[:-1], sources, sources[0].unlabelled(), n_classes)
        if task.sources is sources:
            values = _summed(steps[-1], sources, n_classes)
    # Paths start from this file, so that the results folder can move.
    listed = {name: os.path.relpath(file, path.parent) for name, file in caches.items()}
    write_arrays(path, {"channels": channels, "contributions": listed, "steps": steps}, values)


def splits_from_statistics(
    path: str, target: str, prepared: list[str], protocol: Protocol
) -> list[Split]:
    """As `splits_of` across subjects, with the per-subject caches as the sources."""
    meta, values = _read_statistics(StampedFile.at(path))
    folder, n_classes = Path(path).parent, len(protocol.classes)
    caches = _read_caches({name: folder / file for name, file in meta["contributions"].items()})
    left_out = caches.pop(target)
    if not left_out:
        return []
    sources, pooled = _flattened(caches), None
    if values:
        pooled = Pooled(sources, _without(meta["steps"][-1], values, left_out, n_classes))
    sessions = Cohort({target: prepared}, protocol, channels=meta["channels"]).sessions(target)
    return [Split(sources, trials, pooled=pooled) for trials in sessions]


def _summed(step: Step, sources: Sequence[Source], n_classes: int) -> Statistics:
    (built,) = build_steps([step])
    return _module_of(step).sufficient_statistics(sources, n_classes, **dict(built.params))


def _without(step: Step, values: Statistics, left_out: list[Source], n_classes: int) -> Statistics:
    if statistics_without := getattr(_module_of(step), "statistics_without", None):
        return statistics_without(values, left_out, n_classes)
    part = _summed(step, left_out, n_classes)
    return {name: value - part[name] for name, value in values.items()}


def _module_of(step: Step) -> Any:
    return importlib.import_module(step["function"].partition(":")[0])


def _flattened(caches: Mapping[str, list[Source]]) -> tuple[Source, ...]:
    return tuple(source for sessions in caches.values() for source in sessions)


@memoised
def _read_statistics(file: StampedFile) -> tuple[dict[str, Any], Statistics]:
    return read_arrays(Path(file.path))


def _read_caches(paths: Mapping[str, str | Path]) -> dict[str, list[Source]]:
    files = tuple(StampedFile.at(os.path.normpath(path)) for path in paths.values())
    return dict(zip(paths, _read_all(files), strict=True))


@memoised
def _read_all(files: tuple[StampedFile, ...]) -> list[list[Source]]:
    """Memoised as one, or a store too small for all would drop each before its next use."""
    return [read_subject_cache(Path(file.path)) for file in files]
