"""The jobs that do once what each target of a large cohort would repeat for all its sources."""

from functools import cached_property
from typing import Any

from mitransfer.methods.precomputation import Precomputation
from mitransfer.methods.recipes import Recipe
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Listing, Phase, Rule
from mitransfer.workflow.jobs.estimates import Estimate, Estimates
from mitransfer.workflow.layout import digest

# With fewer subjects, a job that starts cold repeats their work in less time than these jobs take.
FEWEST_SUBJECTS = 12

COMMON_CHANNELS = Rule(
    "common_channels",
    ["_cache/common_channels/channels-{digest}.json"],
    Phase.PREDICT,
    quotes_names=False,
).declare()
CONTRIBUTION = Rule(
    "contribution",
    ["_cache/contributions/{stages}/{subject}-{digest}.npz"],
    Phase.PREDICT,
    group="contribute",
    quotes_names=False,
).declare()
TOTAL = Rule(
    "total", ["_cache/totals/{stages}-{digest}.npz"], Phase.PREDICT, quotes_names=False
).declare()


class CohortJobs:
    """Those of one cross-subject experiment. They wait for its `checks` to pass."""

    def __init__(
        self, name: str, checks: str, cohort: dict[str, Any], estimates: Estimates, graph: Graph
    ) -> None:
        """`cohort` has the check's `prepared`, `protocol` and `source_cohorts`."""
        self._name, self._checks, self._estimates, self._graph = name, checks, estimates, graph
        self._cohort, self._subjects = cohort, _one_by_one(cohort)
        self.is_large = len(self._subjects) >= FEWEST_SUBJECTS and len(cohort["prepared"]) > 1
        self._totals: dict[str, Listing] = {}
        self._contributions: dict[str, dict[str, str]] = {}

    def total(self, shared: Precomputation) -> Listing:
        """The per-subject caches, listed by the file of their sufficient statistics.

        Methods that begin with the same stages share the caches, and perhaps the statistics.
        """
        key = digest([shared.per_session.steps, shared.pooling.steps])
        if key not in self._totals:
            contributions = self._contributions_of(shared.per_session)
            stages = Recipe((*shared.per_session.uses, *shared.pooling.uses))
            job = Job(
                TOTAL,
                f"{self._name}: cohort totals (sufficient statistics) for {stages}",
                {
                    "channels": self._channels,
                    "contributions": contributions,
                    "steps": shared.pooling.steps,
                    "n_classes": len(self._cohort["protocol"]["classes"]),
                },
                [self._channels, *contributions.values()],
                code=self._graph.fingerprints.of_stages(shared.pooling.uses),
                **self._estimates.total(shared),
            )
            path = self._graph.add(job, stages=_name_of(stages))
            self._totals[key] = Listing(path, list(contributions.values()))
        return self._totals[key]

    def _contributions_of(self, stages: Recipe) -> dict[str, str]:
        key = digest(stages.steps)
        if key not in self._contributions:
            estimate = self._estimates.contribution(stages)
            self._contributions[key] = {
                subject: self._contribution(subject, stages, estimate) for subject in self._subjects
            }
        return self._contributions[key]

    def _contribution(self, subject: str, stages: Recipe, estimate: Estimate) -> str:
        alone, channels = self._subjects[subject], self._channels
        job = Job(
            CONTRIBUTION,
            f"{self._name}: subject {subject} as a source" + (f", {stages}" if stages.uses else ""),
            {"channels": channels, **alone, "steps": stages.steps},
            [channels, *files_of(alone)],
            code=self._graph.fingerprints.of_stages(stages.uses),
            after=[self._checks],
            **estimate,
        )
        return self._graph.add(job, stages=_name_of(stages), subject=subject)

    @cached_property
    def _channels(self) -> str:
        job = Job(
            COMMON_CHANNELS,
            f"{self._name}: common channels",
            self._cohort,
            files_of(self._cohort),
            after=[self._checks],
            **self._estimates.check(),
        )
        return self._graph.add(job)


def _one_by_one(cohort: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each subject as a cohort of one, in the order in which they are sources."""
    nobody = {**cohort, "prepared": {}, "source_cohorts": {}}
    alone = {
        name: {**nobody, "prepared": {name: files}} for name, files in cohort["prepared"].items()
    }
    for dataset, source_dataset in cohort["source_cohorts"].items():
        for name, files in source_dataset["prepared"].items():
            only = {**source_dataset, "prepared": {name: files}}
            alone[name] = {**nobody, "source_cohorts": {dataset: only}}
    return alone


def files_of(cohort: dict[str, Any]) -> list[str]:
    """The paths of its subjects' covariances, those of source data sets last."""
    groups = [cohort, *cohort["source_cohorts"].values()]
    return [path for group in groups for paths in group["prepared"].values() for path in paths]


def _name_of(stages: Recipe) -> str:
    return " ".join(use.stage.name for use in stages.uses) or "as recorded"
