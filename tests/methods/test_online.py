"""Each trial is predicted from the calibration trials and earlier trials only."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from support.estimators import ONLINE
from support.running import SMALL, plan_of, run_jobs, study_of, table
from support.samples import method_of, source, task_and_labels


def with_other_later_trials(task):
    other, target = source(7), task.target
    mixed = {
        field: np.concatenate([getattr(target, field)[:16], 3 * getattr(other, field)[16:]])
        for field in ("covariances", "rest", "signal")
    }
    return replace(task, target=replace(target, **mixed))


@pytest.mark.parametrize("name", ONLINE)
def test_later_trials_change_no_earlier_prediction(name):
    task = replace(task_and_labels(calibration=6, effect=0.8)[0], online=True)
    assert task.calibration.max() < 16
    before, after = (
        method_of(name).predict(t).scores for t in (task, with_other_later_trials(task))
    )
    np.testing.assert_allclose(before[:16], after[:16], rtol=1e-6, atol=0)


@pytest.mark.parametrize("name", ["EA-CSP", "RA", "CSP-MA", "Auto"])
def test_offline_they_do_and_online_the_methods_still_learn(name):
    task, labels = task_and_labels()
    before, after = (
        method_of(name).predict(t).scores for t in (task, with_other_later_trials(task))
    )
    assert not np.allclose(before[:16], after[:16], rtol=1e-6, atol=0)
    assert np.mean(method_of(name).predict(replace(task, online=True)).labels == labels) > 0.8


def test_calibration_trials_are_the_first_and_the_report_shows_the_cost():
    study = study_of(SMALL, online=True, calibration=4, methods=["Auto", "EA-CSP"])
    run_jobs({**study, "figures": {"embeddings": False}}, until="report")
    scored = table("predictions.csv.gz").query("target == '01' and method == 'Auto'")
    run_jobs({**study_of(SMALL), "results": "all"})
    every = table("predictions.csv.gz", results="all").query("target == '01'")
    assert set(every.trial) - set(scored.trial) == set(every.groupby("label").head(2).trial)
    page = Path("results/report.html").read_text()
    assert "Online against offline accuracy" in page and "Accuracy over time" in page


def test_a_method_that_needs_the_whole_recording_is_refused():
    with pytest.raises(InputError, match="MEKT-R cannot run online: `mekt` needs the whole"):
        plan_of(study_of(SMALL, online=True, methods=["MEKT-R"]))
