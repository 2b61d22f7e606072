"""`mitransfer fit`: prepare an experiment's subjects, and save a method with them."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from mitransfer.cli.run import load_plan, snakemake_command
from mitransfer.errors import InputError, choose, listing
from mitransfer.names import name_key
from mitransfer.study.compatibility import check_needs
from mitransfer.study.variants import Variant, expand_methods
from mitransfer.workflow.jobs.cross_dataset import check_source_datasets
from mitransfer.workflow.jobs.experiment import ExperimentJobs


def fit(
    study: Path,
    experiment: str | None,
    method: str | None,
    settings: list[tuple[str, Any]],
    subjects: list[str],
    without: list[str],
    output: Path,
    force: bool,
    cores: str,
) -> None:
    """Have the workflow prepare what is missing, then write the decoder."""
    if output.exists() and not force:
        raise InputError(f"{output} is already there. Name another with --output, or add --force.")
    plan = load_plan(study)
    experiments = plan.experiments
    if experiment is None and len(experiments) > 1:
        raise InputError(f"choose one of {listing(experiments)} with --experiment.")
    jobs = experiments[choose(experiment or next(iter(experiments)), experiments, "an experiment")]
    variant = _variant(jobs, method, dict(settings))
    check_needs(variant, jobs.experiment, jobs.preparation.inventory)
    check_source_datasets(variant, jobs.experiment, jobs.source_datasets)
    kept = _training_subjects(jobs, subjects, without)
    plan.graph.checksums.save()
    files = jobs.training_files(variant.recipe.needs_signal)
    # Snakemake's own output goes to the error stream, and says why if it fails.
    if subprocess.run(snakemake_command(study, [*files, "--cores", cores])).returncode:
        sys.exit(1)

    from mitransfer.decoding.training import train

    decoder = train(jobs, variant, kept)
    decoder.write(output)
    count = len({source.subject for source in decoder.sources})
    print(f"Wrote {output}: {decoder.method}, on {count} subject(s) of {decoder.data}.")


def _variant(jobs: ExperimentJobs, method: str | None, settings: dict[str, Any]) -> Variant:
    """A method of the experiment with its parameters there, or else one of the catalogue."""
    names = list(dict.fromkeys(variant.name for variant in jobs.variants))
    name = method or (names[0] if len(names) == 1 else "Auto")
    matching = [variant for variant in jobs.variants if variant.name.casefold() == name.casefold()]
    matching = matching or expand_methods([name], Path())
    points = ({**variant.params, **settings} for variant in matching)
    distinct = {str(params): params for params in points}
    if len(distinct) > 1:
        raise InputError(
            f"{name} is a sweep ({listing(distinct, 4)}). Choose with --set KEY=VALUE."
        )
    (params,) = distinct.values()
    entry = matching[0].entry
    return Variant(entry, params, entry.recipe.with_params(params))


def _training_subjects(jobs: ExperimentJobs, subjects: list[str], without: list[str]) -> list[str]:
    cross_dataset = [name for dataset in jobs.source_datasets for name in dataset.subjects]
    everyone = [*jobs.subjects, *cross_dataset]
    kept, left_out = _named(jobs, everyone, subjects), _named(jobs, everyone, without)
    targets = [name for name in kept if name not in cross_dataset]
    if targets and jobs.experiment.transfer == "datasets":
        raise InputError(
            f"under `transfer: datasets`, subject {listing(targets)} is not a source. Name "
            f"subjects of a source data set, such as {cross_dataset[0]}, or set "
            "`transfer: subjects`."
        )
    return [name for name in kept or everyone if name not in left_out]


def _named(jobs: ExperimentJobs, everyone: list[str], names: list[str]) -> list[str]:
    """The name of a source data set stands for all its subjects."""
    known = {_key(dataset.name): list(dataset.subjects) for dataset in jobs.source_datasets}
    known |= {_key(subject): [subject] for subject in everyone}
    for name in names:
        if _key(name) not in known:
            raise InputError(f"there is no subject '{name}'. Found: {listing(everyone)}.")
    return [subject for name in names for subject in known[_key(name)]]


def _key(name: str) -> tuple[str, ...]:
    return tuple(map(name_key, name.split("/")))
