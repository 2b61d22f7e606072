"""The own-only curve, and the labels that a method saves against it."""

from pathlib import Path

import numpy as np
import pytest
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import RidgeClassifier

from mitransfer.evaluation.labels_saved import Curve, Worth, savings
from mitransfer.storage import read_json
from support.running import SMALL, plan_of, run_jobs, study_of, table
from support.samples import method_of, source, task_and_labels

LABELS = np.array([0, 10, 20, 40])
RISING = np.array([0.5, 0.6, 0.7, 0.8])


def test_own_only_is_pyriemanns_tangent_space_on_the_calibration_trials_alone():
    task, _ = task_and_labels(trials=40, calibration=12, effect=0.85)
    trials = task.target.covariances
    vectors = TangentSpace().fit(trials[task.calibration]).transform(trials)
    known = vectors[task.calibration]
    plain = RidgeClassifier(0.01 * 12 * known.var(axis=0).sum()).fit(known, task.calibration_labels)
    predicted = method_of("Own-only").predict(task)
    np.testing.assert_array_equal(predicted.labels, plain.predict(vectors))
    assert [len(one) for one in predicted.task.sources] == [12]


@pytest.mark.parametrize(
    ("curve", "level", "expected"),
    [
        (RISING, 0.75, Worth(30, False)),
        (RISING, 0.8, Worth(40, False)),
        (RISING, 0.81, Worth(40, True)),
        (RISING, 0.4, Worth(0, False)),
        ([0.5, 0.72, 0.68, 0.8], 0.71, Worth(22, False)),
    ],
)
def test_a_level_is_read_off_the_curve_and_never_beyond_it(curve, level, expected):
    worth, interval = Curve(LABELS, np.array([curve])).worth(np.array([level]))
    assert (worth.labels, worth.beyond) == (pytest.approx(expected.labels), expected.beyond)
    assert interval is None


@pytest.mark.parametrize("subjects", [3, 9])
def test_the_interval_covers_the_truth(subjects):
    random, covered = np.random.default_rng(0), []
    for _ in range(400):
        skill = random.normal(0, 0.08, subjects)
        curves = RISING + skill[:, None] + random.normal(0, 0.005, (subjects, 4))
        levels = 0.65 + skill + random.normal(0, 0.02, subjects)
        worth, (low, high) = Curve(LABELS, curves).worth(levels)
        assert low.labels <= worth.labels <= high.labels
        covered.append(low.labels <= 15 <= high.labels)
    assert 0.92 < np.mean(covered) < 0.99


def test_the_curve_ends_with_the_shortest_session_and_subjects_weigh_alike():
    def session(labels, accuracy):
        return {"labels": labels, "accuracy": accuracy}

    two = [session([0, 2, 10], [0.5, 0.6, 1.0]), session([0, 2, 6], [0.5, 0.8, 0.6])]
    curve = Curve.of([two, [session([0, 2, 10, 12], [0.5, 0.5, 0.7, 0.9])]])
    assert curve.labels.tolist() == [0, 2, 6]
    np.testing.assert_allclose(curve.accuracies, [[0.5, 0.7, 0.7], [0.5, 0.5, 0.6]])


def test_rows_chosen_on_test_labels_save_nothing_and_sessions_keep_their_names():
    Path("scores.csv").write_text(
        "target,session,method,params,calibration,selection,accuracy\n"
        "01,1,A,1.0,4,calibration,0.6\n"
        "01,1,A,1.0,4,calibration,0.7\n"
        "01,01,A,1.0,4,calibration,0.85\n"
        "01,1,A,1.0,4,test-labels,1\n"
        "01,1,B,1.0,4,test-labels,1\n"
    )
    curves = [{"labels": LABELS.tolist(), "accuracy": RISING.tolist()}]
    (row,) = savings(Path("scores.csv"), {"01": {"curves": curves, "seconds_per_trial": 6}})["rows"]
    assert (row["method"], row["params"], row["calibration"]) == ("A", "1.0", 4)
    assert (row["labels_saved"], row["minutes_saved"]) == (26, 2.6)


def test_the_table_of_a_run():
    methods = ["Own-only", "EA-SS-CSP"]
    study = study_of(SMALL, calibration=10, oracle=True, methods=methods)
    run_jobs(study, "labels_saved")
    found, rows = read_json(Path("results/main/labels_saved.json")), table("labels_saved.csv")
    assert list(rows)[:6] == ["method", "params", "calibration", "labels_saved", "low", "high"]
    assert list(rows.method) == methods
    assert found["labels"] == [0, 2, 4, 10, 18]
    scored = table().query("method == 'Own-only'").groupby("target").accuracy.mean()
    np.testing.assert_allclose(np.array(found["accuracies"])[:, 3], scored)
    assert rows.low[0] <= 0 <= rows.high[0]
    assert 6.5 < found["seconds_per_trial"] < 7
    minutes = rows.labels_saved * found["seconds_per_trial"] / 60
    np.testing.assert_allclose(rows.minutes_saved, minutes, atol=0.051)


def test_curves_are_shared_between_calibrations_and_follow_the_scored_sessions():
    for name, seed in (("1_a", 1), ("1_b", 2)):
        made = source(seed, trials=10 * seed + 10)
        labels = np.array(["left_hand", "right_hand"])[made.labels]
        np.savez(f"s{name}.npz", covariances=made.covariances, labels=labels)
    study = study_of({"files": "s{subject}_{session}.npz"}, transfer="sessions")
    plan = run_jobs(study, "labels_saved")
    assert read_json(Path("results/main/labels_saved.json"))["labels"][-1] == 24
    assert table("labels_saved.csv")[["low", "minutes_saved"]].to_numpy().tolist() == [["", ""]]
    study["experiments"]["main"] |= {"calibration": 4, "methods": ["RA"]}
    assert list(plan_of(study).jobs["own_curve"]) == list(plan.jobs["own_curve"])


def test_on_2a_it_is_no_straw_man(data):
    dataset = {"files": f"{data}/iv2a-8-35/sub-{{subject}}_ses-T.npz"}
    run_jobs(study_of(dataset, methods=["Own-only"], calibration=[10, 40, 100], repeats=3))
    means = 100 * table().groupby("calibration").accuracy.mean()
    assert (means > [65, 73, 78]).all(), means
