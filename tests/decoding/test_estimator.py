"""`mitransfer.method`, and users' own code in a study."""

from pathlib import Path

import mne
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut

import mitransfer
from mitransfer import InputError
from support.running import SMALL, plan_of, run_jobs, study_of, table
from support.samples import CHANNELS, method_of, task_and_labels

NAMES = np.array(["left", "right"])


def pooled(task, field="signal"):
    trials = np.concatenate([getattr(source, field) for source in task.sources])
    return trials, NAMES[task.labels], np.repeat(task.subjects, 24)


def epochs(domain, labels, order=slice(None)):
    info = mne.create_info(list(np.array(CHANNELS[:5])[order]), 64, "eeg")
    events = np.column_stack([np.arange(24) * 100, np.zeros(24, int), labels + 1])
    return mne.EpochsArray(domain.signal[:, order], info, events, verbose="error")


@pytest.mark.parametrize("name", ["EA-CSP", "Auto", "MSTJM"])
def test_an_estimator_predicts_as_the_workflow_does(name):
    task, _ = task_and_labels(calibration=6, effect=0.8)
    known = dict(zip(task.calibration, NAMES[task.calibration_labels], strict=True))
    fitted = mitransfer.method(name).fit(*pooled(task, "covariances"))
    expected = method_of(name).predict(task)
    np.testing.assert_allclose(
        fitted.predict_proba(task.target.covariances, known), expected.scores, atol=1e-6
    )
    assert list(fitted.predict(task.target.covariances, known)) == list(NAMES[expected.labels])


@pytest.mark.parametrize("name", ["Auto", "MSTJM", "CSP-SVM"])
def test_the_order_of_the_calibration_trials_changes_nothing(name):
    task, labels = task_and_labels(effect=0.8)
    fitted = mitransfer.method(name).fit(*pooled(task, "covariances"))
    rising, falling = (
        fitted.predict_proba(task.target.covariances, {i: NAMES[labels[i]] for i in order})
        for order in (range(10), range(9, -1, -1))
    )
    np.testing.assert_array_equal(rising, falling)


def test_epochs_are_matched_by_channel_name_and_bring_their_labels():
    task, labels = task_and_labels(effect=0.7)
    from_arrays = mitransfer.method("RA").fit(*pooled(task)).predict_proba(task.target.signal)
    fitted = mitransfer.method("RA").fit([epochs(source, source.labels) for source in task.sources])
    reversed_channels = epochs(task.target, labels, slice(None, None, -1))
    np.testing.assert_allclose(fitted.predict_proba(reversed_channels), from_arrays, atol=1e-6)
    assert list(fitted.classes_) == [1, 2]


@pytest.mark.filterwarnings("ignore:`fit` got no")
@pytest.mark.parametrize("as_epochs", [False, True])
def test_cloning_and_grid_search(as_epochs):
    task, _ = task_and_labels()
    trials, labels, groups = pooled(task)
    if as_epochs:
        trials = mne.EpochsArray(trials, mne.create_info(5, 64, "eeg"), verbose="error")
    copy = clone(mitransfer.method("RA-TS", k=3))
    assert copy.get_params()["k"] == 3
    with pytest.raises(NotFittedError):
        copy.predict(trials)
    search = GridSearchCV(
        copy,
        {"k": np.array([1, 20])},
        cv=list(LeaveOneGroupOut().split(labels, groups=groups)),
        error_score="raise",
    )
    assert search.fit(trials, labels).best_score_ > 0.9


@pytest.mark.filterwarnings("ignore:`fit` got no")
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x, y: mitransfer.method("EA-CPS"), "Did you mean 'EA-CSP'"),
        (lambda x, y: mitransfer.method("TS", kk=1), "Did you mean 'k'"),
        (lambda x, y: mitransfer.method().fit(x[0], y), "must be .trials, channels, samples"),
        (lambda x, y: mitransfer.method().fit(x, y[1:]), "one label each"),
        (lambda x, y: mitransfer.method("RA-SCM").fit(x, y), "aligns on rest"),
        (lambda x, y: mitransfer.method("MSTJM").fit(x, y).predict(x), "needs labelled trials"),
        (lambda x, y: mitransfer.method().fit(x, y).predict(x[:, :4]), "different channels"),
        (lambda x, y: mitransfer.method().fit(x, y).predict(x, {0: "up"}), "to left, right"),
    ],
)
def test_misuse_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(*pooled(task_and_labels()[0])[:2])


OWN = """
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from sklearn.pipeline import make_pipeline

from_signal = make_pipeline(Covariances("cov"), MDM())

def vandal(task):
    task.target.covariances[:] = 0
    return [0] * len(task.target)

def short(task):
    return [0]
"""


def test_library_and_own_estimators_get_the_same_splits_and_cannot_harm_others():
    Path("mine.py").write_text(OWN)
    methods = [
        {"name": "Vandal", "estimator": "mine.py:vandal"},
        "SCM",
        {"name": "Theirs", "estimator": "pyriemann.classification.MDM"},
        {"name": "Signal", "recipe": [{"mine.py:from_signal": {"takes": "signal"}}]},
        {
            "name": "Forest",
            "recipe": [
                "pyriemann.tangentspace.TangentSpace",
                "sklearn.ensemble.ExtraTreesClassifier",
            ],
            "n_estimators": [1, 3],
        },
    ]
    study = study_of(SMALL, calibration=4, repeats=2, methods=methods)
    run_jobs(study)
    rows = table("predictions.csv.gz")
    by_method = {
        name: own[["trial", "predicted"]].to_numpy().tolist()
        for name, own in rows.groupby("method")
    }
    assert by_method["Theirs"] == by_method["Signal"] == by_method["SCM"]
    assert set(rows.query("method == 'Forest'").params) == {
        '{"n_estimators": 1}',
        '{"n_estimators": 3}',
    }
    run_jobs(study)
    assert table("predictions.csv.gz").equals(rows)


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        ("mien.py:short", "no Python file 'mien.py'.*Did you mean 'mine.py'"),
        ("mine.py:shrot", "Did you mean 'short'"),
        ("my_file.short", "for a file beside the study write"),
    ],
)
def test_missing_code_is_named_before_any_job(estimator, message):
    Path("mine.py").write_text(OWN)
    with pytest.raises(InputError, match=message):
        plan_of(study_of(SMALL, methods=[{"name": "Mine", "estimator": estimator}]))


def test_a_wrong_answer_of_own_code_is_named():
    Path("mine.py").write_text(OWN)
    with pytest.raises(InputError, match="for each of the 24 target trials"):
        run_jobs(study_of(SMALL, methods=[{"name": "Mine", "estimator": "mine.py:short"}]))
