"""The default method: its parts on simulated data, and its standing on real data."""

from dataclasses import replace

import numpy as np
import pytest
from pyriemann.geometry.tangentspace import upper
from scipy.ndimage import gaussian_filter1d
from sklearn.linear_model import Ridge

from mitransfer.geometry import vectors
from mitransfer.stages.classify import self_training
from mitransfer.stages.classify._drift import standardised, without_drift
from support.real_data import datasets
from support.running import percent, run_jobs, study_of, table
from support.samples import method_of, source, task_and_labels


def accuracy(task, target, name="Auto", **params):
    prediction = method_of(name, **params).predict(replace(task, target=target.unlabelled()))
    return np.mean(prediction.labels == target.labels), prediction.task.chosen


@pytest.mark.parametrize("channels", [5, 12], ids=["more trials", "more features"])
def test_a_round_is_ridge_regression_with_each_trial_left_out(channels, monkeypatch):
    given = task_and_labels(trials=40, channels=channels)[0]
    task = method_of(["align", "tangent", "lda"]).predict(given).task
    soft = np.random.default_rng(0).normal(size=(40, 2))
    soft -= soft.mean(axis=0)
    seen = []
    monkeypatch.setattr(
        self_training, "_soft_labels", lambda out, _: seen.append(out) or soft.copy()
    )
    method_of(["align", "tangent", "self_training"], drift=None, rounds=1).predict(given)
    *sources, target = (standardised(d.x, None) for d in (*task.sources, task.target))
    trials, wanted = np.vstack([target, *sources]), np.vstack([soft, np.eye(2)[task.labels]])
    weights = np.r_[0, np.full(39, 0.5 / 40), np.full(120, 0.5 / 120)]
    ridge = Ridge(0.01, fit_intercept=False).fit(trials, wanted, weights)
    np.testing.assert_allclose(seen[1][0], ridge.predict(target[:1])[0])


def test_the_first_pseudo_labels_are_the_mean_of_three_views(monkeypatch):
    given, seen = task_and_labels(trials=40, channels=8)[0], []
    monkeypatch.setattr(self_training, "_soft_labels", lambda out, _: seen.append(out) or out)
    method_of("Auto", drift=None, rounds=0, ridge=0.01).predict(given)

    def view(features, ridge):
        task = method_of([{"align": {"mean": "riemann"}}, features, "lda"]).predict(given).task
        *sources, target = (standardised(d.x, None) for d in (*task.sources, task.target))
        fit = Ridge(120 * ridge, fit_intercept=False).fit(
            np.vstack(sources), np.eye(2)[task.labels]
        )
        return fit.predict(target) / fit.predict(target).std()

    views = [view("tangent", 0.01), view("tangent", 1e9), view("csp", 0.01)]
    np.testing.assert_allclose(seen[0], np.mean(views, axis=0), atol=1e-6)


@pytest.mark.parametrize(("outer", "fewest", "kept"), [(4, 6, 6), (4, 7, 10), (0, 2, 6)])
def test_the_motor_region_is_kept_if_it_has_enough_channels(outer, fewest, kept):
    names = ("c3", "FCz", "CCP5h", "F4", "P6", "POz", "Fp1", "T7", "F6", "O1")[: 6 + outer]
    task = task_and_labels(channels=len(names))[0].map(lambda d: replace(d, channels=names))
    assert method_of("Auto", fewest=fewest).predict(task).task.target.channels == names[:kept]


def test_it_takes_the_parameters_of_its_first_recipe():
    params = {"mean": "euclid", "period": "rest", "dimensions": 3, "drift": None, "rounds": 2}
    task, labels = task_and_labels(trials=40)
    for spelt in (params, {"self_training.drift": 5, "class_subspace.dimensions": 4}):
        assert np.mean(method_of("Auto", **spelt).predict(task).labels == labels) > 0.9


def test_drift_goes_and_fast_change_stays():
    fast, slow = np.tile([1.0, -1], 100), np.sin(np.arange(200) / 80)
    left = without_drift((fast + slow)[:, None], 10)[:, 0]
    assert np.abs(left - fast)[20:-20].max() < 0.02


@pytest.mark.parametrize("count", [1, 31, 32, 33, 200])
@pytest.mark.parametrize("width", [0.1, 2.4, 10, 500])
def test_the_running_mean_is_scipys(count, width):
    trials = np.random.default_rng(0).normal(size=(count, 3))
    sums, weights = (
        gaussian_filter1d(values, width, axis=0, mode="constant")
        for values in (trials, np.ones((count, 1)))
    )
    np.testing.assert_allclose(without_drift(trials, width), trials - sums / weights, atol=1e-12)


@pytest.mark.parametrize("channels", [2, 5, 22])
def test_tangent_vectors_are_laid_out_as_pyriemanns(channels):
    matrices = source(0, channels=channels).covariances
    np.testing.assert_array_equal(vectors.upper(matrices), upper(matrices))
    np.testing.assert_allclose(vectors.unupper(upper(matrices)), matrices)


def test_removing_drift_helps_and_spares_trials_stored_by_class():
    task, target = task_and_labels(trials=120, effect=0.7)[0], source(9, trials=120, effect=0.7)
    gains = np.exp(0.5 * np.sin(np.arange(120)[:, None] / 25 + np.arange(5)))
    drifting = replace(target, covariances=target.covariances * gains[:, None] * gains[:, :, None])
    assert accuracy(task, drifting)[0] > accuracy(task, drifting, drift=None)[0] + 0.05
    score, chosen = accuracy(task, target.take(np.argsort(target.labels, kind="stable")))
    assert score > 0.9 and chosen == {"drift_removed": False}


def test_the_subspace_keeps_the_channels_that_tell_the_classes_apart():
    task, labels = task_and_labels(channels=20, trials=60)
    prediction = method_of("Auto", dimensions=2).predict(task)
    assert prediction.task.target.x.shape[1] == 3
    assert np.mean(prediction.labels == labels) > 0.9


@pytest.mark.parametrize(
    "classes", [["left_hand", "feet"], ["left_hand", "right_hand", "feet", "tongue"]], ids=len
)
def test_on_2a_it_is_ahead_of_euclidean_alignment_and_gains_from_labels(data, classes):
    sizes = [0, 20 * len(classes)]
    run_jobs(
        study_of(
            datasets(data)["narrow"],
            classes=classes,
            methods=["Auto", "EA-CSP"],
            calibration=sizes,
            repeats=2,
        )
    )
    without, with_labels = (percent(table().query(f"calibration == {size}")) for size in sizes)
    assert without["EA-CSP"] + 1 < without["Auto"] < with_labels["Auto"] - 0.5
