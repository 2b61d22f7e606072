"""The jobs of an experiment's controls: is it the brain that is decoded?"""

from collections.abc import Iterable
from pathlib import Path

from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.jobs.experiment import ExperimentJobs
from mitransfer.workflow.layout import folder_name, output_patterns


def add_confound_jobs(jobs: ExperimentJobs, graph: Graph) -> str:
    """The path of the experiment's confounds.csv."""
    preparation = jobs.preparation
    with_signal = [] if preparation.inventory.only_covariances else jobs.subjects
    measures = {name: preparation.control_features(name, jobs.experiment) for name in with_signal}
    prepared = [path for paths in jobs.prepared.values() for path in paths]
    megabytes = sum(map(preparation.megabytes, jobs.subjects))
    job = Job(
        "confounds",
        f"{jobs.name}: score the controls",
        {
            "checks": jobs.checks,
            "prepared": jobs.prepared,
            "measures": measures,
            "protocol": jobs.protocol,
            "lent": bool(jobs.source_datasets),
        },
        list(dict.fromkeys([jobs.checks, *prepared, *measures.values()])),
        megabytes=megabytes / 2,
        minutes=1 + megabytes / 1000 + len(jobs.subjects) / 20,
    )
    return graph.add(job, experiment=jobs.name)


def remove_unwanted_controls(experiments: Iterable[ExperimentJobs], results: str) -> None:
    """No job renews the controls once they are turned off, so they would pass for current."""
    for jobs in experiments:
        if not jobs.experiment.confounds:
            for pattern in output_patterns("confounds"):
                path = Path(results, pattern.format(experiment=folder_name(jobs.name)))
                path.unlink(missing_ok=True)
