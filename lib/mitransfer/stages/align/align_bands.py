"""Alignment within each band of a filter bank, since the shift between sessions differs by band."""

from dataclasses import dataclass, replace

import numpy as np

from mitransfer._released import renaming
from mitransfer.memoisation import memoised
from mitransfer.stages.align._whitening import Mixture, recentred, recentred_online
from mitransfer.stages.online_state import OnlineState
from mitransfer.stages.task import AnyDomain, Domain, Task


def align_bands(task: Task, mean: str) -> Task:
    """Replace each band's covariance C by R^-1/2 C R^-1/2, with one R per session and band.

    The bands stay (trials, bands, channels, channels). R is the `mean` of the task period, as in
    `align`.
    """
    mixture, known = ((mean, 1.0),), tuple(task.calibration)
    sources = tuple(_aligned(source, mixture) for source in task.sources)
    if not task.online:
        return replace(task, sources=sources, target=_aligned(task.target, mixture))
    parts = [recentred_online(band, mixture, "task", known) for band in task.target.each_band()]
    target = _joined(task.target, [band for band, _ in parts])
    online_state = _EachBand(tuple(state for _, state in parts))
    return replace(task, sources=sources, target=target, online_state=online_state)


@dataclass(frozen=True)
class _EachBand:
    online_states: tuple[OnlineState, ...]

    __setstate__ = renaming(followers="online_states")

    def __call__(self, trial: Domain) -> tuple[Domain, OnlineState]:
        bands, successors = [], []
        for online_state, band in zip(self.online_states, trial.each_band(), strict=True):
            aligned, successor = online_state(band)
            bands.append(aligned)
            successors.append(successor)
        return _joined(trial, bands), _EachBand(tuple(successors))


@memoised
def _aligned(domain: AnyDomain, mixture: Mixture) -> AnyDomain:
    return _joined(domain, [recentred(band, mixture, "task") for band in domain.each_band()])


def _joined(domain: AnyDomain, bands: list[Domain]) -> AnyDomain:
    return replace(domain, bands=np.stack([band.covariances for band in bands], axis=1))
