"""From an experiment's prepared subjects to a decoder."""

from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError
from mitransfer.evaluation.cohort import Cohort, any_channels
from mitransfer.evaluation.protocol import Protocol
from mitransfer.names import name_key
from mitransfer.stages.task import Source
from mitransfer.study.variants import Variant
from mitransfer.workflow.jobs.experiment import ExperimentJobs


def train(jobs: ExperimentJobs, variant: Variant, subjects: list[str]) -> Decoder:
    """`subjects` are those to train on. Those of a source data set are named `DATASET/SUBJECT`."""
    protocol, experiment = Protocol(**jobs.protocol), jobs.experiment
    # Across subjects, the workflow's channels are common to all, those left out included.
    loaded = jobs.subjects if protocol.transfer in ("subjects", "datasets") else subjects
    cohort = Cohort({name: jobs.prepared[name] for name in loaded}, protocol, jobs.source_cohorts)
    signal, channels = variant.recipe.needs_signal, cohort.channels
    if protocol.transfer == "datasets":
        # Each target is predicted on its own channels, to which `predict` cuts these.
        channels = tuple(any_channels(map(cohort.only, cohort.usable)))
    cross_dataset = (
        s for s in cohort.cross_dataset_sources(signal, channels) if s.subject in subjects
    )
    sources = (*_target_sources(cohort, subjects, signal), *cross_dataset)
    if not sources or not channels:
        raise InputError(
            "no subjects with channels in common are left to train on. Check --subjects and "
            "--without."
        )
    used = {source.subject for source in sources}
    parts = [(jobs.preparation, cohort)]
    parts += [
        (source_dataset.preparation, cohort.source_datasets[source_dataset.name])
        for source_dataset in jobs.source_datasets
    ]
    titles = [
        preparation.inventory.title for preparation, part in parts if used.intersection(part.usable)
    ]
    return Decoder(
        method=variant.title,
        recipe=variant.recipe.items,
        classes=protocol.classes,
        channels=list(channels),
        **jobs.preparation.epoching(experiment),
        covariance=experiment.covariance,
        online=protocol.online,
        seed=protocol.seed,
        data=" and ".join(titles),
        checksums=[
            checksum
            for _, part in parts
            for name in part.usable
            if name in used
            for checksum in part.subjects[name][0].checksums.values()
        ],
        sources=sources,
    )


def _target_sources(cohort: Cohort, subjects: list[str], signal: bool) -> list[Source]:
    """The sources that come from the experiment's own data set."""
    protocol = cohort.protocol
    if protocol.transfer == "datasets":
        return []
    wanted = [name_key(name) for name in protocol.source_sessions or ()]
    return [
        trials.source
        for name in cohort.usable
        if name in subjects
        for trials in cohort.sessions(name, int(protocol.transfer == "tasks"), signal)
        if not wanted or name_key(trials.session) in wanted
    ]
