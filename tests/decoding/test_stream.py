"""`model.stream()` against `online=True`."""

import pickle
from pathlib import Path

import mne
import numpy as np
import pytest

from mitransfer import InputError, memoisation
from mitransfer.decoding import stream
from mitransfer.methods import pipeline
from mitransfer.stages import online_state
from support.docs import blocks
from support.estimators import NAMES, ONLINE, TARGET, assert_as_online, fitted
from support.samples import CHANNELS, source


@pytest.mark.filterwarnings("ignore:.*is a guess")
@pytest.mark.parametrize("name", ONLINE)
def test_every_online_method_streams_without_running_a_stage_again(name, monkeypatch):
    monkeypatch.setattr(pipeline, "_Rerun", None)
    model = fitted(name, **({"lambda_": 0.3} if name.startswith("REA-SS") else {}))
    recipe = model.recipe()
    if recipe.labels != "needs" and recipe.search != "sources":
        assert_as_online(model)
    assert_as_online(model, range(4))


@pytest.mark.parametrize("name", ["Auto", "CSP-MA", "RA-SCM", "Pooled-SVM"])
def test_a_label_later_in_the_session_makes_a_calibration_trial(name):
    assert_as_online(fitted(name), [1, 6, 9])


OWN = """
from dataclasses import replace
import numpy as np

def minus_previous(task):
    def changed(session):
        previous = np.vstack([0 * session.features[:1], session.features[:-1]])
        return replace(session, features=session.features - 0.2 * previous)
    return task.map(changed)
"""


def test_users_stages_stream_in_sessions_longer_than_the_window(monkeypatch):
    monkeypatch.setattr(online_state, "WINDOW", 5)
    Path("mine.py").write_text(OWN)
    stages = ["mine.py:minus_previous", "sklearn.linear_model.LogisticRegression"]
    model = fitted(
        [{"align": {"mean": "logeuclid"}}, "tangent", *({s: {"online": True}} for s in stages)]
    )
    assert_as_online(model)
    assert_as_online(model, range(3))


def test_auto_looks_back_on_a_window_and_memory_stays_level(monkeypatch):
    target, model = source(9, trials=40), fitted(window=None)
    whole = model.predict_proba(target.signal)
    for module in (online_state, stream):
        monkeypatch.setattr(module, "WINDOW", 12)
    windowed = model.predict_proba(target.signal)
    np.testing.assert_array_equal(windowed[:12], whole[:12])
    assert not np.allclose(windowed[12], whole[12])
    assert_as_online(model, range(4), target)
    live, sizes = model.stream(), []
    for index, trial in enumerate(source(8, trials=120).signal):
        live.predict(trial)
        if index % 2:
            live.learn(NAMES[index // 2 % 2])
        if index in (39, 119):
            sizes.append((len(pickle.dumps(live)), len(memoisation._store.entries)))
    assert sizes[1][0] < 1.01 * sizes[0][0] and sizes[1][1] <= sizes[0][1]


def test_signal_covariance_and_epochs_in_any_channel_order_agree():
    model = fitted("RA")
    info = mne.create_info([*CHANNELS[4::-1]], 64, "eeg")
    epochs = mne.EpochsArray(TARGET.signal[:, ::-1], info, verbose="error")
    live, expected = model.stream(), model.predict_proba(TARGET.signal)
    for index, signal in enumerate(TARGET.signal):
        trial = (epochs[index], np.cov(signal), signal[None], signal.tolist())[index % 4]
        np.testing.assert_allclose(live.predict_proba(trial), expected[index], atol=1e-7)
    fewer, live = epochs.copy().drop_channels("Pz"), model.stream()
    with pytest.warns(UserWarning, match="lack Pz"):
        got, expected = (
            [live.predict_proba(fewer[i]) for i in range(14)],
            model.predict_proba(fewer),
        )
    np.testing.assert_allclose(got, expected, atol=1e-7)


def test_a_bad_trial_or_label_changes_nothing():
    model, good = fitted(), TARGET.signal[0]
    live, scores = model.stream(), []
    with pytest.raises(InputError, match="Predict one first"):
        live.learn("left")
    for trial in TARGET.signal:
        for bad in (good * np.nan, good[:4], good.T, good[0], 0 * good, TARGET.signal[:2], "x"):
            with pytest.raises(InputError):
                live.predict(bad)
        scores.append(live.predict_proba(trial))
        with pytest.raises(InputError, match="one of left, right"):
            live.learn("up")
    np.testing.assert_allclose(scores, model.predict_proba(TARGET.signal), atol=1e-7)
    with pytest.raises(InputError):
        live.predict(good * np.nan)
    with pytest.warns(UserWarning, match="labels the one before"):
        live.learn("left")


def test_rest_may_follow_its_trial_and_a_buffer_may_be_reused():
    model, buffer = fitted("RA-SCM"), np.empty((5, 64))
    live, expected = model.stream(), model.predict_proba(TARGET.signal, rest=TARGET.rest)
    with pytest.raises(InputError, match="aligns on rest"):
        live.predict(TARGET.signal[0])
    live.predict(TARGET.signal[0], TARGET.rest[0])
    for index in range(1, 14):
        buffer[:] = TARGET.signal[index]
        np.testing.assert_allclose(live.predict_proba(buffer), expected[index], atol=1e-7)
        live.predict(buffer, rest=TARGET.rest[index])


def test_a_session_pickled_with_a_follower_goes_on():
    model = fitted("RA")
    live = model.stream()
    live.predict(TARGET.signal[0])
    for session in (live._session, live._before_last):
        vars(session)["follower"] = vars(session).pop("online_state")
    opened = pickle.loads(pickle.dumps(live))
    assert opened._session.online_state is not None
    assert not hasattr(opened._session, "follower")
    expected = model.predict_proba(TARGET.signal)[1]
    np.testing.assert_allclose(opened.predict_proba(TARGET.signal[1]), expected, atol=1e-7)


def test_the_example_in_the_docs_runs():
    (example,) = blocks("how-to/decode-trials-online.md", "python")
    exec(example, {})


def test_what_cannot_be_predicted_is_said():
    with pytest.warns(UserWarning, match="needs labelled trials.*learn"):
        assert list(fitted("CSP-SVM").stream().predict_proba(TARGET.signal[0])) == [0.5, 0.5]
    model = fitted().set_params(method="MEKT-R", online=False)
    with pytest.raises(InputError, match=r"cannot run online: `mekt`.*rules out a stream"):
        model.stream()
