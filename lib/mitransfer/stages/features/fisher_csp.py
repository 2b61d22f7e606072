"""The sources' CSP filters that best separate the calibration trials (Zheng et al. 2020)."""

from functools import partial

import numpy as np

from mitransfer.arrays import Array
from mitransfer.geometry.csp import filter_groups, log_variances
from mitransfer.stages._class_means import class_means
from mitransfer.stages.features.csp import with_log_variances
from mitransfer.stages.task import Task


def fisher_csp(task: Task, candidates: int, pairs: int) -> Task:
    """Features (trials, filters): relative log variances behind the kept filters (equation 9).

    The sources' unit-trace class means give `candidates` filters at each end of the spectrum
    (equations 1 to 6). At each end, the `pairs` whose features have the highest `fisher_ratios` on
    the calibration trials are kept. For that ranking, variances are relative to all candidates'.
    """
    means, calibration = class_means(task, unit_trace=True), task.calibration_source()
    groups = filter_groups(means, candidates)
    features = log_variances(calibration.covariances, np.hstack(groups), relative=True)
    ends = np.cumsum([group.shape[1] for group in groups])[:-1]
    ratios = np.split(fisher_ratios(features, calibration.labels), ends)
    kept = [np.sort(np.argsort(-in_group, kind="stable")[:pairs]) for in_group in ratios]
    filters = np.hstack([group[:, columns] for group, columns in zip(groups, kept, strict=True)])
    task = task.map_trials(partial(with_log_variances, filters, True))
    noted = task.noting(filters=[columns.tolist() for columns in kept])
    return noted.showing(filters=filters, class_means=means)


def fisher_ratios(features: Array, labels: Array) -> Array:
    """The variance between classes over that within them (features,), by equation 7.

    For `features` x (trials, features) with the mean m, and classes of n_k trials with the means
    m_k, it is sum_k n_k (m_k - m)^2 / sum_i (x_i - m_k(i))^2.
    """
    fitted = np.empty_like(features)
    for label in np.unique(labels):
        fitted[labels == label] = features[labels == label].mean(axis=0)
    # With one trial per class nothing varies within, and the widest gap wins.
    return fitted.var(axis=0) / np.maximum((features - fitted).var(axis=0), 1e-12)
