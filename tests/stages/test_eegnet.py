"""EEGNet: its layers, its training, and the ways in."""

import copy
from dataclasses import replace

import numpy as np
import pytest

import mitransfer
from mitransfer import InputError
from mitransfer.stages.deep._network_inputs import Timing, held_out
from mitransfer.stages.select.add_calibration import add_calibration
from mitransfer.stages.select.calibration_only import calibration_only
from support import networks
from support.samples import method_of, source, task_and_labels

if networks.SKIPPED:
    pytest.skip(networks.REASON, allow_module_level=True)

import torch
from torch import nn

from mitransfer.stages.deep import eegnet
from mitransfer.stages.deep._eegnet_layers import EEGNet


@pytest.fixture
def trainings(monkeypatch):
    """The number of trials, and of held-out ones, and the threads of each training."""
    seen, real_train = [], eegnet.train

    def train(network, trials, labels, validating, *others):
        seen.append((len(trials), validating.sum(), torch.get_num_threads()))
        return real_train(network, trials, labels, validating, *others)

    monkeypatch.setattr(eegnet, "_kept", {})
    monkeypatch.setattr(eegnet, "train", train)
    return seen


def test_the_layers_equal_those_in_the_papers_order():
    torch.manual_seed(0)
    ours = EEGNet(5, 64, 3, temporal_filters=4, depth=2, kernel=16, dropout=0).double()
    temporal = nn.Conv2d(1, 4, (1, 16), bias=False)
    between, spatial = nn.BatchNorm2d(4), nn.Conv2d(4, 8, (5, 1), groups=4, bias=False)
    temporal.weight.data, spatial.weight.data = (
        ours.temporal[:, None],
        ours.spatial[:, None, :, None],
    )
    between.weight.data, between.bias.data = torch.rand(4) + 0.5, torch.randn(4)
    first = nn.Sequential(nn.ZeroPad2d((7, 8, 0, 0)), temporal, between, spatial).double()
    # Only the epsilon of the next normalisation sees the scale that the one between gives.
    ours.later[0].eps = 1e-12
    trials = torch.randn(6, 5, 64, dtype=torch.double)
    expected = ours.dense(ours.later(first(trials[:, None])[:, :, 0]))
    torch.testing.assert_close(ours(trials), expected)


def test_training_keeps_the_best_epoch_and_the_limits_on_norms():
    task = task_and_labels(effect=1)[0]
    trials = np.concatenate([s.signal for s in task.sources]).astype(np.float32)
    torch.manual_seed(0)
    start = EEGNet(5, 64, 2, temporal_filters=8, depth=2, kernel=16, dropout=0)

    def trained(epochs):
        torch.manual_seed(1)
        network, schedule = (
            copy.deepcopy(start),
            eegnet.Schedule(epochs, 3, 16, 0.05, "cpu"),
        )
        epoch = eegnet.train(network, trials, task.labels, held_out(task), 2, schedule)
        return network, epoch

    stopped, epoch = trained(10_000)
    assert 0 < epoch < 30
    torch.testing.assert_close(stopped.state_dict(), trained(epoch)[0].state_dict())
    assert stopped.spatial.norm(dim=1).max() <= 1.0001
    assert stopped.dense.weight.norm(dim=1).max() <= 0.2501


def test_an_interrupted_training_is_not_taken_for_a_finished_one(trainings, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(eegnet._LimitNorms, "on_batch_end", interrupt)
    with pytest.raises(KeyboardInterrupt):
        method_of("EEGNet").predict(task_and_labels()[0])
    assert not eegnet._kept


def test_whole_subjects_are_held_out_and_never_the_calibration_trials():
    task = add_calibration(task_and_labels(sources=10, calibration=24)[0])
    drawn = set()
    for seed in range(30):
        by_source = held_out(replace(task, seed=seed)).reshape(11, 24)
        assert sorted(by_source.sum(axis=1)) == [0] * 9 + [24] * 2
        drawn |= set(np.flatnonzero(by_source[:, 0]))
    assert drawn == set(range(10))
    assert not held_out(calibration_only(task)).any()


def test_in_cross_session_transfer_the_last_source_trials_of_each_class_are_held_out():
    task = task_and_labels(sources=1, calibration=10)[0]
    task = add_calibration(task.map(lambda session: replace(session, subject="1")))
    labels = task.sources[0].labels
    expected = np.r_[np.flatnonzero(labels == 0)[-2:], np.flatnonzero(labels == 1)[-2:]]
    assert set(np.flatnonzero(held_out(task))) == set(expected)


def test_the_sources_train_one_network_for_all_draws_which_leave_it_unchanged(trainings):
    method = method_of(["listed_channels", "align", "eegnet"])
    first, *_, last = (method.predict(task_and_labels(calibration=n)[0]) for n in (0, 4, 6, 0))
    assert trainings == [(72, 24, 1), (4, 0, 1), (6, 0, 1)]
    np.testing.assert_array_equal(first.scores, last.scores)


def test_fine_tuning_learns_a_target_whose_classes_are_the_other_way_round():
    task, labels = task_and_labels(calibration=20, trials=60, effect=0.3)
    turned = replace(task, calibration_labels=1 - task.calibration_labels)
    for epochs, wanted in ((0, labels), (60, 1 - labels)):
        method = method_of("EA-EEGNet", **{**networks.TO_LEARN, "tuning_epochs": epochs})
        assert np.mean((method.predict(turned).labels == wanted)[~task.is_calibration]) > 0.8


def test_the_seed_and_the_threads_decide_and_the_callers_state_is_kept(trainings):
    task, scores = task_and_labels()[0], []
    for seed, callers_threads in ((0, 1), (0, 3), (1, 1)):
        eegnet._kept.clear()
        torch.set_num_threads(callers_threads)
        state = torch.manual_seed(callers_threads).get_state()
        scores.append(method_of("EEGNet", threads=2).predict(replace(task, seed=seed)).scores)
        assert torch.get_num_threads() == callers_threads
        assert torch.equal(torch.get_rng_state(), state)
    assert [threads for *_, threads in trainings] == [2, 2, 2]
    np.testing.assert_array_equal(scores[0], scores[1])
    assert not np.allclose(scores[0], scores[2])


def tone(hertz, sfreq, seconds):
    wave = np.sin(2 * np.pi * hertz * np.arange(round(seconds * sfreq)) / sfreq)
    return replace(source(0), signal=np.tile(wave, (24, 5, 1)), sfreq=sfreq)


def test_sessions_of_other_rates_and_lengths_meet_at_the_least_of_each():
    task = replace(task_and_labels()[0], sources=(tone(10, 250, 3),), target=tone(10, 160, 2))
    with pytest.warns(UserWarning, match="given the first 2 s"):
        timing = Timing.shared(task, 128)
    for session in (task.sources[0], task.target):
        expected = tone(10, 128, 2).signal[..., 10:-10]
        np.testing.assert_allclose(timing.signal(session)[..., 10:-10], expected, atol=0.01)


@pytest.mark.parametrize(
    ("session", "params", "message"),
    [
        (tone(10, 64, 0.25), {}, "needs 32 samples a trial, and these have 16"),
        (tone(90, 250, 1), {}, "lies above 64 Hz. Lower `band`, or raise `resample`"),
        (source(0), {"device": "cuda"}, "`device` is cuda, but PyTorch .* Set `device: cpu`"),
        (source(0), {"learning_rate": 1e30, "batch_size": 4}, "diverged"),
    ],
)
def test_what_cannot_be_trained_is_refused(session, params, message, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    task = task_and_labels()[0].map(
        lambda each: replace(each, signal=session.signal, sfreq=session.sfreq)
    )
    with pytest.raises(InputError, match=message):
        method_of("EEGNet", **params).predict(task)


def test_a_stream_trains_on_the_sources_before_its_first_trial_and_never_again(trainings):
    sources, target = [source(seed) for seed in range(3)], source(9)
    model = mitransfer.method("EA-EEGNet", sfreq=64)
    live = model.fit([s.signal for s in sources], [s.labels for s in sources]).stream()
    assert len(trainings) == 1
    for label in (0, 1):
        live.predict(target.signal[target.labels == label][0])
        live.learn(label)
    assert [count for count, *_ in trainings] == [72, 2]


class Linear(nn.Linear):
    def limit_norms(self):
        pass


def test_training_keeps_the_most_accurate_epoch_though_the_held_out_loss_only_rises():
    """The held-out subject is the harder one, so a confident network pays for each miss."""
    random = np.random.default_rng(0)
    labels, validating = np.arange(400) % 2, np.arange(400) >= 200
    trials = random.normal(size=(400, 2)) * np.where(validating, 30, 0.1)[:, None]
    trials[:, 0] += (2 * labels - 1) * np.where(validating, 15, 1)
    trials = trials.astype(np.float32)

    def trained(epochs):
        network = Linear(2, 2)
        network.weight.data = torch.tensor([[0.05, 0], [-0.05, 0]])  # starts the wrong way round
        network.bias.data.zero_()
        torch.manual_seed(0)
        schedule = eegnet.Schedule(epochs, 10, 200, 0.04, "cpu")
        epoch = eegnet.train(network, trials, labels, validating, 2, schedule)
        predicted = network(torch.from_numpy(trials[validating])).argmax(dim=1).numpy()
        return epoch, np.mean(predicted == labels[validating])

    assert trained(1)[1] < 0.5
    epoch, accuracy = trained(30)
    assert 1 < epoch < 30 and accuracy > 0.6
