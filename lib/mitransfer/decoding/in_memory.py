"""Trials that a Python program hands over, as arrays or as `mne.Epochs`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, choose, listing
from mitransfer.evaluation.narrowing import narrowed
from mitransfer.geometry.rank import with_full_rank
from mitransfer.names import bare_channel
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.subject import channel_indices, common_channels
from mitransfer.stages.task import AnyDomain, Domain


def labels_of(trials: Any, given: Any, count: int) -> Array:
    """The labels (count,) that were `given`, or else the event codes of Epochs.

    Read the trials first: Epochs drop their bad ones, and those events, only then.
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
    """The place of `label` among the classes, if it is one."""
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
    """scikit-learn's cross-validation cuts Epochs into a list of single ones."""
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


def is_unnamed(channels: tuple[str, ...]) -> bool:
    """Whether these are the stand-ins `ch1`, `ch2`, ... that unnamed arrays get."""
    return channels == _numbered(len(channels))


def _numbered(count: int) -> tuple[str, ...]:
    return tuple(f"ch{number + 1}" for number in range(count))


def shared_channels(domains: Sequence[Domain]) -> tuple[str, ...]:
    """The channels that all have, in the order of the first."""
    sets = list(dict.fromkeys(domain.channels for domain in domains))
    if len(sets) == 1:
        return sets[0]
    shared = tuple(common_channels(map(list, sets)))
    if len(shared) < 2 or any(map(is_unnamed, sets)):
        raise _different_channels(sets)
    return shared


def on_channels(domain: AnyDomain, channels: tuple[str, ...]) -> AnyDomain:
    """With these channels alone, found by name. Unnamed ones are taken to be them, in order."""
    if domain.channels == channels:
        return domain
    if is_unnamed(domain.channels) and len(domain.channels) == len(channels):
        return replace(domain, channels=channels)
    found = common_channels([list(channels), list(domain.channels)])
    if len(found) < len(channels) or is_unnamed(domain.channels):
        raise _different_channels([channels, domain.channels])
    return narrowed(domain, channels)


def _different_channels(sets: list[tuple[str, ...]]) -> InputError:
    return InputError(
        f"the trials have different channels ({'; '.join(listing(names, 6) for names in sets)}). "
        "Give the same ones, or name them."
    )


def as_numbers(trials: Any) -> Array:
    """A copy, which the caller's later changes do not reach."""
    try:
        return np.array(trials, dtype=float)
    except (TypeError, ValueError):
        raise InputError("trials must be numbers, all of one shape. Cut them alike.") from None


def as_domain(
    trials: Any,
    rest: Any,
    subject: str,
    estimator: str,
    names: list[str] | None,
    sfreq: float | None,
) -> Domain:
    """Trials as a session. Epochs' names and rate go before the `names` and `sfreq` given."""
    estimator = choose(estimator, ("sample", "oas", "ledoit-wolf"), "a value of `covariance`")
    values, epochs_names, epochs_rate = _values(trials)
    if epochs_names:
        names = epochs_names
    elif names is None or not len(names):
        names = list(_numbered(values.shape[1]))
    if len(names) != values.shape[1]:
        raise InputError(f"`ch_names` has {len(names)} names for {values.shape[1]} channels.")
    matrices = _covariances(values, estimator)
    resting = None if rest is None else _covariances(_rest_values(rest, epochs_names), estimator)
    if resting is not None and resting.shape != matrices.shape:
        raise InputError("`rest` needs the same number of trials and channels as `X`.")
    return Domain(
        subject=subject,
        channels=tuple(map(bare_channel, names)),
        covariances=matrices,
        rest=resting,
        signal=None if _are_covariances(values) else values,
        sfreq=epochs_rate or sfreq,
    )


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
