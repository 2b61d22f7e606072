"""Tangent vectors of the covariances (Wei et al. 2023, equation 6)."""

from dataclasses import replace
from functools import partial

import numpy as np
from pyriemann.geometry.base import logm
from pyriemann.geometry.tangentspace import tangent_space

from mitransfer.arrays import Array
from mitransfer.geometry.means import riemann_mean
from mitransfer.geometry.vectors import upper
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Task


def tangent(task: Task) -> Task:
    """Features (trials, c (c + 1) / 2): upper(log(M^-1/2 C M^-1/2)), for each covariance C (c, c).

    M is the identity if every session has been aligned, and else the Riemannian mean of the pooled
    sources.
    """
    if all(domain.whitener is not None for domain in (*task.sources, task.target)):
        return task.map_trials(_at_identity)
    return task.map_trials(partial(_at, riemann_mean(task.source_covariances)))


def _at(centre: Array, domain: AnyDomain) -> AnyDomain:
    return replace(domain, features=np.asarray(tangent_space(domain.covariances, centre)))


@memoised
def _at_identity(domain: AnyDomain) -> AnyDomain:
    return replace(domain, features=upper(logm(domain.covariances)))
