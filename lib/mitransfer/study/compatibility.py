"""Combinations of settings, data and methods that cannot work, refused before any job starts."""

from mitransfer.errors import InputError, choose, listing
from mitransfer.methods import task_guards
from mitransfer.methods.networks import check_installed
from mitransfer.methods.task_guards import NeedsRestError, NeedsSignalError, OfflineOnlyError
from mitransfer.study.inventory import Inventory
from mitransfer.study.loading import at
from mitransfer.study.schema import Experiment
from mitransfer.study.variants import Variant

NEED_SIGNAL = [name for name, key in Experiment.declared().items() if key.needs_signal]


def check_experiment(experiment: Experiment, inventory: Inventory) -> None:
    """Refuse keys that conflict, and respell the classes as the data set does."""
    for key in ("classes", "source_classes"):
        if inventory.classes and (names := getattr(experiment, key)):
            with at(key):
                spelt = [choose(n, inventory.classes, "a class of the data set") for n in names]
            setattr(experiment, key, spelt)
    for key, declared in Experiment.declared().items():
        transfers = declared.only_for
        if transfers and getattr(experiment, key) and experiment.transfer not in transfers:
            named = " or ".join(f"`transfer: {transfer}`" for transfer in transfers)
            raise InputError(f"{key}: applies to {named}. Set that, or remove it.")
    for key in NEED_SIGNAL:
        if inventory.only_covariances and getattr(experiment, key):
            raise InputError(f"{key}: needs the signal, but the files hold covariances. Remove it.")
    _check_transfer(experiment, inventory)
    _check_protocol(experiment)


def _check_transfer(experiment: Experiment, inventory: Inventory) -> None:
    _check_source_datasets(experiment)
    alone = len(inventory.files) < 2 and not experiment.source_datasets
    if experiment.transfer == "subjects" and alone:
        raise InputError(
            f"`transfer: subjects` needs two subjects or more, but there is a single subject "
            f"({listing(inventory.files)}). Add subjects, use `transfer: sessions`, or take "
            "sources from a public data set: add it to `datasets`, and name it in "
            "`source_datasets`."
        )
    if experiment.split and experiment.source_sessions:
        raise InputError("split: divides each session, so `source_sessions` has no use. Keep one.")
    if "folds" in experiment.model_fields_set and experiment.split != "kfold":
        raise InputError("folds: applies to `split: kfold`. Set that, or remove it.")
    if experiment.transfer == "sessions" and not (experiment.split or inventory.sessions_vary):
        n_sources = len(experiment.source_sessions) if experiment.source_sessions else 1
        if short := [name for name, n in inventory.session_count.items() if n <= n_sources]:
            raise InputError(
                f"`transfer: sessions` leaves no session to score for subject {listing(short)}. "
                "Set `split: time` or `split: kfold` to divide a session, or leave the subject out."
            )
    if experiment.transfer == "tasks":
        sources = experiment.source_classes or []
        if len(sources) != len(experiment.classes):
            raise InputError(
                "source_classes: `transfer: tasks` needs one for each of `classes`, in that order."
            )


def _check_source_datasets(experiment: Experiment) -> None:
    if experiment.source_datasets:
        if experiment.transfer not in ("datasets", "subjects"):
            raise InputError(
                f"source_datasets: `transfer: {experiment.transfer}` stays within a subject. Set "
                "`transfer: datasets` (with `calibration` for the subject's own trials) or "
                "`transfer: subjects`, or remove it."
            )
    elif experiment.transfer == "datasets":
        raise InputError(
            "`transfer: datasets` needs `source_datasets`. Name other data sets of the study there."
        )
    elif experiment.montage != "common":
        raise InputError("montage: applies to `source_datasets`. Name some, or remove it.")


def _check_protocol(experiment: Experiment) -> None:
    for size in experiment.calibration:
        if 0 < size < len(experiment.classes):
            raise InputError(
                f"calibration: {size} trials in all cannot cover {len(experiment.classes)} "
                "classes. Use at least one per class."
            )
    if not experiment.online:
        return
    whole_recording = {
        "ica": experiment.ica,
        "unlabelled": experiment.unlabelled,
        "oracle": experiment.oracle,
        "calibration_folds": experiment.calibration_folds > 1,
        "split": experiment.split == "kfold",
    }
    for key, used in whole_recording.items():
        if used:
            raise InputError(f"{key}: uses later trials, which `online` forbids. Remove one.")


def check_needs(variant: Variant, experiment: Experiment, inventory: Inventory) -> None:
    """Check all but the need for calibration trials, which a decoder meets later."""
    recipe, signal = variant.recipe, not inventory.only_covariances
    no_signal = "The files hold covariances only. Use the recordings, or leave the method out."
    remedies = {
        NeedsSignalError: no_signal,
        NeedsRestError: "Add a window, as in `rest: [4.25, 5.25]`." if signal else no_signal,
        OfflineOnlyError: "Leave it out, or set `online: false`.",
    }
    rest = signal and experiment.rest is not None
    with task_guards.remedies(remedies):
        task_guards.check_needs(
            recipe, variant.name, online=experiment.online, signal=signal, rest=rest
        )
    check_installed(recipe, variant.name)
    check_window_lengths(variant, experiment)


def check_window_lengths(variant: Variant, experiment: Experiment, whose: str = "the") -> None:
    """A stage cannot cut more from a trial than there is."""
    seconds = experiment.window[1] - experiment.window[0]
    for use in variant.recipe.uses:
        if "cuts_trials" in use.stage.traits and (use.params["length"] or 0) > seconds + 1e-9:
            raise InputError(
                f"{variant.name} cuts windows of {use.params['length']:g} s, but {whose} `window` "
                f"lasts {seconds:g} s. Lower the method's `length`, or widen `window`."
            )


def check_variant(variant: Variant, experiment: Experiment, inventory: Inventory) -> None:
    """Refuse a method that lacks the signal, window or calibration trials that it needs."""
    check_needs(variant, experiment, inventory)
    recipe = variant.recipe
    if 0 not in experiment.calibration:
        return
    if recipe.labels == "needs" and not (experiment.oracle and max(experiment.calibration)):
        raise InputError(
            f"{variant.name} trains on labelled target trials, but `calibration` is 0. "
            "Set it to a number such as 10."
        )
    if recipe.search == "sources" and not experiment.oracle:
        raise InputError(
            f"{variant.name} chooses its sources on target labels, but `calibration` is 0. Set it "
            "to a number such as 10, or set `oracle: true` for rows selected on the test labels."
        )
