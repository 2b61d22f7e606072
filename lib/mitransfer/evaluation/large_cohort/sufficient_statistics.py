"""A cohort's sufficient statistics, and each target's sources from them.

The statistics hold the labels of every subject, so no method is given them whole: it gets what is
left when its target has been taken out.
"""

import importlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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

Steps = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class _Statistics:
    channels: list[str]  # before any stage
    caches: dict[str, str]  # their paths, by subject
    steps: Steps
    values: dict[str, Array]


def write_sufficient_statistics(
    path: Path, caches: Mapping[str, str], channels: list[str], steps: Steps, n_classes: int
) -> None:
    """The last of the `steps` pools. Without any, the file only lists the cohort."""
    values: dict[str, Array] = {}
    if steps:
        sources = _flattened(_read_caches(caches))
        if _leave_the_sources_alone(steps[:-1], sources, n_classes):
            values = _summed(steps[-1], sources, n_classes)
    # Paths start from this file, so that the results folder can move.
    listed = {name: os.path.relpath(file, path.parent) for name, file in caches.items()}
    write_arrays(path, {"channels": channels, "contributions": listed, "steps": steps}, values)


def splits_from_statistics(
    path: str, target: str, prepared: list[str], protocol: Protocol
) -> list[Split]:
    """As `splits_of` across subjects, with the per-subject caches as the sources."""
    statistics = _read_statistics(StampedFile.at(path))
    caches = dict(_read_caches(statistics.caches))
    left_out = caches.pop(target)
    if not left_out:
        return []
    sources, pooled = _flattened(caches), None
    if statistics.values:
        pooled = Pooled(sources, _without(statistics, left_out, len(protocol.classes)))
    sessions = Cohort({target: prepared}, protocol, channels=statistics.channels).sessions(target)
    return [Split(sources, trials, pooled=pooled) for trials in sessions]


def _leave_the_sources_alone(steps: Steps, sources: tuple[Source, ...], n_classes: int) -> bool:
    return run_transforms(steps, sources, sources[0].unlabelled(), n_classes).sources is sources


def _summed(step: Mapping[str, Any], sources: Sequence[Source], n_classes: int) -> dict[str, Array]:
    (built,) = build_steps([step])
    return _module_of(step).sufficient_statistics(sources, n_classes, **dict(built.params))


def _without(statistics: _Statistics, left_out: list[Source], n_classes: int) -> dict[str, Array]:
    step = statistics.steps[-1]
    if statistics_without := getattr(_module_of(step), "statistics_without", None):
        return statistics_without(statistics.values, left_out, n_classes)
    part = _summed(step, left_out, n_classes)
    return {name: value - part[name] for name, value in statistics.values.items()}


def _module_of(step: Mapping[str, Any]) -> Any:
    return importlib.import_module(step["function"].partition(":")[0])


def _flattened(caches: Mapping[str, list[Source]]) -> tuple[Source, ...]:
    return tuple(source for sessions in caches.values() for source in sessions)


@memoised
def _read_statistics(file: StampedFile) -> _Statistics:
    path = Path(file.path)
    meta, values = read_arrays(path)
    paths = {
        name: os.path.normpath(path.parent / relative)
        for name, relative in meta["contributions"].items()
    }
    return _Statistics(meta["channels"], paths, meta["steps"], values)


def _read_caches(paths: Mapping[str, str]) -> dict[str, list[Source]]:
    files = tuple(StampedFile.at(os.path.normpath(path)) for path in paths.values())
    return dict(zip(paths, _read_all(files), strict=True))


@memoised
def _read_all(files: tuple[StampedFile, ...]) -> list[list[Source]]:
    """Memoised as one, or a store too small for all would drop each before its next use."""
    return [read_subject_cache(Path(file.path)) for file in files]
