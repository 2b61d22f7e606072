"""The other data sets that an experiment takes sources from, and how each is prepared."""

import math
from collections.abc import Iterator

from mitransfer.datasets.moabb.facts import moabb_table
from mitransfer.errors import InputError, choose, listing
from mitransfer.methods.task_guards import NeedsRestError, NeedsSignalError, check_needs, remedies
from mitransfer.methods.user_stage import is_user_stage
from mitransfer.names import channel_key, name_key
from mitransfer.study.compatibility import NEED_SIGNAL, check_window_lengths
from mitransfer.study.moabb_warnings import window_warnings
from mitransfer.study.schema import TIMING_KEYS, Dataset, Experiment, SourceDataset, Study
from mitransfer.study.variants import Variant
from mitransfer.workflow.jobs.preparation import Preparation


class SourceDatasetPlan:
    """Adds the jobs that prepare one source data set of an experiment, and keeps their paths."""

    def __init__(self, entry: SourceDataset, preparation: Preparation, experiment: Experiment):
        """`entry` has been through `settle_sources`."""
        self.name, self.preparation = preparation.name, preparation
        changes = {key: getattr(entry, key) for key in TIMING_KEYS}
        changes["classes"] = _as_spelt(experiment.classes, preparation.inventory.classes)
        # The experiment as it would be with this data set for its target.
        self.experiment = experiment.model_copy(update=changes)
        self.epochs, covariances = preparation.add_jobs(self.experiment)
        self.prepared = {f"{self.name}/{subject}": paths for subject, paths in covariances.items()}
        self.subjects = list(self.prepared)
        self.settings = {  # what a `Cohort` needs of it
            "prepared": self.prepared,
            "classes": self.experiment.classes,
            "skip_bad_files": preparation.dataset.skip_bad_files,
        }


def settle_sources(experiment: Experiment, study: Study) -> None:
    """Respell each of `source_datasets`, and fill in its window, band and rest.

    The entry's come first, then the data set's, then the experiment's.
    """
    seen = set()
    for entry in experiment.source_datasets:
        entry.dataset = choose(entry.dataset, study.datasets, "in `datasets`")
        if entry.dataset == experiment.dataset:
            raise InputError(
                f"'{entry.dataset}' is the experiment's own data set, so a target would be among "
                "its own sources. Remove it; `transfer: subjects` adds its other subjects."
            )
        if entry.dataset in seen:
            raise InputError(f"'{entry.dataset}' is listed twice. Remove one.")
        seen.add(entry.dataset)
        for key in TIMING_KEYS:
            if not _sets(entry, key):
                dataset = study.datasets[entry.dataset]
                setattr(entry, key, getattr(dataset if _sets(dataset, key) else experiment, key))


def settle_target(experiment: Experiment, dataset: Dataset) -> list[str]:
    """Fill in the experiment's window, band and rest from its data set, and return warnings."""
    warnings = []
    for key in TIMING_KEYS:
        if not _sets(dataset, key):
            continue
        if key not in experiment.model_fields_set:
            setattr(experiment, key, getattr(dataset, key))
        elif getattr(experiment, key) != getattr(dataset, key):
            warnings.append(
                f"its `{key}` is used, and not that of its data set {experiment.dataset}. To use "
                f"the data set's, remove `{key}` from the experiment."
            )
    return warnings


def _sets(section: Dataset | SourceDataset, key: str) -> bool:
    """`band: null` and `rest: null` say something, but there is always a window."""
    return key in section.model_fields_set and (key != "window" or section.window is not None)


def _as_spelt(classes: list[str], known: list[str] | None) -> list[str]:
    spellings = {name_key(name): name for name in known or classes}
    if missing := [name for name in classes if name_key(name) not in spellings]:
        raise InputError(
            f"has no class {listing(missing)}; its classes are {listing(spellings.values())}. "
            "Classes match by name: name them alike with the data set's `events`, or choose "
            "`classes` that both have."
        )
    return [spellings[name_key(name)] for name in classes]


def check_overlap(source_dataset: SourceDatasetPlan, target: Preparation) -> None:
    """Refuse channels that are known not to meet. The check of the recordings finds the rest."""
    ours, theirs = _possible_channels(target), _possible_channels(source_dataset.preparation)
    if source_dataset.experiment.montage != "common" or not ours or not theirs:
        return
    if set(map(channel_key, ours)).isdisjoint(map(channel_key, theirs)):
        raise InputError(
            f"has no channel in common with {target.name}: it has {listing(theirs, 8)}, and "
            f"{target.name} has {listing(ours, 8)}. Set `montage: interpolate`, or, if only the "
            "names differ, `ch_names`."
        )


def check_source_datasets(
    variant: Variant, experiment: Experiment, source_datasets: list[SourceDatasetPlan]
) -> None:
    """Whether the source data sets have what the method needs."""
    recipe = variant.recipe
    stacks = any(
        is_user_stage(use.stage.name) and use.stage.takes == "signal" for use in recipe.uses
    )
    for source_dataset in source_datasets:
        named = f"the source data set {source_dataset.name}"
        signal = not source_dataset.preparation.inventory.only_covariances
        remedy = (
            f"But {named} has no `rest`. Give it one, as in `rest: [4.25, 5.25]`"
            if signal
            else f"The files of {named} hold covariances only. Use a data set of recordings"
        )
        remedy += ", or leave the method out."
        rest = signal and source_dataset.experiment.rest is not None
        with remedies({NeedsSignalError: remedy, NeedsRestError: remedy}):
            check_needs(recipe, variant.name, signal=signal, rest=rest)
        check_window_lengths(variant, source_dataset.experiment, f"{named}'s")
        ours, theirs = _seconds(experiment), _seconds(source_dataset.experiment)
        if stacks and not math.isclose(ours, theirs):
            raise InputError(
                f"{variant.name} takes the signal of all trials as one array, but the `window` of "
                f"{named} lasts {theirs:g} s, and the targets' {ours:g} s. Make them equally long, "
                "or leave the method out."
            )


def source_dataset_warnings(
    source_dataset: SourceDatasetPlan, target: Preparation
) -> Iterator[str]:
    """Warn of windows that miss the task, settings without effect, and people in both data sets."""
    inventory, dataset = source_dataset.preparation.inventory, source_dataset.preparation.dataset
    if inventory.moabb:
        yield from window_warnings(inventory.moabb, source_dataset.experiment)
    idle = [key for key in NEED_SIGNAL if getattr(source_dataset.experiment, key)]
    idle += [
        key for key in TIMING_KEYS if key in dataset.model_fields_set and getattr(dataset, key)
    ]
    if inventory.only_covariances and idle:
        keys = listing(f"`{key}`" for key in idle)
        yield f"its files hold covariances, which are used as they are, without {keys}."
    both = [subject for subject in inventory.files if subject in target.inventory.files]
    if inventory.name and inventory.name == target.inventory.name and both:
        yield (
            f"subject {listing(both)} of {inventory.name} is a target too, so its score does "
            "not measure cross-subject transfer. To keep them apart, set `subjects`."
        )


def _seconds(experiment: Experiment) -> float:
    return experiment.window[1] - experiment.window[0]


def _possible_channels(preparation: Preparation) -> list[str] | None:
    """Names that include all of the data set's channels, if the study or a table gives them."""
    dataset, inventory = preparation.dataset, preparation.inventory
    if dataset.simulated and isinstance(dataset.simulated.channels, list):
        return dataset.simulated.channels
    if dataset.channels:
        return dataset.channels
    # Names from MOABB's metadata may differ from those in the files.
    listed = moabb_table("channels").get(inventory.name, {}) if inventory.moabb else {}
    if listed.get("names_from") == "loader" and not dataset.options:
        return listed["channels"]
    return dataset.ch_names
