"""Recentring each session on a reference matrix, shared by the alignment stages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pyriemann.geometry.base import invsqrtm

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.geometry.means import mean, running_means, updated_mean
from mitransfer.memoisation import memoised
from mitransfer.stages.online_state import OnlineState
from mitransfer.stages.task import AnyDomain, Domain, Task

# Kinds of mean with their weights in the reference matrix.
Mixture = tuple[tuple[str, float], ...]


def recentre(task: Task, mixture: Mixture, period: str) -> Task:
    """Replace each covariance C by R^-1/2 C R^-1/2 and each signal X by R^-1/2 X.

    R (channels, channels) is the weighted sum of the `mixture`'s means of one session's `period`,
    task or rest. Online, each target trial has the R of the calibration trials and those so far.
    """
    sources = tuple(recentred(source, mixture, period) for source in task.sources)
    if not task.online:
        return replace(task, sources=sources, target=recentred(task.target, mixture, period))
    target, online_state = recentred_online(task.target, mixture, period, tuple(task.calibration))
    return replace(task, sources=sources, target=target, online_state=online_state)


@dataclass(frozen=True)
class _RunningReference:
    mixture: Mixture
    period: str
    means: tuple[Array, ...]  # one for each kind of the mixture
    count: int  # of the matrices in them

    def __call__(self, trial: Domain) -> tuple[Domain, OnlineState]:
        matrices = trial.rest if self.period == "rest" else trial.covariances
        after = self
        if matrices is not None and np.isfinite(matrices[0, 0, 0]):
            means = tuple(
                updated_mean(current, matrices[0], kind, self.count + 1)
                for current, (kind, _) in zip(self.means, self.mixture, strict=True)
            )
            after = replace(self, means=means, count=self.count + 1)
        used = self if self.period == "rest" else after
        return _whitened(trial, _whitener(self.mixture, used.means)), after


def _whitener(mixture: Mixture, means: Sequence[Array]) -> Array:
    weighted = [weight * matrix for (_, weight), matrix in zip(mixture, means, strict=True)]
    return invsqrtm(np.sum(weighted, axis=0))


@memoised
def recentred(domain: AnyDomain, mixture: Mixture, period: str) -> AnyDomain:
    """One session, on the reference of all its trials."""
    means = [_reference(domain, kind, period) for kind, _ in mixture]
    return _whitened(domain, _whitener(mixture, means))


@memoised
def recentred_online(
    domain: Domain, mixture: Mixture, period: str, calibration: tuple[int, ...]
) -> tuple[Domain, OnlineState]:
    """One session, each trial on the reference of the `calibration` trials and those so far."""
    references, final_means = [], []
    for kind, _ in mixture:
        per_trial, final_mean = _causal_references(domain, kind, period, calibration)
        references.append(per_trial)
        final_means.append(final_mean)
    _, usable = _matrices(domain, period)
    online_state = _RunningReference(mixture, period, tuple(final_means), int(usable.sum()))
    return _whitened(domain, _whitener(mixture, references)), online_state


@memoised
def _reference(domain: Domain, kind: str, period: str) -> Array:
    if (cached := domain.references.get(f"{period}_{kind}")) is not None:
        return cached
    matrices, usable = _matrices(domain, period)
    return mean(matrices[usable], kind)


@memoised
def _causal_references(
    domain: Domain, kind: str, period: str, calibration: tuple[int, ...]
) -> tuple[Array, Array]:
    """Each trial's reference, from the calibration trials and those so far; and the final mean."""
    known = np.isin(np.arange(len(domain)), calibration)
    matrices, usable = _matrices(domain, period)
    arriving, start = np.flatnonzero(usable & ~known), matrices[usable & known]
    # A trial's own rest window comes after it, so it serves only the later trials.
    side: Literal["left", "right"] = "left" if period == "rest" else "right"
    seen = np.searchsorted(arriving, np.arange(len(domain)), side)
    seen[known] = 0
    references = domain.covariances.copy()
    if len(start):
        latest = mean(start, kind)
        references[:] = latest
    if len(arriving):
        means = running_means(matrices[arriving], kind, start)
        references[seen > 0] = means[seen[seen > 0] - 1]
        latest = means[-1].copy()
    return references, latest


def _matrices(domain: Domain, period: str) -> tuple[Array, Array]:
    """The period's covariances (trials, channels, channels), and which trials have one."""
    matrices = domain.rest if period == "rest" else domain.covariances
    if matrices is None or not np.isfinite(matrices[:, 0, 0]).any():
        raise InputError(
            f"subject {domain.subject} has no rest window to align on. Set the experiment's "
            "`rest` to a time that the recordings cover."
        )
    return matrices, np.isfinite(matrices[:, 0, 0])


def _whitened(domain: AnyDomain, whitener: Array) -> AnyDomain:
    return replace(
        domain,
        covariances=whitener @ domain.covariances @ whitener,
        rest=None if domain.rest is None else whitener @ domain.rest @ whitener,
        signal=None if domain.signal is None else whitener @ domain.signal,
        references={},
        whitener=whitener,
    )
