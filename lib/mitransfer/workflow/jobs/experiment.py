"""The jobs of one experiment: check the data, predict each target with each method, score."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from mitransfer.methods.networks import has_network, threads_of, wants_gpu
from mitransfer.methods.precomputation import precomputation_of
from mitransfer.study.schema import PROTOCOL_STEPS, Step, Study
from mitransfer.study.variants import Variant
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Listing, Phase, Rule
from mitransfer.workflow.jobs.cross_dataset import SourceDatasetPlan
from mitransfer.workflow.jobs.large_cohort import CohortJobs
from mitransfer.workflow.jobs.preparation import Preparation

CHECK = Rule(
    "check", ["_cache/checks/check-{digest}.json"], Phase.PREPARE, product="checks"
).declare()
PREDICT = Rule(
    "predict",
    ["_cache/predictions/{method}/{target}-{digest}.npz"],
    Phase.PREDICT,
    group="predict",
    runs_method=True,
    quotes_names=False,
).declare()
SCORE = Rule(
    "score",
    [
        "{experiment}/scores.csv",
        "{experiment}/predictions.csv.gz",
        "{experiment}/choices.csv.gz",
        "{experiment}/controls.csv",
        "{experiment}/timings.csv",
        "{experiment}/recordings.csv",
    ],
    Phase.SCORE,
    product="scores",
    group="score",
).declare()
VIEW = Rule(
    "view",
    ["_cache/views/{method}/{target}-{digest}.npz"],
    Phase.REPORT,
    product="figures",
    group="view",
    runs_method=True,
    quotes_names=False,
).declare()

_Planner = Callable[["ExperimentJobs", Graph], Job | None]
# By rule: what plans an experiment's further tables, which its figures wait for.
FURTHER_TABLES: dict[str, _Planner] = {}

# The memory of PyTorch itself, and 500 epochs on one core with room for a slow one.
_NETWORK_MEGABYTES, _NETWORK_MINUTES_PER_MEGABYTE = 1000, 0.03
_PLAIN: dict[str, Any] = {"threads": 1, "gpu": False, "alone": False}


class ExperimentJobs:
    """Adds an experiment's jobs up to its scores to the graph, and keeps their paths."""

    def __init__(
        self,
        name: str,
        study: Study,
        preparation: Preparation,
        variants: list[Variant],
        graph: Graph,
        source_datasets: list[SourceDatasetPlan],
    ) -> None:
        experiment = study.experiments[name]
        self.name, self.experiment, self.variants = name, experiment, variants
        self.preparation, self.source_datasets = preparation, source_datasets
        self.subjects = list(preparation.inventory.files)
        self._study = study
        self.protocol = self.settings(*PROTOCOL_STEPS)
        groups = [experiment.classes]
        if experiment.source_classes:
            groups.append(experiment.source_classes)
        self.prepared = {
            subject: [preparation.covariances(subject, experiment, classes) for classes in groups]
            for subject in self.subjects
        }
        self.epochs = {s: preparation.epochs(s, experiment) for s in self.subjects}
        self._megabytes = {s: preparation.megabytes(s) for s in self.subjects}
        self.source_cohorts = graph.share({each.name: each.settings() for each in source_datasets})
        self._cross_dataset_files = [
            path for each in self.source_cohorts.values() for (path,) in each["prepared"].values()
        ]
        self._cross_dataset_epochs = [path for each in source_datasets for path in each.epochs()]
        self._cross_dataset_megabytes = sum(each.megabytes() for each in source_datasets)
        self._all_megabytes = sum(self._megabytes.values()) + self._cross_dataset_megabytes
        self._all_prepared = [path for paths in self.prepared.values() for path in paths]
        self._all_prepared += self._cross_dataset_files
        self._code = {v.title: graph.fingerprints.of_stages(v.recipe.uses) for v in variants}
        self._pooled = experiment.transfer == "subjects"  # the targets are each other's sources
        self.listing = cache(self._listing)

        cohort = {
            "prepared": self.prepared,
            "protocol": self.protocol,
            "source_cohorts": self.source_cohorts,
        }
        self.checks = graph.add(self._check(cohort))
        # Per-subject caches depend on these alone, so experiments that differ otherwise share them.
        cohort = {**cohort, "protocol": self.settings(Step.TRIALS, Step.MONTAGE)}
        self._cohort_jobs = CohortJobs(name, self.checks, cohort, self._all_megabytes, graph)
        predictions = [
            {
                "method": variant.name,
                "params": variant.params_json,
                "target": target,
                "path": graph.add(job, method=variant.name, target=target),
            }
            for variant in variants
            for target, job in self._predictions(variant).items()
        ]
        self.scores = graph.add(self._score(predictions), experiment=name)

    def settings(self, *steps: Step) -> dict[str, Any]:
        """The keys of these steps, from the experiment, the study and the target's data set."""
        sections = (self.experiment, self._study, self.preparation.dataset)
        return {key: value for each in sections for key, value in each.settings(*steps).items()}

    def training_files(self, signal: bool) -> list[str]:
        """What a decoder is trained from."""
        epochs = [*self.epochs.values(), *self._cross_dataset_epochs] if signal else []
        return list(dict.fromkeys([self.checks, *self._all_prepared, *epochs]))

    def view_job(self, variant: Variant | None, target: str) -> Job:
        """A method, or with None the recordings, on an example target that has been checked."""
        job = self._predict(variant or self.variants[0], target)
        title = f"{self.name}: example of {variant.title if variant else 'the recordings'}"
        job = replace(
            job, rule=VIEW, title=title, inputs=list(dict.fromkeys([*job.inputs, self.checks]))
        )
        if variant:
            return job
        signal = not self.preparation.inventory.only_covariances
        settings = {**job.settings, "method": None, "signal": signal}
        inputs = [self.checks, self.epochs[target], *self.prepared[target]]
        listed = self._sources_listing(signal=False)
        return replace(job, settings=settings, inputs=inputs, listed=listed, code=None, **_PLAIN)

    def _listing(self, signal: bool, only_cross_dataset: bool = False) -> Listing:
        """The subjects' covariances, and with `signal` their epochs, which the check stands for."""
        paths = self._cross_dataset_files if only_cross_dataset else self._all_prepared
        if signal:
            epochs = [] if only_cross_dataset else self.epochs.values()
            paths = [*paths, *epochs, *self._cross_dataset_epochs]
        return Listing(self.checks, paths)

    def _sources_listing(self, signal: bool) -> Listing | None:
        """None if each target's sources are other trials of the same subject."""
        if self._pooled or self.source_datasets:
            return self.listing(signal, only_cross_dataset=not self._pooled)
        return None

    def _predictions(self, variant: Variant) -> dict[str, Job]:
        """By target, and from the cohort's sufficient statistics wherever there are any."""
        jobs = {target: self._predict(variant, target) for target in self.subjects}
        shared = precomputation_of(variant.recipe)
        if not (shared and self._pooled and self._cohort_jobs.is_large):
            return jobs
        contributions = self._cohort_jobs.total(shared)
        total = contributions.by
        from_total = {"source_cohorts": {}, "method": shared.method, "total": total}
        for target, job in jobs.items():
            prepared = self.prepared[target]
            jobs[target] = replace(
                job,
                settings={**job.settings, "prepared": {target: prepared}, **from_total},
                inputs=[total, *prepared],
                listed=contributions,
                after=[self.checks],
            )
        return jobs

    def _predict(self, variant: Variant, target: str) -> Job:
        recipe = variant.recipe
        prepared: str | dict[str, list[str]]
        if self._pooled:
            prepared, inputs, megabytes = self.checks, [self.checks], self._all_megabytes
        else:
            # The check is no input here, or one subject's new recording would rerun everyone.
            prepared, inputs = {target: self.prepared[target]}, list(self.prepared[target])
            megabytes = self._megabytes[target] + self._cross_dataset_megabytes
            if recipe.needs_signal:
                inputs.append(self.epochs[target])
        settings: dict[str, Any] = {
            "target": target,
            "prepared": prepared,
            "protocol": self.protocol,
            "source_cohorts": self.source_cohorts,
            "method": recipe.resolved,
            "signal": recipe.needs_signal,
        }
        draws = len(self.experiment.calibration) * self.experiment.calibration_folds
        runs = draws * self.experiment.repeats if recipe.search or recipe.labels else 1
        job = Job(
            PREDICT,
            f"{self.name}: {variant.title} on target {target}",
            settings,
            inputs,
            code=self._code[variant.title],
            listed=self._sources_listing(recipe.needs_signal),
            after=[self.checks] if self.source_datasets and not self._pooled else [],
            # Covariances are about a tenth of a signal, and stages hold a few copies.
            megabytes=megabytes * (4 if recipe.needs_signal else 0.6),
            minutes=min(600, 1 + megabytes * runs * (10 if recipe.search else 1) / 5000),
            threads=threads_of(recipe),
            gpu=wants_gpu(recipe),
        )
        if not (has_network(recipe) or job.gpu):
            return job
        trainings = self.experiment.folds if self.experiment.split == "kfold" else 1
        return replace(
            job,
            alone=True,
            megabytes=job.megabytes + _NETWORK_MEGABYTES,
            minutes=job.minutes + 10 + megabytes * trainings * _NETWORK_MINUTES_PER_MEGABYTE,
        )

    def _check(self, cohort: dict[str, Any]) -> Job:
        title = f"{self.name}: check the recordings"
        return Job(CHECK, title, cohort, self._all_prepared, megabytes=self._all_megabytes / 4)

    def _score(self, predictions: list[dict[str, str]]) -> Job:
        return Job(
            SCORE,
            f"{self.name}: score",
            {
                "experiment": self.name,
                "dataset": self.experiment.dataset,
                "classes": self.experiment.classes,
                "checks": self.checks,
                "predictions": predictions,
            },
            [self.checks, *(prediction["path"] for prediction in predictions)],
            megabytes=len(predictions) / 10,
            minutes=len(predictions) / 1000,
        )


def for_each_experiment(rule: str) -> Callable[[_Planner], _Planner]:
    """Have a full run plan a job of `rule` for each experiment, by the decorated function.

    The function adds whatever that job needs to the graph, and returns the job, or None to skip it.
    """
    return lambda planner: FURTHER_TABLES.setdefault(rule, planner)
