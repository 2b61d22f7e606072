import json

import numpy as np
import pytest
from hypothesis import given
from sklearn import metrics as reference

from mitransfer import InputError
from mitransfer.evaluation.calibration import draw_calibration
from mitransfer.evaluation.metrics import metrics
from mitransfer.evaluation.protocol import Protocol
from mitransfer.methods.method import Method
from support.running import HANDS, SMALL, run_jobs, study_of, table
from support.samples import seeds


@given(seeds)
def test_metrics_are_scikit_learns(seed):
    labels, predicted = np.random.default_rng(seed).integers(0, 3, (2, 40))
    scorers = (
        reference.accuracy_score,
        reference.balanced_accuracy_score,
        reference.cohen_kappa_score,
    )
    assert metrics(labels, predicted, 3) == pytest.approx([s(labels, predicted) for s in scorers])


@given(seeds)
def test_draws_are_balanced_nested_and_fixed_by_seed_target_and_repeat(seed):
    labels = np.repeat([0, 1], [30, 20])

    def draws(target="001", **keys):
        protocol = Protocol(HANDS, **{"calibration": [4, 10], "repeats": 2, "seed": seed, **keys})
        return {
            (d.size, d.repeat): d.trials.tolist()
            for d in draw_calibration(labels, protocol, target)
        }

    assert np.bincount(labels[draws()[10, 0]]).tolist() == [5, 5]
    assert set(draws()[4, 1]) < set(draws()[10, 1])
    assert draws()[10, 0] == draws("1", calibration=[10], repeats=5)[10, 0]
    assert draws()[10, 0] not in (draws()[10, 1], draws("2")[10, 0], draws(seed=seed + 1)[10, 0])


def test_tables_follow_the_contract_and_are_paired():
    methods = ["ea-csp", "REA-CSP", "SS-CSP", {"name": "RA-TS", "k": [2, 5]}]
    run_jobs(study_of(SMALL, calibration=[0, 6], repeats=2, oracle=True, methods=methods))
    scores, predictions = table(), table("predictions.csv.gz")
    key = ["target", "session", "method", "params", "selection", "calibration", "repeat"]
    assert list(scores) == [
        "experiment",
        "dataset",
        *key,
        "n_test",
        "accuracy",
        "balanced_accuracy",
        "kappa",
    ]
    assert list(predictions) == [*key, "trial", "label", "predicted"]
    assert set(scores.target) == {"01", "02", "03"}
    assert set(scores.params) == {"{}", '{"k": 2}', '{"k": 5}'}
    assert scores.groupby(["method", "calibration"]).selection.agg(set).to_dict() == {
        **{(name, size): {"none"} for name in ("EA-CSP", "RA-TS") for size in (0, 6)},
        ("REA-CSP", 0): {"sources", "test-labels"},
        ("REA-CSP", 6): {"calibration", "test-labels"},
        ("SS-CSP", 0): {"test-labels"},
        ("SS-CSP", 6): {"calibration", "test-labels"},
    }
    assert scores.groupby("calibration").repeat.nunique().to_dict() == {0: 1, 6: 2}
    assert (scores.n_test == 24 - scores.calibration).all()
    scored = predictions.groupby(key).trial.agg(tuple)
    assert (scored.groupby(["target", "calibration", "repeat"]).nunique() == 1).all()
    hits = (
        predictions.assign(hit=predictions.label == predictions.predicted).groupby(key).hit.mean()
    )
    np.testing.assert_allclose(scores.set_index(key).accuracy.sort_index(), hits)
    chosen = table("choices.csv.gz").groupby("method").chosen.first().map(json.loads).map(set)
    assert chosen.to_dict() == {"REA-CSP": {"lambda"}, "SS-CSP": {"sources"}, "RA-TS": {"trials"}}


def test_a_method_without_target_labels_predicts_once(monkeypatch):
    calls, predict = [], Method.predict
    monkeypatch.setattr(Method, "predict", lambda *given: calls.append(1) or predict(*given))
    run_jobs(study_of(SMALL, calibration=[2, 6], repeats=4))
    assert (len(calls), len(table())) == (3, 24)


def test_too_few_trials_for_the_calibration_are_named():
    with pytest.raises(InputError, match=r"subject 03: has too few trials of left_hand \(12\)"):
        run_jobs(study_of(SMALL, calibration=24))
