"""Means against pyRiemann's. A faulty fast path is only slow, so its steps are counted too."""

import numpy as np
import pytest
from hypothesis import given, strategies
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import mean_riemann

from mitransfer.geometry import means
from mitransfer.geometry.distances import squared_distances
from mitransfer.geometry.means import mean, riemann_mean, running_means
from support.samples import seeds, spd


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


@pytest.mark.parametrize(
    ("kind", "tolerance"), [("euclid", 1e-9), ("logeuclid", 1e-9), ("riemann", 0.05)]
)
def test_running_means_follow_the_batch_means(kind, tolerance):
    matrices = spd(3, 30, samples=60)
    running = running_means(matrices[4:], kind, matrices[:4])
    for index in (0, 10, 25):
        assert distance_riemann(running[index], mean(matrices[: index + 5], kind)) < tolerance


@pytest.mark.parametrize(
    ("samples", "warm", "rounds"), [(200, False, 2), (7, False, 3), (7, True, 1)]
)
def test_newtons_method_needs_few_steps(samples, warm, rounds, monkeypatch):
    matrices, steps, step = spd(1, 20, samples=samples), [], means._newton_step
    expected = mean_riemann(matrices, tol=1e-12, maxiter=500)
    monkeypatch.setattr(means, "_newton_step", lambda *given: steps.append(1) or step(*given))
    found = means.riemann_mean(matrices, expected if warm else None)
    assert distance_riemann(found, expected) < 1e-6
    assert len(steps) <= rounds


def test_a_newton_step_near_the_mean_leads_to_it():
    matrices = spd(2, 6, samples=6)
    offset = 1e-4 * (spd(3, 1)[0] - np.eye(5))
    whitener = means.invsqrtm(mean_riemann(matrices, tol=1e-12, maxiter=500)) @ means.expm(
        -offset / 2
    )
    values, vectors = np.linalg.eigh(whitener.T @ matrices @ whitener)
    np.testing.assert_allclose(
        means._newton_step(np.log(values), vectors, np.full(6, 1 / 6)), -offset, atol=3e-7
    )


def test_running_means_of_commuting_matrices_are_geometric():
    matrices = np.array([np.diag(d) for d in ([1.0, 8], [4.0, 2], [16.0, 4])])
    for kind in ("riemann", "logeuclid"):
        for known in (0, 1):
            found = means.running_means(matrices[known:], kind, matrices[:known])
            np.testing.assert_allclose(found[-2:], [np.diag([2, 4]), np.diag([4, 4])], atol=1e-9)
