"""Log-variance features behind CSP filters of the pooled sources."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.stages._class_means import class_means, class_sums
from mitransfer.stages.task import AnyDomain, Source, Task


def csp(task: Task, pairs: int, relative: bool, unit_filters: bool) -> Task:
    """Features (trials, filters): log w' C w for each filter w and covariance C.

    The filters solve S_1 w = l (S_1 + S_2) w for the class means S, with `pairs` from each end of
    the spectrum. `relative` scales trials to unit trace and divides each variance by their sum, and
    `unit_filters` gives each filter length one (Li et al. 2022, equations 1 to 5).
    """
    means = class_means(task, unit_trace=relative)
    filters = np.hstack(filter_groups(means, pairs))
    if unit_filters:
        filters = filters / np.linalg.norm(filters, axis=0)
    task = task.map_trials(partial(with_log_variances, filters, relative))
    return task.showing(filters=filters, class_means=means)


def sufficient_statistics(
    sources: Sequence[Source], n_classes: int, relative: bool, **_: Any
) -> dict[str, Array]:
    """The sources' sufficient statistics, which are the class sums of their covariances."""
    return class_sums(sources, n_classes, unit_trace=relative)


def with_log_variances(filters: Array, relative: bool, domain: AnyDomain) -> AnyDomain:
    """`domain` with the log variances behind `filters` (channels, filters) as its features."""
    return replace(domain, features=log_variances(domain.covariances, filters, relative))
