import numpy as np
import pytest
from hypothesis import given, strategies
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import mean_riemann
from pyriemann.spatialfilters import CSP

from mitransfer.geometry.csp import filter_groups
from mitransfer.geometry.distances import squared_distances
from mitransfer.geometry.means import mean, riemann_mean, running_means
from support.samples import seeds, source, spd


@given(seeds, strategies.integers(1, 30), strategies.sampled_from([7, 20, 200]))
def test_riemann_mean_is_pyriemanns(seed, count, samples):
    matrices = spd(seed, count, samples=samples) * 1e-12
    expected = mean_riemann(matrices, maxiter=500, tol=1e-10)
    assert distance_riemann(riemann_mean(matrices), expected) < 1e-5


def test_a_weighted_riemann_mean_is_pyriemanns():
    matrices, weights = spd(0, 5), np.array([1.0, 9, 2, 30, 4])
    expected = mean_riemann(matrices, sample_weight=weights, maxiter=500, tol=1e-10)
    assert distance_riemann(riemann_mean(matrices, weights=weights), expected) < 1e-5


def test_riemann_mean_converges_on_widely_spread_matrices():
    random = np.random.default_rng(0)
    rotations = np.linalg.qr(random.normal(size=(12, 6, 6)))[0]
    matrices = rotations * np.exp(random.uniform(-8, 8, (12, 1, 6))) @ rotations.swapaxes(1, 2)

    def spread(centre):
        return squared_distances(matrices, centre).sum()

    nearby = riemann_mean(matrices)
    assert spread(nearby) <= spread(mean_riemann(matrices, init=nearby)) + 1e-6


@given(seeds)
def test_distances_are_pyriemanns(seed):
    *matrices, other = spd(seed, 6)
    expected = [distance_riemann(matrix, other) ** 2 for matrix in matrices]
    np.testing.assert_allclose(squared_distances(np.array(matrices), other), expected)


@pytest.mark.parametrize(
    ("kind", "tolerance"), [("euclid", 1e-9), ("logeuclid", 1e-9), ("riemann", 0.05)]
)
def test_running_means_follow_the_batch_means(kind, tolerance):
    matrices = spd(3, 30, samples=60)
    running = running_means(matrices[4:], kind, matrices[:4])
    for index in (0, 10, 25):
        assert distance_riemann(running[index], mean(matrices[: index + 5], kind)) < tolerance


def test_csp_filters_are_pyriemanns():
    trials = source(0, channels=6)
    means = np.array([trials.covariances[trials.labels == label].mean(axis=0) for label in (0, 1)])
    theirs = CSP(6).fit(trials.covariances, trials.labels).filters_
    ours = np.hstack(filter_groups(means, 3))
    np.testing.assert_allclose(np.sort(np.abs(ours.T), axis=0), np.sort(np.abs(theirs), axis=0))


def test_few_channels_give_the_filters_there_are():
    assert [group.shape for group in filter_groups(spd(0, 2, size=3), 3)] == [(3, 2), (3, 1)]
