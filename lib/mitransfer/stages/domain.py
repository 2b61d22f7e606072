"""The trials of one session, as a stage is given them: with labels only if it is a source."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError

_serials = itertools.count()
_PER_TRIAL = ("covariances", "rest", "signal", "bands", "features", "labels")


@dataclass(frozen=True, eq=False, kw_only=True)
class Domain:
    """The unlabelled trials of one session, as a stage finds them in `task.target`.

    A domain is frozen, and `dataclasses.replace` makes a changed one. Our stages share its arrays
    and never change them in place; a user's function is given copies. `len` counts its trials.

    Attributes
    ----------
    subject : str
        The subject that the session belongs to.
    channels : tuple of str
        The channel names, in the order of the rows of a covariance matrix.
    covariances : ndarray, shape (trials, channels, channels)
        The covariance matrix of each trial's task window.
    rest : ndarray, shape (trials, channels, channels), or None
        The covariance matrix of each trial's rest window. It is NaN where a trial has none.
    signal : ndarray, shape (trials, channels, samples), or None
        The trials' samples, if a stage of the recipe takes the signal.
    sfreq : float or None
        The signal's sampling rate in Hz.
    bands : ndarray, shape (trials, bands, channels, channels), or None
        The covariances in each band, after `filter_bank`.
    features : ndarray, shape (trials, features), or None
        None until a stage has extracted them.

    Examples
    --------
    >>> import numpy as np
    >>> from dataclasses import replace
    >>> from mitransfer.stages.task import Domain
    >>> session = Domain(subject="1", channels=("C3", "C4"), covariances=np.array([np.eye(2)] * 5))
    >>> powers = np.log(np.diagonal(session.covariances, axis1=1, axis2=2))
    >>> replace(session, features=powers).features.shape
    (5, 2)
    """

    subject: str
    channels: tuple[str, ...]
    covariances: Array
    rest: Array | None = None
    signal: Array | None = None
    sfreq: float | None = None
    bands: Array | None = None
    features: Array | None = None
    references: Mapping[str, Array] = field(default_factory=dict)  # cached, as "task_riemann"
    whitener: Array | None = None  # what aligned these trials, if anything did
    serial: int = field(init=False, default_factory=lambda: next(_serials))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A serial is unique in one process only, so a copy or unpickled domain gets a new one."""
        vars(self).update(state, serial=next(_serials))

    def __len__(self) -> int:
        return len(self.covariances)

    @property
    def x(self) -> Array:
        """The features (trials, features). It raises `InputError` if no stage has made any."""
        if self.features is None:
            raise InputError("a stage needs features, but none made any. Put `tangent` before it.")
        return self.features

    def signal_and_rate(self) -> tuple[Array, float]:
        """The trials (trials, channels, samples), and their samples per second."""
        if self.signal is None or not self.sfreq:
            raise InputError(
                "a stage needs the signal, but an earlier one left only covariances. Move it "
                "before that stage, or leave one of them out."
            )
        return self.signal, self.sfreq

    def each_band(self) -> list[Self]:
        """After `filter_bank`: the session once per band, with that band's covariances."""
        if self.bands is None:
            raise InputError("a stage needs bands, but none made any. Put `filter_bank` before it.")
        bare = replace(self, bands=None, signal=None, rest=None, references={}, whitener=None)
        return [replace(bare, covariances=matrices) for matrices in self.bands.swapaxes(0, 1)]

    def take(self, trials: Array) -> Self:
        """The session with only these `trials`, given as indices, in their order."""
        taken: dict[str, Any] = {name: array[trials] for name, array in self._per_trial().items()}
        return replace(self, references={}, **taken)

    def followed_by(self, later: Sequence[Self]) -> Self:
        """These trials and then the `later` ones, as one session."""
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in (self, *later)])
            for name in self._per_trial()
        }
        return replace(self, references={}, **joined)

    def keep_channels(self, indices: Array) -> Self:
        """The session on the channels at `indices`. It no longer counts as aligned."""
        rows = indices[:, None]
        return replace(
            self,
            channels=tuple(self.channels[index] for index in indices),
            covariances=self.covariances[:, rows, indices],
            rest=None if self.rest is None else self.rest[:, rows, indices],
            signal=None if self.signal is None else self.signal[:, indices],
            references={},
            whitener=None,
        )

    def mixed(self, matrix: Array) -> Self:
        """The session mixed by one `matrix` (channels, channels), or by one for each trial."""
        transposed = matrix.swapaxes(-1, -2)
        return replace(
            self,
            covariances=matrix @ self.covariances @ transposed,
            rest=None if self.rest is None else matrix @ self.rest @ transposed,
            signal=None if self.signal is None else matrix @ self.signal,
            references={},
        )

    def labelled(self, labels: Array) -> "Source":
        """These trials as a source, with `labels` (trials,)."""
        return Source(**self._fields(), labels=labels)

    def unlabelled(self) -> "Domain":
        """These trials without labels, as a target has them."""
        return Domain(**self._fields())

    def _fields(self) -> dict[str, Any]:
        fields = vars(self).items()
        return {name: value for name, value in fields if name not in ("serial", "labels")}

    def _per_trial(self) -> dict[str, Array]:
        arrays = {name: getattr(self, name, None) for name in _PER_TRIAL}
        return {name: array for name, array in arrays.items() if array is not None}


@dataclass(frozen=True, eq=False, kw_only=True)
class Source(Domain):
    """A session to learn from: a `Domain` with labels, as a stage finds it in `task.sources`.

    Attributes
    ----------
    labels : ndarray of int, shape (trials,)
        Each trial's class, numbered from 0. The other attributes are those of `Domain`.

    Examples
    --------
    >>> import numpy as np
    >>> from mitransfer.stages.task import Source
    >>> matrices, labels = np.array([np.eye(2)] * 3), np.array([0, 1, 1])
    >>> source = Source(subject="1", channels=("C3", "C4"), covariances=matrices, labels=labels)
    >>> source.covariances[source.labels == 1].shape
    (2, 2, 2)
    """

    labels: Array


AnyDomain = TypeVar("AnyDomain", bound=Domain)


@dataclass(frozen=True, eq=False)
class Pooled:
    """What a stage would compute from `sources`, taken from the cohort's sufficient statistics."""

    sources: tuple[Source, ...]
    values: Mapping[str, Array]
    serial: int = field(init=False, default_factory=lambda: next(_serials))
