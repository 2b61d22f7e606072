"""The second step of Riemannian Procrustes analysis (Rodrigues et al. 2019): equal dispersion.

pyRiemann's `TLScale` does this for whole sessions. Online, each trial needs a power of its own.
"""

from dataclasses import dataclass, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.memoisation import memoised
from mitransfer.stages.online_state import OnlineState
from mitransfer.stages.task import AnyDomain, Domain, Task

# A session's first trial, recentred on itself, is the identity but for rounding.
_NO_DISPERSION = 1e-10


def stretch(task: Task) -> Task:
    """Replace each recentred covariance C (channels, channels) by C^(1 / sqrt(d)).

    d is the session's mean of |log C|_F^2, the squared Riemannian distance from the identity, and
    so becomes one. Online it comes from the calibration trials and the trials so far.
    """
    sources = tuple(map(_stretched_session, task.sources))
    if not task.online:
        return replace(task, sources=sources, target=_stretched_session(task.target))
    distances, known = _squared_distances(task.target), task.is_calibration
    totals = distances[known].sum() + np.where(known, 0, np.cumsum(distances * ~known))
    counts = known.sum() + np.where(known, 0, np.cumsum(~known))
    online_state = _RunningDispersion(float(distances.sum()), len(distances))
    target = _stretched(task.target, totals / counts)
    return replace(task, sources=sources, target=target, online_state=online_state)


@dataclass(frozen=True)
class _RunningDispersion:
    total: float  # of the squared distances so far
    count: int

    def __call__(self, trial: Domain) -> tuple[Domain, OnlineState]:
        after = _RunningDispersion(self.total + _squared_distances(trial)[0], self.count + 1)
        return _stretched(trial, np.array([after.total / after.count])), after


@memoised
def _stretched_session(domain: AnyDomain) -> AnyDomain:
    return _stretched(domain, np.full(len(domain), _squared_distances(domain).mean()))


def _squared_distances(domain: Domain) -> Array:
    return (np.log(np.linalg.eigvalsh(domain.covariances)) ** 2).sum(axis=1)


def _stretched(domain: AnyDomain, dispersions: Array) -> AnyDomain:
    powers = np.where(dispersions < _NO_DISPERSION, 1, dispersions) ** -0.5
    values, vectors = np.linalg.eigh(domain.covariances)
    # C^p is A C A for A = C^((p - 1) / 2), and in that form the signal can follow.
    scales = values ** ((powers[:, None] - 1) / 2)
    return domain.mixed((vectors * scales[:, None]) @ vectors.swapaxes(1, 2))
