"""Every job that a study asks for. The rules only look jobs up here."""

import importlib
import pkgutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError, choose
from mitransfer.limits import enforce
from mitransfer.study.compatibility import check_experiment, check_variant
from mitransfer.study.inventory import take_inventory
from mitransfer.study.known_layouts import layout_warnings
from mitransfer.study.loading import at, load_study
from mitransfer.study.moabb_warnings import dataset_warnings, session_warnings, window_warnings
from mitransfer.study.schema import Experiment, Study
from mitransfer.study.source_task import settle_source_classes
from mitransfer.study.variants import expand_methods
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import RULES, Phase, Rule
from mitransfer.workflow.jobs.cross_dataset import (
    SourceDatasetPlan,
    check_overlap,
    check_source_datasets,
    settle_sources,
    settle_target,
    source_dataset_warnings,
)
from mitransfer.workflow.jobs.experiment import ExperimentJobs
from mitransfer.workflow.jobs.preparation import Preparation
from mitransfer.workflow.jobs.report import add_report_jobs
from mitransfer.workflow.layout import PACKAGE, folder_name
from mitransfer.workflow.results_folder import checked_results_folder


@cache
def all_rules() -> list[Rule]:
    """The rules that the modules of `workflow.jobs` declare, in the order of their phases."""
    for module in pkgutil.iter_modules([str(PACKAGE / "workflow" / "jobs")]):
        importlib.import_module(f"mitransfer.workflow.jobs.{module.name}")
    return sorted(RULES.values(), key=lambda rule: list(Phase).index(rule.phase))


class Plan:
    """A study, checked as far as can be without reading a recording, and turned into jobs."""

    def __init__(self, study: Study, home: Path, prefixed: Callable[[str], str] = str) -> None:
        """`home` is the study's folder, where the user's Python files are.

        `prefixed` moves the results folder, as the `prefix` of a Snakemake module does.
        """
        self.study, self.rules = study, all_rules()
        self.written_results = checked_results_folder(study.results)
        self.results = prefixed(self.written_results)
        self.graph = Graph(self.results)
        self.jobs = self.graph.jobs
        self.placed_warnings: list[tuple[str, str]] = []  # the study's key, and the text
        self.experiments: dict[str, ExperimentJobs] = {}
        self._preparations: dict[str, Preparation] = {}
        for name in study.experiments:
            self._add_experiment(name, home)
        self.report = add_report_jobs(study, list(self.experiments.values()), self.graph)

    @classmethod
    def load(cls, paths: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> "Plan":
        """From study files, as `load_study` merges them."""
        study = load_study(paths, overrides)
        with at(paths[-1]):
            return cls(study, paths[-1].parent)

    @property
    def warnings(self) -> list[str]:
        """Those that planning found, each with its place in the study."""
        return [f"{place}: {text}" for place, text in self.placed_warnings]

    def save_checksums(self) -> None:
        """Spare the next run the reading of recordings. No folder is created for this alone."""
        if Path(self.results, "_cache").is_dir():
            for preparation in self._preparations.values():
                preparation.note_downloads()
            self.graph.checksums.save()

    def _warn(self, place: str, texts: Iterable[str]) -> None:
        self.placed_warnings += [(place, text) for text in texts]

    def _add_experiment(self, name: str, home: Path) -> None:
        experiment = self.study.experiments[name]
        place = f"experiments.{name}"
        if folder_name(name).casefold() in (folder_name(n).casefold() for n in self.experiments):
            raise InputError(f"{place}: differs from another only in letter case. Rename it.")
        with at(f"{place}.dataset"):
            experiment.dataset = choose(experiment.dataset, self.study.datasets, "in `datasets`")
        preparation = self._preparation(experiment.dataset)
        with at(f"{place}.source_datasets"):
            settle_sources(experiment, self.study)
        self._warn(place, settle_target(experiment, preparation.dataset))
        with at(place):
            if chosen := settle_source_classes(experiment, preparation.inventory.classes):
                self._warn(place, [chosen])
            check_experiment(experiment, preparation.inventory)
        source_datasets = self._source_datasets(experiment, f"{place}.source_datasets")
        if facts := preparation.inventory.moabb:
            self._warn(place, window_warnings(facts, experiment))
            self._warn(place, session_warnings(facts, experiment, preparation.inventory.files))
        with at(f"{place}.methods"):
            variants = expand_methods(experiment.methods, home)
            for variant in variants:
                check_variant(variant, experiment, preparation.inventory)
                check_source_datasets(variant, experiment, source_datasets)
            count = len(variants) * len(preparation.inventory.files)
            enforce("jobs", count + len(self.jobs["predict"]), "Split the study, or sweep less.")
        self.experiments[name] = ExperimentJobs(
            name, self.study, preparation, variants, source_datasets, bool(chosen)
        )

    def _source_datasets(self, experiment: Experiment, place: str) -> list[SourceDatasetPlan]:
        source_datasets, target = [], self._preparation(experiment.dataset)
        for entry in experiment.source_datasets:
            preparation, where = self._preparation(entry.dataset), f"{place}: {entry.dataset}"
            with at(where):
                source_dataset = SourceDatasetPlan(entry, preparation, experiment)
                check_overlap(source_dataset, target)
            self._warn(where, source_dataset_warnings(source_dataset, target))
            source_datasets.append(source_dataset)
        return source_datasets

    def _preparation(self, name: str) -> Preparation:
        if name not in self._preparations:
            dataset = self.study.datasets[name]
            with at(f"datasets.{name}"):
                inventory = take_inventory(dataset)
                self._preparations[name] = Preparation(
                    name, dataset, inventory, self.study.seed, self.graph
                )
            if inventory.moabb:
                self._warn(f"datasets.{name}", dataset_warnings(inventory.moabb, dataset))
            elif dataset.files:
                self._warn(f"datasets.{name}", layout_warnings(inventory.files))
        return self._preparations[name]


def with_local_packages(load: Callable[[], Plan]) -> Plan:
    """Let a study name a package in the working folder, where nothing shadows a library.

    The folder stays on Python's path, and so on the workers', only if the study runs user code.
    """
    if (here := str(Path.cwd())) in sys.path:
        return load()
    sys.path.append(here)
    plan = load()
    if not any(job.user_modules for job in plan.jobs["predict"].values()):
        sys.path.remove(here)
    return plan
