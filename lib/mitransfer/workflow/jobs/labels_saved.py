"""The jobs that say how many labels each method saves."""

from mitransfer.methods.catalogue import lookup
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.jobs.experiment import ExperimentJobs

# A curve depends on these alone, so experiments that differ in calibration or methods share it.
_PROTOCOL = (
    *("classes", "transfer", "source_sessions", "source_classes", "split", "folds"),
    *("online", "seed"),
)


def add_saving_jobs(jobs: ExperimentJobs, graph: Graph) -> str:
    """The path of `labels_saved.csv`."""
    recipe = lookup("Own-only").recipe
    code = graph.fingerprints.of_stages(recipe.uses)
    protocol = {key: jobs.protocol[key] for key in _PROTOCOL}
    curves = {}
    for target, prepared in jobs.prepared.items():
        megabytes = jobs.preparation.megabytes(target)
        job = Job(
            "own_curve",
            f"{jobs.name}: own-only curve of subject {target}",
            {
                "target": target,
                "prepared": prepared,
                "protocol": protocol,
                "method": recipe.resolved,
            },
            list(prepared),
            code=code,
            megabytes=megabytes,
            minutes=1 + megabytes / 100,
        )
        curves[target] = graph.add(job, target=target)
    job = Job(
        "labels_saved",
        f"{jobs.name}: labels saved",
        {"scores": jobs.scores, "curves": curves},
        [jobs.scores, *curves.values()],
    )
    return graph.add(job, experiment=jobs.name)
