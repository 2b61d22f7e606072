"""CSP in each band of a filter bank (Ang et al. 2012, equations 2 to 4)."""

from dataclasses import replace
from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.stages._class_means import class_means
from mitransfer.stages.task import AnyDomain, Task


def band_csp(task: Task, pairs: int) -> Task:
    """Features (trials, bands x filters): log(w' C w / sum_v v' C v), within each band.

    A band's filters w and v are those of `csp` on its covariances C, with `pairs` from each end of
    the spectrum. Features come band by band, and 2i and 2i + 1 are from opposite ends.
    """
    pairs = min(pairs, len(task.target.channels) // 2)
    if not pairs:
        raise InputError("a pair of CSP filters needs two channels, but there is one. Keep more.")
    bands_by_source = [source.each_band() for source in task.sources]
    filters = []
    for sources_in_band in zip(*bands_by_source, strict=True):
        means = class_means(replace(task, sources=sources_in_band))
        filters.append(_in_pairs(filter_groups(means, pairs)))
    return task.map_trials(partial(_with_features, filters))


def _in_pairs(groups: list[Array]) -> Array:
    """(channels, filters) that alternate between the two ends of the spectrum."""
    ends = [np.hstack(groups[::2]), np.hstack(groups[1::2])]
    return np.stack(ends, axis=2).reshape(len(ends[0]), -1)


def _with_features(filters: list[Array], domain: AnyDomain) -> AnyDomain:
    features = [
        log_variances(band.covariances, band_filters, relative=True)
        for band, band_filters in zip(domain.each_band(), filters, strict=True)
    ]
    return replace(domain, features=np.hstack(features), bands=None)
