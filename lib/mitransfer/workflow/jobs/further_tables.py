"""The tables that a full run adds to an experiment's scores, each from a job for every target.

One says how many calibration trials each method saves. The other holds the confound checks, which
ask whether the brain is what is decoded.
"""

from pathlib import Path

from mitransfer.methods.catalogue import lookup
from mitransfer.study.schema import Step
from mitransfer.workflow.job import RULES, Job, Phase, Rule
from mitransfer.workflow.jobs import estimates
from mitransfer.workflow.jobs.experiment import ExperimentJobs, for_each_experiment
from mitransfer.workflow.layout import folder_name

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


@for_each_experiment(LABELS_SAVED)
def _labels_saved(jobs: ExperimentJobs) -> Job:
    recipe = lookup("Own-only").recipe
    code = jobs.graph.fingerprints.of_stages(recipe.uses)
    # A curve depends on these alone, so experiments that differ in calibration or methods share it.
    shared = {"protocol": jobs.settings(Step.TRIALS, Step.SPLITS), "method": recipe.resolved}
    curves, estimate = {}, jobs.estimates.own_curve(recipe)
    for target in jobs.subjects:
        job = Job(
            OWN_CURVE,
            f"{jobs.name}: Own-only learning curve of subject {target}",
            {"target": target, "prepared": jobs.prepared[target], **shared},
            jobs.prepared[target],
            code=code,
            **estimate,
        )
        curves[target] = jobs.graph.add(job, target=target)
    title, inputs = f"{jobs.name}: calibration trials saved", [jobs.scores, *curves.values()]
    estimate = jobs.estimates.labels_saved(len(jobs.variants))
    return Job(LABELS_SAVED, title, {"scores": jobs.scores, "curves": curves}, inputs, **estimate)


@for_each_experiment(CONFOUNDS)
def _confounds(jobs: ExperimentJobs) -> Job | None:
    if not jobs.experiment.confounds:
        return None
    preparation = jobs.preparation
    with_signal = {} if preparation.inventory.only_covariances else preparation.origins
    epoching, measures = preparation.epoching(jobs.experiment), {}
    # The recordings are read again, as the epochs lack the other channels, bands and times.
    for subject, origin in with_signal.items():
        job = Job(
            CONTROL_FEATURES,
            f"{preparation.name}, subject {subject}: features for the confound checks",
            {"epochs": jobs.epochs[subject], "origin": origin.settings, **epoching},
            [jobs.epochs[subject], *origin.inputs],
            recordings=origin.recordings,
            **estimates.control_features(preparation.shapes[subject]),
        )
        measures[subject] = jobs.graph.add(job, subject=subject)
    prepared = [path for paths in jobs.prepared.values() for path in paths]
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
        **jobs.estimates.confounds(),
    )


def remove_unwanted_confounds(jobs: ExperimentJobs) -> None:
    """No job renews these files once the checks are turned off, so they would pass for current."""
    if not jobs.experiment.confounds:
        for pattern in RULES[CONFOUNDS].outputs:
            name = pattern.format(experiment=folder_name(jobs.name))
            Path(jobs.graph.results, name).unlink(missing_ok=True)
