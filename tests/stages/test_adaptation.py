"""Each optimiser against its own objective or constraint."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.linalg import fractional_matrix_power
from scipy.signal import welch
from sklearn.feature_selection import f_classif
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import scale
from sklearn.svm import SVC

from mitransfer.stages.adapt import jgsa, mekt
from mitransfer.stages.adapt.gfk import flow_root
from mitransfer.stages.adapt.style_transfer import affine_map
from mitransfer.stages.features.fisher_csp import fisher_ratios
from support.samples import method_of, seeds, task_and_labels


def seen_by_classifier(task, *stages):
    return method_of([*stages, "lda"]).predict(task).task


def gap(task, source_rows=slice(None), target_rows=slice(None)):
    """The distance between the domains' means, in units of the spread."""
    sources, target = task.source_features, task.target.x
    distance = np.linalg.norm(sources[source_rows].mean(axis=0) - target[target_rows].mean(axis=0))
    return distance / np.sqrt(np.vstack([sources, target]).var(axis=0).sum())


@pytest.mark.parametrize("stage", ["tca", "jda", "wbda", "tjm", "jgsa", "mekt"])
def test_the_discrepancy_falls(stage):
    task, _ = task_and_labels(sources=1, trials=60)
    settings = {"d": 4} if stage == "mekt" else {"k": 4}
    settings |= {"lambda": 0.01} if stage in ("tca", "jda", "wbda") else {}
    before = seen_by_classifier(task, "tangent", "unit_length")
    after = seen_by_classifier(task, "tangent", "unit_length", {stage: settings})
    assert gap(after) < 0.5 * gap(before)


def test_jda_brings_the_classes_closer_than_tca_does():
    task, labels = task_and_labels(sources=1, trials=60, effect=0.4)
    settings = {"k": 4, "lambda": 0.01}
    gaps = {}
    for stage in ("tca", "jda"):
        seen = seen_by_classifier(task, "align", "tangent", "unit_length", {stage: settings})
        gaps[stage] = sum(gap(seen, task.labels == c, labels == c) for c in (0, 1))
    assert gaps["jda"] < gaps["tca"]


@pytest.mark.parametrize(("module", "name"), [(mekt, "MEKT-R"), (jgsa, "CA-JGSA")])
def test_solving_in_the_span_changes_no_prediction(module, name, monkeypatch):
    task, _ = task_and_labels(channels=12, trials=20, sources=2, effect=0.7)
    fast = method_of(name).predict(task)
    monkeypatch.setattr(module, "in_their_span", lambda *domains: domains)
    np.testing.assert_allclose(method_of(name).predict(task).scores, fast.scores, atol=1e-5)


def test_coral_gives_the_sources_the_targets_covariance():
    task, _ = task_and_labels(trials=60)
    seen = seen_by_classifier(task, "csp", {"coral": {"lambda": 1e-9}})
    np.testing.assert_allclose(np.cov(seen.source_features.T), np.cov(seen.target.x.T), atol=1e-6)


@given(seeds)
def test_the_flow_kernel_is_the_mean_projector_along_the_geodesic(seed):
    random = np.random.default_rng(seed)
    basis = np.linalg.qr(random.normal(size=(6, 6)))[0]
    angles = np.array([0, random.uniform(0.1, 1.5)])
    path = [
        basis[:, :2] * np.cos(t * angles) + basis[:, 2:4] * np.sin(t * angles)
        for t in np.linspace(0, 1, 2001)
    ]
    root = flow_root(path[0], path[-1])
    np.testing.assert_allclose(root @ root.T, np.mean([p @ p.T for p in path], axis=0), atol=1e-3)


@given(seeds)
def test_the_style_transfer_map_is_a_stationary_point(seed):
    random = np.random.default_rng(seed)
    trials, goals, weights = *random.normal(size=(2, 12, 3)), random.uniform(size=12)
    mapped = affine_map(trials, goals, weights, 0.2, 2)
    design = np.column_stack([trials, np.ones(12)])
    change = np.linalg.lstsq(design, mapped - trials)[0]
    stiffness = 0.2 * np.trace(trials.T * weights @ trials) / 3
    pull = np.array([stiffness] * 3 + [2 * weights.sum()])[:, None] * change
    np.testing.assert_allclose(design.T * weights @ (mapped - goals) + pull, 0, atol=1e-8)


def test_the_regularised_classifier_trades_error_for_a_smaller_discrepancy():
    task, _ = task_and_labels(sources=1, trials=60)

    def bias(weight):
        stage = {"adaptation_regularisation": {"lambda": weight, "rounds": 1}}
        scores = method_of(["tangent", "unit_length", stage]).predict(task).scores
        return abs(np.log(scores[:, 1] / scores[:, 0]).mean())

    assert bias(1e4) < 0.05 * bias(0)


def test_class_means_and_covariances_match_after_cma():
    task, _ = task_and_labels(trials=60)
    first = method_of("CSP-MA").predict(task)
    moved = first.task
    np.testing.assert_allclose(moved.source_features.mean(axis=0), moved.target.x.mean(axis=0))
    seen = method_of("CSP-MA-CMA").predict(task).task
    for label in (0, 1):
        own, goal = (
            seen.source_features[task.labels == label],
            seen.target.x[first.labels == label],
        )
        np.testing.assert_allclose(own.mean(axis=0), goal.mean(axis=0))
        np.testing.assert_allclose(np.cov(own.T), np.cov(goal.T), atol=1e-10)
        before = moved.source_features[task.labels == label]
        white = (before - before.mean(axis=0)) @ fractional_matrix_power(np.cov(before.T), -0.5)
        expected = white @ fractional_matrix_power(np.cov(goal.T), 0.5) + goal.mean(axis=0)
        np.testing.assert_allclose(own, expected, atol=1e-8)


def test_cma_says_when_a_pseudo_labelled_class_is_too_small():
    prediction = method_of("CSP-MA-CMA").predict(task_and_labels(trials=6)[0])
    assert prediction.task.chosen["small_classes"]
    assert np.isfinite(prediction.scores).all()


@given(seeds)
def test_fisher_ratios_are_the_f_statistic_up_to_its_degrees_of_freedom(seed):
    features, labels = np.random.default_rng(seed).normal(size=(10, 4)), np.arange(10) % 2
    np.testing.assert_allclose(8 * fisher_ratios(features, labels), f_classif(features, labels)[0])


def test_spectra_are_welchs_at_the_three_motor_channels():
    task, _ = task_and_labels()
    frequencies, power = welch(task.target.signal[:, :3], 64, nperseg=32)
    expected = np.log(power[..., (frequencies >= 8) & (frequencies <= 30)])
    np.testing.assert_allclose(seen_by_classifier(task, "psd").target.x, expected.reshape(24, -1))


def test_votes_are_those_of_the_single_source_models():
    task, _ = task_and_labels(calibration=8, effect=0.85)
    front = ["align", "tangent"]
    alone = np.array([method_of([*front, "svm"]).predict(task.only([s])).labels for s in "012"])
    assert len(np.unique(alone, axis=0)) > 1
    majority = method_of([*front, "majority_vote", "svm"]).predict(task)
    np.testing.assert_array_equal(majority.labels, alone.sum(axis=0) > 1)
    weighted = method_of([*front, "weighted_vote", "svm"]).predict(task)
    right = (alone[:, task.calibration] == task.calibration_labels).mean(axis=1)
    np.testing.assert_allclose(weighted.scores[:, 1], right @ alone / right.sum(), atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_the_tuned_svm_picks_what_a_grid_search_does(seed):
    task, _ = task_and_labels(seed, calibration=14, effect=0.85)
    seen = method_of("CSP-SVM").predict(task).task
    grid = {"C": [1, 10, 100], "gamma": [0.25, 0.0625, 1]}
    search = GridSearchCV(SVC(), grid, cv=5).fit(scale(seen.source_features), seen.labels)
    assert seen.chosen == search.best_params_


# For MFAR: the nearest trials are those of the same run, and features outnumber trials.
CHANNELS, TRIALS, RUNS = 24, 36, 3


def with_runs(domain):
    """Each run has the electrodes a little elsewhere."""
    random = np.random.default_rng(int(domain.subject))
    mixings = np.eye(CHANNELS) + 0.08 * random.normal(size=(RUNS, CHANNELS, CHANNELS))
    mixing = np.repeat(mixings, TRIALS // RUNS, axis=0)
    moved = {
        n: mixing @ getattr(domain, n) @ mixing.swapaxes(1, 2) for n in ("covariances", "rest")
    }
    return replace(domain, **moved)


def mfar_accuracy(seed, **settings):
    task, labels = task_and_labels(seed, sources=5, channels=CHANNELS, trials=TRIALS, effect=0.5)
    return np.mean(method_of("MFAR", **settings).predict(task.map(with_runs)).labels == labels)


def test_mfar_follows_the_classes_where_a_heavy_graph_penalty_follows_the_runs():
    seeds = (0, 10, 20, 30)
    assert np.mean([mfar_accuracy(seed) for seed in seeds]) > 0.7
    assert np.mean([mfar_accuracy(seed, gamma=1) for seed in seeds]) < 0.6
