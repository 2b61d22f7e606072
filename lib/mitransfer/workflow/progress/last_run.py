"""A record of what the last run was made from, by which a dry run tells what has changed.

The record holds a plan in the parts that a user thinks in: preparation, each method, tables and
report. It only explains, so a results folder without it runs the same jobs.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from mitransfer.disk import write_text
from mitransfer.study.schema import PROTOCOL_STEPS, Step
from mitransfer.study.variants import Variant
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.jobs.experiment import ExperimentJobs
from mitransfer.workflow.layout import PACKAGE, WORKFLOW, digest
from mitransfer.workflow.plan import Plan

DOWNLOAD = "the download "  # stands before the name of a published file
_DIGITS = 12  # of a checksum


@dataclass(frozen=True)
class Part:
    """Some jobs of one experiment, or the report's. A job that is shared is in several parts."""

    kind: Literal["preparation", "method", "tables", "report"]
    jobs: list[Job]
    experiment: str = ""
    method: str = ""  # its title, which tells the values of a sweep apart
    name: str = ""  # of the method

    @property
    def key(self) -> str:
        """The same from run to run."""
        return f"{self.experiment}/{self.kind}/{self.method}"


def parts_of(plan: Plan) -> list[Part]:
    """Each after those that it follows from."""

    def upstream(paths: Iterable[str], known: set[str]) -> dict[str, Job]:
        return plan.graph.upstream(paths, lambda job: [p for p in job.inputs if p not in known])

    parts = []
    sections = plan.jobs["figures"].values()
    for (name, jobs), section in zip(plan.experiments.items(), sections, strict=True):
        preparation = upstream(plan.graph.producers[jobs.checks].inputs, set())
        parts.append(Part("preparation", list(preparation.values()), name))
        checked, claimed = {*preparation, jobs.checks}, set(preparation)
        for variant in jobs.variants:
            method = upstream(jobs.predictions[variant.title].values(), checked)
            parts.append(Part("method", list(method.values()), name, variant.title, variant.name))
            claimed.update(method)
        parts.append(Part("tables", list(upstream(section.outputs[:1], claimed).values()), name))
    return [*parts, Part("report", list(plan.jobs["report"].values()))]


class MethodRecord(BaseModel):
    """One method with one value for each parameter."""

    name: str
    stages: list[str]
    params: dict[str, Any]  # by `stage.parameter`


class ExperimentRecord(BaseModel):
    """What the study said of one experiment."""

    keys: dict[str, Any]
    dataset_keys: dict[str, Any]
    recordings: str  # a key of `RunRecord.recordings`
    methods: dict[str, MethodRecord]  # by title


class RunRecord(BaseModel):
    """The study, the recordings and the code of a run."""

    format: Literal[1] = 1
    keys: dict[str, Any]  # those that only the report uses
    experiments: dict[str, ExperimentRecord] = {}
    recordings: dict[str, dict[str, str]] = {}  # sets of files, with their checksums
    files: dict[str, str] = {}  # of code, with their digests
    code: dict[str, str] = {}  # by rule and by method's part; these cover the libraries too
    unfinished: list[str] = []  # parts

    @classmethod
    def of(cls, plan: Plan, parts: list[Part]) -> "RunRecord":
        """For a run that would start now."""
        jobs = plan.graph.producers.values()
        record = cls(keys=_flat(plan.study.settings(Step.OUTPUT)), files=code_files(jobs))
        record.code = {job.rule: job.script.digest for job in jobs if job.script}
        for part in parts:
            if part.kind == "preparation":
                recordings = dict(_recordings(part.jobs))
                name, key = part.experiment, digest(recordings)
                record.recordings[key] = recordings
                record.experiments[name] = _experiment(plan.experiments[name], key)
            elif stages := next((j.code for j in part.jobs if j.rule == "predict"), None):
                record.code[part.key] = stages.digest
        return record

    @classmethod
    def read(cls, results: str) -> "RunRecord | None":
        """None if it is absent, damaged, or of another format."""
        try:
            return cls.model_validate_json(_path(results).read_bytes())
        except (OSError, ValidationError):
            return None


def record_run(plan: Plan) -> None:
    """Call before a run's first job, since it may be killed, and again after its last."""
    parts = parts_of(plan)
    record = RunRecord.of(plan, parts)
    record.unfinished = [
        part.key for part in parts if not all(is_current(job, plan.graph) for job in part.jobs)
    ]
    with suppress(OSError, ValueError):  # A failure costs a dry run its reasons, and nothing else.
        write_text(_path(plan.results), record.model_dump_json())


def code_files(jobs: Iterable[Job]) -> dict[str, str]:
    """The digests of the files that the jobs run, by names that outlast a move of the project."""
    # Thousands of jobs share a few fingerprints.
    shared = {id(each): each for job in jobs for each in job.fingerprints}
    contents = {seen.path: seen.content for each in shared.values() for seen in each.files}
    return {_name_of(path): content[:_DIGITS] for path, content in contents.items()}


def _name_of(path: Path) -> str:
    if path.is_relative_to(PACKAGE):
        return f"{PACKAGE.name}/{path.relative_to(PACKAGE)}"
    if path.parent == WORKFLOW / "scripts":
        return f"{PACKAGE.name}/scripts/{path.name}"
    return os.path.relpath(path)


def _path(results: str) -> Path:
    return Path(results, "_cache", "last_run.json")


def _experiment(jobs: ExperimentJobs, recordings: str) -> ExperimentRecord:
    keys = jobs.experiment.model_dump(mode="json", exclude={"methods"})
    dataset_keys = _flat(jobs.preparation.dataset.model_dump(mode="json", exclude_none=True))
    for source_dataset in jobs.source_datasets:
        given = source_dataset.preparation.dataset.model_dump(mode="json", exclude_none=True)
        dataset_keys |= _flat(given, f"datasets.{source_dataset.name}.")
    return ExperimentRecord(
        keys=keys | jobs.study.settings(*PROTOCOL_STEPS),
        dataset_keys=dataset_keys,
        recordings=recordings,
        methods={variant.title: _method(variant) for variant in jobs.variants},
    )


def _method(variant: Variant) -> MethodRecord:
    stages = [stage for item in variant.recipe.items for stage in item]
    params = {key: value for item in variant.recipe.items for key, value in _flat(item).items()}
    return MethodRecord(name=variant.name, stages=stages, params=params)


def _recordings(jobs: Iterable[Job]) -> Iterator[tuple[str, str]]:
    for job in jobs:
        for seen in job.recordings:
            yield str(seen.path), seen.content[:_DIGITS]
        if job.rule == "download":
            for name, checksum in job.settings["replaced"].items():
                yield f"{DOWNLOAD}{name}", checksum[:_DIGITS]


def _flat(section: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """With the keys of inner sections as `outer.inner`."""
    flat: dict[str, Any] = {}
    for key, value in section.items():
        if isinstance(value, Mapping):
            flat |= {f"{prefix}{key}.{inner}": item for inner, item in value.items()}
        else:
            flat[f"{prefix}{key}"] = value
    return flat
