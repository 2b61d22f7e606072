"""The jobs from scores to the page."""

from typing import Any

from mitransfer.datasets.moabb.facts import Facts
from mitransfer.methods.catalogue import papers
from mitransfer.study.moabb_options import changes
from mitransfer.study.schema import TIMING_KEYS, Study
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Phase, Rule
from mitransfer.workflow.jobs import estimates
from mitransfer.workflow.jobs.cross_dataset import SourceDatasetPlan
from mitransfer.workflow.jobs.descriptions import describe_methods
from mitransfer.workflow.jobs.experiment import FURTHER_TABLES, ExperimentJobs
from mitransfer.workflow.jobs.views import add_view_jobs, check_figures
from mitransfer.workflow.layout import PACKAGE

FIGURES = Rule(
    "figures",
    ["{experiment}/section.json", "{experiment}/figures", "{experiment}/tables"],
    Phase.REPORT,
    product="figures",
    group="figures",
).declare()
REPORT = Rule(
    "report", ["report.html", "summary.txt", "_overview"], Phase.REPORT, product="the report"
).declare()

_REPORT = PACKAGE / "report"


def add_report_jobs(study: Study, experiments: list[ExperimentJobs], graph: Graph) -> str:
    """The path of the page."""
    check_figures(study.figures, experiments)
    sections = [graph.add(_figures(jobs), experiment=jobs.name) for jobs in experiments]
    settings = {"figures": sections, "study": _resolved(study), "papers": papers()}
    templates = graph.fingerprints.of_ours(*sorted(_REPORT.glob("templates/*")))
    size = sum(len(jobs.variants) * len(jobs.subjects) for jobs in experiments)
    job = Job(REPORT, "write the report", settings, sections, templates, **estimates.report(size))
    return graph.add(job)


def _resolved(study: Study) -> dict[str, Any]:
    """A study that runs as it stands: defaults are filled in where they apply."""
    resolved = study.model_dump(mode="json", exclude_none=True)
    for name, dataset in study.datasets.items():
        given = dataset.model_fields_set
        with_values = dataset.model_dump(mode="json", include=given, exclude_none=True)
        # For these keys, null is not the same as nothing.
        with_nulls = dataset.model_dump(mode="json", include=given & set(TIMING_KEYS))
        resolved["datasets"][name] = with_values | with_nulls
    for name, experiment in resolved["experiments"].items():
        experiment.setdefault("band", None)
        if study.datasets[experiment["dataset"]].rest:
            experiment.setdefault("rest", None)
        entries = study.experiments[name].source_datasets
        experiment["source_datasets"] = [entry.model_dump(mode="json") for entry in entries]
        if not entries:
            del experiment["source_datasets"], experiment["montage"]
        if experiment.get("split") != "kfold":
            del experiment["folds"]
    return resolved


def _timing(facts: Facts | None) -> dict[str, Any] | None:
    return {"cue": facts.cue, "zero": facts.zero, "activity": facts.activity} if facts else None


def _about(source_dataset: SourceDatasetPlan) -> dict[str, Any]:
    inventory = source_dataset.preparation.inventory
    return {
        "data": inventory.title,
        "simulated": source_dataset.preparation.dataset.simulated is not None,
        "only_covariances": inventory.only_covariances,
        "moabb": _timing(inventory.moabb),
        **source_dataset.experiment.model_dump(mode="json", include=set(TIMING_KEYS)),
    }


def _figures(jobs: ExperimentJobs) -> Job:
    graph, dataset, inventory = jobs.graph, jobs.preparation.dataset, jobs.preparation.inventory
    facts = inventory.moabb
    about = {
        "name": jobs.name,
        "data": inventory.title,
        # A published accuracy is for the data set as it comes.
        "published": "" if facts and changes(facts, dataset.options) else inventory.name,
        "moabb": _timing(facts),
        "dataset": dataset.model_dump(mode="json", include={"sessions", "runs", "channels"}),
        "simulated": dataset.simulated is not None,
        "only_covariances": inventory.only_covariances,
        "source_cohorts": {each.name: _about(each) for each in jobs.source_datasets},
        "settings": jobs.experiment.model_dump(mode="json", exclude={"methods"}),
        "sources_derived": jobs.sources_derived,
        "methods": describe_methods(jobs.variants),
        "seed": jobs.study.seed,
    }
    views = add_view_jobs(jobs)
    planned = (FURTHER_TABLES[rule](jobs) for rule in sorted(FURTHER_TABLES))
    tables = [graph.add(job, experiment=jobs.name) for job in planned if job]
    inventories = [inventory, *(each.preparation.inventory for each in jobs.source_datasets)]
    has_covariance_files = any(each.only_covariances for each in inventories)
    return Job(
        FIGURES,
        f"{jobs.name}: statistics, figures and tables",
        {"scores": jobs.scores, "checks": jobs.checks, "views": views, "about": about},
        [jobs.scores, jobs.checks, *tables, *(file for view in views for file in view["files"])],
        code=graph.fingerprints.of_ours(*sorted(_REPORT.rglob("*.yaml"))),  # published values
        # The text on the data then asks each subject's trials whether any came as a signal.
        listed=jobs.listing(signal=True) if has_covariance_files else None,
        **jobs.estimates.figures(len(jobs.variants)),
    )
