from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies
from pyriemann.classification import MDM
from pyriemann.geometry.base import invsqrtm
from pyriemann.geometry.distance import pairwise_distance
from pyriemann.geometry.mean import gmean

from mitransfer import InputError, memoisation
from mitransfer.stages.align.recentre import align
from mitransfer.stages.channels.csp_channels import csp_channels
from mitransfer.stages.channels.listed_channels import listed_channels
from mitransfer.stages.classify.mdm import mdm
from mitransfer.stages.select.subject_selection import floating_search
from mitransfer.stages.select.trial_selection import trial_selection
from support.samples import method_of, seeds, task_and_labels


@given(
    seeds,
    strategies.sampled_from(["euclid", "riemann", "logeuclid"]),
    strategies.sampled_from(["task", "rest"]),
)
def test_alignment_whitens_each_session_by_its_own_mean(seed, mean, period):
    task, _ = task_and_labels(seed, sources=1)
    aligned = align(task, mean, period)
    for before, after in zip(
        (*task.sources, task.target), (*aligned.sources, aligned.target), strict=True
    ):
        whitener = invsqrtm(
            gmean(before.rest if period == "rest" else before.covariances, metric=mean)
        )
        np.testing.assert_allclose(
            after.covariances, whitener @ before.covariances @ whitener, atol=1e-5
        )


@given(seeds, strategies.sampled_from(["euclid", "riemann"]))
def test_the_mean_of_aligned_trials_is_the_identity(seed, mean):
    aligned = align(task_and_labels(seed, sources=1)[0], mean, "task").target
    np.testing.assert_allclose(gmean(aligned.covariances, metric=mean), np.eye(5), atol=1e-5)


@pytest.mark.parametrize(("weight", "twin"), [(0, ["align", "mdm"]), (1, "RA")])
def test_hybrid_alignment_at_its_ends_is_plain_alignment_on_the_task(weight, twin):
    task, _ = task_and_labels()
    hybrid = method_of("REA-SCM", **{"lambda": weight}).predict(task)
    np.testing.assert_allclose(hybrid.scores, method_of(twin).predict(task).scores, atol=1e-9)


def test_lambda_is_the_best_on_the_scorer_and_is_kept_for_subject_selection():
    task, labels = task_and_labels(4, calibration=12, effect=0.85)
    accuracies = [
        np.mean(
            (method_of("REA-CSP", **{"lambda": step / 10}).predict(task).labels == labels)[
                task.calibration
            ]
        )
        for step in range(11)
    ]
    for name in ("REA-CSP", "REA-SS-CSP"):
        assert method_of(name).predict(task).task.chosen["lambda"] == np.argmax(accuracies) / 10


@pytest.mark.parametrize("classes", [2, 4])
def test_mdm_is_pyriemanns(classes):
    task, _ = task_and_labels(classes=classes, trials=48)
    theirs = MDM().fit(task.source_covariances, task.labels).predict_proba(task.target.covariances)
    np.testing.assert_allclose(mdm(task).scores, theirs, atol=1e-5)


def test_floating_search_drops_an_early_choice():
    scores = {(0,): 0.6, (0, 1): 0.65, (0, 1, 2): 0.7, (1, 2): 0.9}
    assert floating_search(4, lambda subset: scores.get(subset, 0.5)) == (1, 2)


def test_floating_search_stops_at_a_tie_and_takes_the_lowest_index():
    assert floating_search(5, lambda subset: 0.5) == (0,)


def test_subject_selection_leaves_out_a_source_with_swapped_classes():
    task, _ = task_and_labels(calibration=12)
    liar = replace(task.sources[0], labels=1 - task.sources[0].labels)
    chosen = (
        method_of("EA-SS-CSP").predict(replace(task, sources=(liar, *task.sources[1:]))).task.chosen
    )
    assert chosen["sources"]
    assert liar.subject not in chosen["sources"]


def test_trial_selection_keeps_the_union_of_the_nearest_trials():
    task, _ = task_and_labels()
    distances = pairwise_distance(task.target.covariances, task.source_covariances)
    expected = np.unique(np.argsort(distances, axis=1)[:, :2])
    selected = trial_selection(task, 2)
    np.testing.assert_array_equal(selected.source_covariances, task.source_covariances[expected])
    assert sum(map(len, selected.chosen["trials"].values())) == len(expected) < 72


def test_csp_channels_finds_the_channels_that_differ():
    task, _ = task_and_labels(channels=8, trials=60, effect=0.3)
    assert csp_channels(task, 2, 1).chosen["channels"] == ["C3", "C4"]


def test_listed_channels_match_loosely_and_say_what_is_absent():
    task, _ = task_and_labels()
    kept = listed_channels(task, ("cz", "EEG-C3", "PO1"))
    assert kept.chosen == {"channels": ["C3", "Cz"], "absent_channels": ["PO1"]}
    with pytest.raises(InputError, match="recordings have C3, C4"):
        listed_channels(task, ("O1", "O2"))


def test_memoisation_changes_no_bit(monkeypatch):
    task, _ = task_and_labels(calibration=8)
    method = method_of(["hybrid_align", "subject_selection", "trial_selection", "mdm"], k=3)
    method.predict(replace(task, calibration_labels=1 - task.calibration_labels))
    warm = method.predict(task).scores
    memoisation.forget()
    monkeypatch.setattr(memoisation, "BUDGET_BYTES", 0)
    np.testing.assert_array_equal(method.predict(task).scores, warm)
