"""From an experiment's prepared subjects to a decoder."""

from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.cross_dataset.channels import any_channels
from mitransfer.evaluation.protocol import Protocol
from mitransfer.names import name_key
from mitransfer.stages.task import Source
from mitransfer.study.variants import Variant
from mitransfer.workflow.jobs.experiment import ExperimentJobs


def train(jobs: ExperimentJobs, variant: Variant, subjects: list[str]) -> Decoder:
    """`subjects` are those to train on, with borrowed ones under their qualified names."""
    protocol, experiment = Protocol(**jobs.protocol), jobs.experiment
    # Between subjects the benchmark's channels are common to all, those left out included.
    loaded = jobs.subjects if protocol.transfer in ("subjects", "datasets") else subjects
    cohort = Cohort({name: jobs.prepared[name] for name in loaded}, protocol, jobs.borrowed)
    signal, channels = variant.recipe.needs_signal, cohort.channels
    if protocol.transfer == "datasets":
        # Each target is predicted on its own channels, to which `predict` cuts these.
        channels = tuple(any_channels(map(cohort.only, cohort.usable)))
    borrowed = (s for s in cohort.cross_dataset_sources(signal, channels) if s.subject in subjects)
    sources = (*_target_sources(cohort, subjects, signal), *borrowed)
    if not sources or not channels:
        raise InputError("no subjects with channels in common are left to train on. Keep others.")
    used = {source.subject for source in sources}
    parts = [(jobs.preparation, cohort)]
    parts += [
        (source_dataset.preparation, cohort.lenders[source_dataset.name])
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
    """What the experiment's own data set gives."""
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
