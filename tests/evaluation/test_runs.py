"""What a method is shown for each draw, and what is kept of its answer."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from pyriemann.geometry.tangentspace import tangent_space
from scipy.signal import welch

from mitransfer.evaluation.protocol import Protocol, draw_calibration
from mitransfer.evaluation.runs import evaluate, on_test_labels
from mitransfer.evaluation.views import view_method, view_recordings
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.method import Method
from mitransfer.seeds import generator
from mitransfer.stages.task import Prediction
from support.running import SMALL, run_jobs, study_of, table
from support.samples import method_of, split_of, task_and_labels

TASK, LABELS = task_and_labels(sources=2, trials=12)
SPLIT = split_of(TASK, LABELS)


def protocol_of(**keys):
    return Protocol(["a", "b"], **{"seed": 9, "repeats": 2, **keys})


def resolved(name):
    return lookup(name).recipe.resolved


@pytest.fixture
def shown(monkeypatch):
    """Each call's task and scorer. Every method answers with the parity of a trial's place."""
    calls = []

    def predict(method, task, scorer=None):
        calls.append((task, scorer))
        return Prediction(np.eye(2)[np.arange(len(task.target)) % 2], task.noting(call=len(calls)))

    monkeypatch.setattr(Method, "predict", predict)
    return calls


def outcomes(name, split=SPLIT, **keys):
    return list(evaluate(resolved(name), [split], protocol_of(**keys), "100"))


def test_each_draw_shows_its_labels_and_scores_the_other_trials(shown):
    split = replace(SPLIT, fold=3, target=replace(SPLIT.target, numbers=np.arange(12) + 50))
    keys = {"calibration": [0, 4], "calibration_folds": 2}
    found = outcomes("Pooled-SVM", split, **keys)
    assert [(o.calibration, o.repeat) for o in found] == [(0, 3), *((4, r) for r in range(12, 16))]
    draws = draw_calibration(LABELS, protocol_of(**keys), "100")
    for call, (outcome, draw, (task, scorer)) in enumerate(
        zip(found, draws, shown, strict=True), 1
    ):
        scored = np.delete(np.arange(12), draw.trials)
        assert_equal(
            [outcome.trials, outcome.labels, outcome.predicted],
            [scored + 50, LABELS[scored], scored % 2],
        )
        assert (outcome.session, outcome.condition, outcome.selection) == ("0", "main", "none")
        assert (outcome.chosen, outcome.unlabelled) == ({"call": call}, None)
        assert 0 < outcome.seconds < 60
        assert_equal(
            [task.calibration, task.calibration_labels], [draw.trials, LABELS[draw.trials]]
        )
        assert (task.sources, task.n_classes, task.seed, task.online) == (TASK.sources, 2, 9, False)
        assert scorer is None
        assert not hasattr(task.target, "labels")


def test_a_method_that_runs_once_sees_no_label(shown):
    assert len(outcomes("CSP", calibration=[4], oracle=True)) == 2
    assert [len(task.calibration_labels) for task, _ in shown] == [0]


def test_online_has_an_offline_twin_on_the_same_trials(shown):
    found = outcomes("RA", calibration=[2, 4], online=True)
    assert [outcome.condition for outcome in found] == ["main", "main", "offline", "offline"]
    assert [(task.online, len(task.calibration)) for task, _ in shown] == [
        (True, 2),
        (True, 4),
        (False, 0),
    ]
    assert_equal(found[1].trials, found[3].trials)


def test_the_oracle_and_its_shuffled_control(shown):
    found = outcomes("SS-CSP", calibration=[0, 2], repeats=1, oracle=True)
    biased = [("main", "test-labels"), ("shuffled", "test-labels")]
    assert [(o.condition, o.selection) for o in found] == [
        *biased,
        ("main", "calibration"),
        *biased,
    ]
    assert_equal(found[1].labels, generator(9, "100", 0, "shuffle").permutation(LABELS))
    for outcome, (task, scorer) in zip(found, shown, strict=True):
        if outcome.selection == "test-labels":
            assert scorer(task, lambda _: LABELS) == np.mean(
                LABELS[outcome.trials] == outcome.labels
            )
    assert [o.selection for o in outcomes("SS-CSP", calibration=[0, 2], repeats=1)] == [
        "calibration"
    ]


def test_fewer_unlabelled_trials(shown):
    keys = {"calibration": [0, 2], "unlabelled": [3, 12]}
    found = [(o, shown[o.chosen["call"] - 1][0]) for o in outcomes("Pooled-SVM", **keys)][3:]
    assert [(o.unlabelled, o.calibration, o.repeat) for o, _ in found] == [
        *((3, size, repeat) for size in (0, 2) for repeat in (0, 1)),
        *((12, 0, 0), (12, 2, 0), (12, 2, 1)),
    ]
    drawn = {
        (d.size, d.repeat): d.trials.tolist()
        for d in draw_calibration(LABELS, protocol_of(**keys), "100")
    }
    for outcome, task in found:
        known = drawn.get((outcome.calibration, outcome.repeat), [])
        order = generator(9, "100", outcome.repeat, "unlabelled").permutation(12)
        scored = sorted([trial for trial in order if trial not in known][: outcome.unlabelled])
        assert (outcome.condition, outcome.trials.tolist()) == ("unlabelled", scored)
        assert_equal(task.target.covariances, TASK.target.covariances[sorted(known + scored)])
        assert_equal(task.target.covariances[task.calibration], TASK.target.covariances[known])


def test_fewer_unlabelled_trials_are_scored_only_within_the_fold(shown):
    fold = {LABELS.argmin(), LABELS.argmax()}
    split = replace(SPLIT, held_out=np.array(sorted(fold)))
    seen = [fold & set(generator(9, "100", r, "unlabelled").permutation(12)[:3]) for r in range(8)]
    found = outcomes("CSP", split, unlabelled=[3], repeats=8)[1:]
    assert [set(outcome.trials) for outcome in found] == list(filter(None, seen)) != seen


@pytest.mark.parametrize(("sfreq", "length"), [(32, 32), (100, 64)])
def test_the_view_of_the_recordings(sfreq, length):
    with_signal = replace(SPLIT.target, source=replace(SPLIT.target.source, sfreq=sfreq))
    about, arrays = view_recordings(SPLIT, protocol_of(), with_signal)
    channels = list(TASK.target.channels)
    assert about == {
        "target": "100",
        "channels": channels,
        "leaked": False,
        "spectra_channels": channels,
    }
    matrices = np.concatenate([TASK.source_covariances, TASK.target.covariances])
    frequencies, power = welch(TASK.target.signal, sfreq, nperseg=length)
    expected = {
        "points": tangent_space(matrices, matrices.mean(axis=0)),
        "point_labels": np.r_[TASK.labels, LABELS],
        "is_target": [False] * 24 + [True] * 12,
        "target_labels": LABELS,
        "covariance": TASK.target.covariances[0],
        "frequencies": frequencies,
        "spectra": [power[label == LABELS].mean(axis=0) for label in (0, 1)],
    }
    assert (set(arrays), arrays["points"].dtype) == (set(expected), np.float32)
    for name, values in expected.items():
        assert_allclose(arrays[name], values, atol=1e-6)
    assert "spectra" not in view_recordings(SPLIT, protocol_of(), None)[1]


def test_a_view_of_many_trials_shows_a_fixed_choice_of_them():
    split = split_of(*task_and_labels(sources=1, trials=410, channels=2))
    one, other = (view_recordings(split, protocol_of(), None)[1] for _ in range(2))
    assert np.bincount(one["is_target"]).tolist() == [400, 150]
    assert_equal(one, other)


def test_the_view_of_a_method_holds_its_features():
    seen = method_of("CSP-MA").predict(TASK).task
    _, arrays = view_method(resolved("CSP-MA"), SPLIT, protocol_of())
    assert_allclose(arrays["points"], np.vstack([seen.source_features, seen.target.x]), atol=1e-6)
    assert_equal([arrays["target_features"], arrays["source_labels"]], [seen.target.x, TASK.labels])
    assert "before_mean_alignment" in arrays


def test_a_view_uses_the_largest_calibration_or_says_that_it_used_test_labels(shown):
    assert view_method(resolved("SS-CSP"), SPLIT, protocol_of())[0]["leaked"] is True
    assert (
        view_method(resolved("SS-CSP"), SPLIT, protocol_of(calibration=[0, 4]))[0]["leaked"]
        is False
    )
    (task, scorer), (calibrated, unbiased) = shown
    assert (scorer(task, lambda _: LABELS), unbiased) == (1, None)
    first = next(draw_calibration(LABELS, protocol_of(calibration=[4]), "100"))
    assert_equal(calibrated.calibration, first.trials)


def test_a_method_without_target_labels_predicts_once(monkeypatch):
    calls, predict = [], Method.predict
    monkeypatch.setattr(Method, "predict", lambda *given: calls.append(1) or predict(*given))
    run_jobs(study_of(SMALL, calibration=[2, 6], repeats=4))
    assert (len(calls), len(table())) == (3, 24)


def test_the_oracle_judges_on_the_scored_trials_alone():
    scorer = on_test_labels(np.array([1, 2, 3, 4]), np.array([0, 1, 0, 0]))
    assert scorer("task", {"task": LABELS}.get) == 0.75
