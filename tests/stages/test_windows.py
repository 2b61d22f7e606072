"""Sliding windows and segments, and the votes between them."""

from dataclasses import replace

import numpy as np
import pytest
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from mitransfer import InputError
from mitransfer.stages.ensemble._windows import count_votes, cut_to_window, spread_windows
from support.estimators import assert_as_online, fitted
from support.running import SMALL, plan_of, study_of
from support.samples import method_of, source, task_and_labels


@pytest.mark.parametrize(
    ("predicted", "longest_run", "majority"),
    [("010000111", 0, 0), ("010111000", 1, 0), ("001010111", 1, 1), ("220101011", 2, 1)],
)
def test_the_votes(predicted, longest_run, majority):
    scores = np.eye(3)[list(map(int, predicted))][:, None]
    for vote, winner in (("longest_run", longest_run), ("majority", majority)):
        counted = count_votes(vote, scores)
        assert counted.argmax() == winner
        assert counted.sum() == pytest.approx(1)


def test_a_sure_window_wins_a_tie_and_outweighs_others_only_in_the_mean():
    scores = np.array([[[0.6, 0.4]], [[0.6, 0.4]], [[0.1, 0.9]]])
    assert count_votes("majority", scores[1:]).argmax() == 1
    assert count_votes("majority", scores).argmax() == 0
    assert count_votes("mean", scores).argmax() == 1


def test_nine_windows_of_two_seconds_in_2_8_are_a_tenth_apart():
    session = replace(source(0), signal=np.zeros((24, 5, 700)), sfreq=250)
    spans = [window.samples(session) for window in spread_windows(9, 2)]
    assert spans == [slice(start, start + 500) for start in range(0, 201, 25)]


@pytest.mark.parametrize("stage", ["sliding_windows", "segments"])
def test_against_a_plain_script(stage):
    task, _ = task_and_labels(effect=0.85)
    signal = np.concatenate([each.signal for each in task.sources])

    def cut(trials, starts):
        return np.array([np.cov(trial[:, s : s + 32]) for s in starts for trial in trials])

    expected, starts = [], [0, 16, 32]
    for start in starts:
        taught = starts if stage == "segments" else [start]
        model = make_pipeline(TangentSpace(), LinearDiscriminantAnalysis())
        model.fit(cut(signal, taught), np.tile(task.labels, len(taught)))
        expected.append(model.predict_proba(cut(task.target.signal, [start])))
    method = method_of([stage, "tangent", "lda"], windows=3, length=0.5, vote="mean")
    np.testing.assert_allclose(method.predict(task).scores, np.mean(expected, axis=0), atol=1e-4)


@pytest.mark.parametrize(
    "recipe",
    [
        ["sliding_windows", "align", "tangent", "lda"],
        ["align", "segments", "majority_vote", "add_calibration", "mdm"],
    ],
)
def test_other_recipes_learn_and_stream(recipe):
    task, labels = task_and_labels(calibration=4)
    assert np.mean(method_of(recipe, windows=3).predict(task).labels == labels) > 0.9
    assert_as_online(fitted(recipe, windows=3), range(4))


def test_a_window_of_fewer_samples_than_channels_is_well_conditioned():
    (window,) = spread_windows(1, 6 / 64)
    assert np.linalg.cond(cut_to_window(source(0, channels=8), window).covariances).max() < 1e3


def test_a_window_longer_than_the_trial_is_refused():
    with pytest.raises(InputError, match="SWCSP cuts windows of 4 s, but the `window` lasts 3 s"):
        plan_of(study_of(SMALL, methods=[{"name": "SWCSP", "length": 4}]))
    with pytest.raises(InputError, match="windows of 2 s do not suit trials of 1 s"):
        method_of("MSMV", length=2).predict(task_and_labels()[0])
