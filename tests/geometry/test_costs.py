"""The fast paths give right answers even when wrong, only slowly. So count their work."""

import numpy as np
import pytest
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import mean_riemann

from mitransfer.geometry import means
from support.samples import spd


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
