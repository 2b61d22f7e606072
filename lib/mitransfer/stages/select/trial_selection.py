"""Keep the source trials nearest to the target's (He and Wu 2019, Algorithm 1)."""

from dataclasses import replace

import numpy as np
from sklearn.metrics.pairwise import euclidean_distances

from mitransfer.arrays import Array
from mitransfer.geometry.means import riemann_mean
from mitransfer.geometry.neighbours import nearest, tangent_vectors
from mitransfer.memoisation import memoised
from mitransfer.stages.task import Domain, Source, Task


def trial_selection(task: Task, k: int) -> Task:
    """Keep each source trial that is among the `k` nearest of some trial of the target.

    The distance between covariances (channels, channels) is d(A, B) = |log(A^-1/2 B A^-1/2)|_F.
    The kept trials' numbers are noted by subject, and a source that keeps none is left out.
    """
    kept = _kept(task.target, task.sources, k)
    sources, start = [], 0
    chosen: dict[str, list[int]] = {}
    passed = dict.fromkeys(task.subjects, 0)
    for source in task.sources:
        trials = kept[(kept >= start) & (kept < start + len(source))] - start
        # A subject's sessions are numbered through.
        chosen.setdefault(source.subject, []).extend((trials + passed[source.subject]).tolist())
        passed[source.subject] += len(source)
        start += len(source)
        if len(trials):
            sources.append(source.take(trials))
    return replace(task, sources=tuple(sources)).noting(trials=chosen)


@memoised
def _kept(target: Domain, sources: tuple[Source, ...], k: int) -> Array:
    """Rising indices into the pooled trials of the sources."""
    candidates = np.concatenate([source.covariances for source in sources])
    return np.unique(nearest(target.covariances, candidates, k, _lower_bounds(target, sources)))


@memoised
def _lower_bounds(target: Domain, sources: tuple[Source, ...]) -> Array:
    """(target trials, source trials), below their squared distances.

    The centre bears on speed alone. It is that of all sessions in a fixed order, so every target
    of a cohort finds the same one, and the sources' vectors are memoised from the last.
    """
    sessions = sorted((target, *sources), key=lambda session: session.subject)
    session_means = np.array([session.covariances.mean(axis=0) for session in sessions])
    centre = riemann_mean(session_means.astype(float)).tobytes()
    of_sources = np.concatenate([_vectors(source, centre) for source in sources])
    return euclidean_distances(_vectors(target, centre), of_sources, squared=True)


@memoised
def _vectors(session: Domain, centre: bytes) -> Array:
    """The centre comes as bytes, since an array cannot be a key."""
    matrix = np.frombuffer(centre).reshape(session.covariances.shape[1:])
    return tangent_vectors(session.covariances, matrix)
