"""The jobs of one experiment: check the data, predict each target with each method, score."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from mitransfer.methods.networks import has_network, threads_of, wants_gpu
from mitransfer.methods.precomputation import precomputation_of
from mitransfer.study.schema import PROTOCOL_STEPS, Step, Study
from mitransfer.study.variants import Variant
from mitransfer.workflow.job import Job, Listing, Phase, Rule
from mitransfer.workflow.jobs.cross_dataset import SourceDatasetPlan
from mitransfer.workflow.jobs.estimates import Estimate, Estimates
from mitransfer.workflow.jobs.large_cohort import CohortJobs, files_of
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

_Planner = Callable[["ExperimentJobs"], Job | None]
# By rule: what plans an experiment's further tables, which its figures wait for.
FURTHER_TABLES: dict[str, _Planner] = {}


class ExperimentJobs:
    """Adds an experiment's jobs up to its scores to the graph, and keeps their paths."""

    def __init__(
        self,
        name: str,
        study: Study,
        preparation: Preparation,
        variants: list[Variant],
        source_datasets: list[SourceDatasetPlan],
        sources_derived: bool,
    ) -> None:
        """`sources_derived` is whether its `source_classes` were chosen by body parts."""
        experiment, graph = study.experiments[name], preparation.graph
        self.name, self.study, self.experiment, self.graph = name, study, experiment, graph
        self.preparation, self.source_datasets = preparation, source_datasets
        self.variants, self.sources_derived = variants, sources_derived
        self.protocol = self.settings(*PROTOCOL_STEPS)
        self.epochs, self.prepared = preparation.add_jobs(experiment)
        self.subjects = list(self.prepared)
        self.source_cohorts = graph.share({each.name: each.settings for each in source_datasets})
        others = [shape for each in source_datasets for shape in each.preparation.shapes.values()]
        self.estimates = Estimates(experiment, list(preparation.shapes.values()), others)
        self._code = {v.title: graph.fingerprints.of_stages(v.recipe.uses) for v in variants}
        self._pooled = experiment.transfer == "subjects"  # the targets are each other's sources
        self.listing = cache(self._listing)

        cohort = {
            "prepared": self.prepared,
            "protocol": self.protocol,
            "source_cohorts": self.source_cohorts,
        }
        title = f"{name}: check the recordings"
        check = Job(CHECK, title, cohort, files_of(cohort), **self.estimates.check())
        self.checks = graph.add(check)
        # Per-subject caches depend on these alone, so experiments that differ otherwise share them.
        cohort = {**cohort, "protocol": self.settings(Step.TRIALS, Step.MONTAGE)}
        self._cohort_jobs = CohortJobs(name, self.checks, cohort, self.estimates, graph)
        # The paths by the variant's title, and then by target.
        self.predictions = {variant.title: self._add_predictions(variant) for variant in variants}
        self.scores = graph.add(self._score(), experiment=name)

    def settings(self, *steps: Step) -> dict[str, Any]:
        """The keys of these steps, from the experiment, the study and the target's data set."""
        sections = (self.experiment, self.study, self.preparation.dataset)
        return {key: value for each in sections for key, value in each.settings(*steps).items()}

    def training_files(self, signal: bool) -> list[str]:
        """What a decoder is trained from."""
        return list(dict.fromkeys([self.checks, *self.listing(signal).paths]))

    def sources_listing(self, signal: bool) -> Listing | None:
        """None if each target's sources are other trials of the same subject."""
        if self._pooled or self.source_datasets:
            return self.listing(signal, with_targets=self._pooled)
        return None

    def _listing(self, signal: bool, with_targets: bool = True) -> Listing:
        """The subjects' covariances, and with `signal` their epochs, which the check stands for."""
        groups: list[Any] = [self, *self.source_datasets] if with_targets else self.source_datasets
        paths = [path for group in groups for each in group.prepared.values() for path in each]
        if signal:
            paths += [path for group in groups for path in group.epochs.values()]
        return Listing(self.checks, paths)

    def _add_predictions(self, variant: Variant) -> dict[str, str]:
        """They start from the cohort's sufficient statistics wherever there are any."""
        is_large = self._pooled and self._cohort_jobs.is_large
        shared = precomputation_of(variant.recipe) if is_large else None
        estimate = self.estimates.prediction(variant.recipe, shared)
        jobs = {target: self.prediction(variant, target, estimate) for target in self.subjects}
        if shared:
            contributions = self._cohort_jobs.total(shared)
            from_total = {"source_cohorts": {}, "method": shared.method, "total": contributions.by}
            for target, prepared in self.prepared.items():
                jobs[target] = replace(
                    jobs[target],
                    settings=jobs[target].settings | {"prepared": {target: prepared}, **from_total},
                    inputs=[contributions.by, *prepared],
                    listed=contributions,
                    after=[self.checks],
                )
        return {t: self.graph.add(job, method=variant.name, target=t) for t, job in jobs.items()}

    def prediction(self, variant: Variant, target: str, estimate: Estimate) -> Job:
        """The job that runs a method on a target, from its sources' own files."""
        recipe = variant.recipe
        prepared: str | dict[str, list[str]]
        if self._pooled:
            prepared, inputs = self.checks, [self.checks]
        else:
            # The check is no input here, or one subject's new recording would rerun everyone.
            prepared, inputs = {target: self.prepared[target]}, list(self.prepared[target])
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
        return Job(
            PREDICT,
            f"{self.name}: {variant.title} on target {target}",
            settings,
            inputs,
            code=self._code[variant.title],
            listed=self.sources_listing(recipe.needs_signal),
            after=[self.checks] if self.source_datasets and not self._pooled else [],
            threads=threads_of(recipe),
            gpu=wants_gpu(recipe),
            alone=has_network(recipe) or wants_gpu(recipe),
            **estimate,
        )

    def _score(self) -> Job:
        predictions = [
            {"method": variant.name, "params": variant.params_json, "target": target, "path": path}
            for variant in self.variants
            for target, path in self.predictions[variant.title].items()
        ]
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
            **self.estimates.score(len(self.variants)),
        )


def for_each_experiment(rule: str) -> Callable[[_Planner], _Planner]:
    """Have a full run plan a job of `rule` for each experiment, by the decorated function.

    The function adds whatever that job needs to the graph, and returns the job, or None to skip it.
    """
    return lambda planner: FURTHER_TABLES.setdefault(rule, planner)
