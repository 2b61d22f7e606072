"""Alignment within each band of a filter bank, since the shift between sessions differs by band."""

from dataclasses import dataclass, replace

import numpy as np

from mitransfer._released import renaming
from mitransfer.memoisation import memoised
from mitransfer.stages._bands import each_band
from mitransfer.stages.align.recentre import align
from mitransfer.stages.online_state import OnlineState
from mitransfer.stages.task import AnyDomain, Domain, Task


def align_bands(task: Task, mean: str) -> Task:
    """Replace each band's covariance C by R^-1/2 C R^-1/2, with one R per session and band.

    The bands stay (trials, bands, channels, channels). R is the `mean` of the task period, as in
    `align`.
    """
    sources = tuple(_aligned(source, mean) for source in task.sources)
    if not task.online:
        return replace(task, sources=sources, target=_aligned(task.target, mean))
    parts = [
        align(replace(task, sources=(), target=band), mean, "task")
        for band in each_band(task.target)
    ]
    target = _joined(task.target, [part.target for part in parts])
    online_state = _EachBand(tuple(part.online_state for part in parts if part.online_state))
    return replace(task, sources=sources, target=target, online_state=online_state)


@dataclass(frozen=True)
class _EachBand:
    online_states: tuple[OnlineState, ...]

    __setstate__ = renaming(followers="online_states")

    def __call__(self, trial: Domain) -> tuple[Domain, OnlineState]:
        bands, successors = [], []
        for online_state, band in zip(self.online_states, each_band(trial), strict=True):
            aligned, successor = online_state(band)
            bands.append(aligned)
            successors.append(successor)
        return _joined(trial, bands), _EachBand(tuple(successors))


@memoised
def _aligned(domain: AnyDomain, mean: str) -> AnyDomain:
    alone = (Task(sources=(), target=band, n_classes=0) for band in each_band(domain))
    return _joined(domain, [align(task, mean, "task").target for task in alone])


def _joined(domain: AnyDomain, bands: list[Domain]) -> AnyDomain:
    return replace(domain, bands=np.stack([band.covariances for band in bands], axis=1))
