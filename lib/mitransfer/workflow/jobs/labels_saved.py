"""The jobs that say how many calibration trials each method saves."""

from mitransfer.methods.catalogue import lookup
from mitransfer.study.schema import Step
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Phase, Rule
from mitransfer.workflow.jobs.experiment import ExperimentJobs, for_each_experiment

OWN_CURVE = Rule(
    "own_curve",
    ["_cache/own_curves/{target}-{digest}.json"],
    Phase.SCORE,
    product="calibration trials saved",
    group="own_curve",
).declare()
LABELS_SAVED = Rule(
    "labels_saved",
    ["{experiment}/labels_saved.csv", "{experiment}/labels_saved.json"],
    Phase.SCORE,
    product="calibration trials saved",
    group="labels_saved",
).declare()


@for_each_experiment(LABELS_SAVED)
def _labels_saved(jobs: ExperimentJobs, graph: Graph) -> Job:
    recipe = lookup("Own-only").recipe
    code = graph.fingerprints.of_stages(recipe.uses)
    # A curve depends on these alone, so experiments that differ in calibration or methods share it.
    protocol = jobs.settings(Step.TRIALS, Step.SPLITS)
    curves = {}
    for target, prepared in jobs.prepared.items():
        megabytes = jobs.preparation.megabytes(target)
        job = Job(
            OWN_CURVE,
            f"{jobs.name}: Own-only learning curve of subject {target}",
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
    return Job(
        LABELS_SAVED,
        f"{jobs.name}: calibration trials saved",
        {"scores": jobs.scores, "curves": curves},
        [jobs.scores, *curves.values()],
    )
