"""Estimators and streams, fitted on simulated trials."""

import pickle
import warnings
from contextlib import contextmanager

import numpy as np

import mitransfer
from mitransfer.methods.catalogue import catalogue
from support.samples import CHANNELS, source


@contextmanager
def no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield


ONLINE = [name for name, entry in catalogue().items() if not entry.recipe.offline_stages]


NAMES = np.array(["left", "right"])


SOURCES, TARGET = [source(seed, effect=0.7) for seed in range(2)], source(9, trials=14, effect=0.7)


def fitted(name="Auto", **params):
    model = mitransfer.method(name, ch_names=CHANNELS[:5], sfreq=64, online=True, **params)
    trials, labels, rest = zip(*((s.signal, NAMES[s.labels], s.rest) for s in SOURCES), strict=True)
    return model.fit(trials, labels, rest=rest)


def streamed(live, learnt=(), target=TARGET):
    scores = []
    for index, (trial, rest) in enumerate(zip(target.signal, target.rest, strict=True)):
        scores.append(live.predict_proba(trial, rest))
        assert live.predict(trial) == NAMES[scores[-1].argmax()]
        if index in learnt:
            live.learn(NAMES[target.labels[index]])
        if index == 8:
            live = pickle.loads(pickle.dumps(live))
    return np.array(scores)


def assert_as_online(model, learnt=(), target=TARGET):
    known = {index: NAMES[target.labels[index]] for index in learnt}
    expected = model.predict_proba(target.signal, known, target.rest)
    first = max(learnt, default=-1) + 1
    got = streamed(model.stream(), learnt, target)
    np.testing.assert_allclose(got[first:], expected[first:], atol=1e-7)
