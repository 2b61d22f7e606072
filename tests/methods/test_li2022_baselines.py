"""The stages of the methods in Li et al. 2022's Tables 3 and 4. Windows have their own file."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import hilbert
from sklearn.neighbors import KNeighborsClassifier

from mitransfer import InputError
from mitransfer.geometry.rank import with_full_rank
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.classify.lda import lda
from mitransfer.stages.ensemble.adaptive_ensemble import (
    ShiftDetector,
    adaptive_ensemble,
    neighbour_shares,
)
from mitransfer.stages.features.adapted_csp import penalised_filters, shift
from mitransfer.stages.features.add_bispectrum import bispectrum
from mitransfer.stages.features.add_entropy import permutation_entropy, spectral_entropy
from mitransfer.stages.features.local_temporal import local_covariance
from mitransfer.stages.features.tree_selection import tree_selection
from mitransfer.stages.task import Task
from support.samples import method_of, source, spd, task_and_labels

BASELINES = ["MSMV", "p-LTCSP", "MFCSP", "SWCSP", "CSCSP", "DACSP"]


@pytest.mark.parametrize("name", BASELINES)
def test_each_learns_from_average_referenced_trials_with_a_flat_channel(name):
    person = source(0, trials=72, channels=8, effect=0.3)
    signal = person.signal - person.signal[:, :-1].mean(axis=1, keepdims=True)
    signal[:, -1] = 0
    matrices = with_full_rank(signal @ signal.swapaxes(1, 2) / 64)[0]
    person = replace(person, signal=signal, covariances=matrices)
    early, late = person.take(np.arange(48)), person.take(np.arange(48, 72))
    task = Task(sources=(early,), target=late.unlabelled(), n_classes=2)
    assert lookup(name).reconstruction
    assert np.mean(method_of(name).predict(task).labels == late.labels) > 0.9


def test_the_local_covariance_is_that_of_the_graphs_laplacian():
    trial = np.random.default_rng(0).normal(size=(4, 30))
    phases = np.angle(hilbert(trial - trial.mean(axis=1, keepdims=True)))
    locking = np.abs(np.exp(1j * (phases[:, :, None] - phases[:, None])).mean(axis=0))
    apart = np.abs(np.subtract.outer(range(30), range(30)))
    weights = locking * ((apart > 0) & (apart <= 3))
    laplacian = np.diag(weights.sum(axis=1)) - weights
    expected = trial @ laplacian @ trial.T / weights.sum()
    np.testing.assert_allclose(local_covariance(trial, 3), expected)


def test_the_bispectrum_sees_coupled_phases_and_not_power():
    time = np.arange(1280) / 128
    drifting = 2 * np.pi * 0.5 * time
    pair = np.cos(2 * np.pi * 8 * time) + np.cos(2 * np.pi * 14 * time)
    trial = pair + np.cos(2 * np.pi * 22 * time + np.array([0 * time, drifting]))
    coupled, free = bispectrum(trial, 128, np.array([[4, 7]]))[:, 0]
    # A cosine of amplitude one has the coefficient 1/2.
    assert coupled == pytest.approx(1 / 8)
    assert free < coupled / 20


def test_entropies_of_known_signals():
    noise = np.random.default_rng(0).normal(size=20_000)
    tone = np.cos(2 * np.pi * 10 * np.arange(20_000) / 100)
    signal = np.array([[noise, np.arange(20_000), tone]])
    np.testing.assert_allclose(permutation_entropy(signal, 2)[0, :2], [np.log(6), 0], atol=1e-3)
    # A Hann window spreads a tone's power over three bins, as 1 : 4 : 1.
    of_tone = np.log(6) / 3 + 2 / 3 * np.log(1.5)
    found = spectral_entropy(signal, 100)[0, [0, 2]]
    np.testing.assert_allclose(found, [np.log(25.5), of_tone], atol=0.02)


def test_stages_that_add_features_ask_for_the_signal_and_a_band_wide_enough():
    assert Recipe.parse(["tangent", "add_entropy", "lda"]).needs_signal
    with pytest.raises(InputError, match="which `filter_bank` does not keep"):
        Recipe.parse(["filter_bank", "band_csp", "add_entropy", "lda"])
    with pytest.raises(InputError, match="no two frequencies of 20 Hz or more add up to 30"):
        method_of("MFCSP", low=20).predict(task_and_labels()[0])


def task_with_clusters(trials, target_offsets):
    """Classes at -1 and 1 on the first of four features."""
    task, labels = task_and_labels(sources=1, trials=trials)
    sources, target = 0.4 * np.random.default_rng(0).normal(size=(2, trials, 4))
    sources[:, 0] += 2 * task.labels - 1
    target[:, 0] += 2 * labels - 1
    return task.with_features(sources, target + target_offsets), labels


def test_the_forest_keeps_the_one_useful_feature_however_small():
    task, _ = task_with_clusters(60, 0)
    scale = [1e-12, 1, 1, 1]
    task = task.with_features(task.source_features * scale, task.target.x * scale)
    np.testing.assert_array_equal(tree_selection(task, 20).target.x, task.target.x[:, :1])


def test_without_a_penalty_adapted_csp_is_csp():
    task, _ = task_and_labels(classes=3, effect=0.8)
    adapted, plain = method_of("DACSP", penalty=0), method_of("CSP-relative")
    np.testing.assert_allclose(adapted.predict(task).scores, plain.predict(task).scores, atol=1e-8)


def test_the_penalty_bounds_a_filters_shift_and_turns_filters_away_from_it():
    before, after = spd(0, 2)
    for w in np.random.default_rng(0).normal(size=(50, 5)):
        assert w @ shift(before, after) @ w >= abs(w @ (after - before) @ w) - 1e-9
    # The first channel parts the classes best, but it has grown fourfold in the target.
    means = np.array([np.diag([1.5, 1.4, 0.5]), np.diag([0.5, 0.6, 1.5])])
    penalty = shift(np.eye(3), np.diag([4.0, 1, 1]))
    assert np.abs(penalised_filters(means, 0 * penalty, 1)).argmax(axis=0).tolist() == [0, 2]
    assert np.abs(penalised_filters(means, penalty, 1)).argmax(axis=0).tolist() == [1, 2]


def test_hotellings_test_has_its_level_and_a_step_is_detected():
    random = np.random.default_rng(0)
    rejected = []
    for _ in range(60):
        detector = ShiftDetector.fit(random.normal(size=(15, 2)), limit=0, alpha=0.1)
        rejected += [detector(trial)[0] for trial in random.normal(size=(30, 2))]
    assert np.mean(rejected) == pytest.approx(0.1, abs=0.03)
    detector = ShiftDetector.fit(random.normal(size=(200, 2)) * [2, 1], limit=2, alpha=0.05)
    # The first lies far out along the second component alone, so no warning precedes the test.
    assert not detector(np.array([0.0, 6]))[0]
    assert detector(np.array([12.0, 0]))[0]


def test_neighbour_shares_are_scikit_learns():
    random = np.random.default_rng(0)
    (known, trials), labels = random.normal(size=(2, 40, 3)), np.arange(40) % 3
    model = KNeighborsClassifier(7, weights=lambda d: np.exp(-((d / d[:, -1:]) ** 2) / 2))
    expected = model.fit(known, labels).predict_proba(trials)
    np.testing.assert_allclose(neighbour_shares(trials, known, labels, 7), expected)


def test_the_ensemble_is_lda_until_a_shift_and_then_follows_a_drift():
    drift = np.outer(np.linspace(0, 1, 600).clip(max=0.6), [1.3, 0, 0, 0])
    task, labels = task_with_clusters(600, drift)
    task = replace(task, sources=(task.sources[0].take(np.arange(60)),))
    fixed = lda(task, shrinkage=True).labels
    never = adaptive_ensemble(task, limit=100, alpha=0.05, neighbours=10, confidence=0.7)
    np.testing.assert_array_equal(never.labels, fixed)
    often = adaptive_ensemble(task, limit=0.5, alpha=0.3, neighbours=10, confidence=0.7)
    assert never.task.chosen["shifts"] == 0 < often.task.chosen["shifts"]
    assert np.mean(often.labels == labels) > np.mean(fixed == labels) + 0.03
