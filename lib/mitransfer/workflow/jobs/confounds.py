"""The jobs of an experiment's confound checks, which ask whether the brain is what is decoded."""

from collections.abc import Iterable
from pathlib import Path

from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import RULES, Job, Phase, Rule
from mitransfer.workflow.jobs.experiment import ExperimentJobs, for_each_experiment
from mitransfer.workflow.layout import folder_name

CONTROL_FEATURES = Rule(
    "control_features",
    ["_cache/control_features/{subject}-{digest}.npz"],
    Phase.CONFOUNDS,
    product="confound checks",
    group="controls",
).declare()
CONFOUNDS = Rule(
    "confounds",
    ["{experiment}/confounds.csv", "{experiment}/confounds.json"],
    Phase.CONFOUNDS,
    product="confound checks",
    group="confounds",
).declare()


@for_each_experiment(CONFOUNDS)
def _confounds(jobs: ExperimentJobs, graph: Graph) -> Job | None:
    if not jobs.experiment.confounds:
        return None
    preparation = jobs.preparation
    with_signal = [] if preparation.inventory.only_covariances else jobs.subjects
    measures = {name: graph.add(_features(jobs, name), subject=name) for name in with_signal}
    prepared = [path for paths in jobs.prepared.values() for path in paths]
    megabytes = sum(map(preparation.megabytes, jobs.subjects))
    return Job(
        CONFOUNDS,
        f"{jobs.name}: score the confound checks",
        {
            "checks": jobs.checks,
            "prepared": jobs.prepared,
            "measures": measures,
            "protocol": jobs.protocol,
            "cross_dataset": bool(jobs.source_datasets),
        },
        list(dict.fromkeys([jobs.checks, *prepared, *measures.values()])),
        megabytes=megabytes / 2,
        minutes=1 + megabytes / 1000 + len(jobs.subjects) / 20,
    )


def _features(jobs: ExperimentJobs, subject: str) -> Job:
    """The recordings are read again, as the epochs lack the other channels, bands and times."""
    preparation = jobs.preparation
    origin, epochs = preparation.origins[subject], jobs.epochs[subject]
    return Job(
        CONTROL_FEATURES,
        f"{preparation.name}, subject {subject}: features for the confound checks",
        {"epochs": epochs, "origin": origin.settings, **preparation.epoching(jobs.experiment)},
        [epochs, *origin.inputs],
        recordings=origin.recordings,
        megabytes=12 * origin.megabytes,
        minutes=origin.megabytes / 100,
    )


def remove_unwanted_confounds(experiments: Iterable[ExperimentJobs], results: str) -> None:
    """No job renews these files once the checks are turned off, so they would pass for current."""
    for jobs in experiments:
        if not jobs.experiment.confounds:
            for pattern in RULES[CONFOUNDS].outputs:
                path = Path(results, pattern.format(experiment=folder_name(jobs.name)))
                path.unlink(missing_ok=True)
