"""The ridge regression that leaves each trial out, against fitting it again without the trial."""

import numpy as np
import pytest
from hypothesis import given
from sklearn.linear_model import Ridge

from mitransfer.geometry.ridge import LeftOutRidge
from support.samples import seeds


@pytest.mark.parametrize(("count", "width"), [(5, 9), (6, 6), (9, 4)])
@given(seed=seeds)
def test_outputs_are_those_of_fits_without_the_trial(count, width, seed):
    random = np.random.default_rng(seed)
    trials, goals = random.normal(size=(count, width)), random.normal(size=(count, 3))
    weights, penalty = random.uniform(0.2, 3, (count, 1)), random.uniform(0.2, 3, width)
    pull = random.normal(size=(width, 3))
    outputs = LeftOutRidge(trials, weights, penalty, pull).outputs(goals)
    # The pull moves the point towards which the penalty shrinks the coefficients.
    prior = trials @ (pull / penalty[:, None])
    scaled = trials / np.sqrt(penalty)
    for trial in range(count):
        others = np.arange(count) != trial
        ridge = Ridge(alpha=1, fit_intercept=False)
        ridge.fit(scaled[others], (goals - prior)[others], sample_weight=weights[others, 0])
        expected = prior[trial] + ridge.predict(scaled[[trial]])[0]
        np.testing.assert_allclose(outputs[trial], expected, atol=1e-9)
