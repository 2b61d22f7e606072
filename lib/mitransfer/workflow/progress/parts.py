"""A plan's jobs in the units that a user thinks in: preparation, each method, tables, report."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

from mitransfer.workflow.job import Job
from mitransfer.workflow.jobs.experiment import ExperimentJobs
from mitransfer.workflow.plan import Plan


@dataclass(frozen=True)
class Part:
    """Some jobs of one experiment, or the report's. A job that is shared is in several parts."""

    kind: Literal["preparation", "method", "tables", "report"]
    jobs: list[Job]
    experiment: str = ""
    method: str = ""  # its title

    @property
    def key(self) -> str:
        """The same from run to run."""
        return f"{self.experiment}/{self.kind}/{self.method}"


def parts_of(plan: Plan) -> list[Part]:
    """Each after those that it follows from."""
    makers = plan.graph.makers
    sections = {job.settings["about"]["name"]: job for job in plan.jobs["figures"].values()}
    parts = [
        part
        for name, jobs in plan.experiments.items()
        for part in _of_experiment(jobs, sections[name], makers)
    ]
    return [*parts, Part("report", list(plan.jobs["report"].values()))]


def _of_experiment(jobs: ExperimentJobs, section: Job, makers: dict[str, Job]) -> list[Part]:
    preparation = _with_inputs(makers[jobs.checks].inputs, makers, ())
    parts = [Part("preparation", list(preparation.values()), jobs.name)]

    predictions: dict[tuple[str, str], list[str]] = {}
    for entry in makers[jobs.scores].settings["predictions"]:
        predictions.setdefault((entry["method"], entry["params"]), []).append(entry["path"])
    checked = {*preparation, jobs.checks}
    claimed = set(preparation)
    for variant in jobs.variants:
        method = _with_inputs(predictions[variant.name, variant.params_json], makers, checked)
        parts.append(Part("method", list(method.values()), jobs.name, variant.title))
        claimed.update(method)

    tables = _with_inputs(section.outputs[:1], makers, claimed)
    return [*parts, Part("tables", list(tables.values()), jobs.name)]


def _with_inputs(
    paths: Iterable[str], makers: dict[str, Job], known: Collection[str]
) -> dict[str, Job]:
    """The makers of `paths` and of all that these need, as far back as the `known` outputs."""
    found, waiting = {}, list(paths)
    while waiting:
        path = waiting.pop()
        if path not in found and path not in known:
            found[path] = makers[path]
            waiting += makers[path].inputs
    return found
