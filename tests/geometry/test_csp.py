"""Common spatial patterns against their definition and against pyRiemann."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyriemann.spatialfilters import CSP

from mitransfer.geometry.csp import filter_groups, log_variances
from support.samples import source, spd


@pytest.mark.parametrize("classes", [2, 3])
def test_filters_come_from_both_ends_for_each_class_against_the_rest(classes):
    means = spd(0, classes, size=6)
    groups = filter_groups(means, 2)
    assert len(groups) == {2: 2, 3: 6}[classes]
    for mean, high, low in zip(means, groups[::2], groups[1::2], strict=False):
        both = mean + (means.sum(axis=0) - mean) / (classes - 1)
        shares = np.sort(np.linalg.eigvals(np.linalg.solve(both, mean)).real)
        assert_allclose(np.diag(high.T @ mean @ high), shares[[5, 4]])
        assert_allclose(np.diag(low.T @ mean @ low), shares[:2])


def test_log_variances():
    matrices, filters = np.array([np.diag([1.0, 2]), np.diag([3.0, 1])]), np.array([[1, 1], [0, 2]])
    assert_allclose(np.exp(log_variances(matrices, filters)), [[1, 9], [3, 7]])
    assert_allclose(np.exp(log_variances(matrices, filters, True)), [[0.1, 0.9], [0.3, 0.7]])


def test_csp_filters_are_pyriemanns():
    trials = source(0, channels=6)
    means = np.array([trials.covariances[trials.labels == label].mean(axis=0) for label in (0, 1)])
    theirs = CSP(6).fit(trials.covariances, trials.labels).filters_
    ours = np.hstack(filter_groups(means, 3))
    np.testing.assert_allclose(np.sort(np.abs(ours.T), axis=0), np.sort(np.abs(theirs), axis=0))


def test_few_channels_give_the_filters_there_are():
    assert [group.shape for group in filter_groups(spd(0, 2, size=3), 3)] == [(3, 2), (3, 1)]
