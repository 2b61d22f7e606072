"""A user's skorch classifier as a stage."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.methods.method import Method
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.user import imports, stage
from support.networks import needs_deep
from support.samples import scaled, task_and_labels

pytestmark = needs_deep

NETS = """
import torch
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from skorch import NeuralNetBinaryClassifier, NeuralNetClassifier
from torch import nn

QUICK = {"optimizer": torch.optim.Adam, "lr": 0.05, "max_epochs": 12}
LOGITS = {"criterion": nn.CrossEntropyLoss, **QUICK}
seen = []

class Power(nn.Module):
    def __init__(self, n_chans, n_outputs, n_times=None, sfreq=None):
        super().__init__()
        self.told = (n_chans, n_outputs, n_times, sfreq)
        self.dense = nn.Sequential(nn.Dropout(0.05), nn.Linear(n_chans, n_outputs))

    def forward(self, trials):
        seen.append((self.told, self.training, len(trials), torch.get_num_threads()))
        return self.dense(torch.log(trials.var(dim=2) + 1e-5))

by_class = NeuralNetClassifier(Power, **LOGITS)
built = NeuralNetClassifier(Power(5, 2), **LOGITS)
binary = NeuralNetBinaryClassifier(Power, module__n_outputs=1, **QUICK)
in_pipeline = make_pipeline(StandardScaler(), NeuralNetClassifier(nn.Linear(2, 2), **LOGITS))
without_softmax = NeuralNetClassifier(Power)
too_wide = NeuralNetClassifier(Power, module__n_outputs=3, **LOGITS)

def made():
    return NeuralNetClassifier(Power(5, 2), **LOGITS)
"""


def method_of(name, before=(), **params):
    Path("nets.py").write_text(NETS)
    params = params if before else {"takes": "signal", **params}
    return Method.build(Recipe.parse([*before, {f"nets.py:{name}": params}], Path.cwd()).resolved)


@pytest.mark.parametrize("name", ["by_class", "built", "made", "binary", "in_pipeline"])
def test_it_learns_from_volts_in_silence_and_by_the_seed(name, capsys):
    task, labels = task_and_labels(effect=0.3)
    task, scores = scaled(task, 1e-6), []
    method = method_of(name, ["align", {"csp": {"pairs": 1}}] if name == "in_pipeline" else [])
    for seed in (0, 0, 1):
        # As in a new worker.
        stage._code_of.cache_clear(), imports._modules.clear()
        scores.append(method.predict(replace(task, seed=seed)).scores)
    assert np.mean(scores[0].argmax(axis=1) == labels) > 0.9
    np.testing.assert_array_equal(scores[0], scores[1])
    assert not np.array_equal(scores[0], scores[2])
    assert capsys.readouterr().out == ""


def test_it_is_told_the_shapes_given_its_threads_and_validated_on_a_source_subject():
    method_of("by_class", threads=2, max_epochs=1).predict(task_and_labels(classes=3, trials=30)[0])
    seen = imports._modules[Path("nets.py").absolute()].seen
    told = (5, 3, 64, 64)
    assert seen == [(told, True, 60, 2), (told, False, 30, 2), (told, False, 30, 2)]


def test_online_a_further_trial_is_scored_without_training_again():
    task = replace(task_and_labels()[0], online=True)
    prediction = method_of("by_class", online=True, max_epochs=1).predict(task)
    seen = imports._modules[Path("nets.py").absolute()].seen
    seen.clear()
    scores, _ = prediction.online_state(task.target.take(np.array([3])))
    np.testing.assert_allclose(scores[0], prediction.scores[3], atol=1e-6)
    assert len(seen) == 1


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("without_softmax", {}, "set `criterion` to torch.nn.CrossEntropyLoss"),
        ("too_wide", {}, r"scores of shape \(24, 3\) for 24 trials and 2 classes"),
        ("by_class", {"optimizer": "torch.optim.Adan"}, "torch.optim.Adan cannot be imported"),
        ("made", {"device": "cuda:0"}, "`device` is cuda:0, but PyTorch"),
        ("made", {"threads": 0}, "`threads` of nets.py:made must be a whole number"),
    ],
)
def test_faults_are_named(name, params, message, monkeypatch):
    monkeypatch.setattr("torch.cuda.is_available", lambda: False)
    with pytest.raises(InputError, match=message):
        method_of(name, **params).predict(task_and_labels()[0])
