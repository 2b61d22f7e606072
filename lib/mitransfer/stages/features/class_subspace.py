"""Tangent vectors within the spatial directions in which the sources' classes differ most."""

from dataclasses import replace
from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.vectors import unupper, upper
from mitransfer.memoisation import memoised
from mitransfer.stages.features.tangent import tangent
from mitransfer.stages.online_state import Chain, Fixed
from mitransfer.stages.task import AnyDomain, Source, Task


def class_subspace(task: Task, dimensions: int) -> Task:
    """Features: upper(A' L A), for each trial's logarithm L (c, c) and axes A (c, `dimensions`).

    A holds the leading eigenvectors of sum_s sum_k D_sk^2 / v_s, where D_sk is the mean of class k
    less the mean of all trials in source s, and v_s is that source's variance. Each source adds
    its own squares, so a direction counts even if its sign varies.
    """
    task = tangent(task)
    narrowed = after_tangent(task, dimensions)
    if narrowed is task:
        return task
    assert task.online_state and narrowed.online_state
    return replace(narrowed, online_state=Chain((task.online_state, narrowed.online_state)))


def after_tangent(task: Task, dimensions: int) -> Task:
    """The part of this stage that depends on all the sources. See `methods.precomputation`."""
    if dimensions >= len(task.target.channels):
        return task
    project = partial(_projected, _axes(task.sources, dimensions))
    sources = _projected_sources(task.sources, dimensions)
    return replace(task, sources=sources, target=project(task.target), online_state=Fixed(project))


@memoised
def _axes(sources: tuple[Source, ...], dimensions: int) -> Array:
    return np.linalg.eigh(sum(map(_squared_differences, sources)))[1][:, -dimensions:]


@memoised
def _projected_sources(sources: tuple[Source, ...], dimensions: int) -> tuple[Source, ...]:
    axes = _axes(sources, dimensions)
    return tuple(_projected(axes, source) for source in sources)


def _projected(axes: Array, domain: AnyDomain) -> AnyDomain:
    return replace(domain, features=upper(axes.T @ unupper(domain.x) @ axes))


@memoised
def _squared_differences(source: Source) -> Array:
    centred = source.x - source.x.mean(axis=0)
    class_means = [centred[source.labels == label].mean(axis=0) for label in set(source.labels)]
    differences = unupper(np.array(class_means))
    return (differences @ differences).sum(axis=0) / (centred.var(axis=0).sum() or 1)
