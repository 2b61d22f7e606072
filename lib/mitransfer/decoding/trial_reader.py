"""Reading the trials that a Python program hands over, as arrays or as `mne.Epochs`."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.decoding import misuse
from mitransfer.errors import InputError, choose
from mitransfer.geometry.rank import with_full_rank
from mitransfer.methods import task_guards
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.task_channels import numbered_channels
from mitransfer.methods.task_runner import Sources, check_trials
from mitransfer.names import bare_channel
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.subject import channel_indices, common_channels
from mitransfer.stages.task import Domain

_ESTIMATORS = ("sample", "oas", "ledoit-wolf")
# The estimator and the stream take trials in the same forms, so they share their remedies.
REMEDIES = {
    task_guards.NeedsSignalError: "Give Epochs, or arrays and `sfreq`.",
    task_guards.NeedsRestError: "Give each trial's rest period as `rest`.",
    task_guards.ChannelError: "Give the same ones, or name them.",
    task_guards.NeedsLabelsError: "Give them as calibration={index: label}.",
    task_guards.OfflineOnlyError: (
        "That rules out a stream too. Use online=False on a whole session, or a method such as "
        "Auto. A stage of your own needs `online: true`."
    ),
}


@dataclass(frozen=True)
class TrialReader:
    """An estimator's settings for reading trials. A stream keeps it, so it can be pickled."""

    recipe: Recipe
    title: str  # of the method, for messages
    covariance: str
    ch_names: list[str] | None
    sfreq: float | None

    def training(self, X: Any, y: Any, groups: Any, rest: Any) -> tuple[Array, Sources, bool]:
        """The sorted classes, the sources, and whether any covariance was estimated here.

        There is a source for each entry of a list, or for each of the `groups`.
        """
        X = joined(X)
        per_subject = is_per_subject(X)
        if per_subject:
            y = [None] * len(X) if y is None else y
            rest = [None] * len(X) if rest is None else rest
            parts = list(zip(X, y, rest, strict=True))
        else:
            parts = [(X, y, joined(rest))]
        domains, labels, from_signal = [], [], False
        for index, (trials, given, resting) in enumerate(parts):
            domain = self.domain(trials, resting, str(index))
            labels.append(labels_of(trials, given, len(domain)))
            from_signal |= domain.signal is not None
            check_trials(domain, self.recipe, self.title)
            domains.append(self._without_unused_signal(domain))
        classes = np.unique(np.concatenate(labels))
        if len(classes) < 2:
            raise InputError("`y` has a single class. Give trials of two or more.")
        sources = [
            domain.labelled(np.searchsorted(classes, given))
            for domain, given in zip(domains, labels, strict=True)
        ]
        if groups is not None:
            # No `groups` fit a list of several subjects, so that gets a count that is refused.
            subjects = subjects_of(groups, len(sources[0]) if len(sources) == 1 else -1)
            sources = [replace(sources[0].take(i), subject=name) for name, i in subjects.items()]
        elif not per_subject:
            misuse.about_pooled_sources(self.recipe, self.title)
        return classes, tuple(sources), from_signal

    def target(self, trials: Any, rest: Any) -> Domain:
        """The trials to predict. Whether they suit the method is left to `TaskRunner`."""
        return self._without_unused_signal(self.domain(trials, rest, "target"))

    def domain(self, trials: Any, rest: Any, subject: str) -> Domain:
        """Trials as a session. The channel names and rate of Epochs override the settings."""
        estimator = choose(self.covariance, _ESTIMATORS, "a value of `covariance`")
        values, epochs_names, epochs_rate = _values(trials)
        count = values.shape[1]
        names = epochs_names or self.ch_names or numbered_channels(count)
        if len(names) != count:
            raise InputError(f"`ch_names` has {len(names)} names for {count} channels. Name each.")
        matrices = _covariances(values, estimator)
        if rest is not None:
            rest = _covariances(_rest_values(rest, epochs_names), estimator)
            if rest.shape != matrices.shape:
                raise InputError("`rest` needs the same number of trials and channels as `X`.")
        return Domain(
            subject=subject,
            channels=tuple(map(bare_channel, names)),
            covariances=matrices,
            rest=rest,
            signal=None if _are_covariances(values) else values,
            sfreq=epochs_rate or self.sfreq,
        )

    def _without_unused_signal(self, domain: Domain) -> Domain:
        return domain if self.recipe.needs_signal else replace(domain, signal=None)


def labels_of(trials: Any, given: Any, count: int) -> Array:
    """The labels (count,) that were `given`, or else the event codes of Epochs.

    Read the trials first, because Epochs drop their bad trials and those events only then.
    """
    if given is not None:
        labels = np.asarray(given)
    elif hasattr(trials, "events"):
        labels = trials.events[:, 2]
    else:
        raise InputError("`y` is missing. Give one label per trial.")
    if labels.shape != (count,):
        raise InputError(f"`y` has shape {labels.shape} for {count} trials. Give one label each.")
    return labels


def class_number(classes: Array, label: Any) -> int | None:
    """The index of `label` in `classes`, or None if it is not a class."""
    plain = np.asarray(label)
    known = classes.tolist()
    return known.index(plain.item()) if plain.size == 1 and plain.item() in known else None


def subjects_of(groups: Any, count: int) -> dict[str, Array]:
    """The indices of each subject's trials, in order of appearance."""
    names = np.asarray(groups).astype(str)
    if names.shape != (count,):
        raise InputError("`groups` needs one entry per trial, and `X` all trials in one.")
    return {str(name): np.flatnonzero(names == name) for name in dict.fromkeys(names)}


def joined(X: Any) -> Any:
    """Join the list of single Epochs that scikit-learn's cross-validation makes of Epochs."""
    if (
        isinstance(X, list)
        and X
        and all(hasattr(epochs, "info") and len(epochs) == 1 for epochs in X)
    ):
        import mne

        return mne.concatenate_epochs(X, verbose="error")
    return X


def is_per_subject(X: Any) -> bool:
    """Whether `X` is a list of subjects' trials, and not a list of single trials."""
    if not isinstance(X, list | tuple) or not X:
        return False
    return hasattr(X[0], "info") or np.ndim(X[0]) == 3


def as_numbers(trials: Any) -> Array:
    """A copy as floats, so that the caller may reuse its array."""
    try:
        return np.array(trials, dtype=float)
    except (TypeError, ValueError):
        raise InputError("trials must be numbers, all of one shape. Cut them alike.") from None


def _rest_values(rest: Any, names: list[str] | None) -> Array:
    values, rest_names, _ = _values(rest)
    if not names or not rest_names or names == rest_names:
        return values
    if len(common_channels([names, rest_names])) < len(names):
        raise InputError("`rest` lacks channels of `X`. Give both the same ones.")
    return values[:, channel_indices(rest_names, names)]


def _values(trials: Any) -> tuple[Array, list[str] | None, float | None]:
    names = sfreq = None
    if hasattr(trials, "info"):
        info, kinds = trials.info, trials.get_channel_types()
        names = [
            name
            for name, kind in zip(info.ch_names, kinds, strict=True)
            if kind == "eeg" and name not in info["bads"]
        ]
        trials, sfreq = trials.get_data(names, verbose="error"), info["sfreq"]
    values = as_numbers(trials)
    if values.ndim != 3 or not values.size or not np.isfinite(values).all():
        raise InputError(
            "trials must be (trials, channels, samples) or (trials, channels, channels), without "
            f"NaN. These have shape {values.shape} and {np.sum(~np.isfinite(values))} NaN."
        )
    flat = np.flatnonzero(np.ptp(values, axis=(1, 2)) == 0).tolist()
    # The covariance of a single channel is one number.
    if flat and values[0].size > 1:
        raise InputError(f"the trials {flat} are flat. Leave them out.")
    return values, names, sfreq


def _are_covariances(values: Array) -> bool:
    square = values.shape[1] == values.shape[2]
    return square and np.allclose(values, values.swapaxes(1, 2), atol=1e-4 * np.abs(values).max())


def _covariances(values: Array, estimator: str) -> Array:
    return with_full_rank(values if _are_covariances(values) else estimate(values, estimator))[0]
