"""EEGNet (Lawhern et al. 2018), trained on the sources and fine-tuned on the calibration trials."""

import copy
import hashlib
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import torch
from skorch import NeuralNet
from skorch.callbacks import Callback
from skorch.dataset import Dataset
from skorch.helper import predefined_split

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.memoisation import memoised
from mitransfer.stages.deep._eegnet_layers import FIRST_POOL, SECOND_POOL, EEGNet
from mitransfer.stages.deep._network_inputs import Timing, held_out
from mitransfer.stages.deep._torch_state import check_device, reproducibly
from mitransfer.stages.task import Domain, Prediction, Source, Task

_MOST_KEPT = 256  # networks, of some tens of kilobytes each
_TRIALS_AT_ONCE = 64
_LEAST_GAIN = 1e-4  # as a share of the held-out error


@dataclass(frozen=True)
class Schedule:
    """How long and where to train. `patience` counts epochs without a lower held-out error."""

    epochs: int
    patience: int
    batch_size: int
    learning_rate: float
    device: str


class _LimitNorms(Callback):
    def on_batch_end(self, net: NeuralNet, training: bool = False, **_: Any) -> None:
        if training:
            net.module_.limit_norms()


class _NoProgressError(Exception):
    """Ends the training. skorch's own early stopping raises what Ctrl-C does."""


class _EarlyStopping(Callback):
    """Keeps the epoch of least held-out error: the mean, over the classes, of the share missed."""

    def __init__(self, patience: int) -> None:
        self.patience, self.to_beat, self.epoch = patience, np.inf, 0

    def on_epoch_begin(self, net: NeuralNet, **_: Any) -> None:
        self._batches: list[tuple[Array, Array]] = []

    def on_batch_end(self, net: NeuralNet, batch: Any, training: bool, **step: Any) -> None:
        if not training:
            self._batches.append((batch[1].numpy(), step["y_pred"].argmax(dim=1).cpu().numpy()))

    def on_epoch_end(self, net: NeuralNet, **_: Any) -> None:
        labels, predicted = np.concatenate(self._batches, axis=1)
        missed = [np.mean(predicted[labels == label] != label) for label in np.unique(labels)]
        if (error := float(np.mean(missed))) < self.to_beat:
            self.to_beat, self.epoch = error - _LEAST_GAIN * error, len(net.history)
            self.weights = copy.deepcopy(net.module_.state_dict())
        elif len(net.history) - self.epoch == self.patience:
            raise _NoProgressError


def train(
    network: torch.nn.Module,
    trials: Array,
    labels: Array,
    held_out: Array,
    n_classes: int,
    schedule: Schedule,
) -> int:
    """Train in place by Adam, with classes weighted equally. Returns the epoch that is kept.

    That is the one of least balanced error on the `held_out` trials, or the last if there are none.
    Their loss will not do: on hard data it is least before the network has learnt anything.
    `trials` is float32 (trials, channels, samples).
    """
    labels = labels.astype(np.int64)
    stopping = _EarlyStopping(schedule.patience) if held_out.any() else None
    validation = predefined_split(Dataset(trials[held_out], labels[held_out])) if stopping else None
    counts = np.bincount(labels[~held_out], minlength=n_classes)
    learner = NeuralNet(
        network,
        criterion=torch.nn.CrossEntropyLoss,
        criterion__weight=torch.tensor(1 / np.maximum(counts, 1), dtype=torch.float32),
        optimizer=torch.optim.Adam,
        lr=schedule.learning_rate,
        max_epochs=schedule.epochs,
        batch_size=schedule.batch_size,
        iterator_train__shuffle=True,
        train_split=validation,
        callbacks=[_LimitNorms(), stopping] if stopping else [_LimitNorms()],
        callbacks__print_log=None,
        device=schedule.device,
        verbose=0,
    )
    # `fit` would take Ctrl-C for the end of training, and a half-trained network would be scored.
    learner.initialize().notify("on_train_begin")
    with suppress(_NoProgressError):
        learner.fit_loop(trials[~held_out], labels[~held_out])
    if stopping:
        network.load_state_dict(stopping.weights)
    network.cpu().eval()
    if not np.isfinite(learner.history[-1, "train_loss"]):
        raise InputError("the network's training diverged. Lower `learning_rate`.")
    return stopping.epoch if stopping else schedule.epochs


@dataclass(frozen=True)
class _Layout:
    temporal_filters: int
    depth: int
    kernel: int
    dropout: float


@dataclass(frozen=True)
class _Trained:
    network: EEGNet  # shared between draws: never changed in place
    timing: Timing
    amplitude: float
    epoch: int
    threads: int

    def inputs(self, trials: Domain) -> Array:
        return (self.timing.signal(trials) / self.amplitude).astype(np.float32)

    def scores(self, trials: Domain) -> Array:
        # In double precision, so that a trial's scores do not depend on its batch.
        network = copy.deepcopy(self.network).double()
        inputs = torch.from_numpy(self.timing.signal(trials) / self.amplitude).double()
        with reproducibly(0, self.threads), torch.no_grad():
            logits = torch.cat([network(batch) for batch in inputs.split(_TRIALS_AT_ONCE)])
        return logits.softmax(dim=1).numpy()


_kept: dict[Hashable, _Trained] = {}


def eegnet(
    task: Task,
    temporal_filters: int,
    depth: int,
    kernel_seconds: float,
    dropout: float,
    resample: float | None,
    epochs: int,
    patience: int,
    batch_size: int,
    learning_rate: float,
    tuning_epochs: int,
    threads: int,
    device: str,
) -> Prediction:
    """Scores (trials, classes): the softmax of a small convolutional network on the signal.

    Trials (trials, channels, samples), at no more than `resample` Hz, pass `temporal_filters` of
    `kernel_seconds`, each with `depth` spatial filters. The network minimises the cross-entropy on
    the sources for at most `epochs`, and then on the calibration trials for `tuning_epochs`. The
    sources' network serves every calibration draw. See docs/how-to/train-a-neural-network.md.
    """
    check_device(device)
    if dropout == 1:
        raise InputError("`dropout` of 1 leaves the network nothing to learn from. Lower it.")
    timing = Timing.shared(task, resample)
    if timing.samples < FIRST_POOL * SECOND_POOL:
        raise InputError(
            f"EEGNet needs {FIRST_POOL * SECOND_POOL} samples a trial, and these have "
            f"{timing.samples} at {timing.sfreq:g} Hz. Lengthen `window`, or raise `resample`."
        )
    layout = _Layout(temporal_filters, depth, max(1, round(kernel_seconds * timing.sfreq)), dropout)
    schedule = Schedule(epochs, patience, batch_size, learning_rate, device)
    trained = _on_sources(task, timing, layout, schedule, threads)
    # Tuning on some classes alone would teach the network that the others never come.
    if tuning_epochs and len(set(task.calibration_labels)) == task.n_classes:
        trained = _fine_tuned(trained, task, replace(schedule, epochs=tuning_epochs))
    return task.noting(epoch=trained.epoch).scored_by(trained.scores)


def _on_sources(
    task: Task, timing: Timing, layout: _Layout, schedule: Schedule, threads: int
) -> _Trained:
    """Networks are kept by the sources' content, since earlier stages may remake them each draw."""
    validating = held_out(task)
    data = (tuple(map(_digest, task.sources)), validating.tobytes(), task.n_classes)
    key = (data, task.seed, timing, layout, schedule, threads)
    with reproducibly(task.seed, threads):
        if key not in _kept:
            channels = len(task.target.channels)
            network = EEGNet(channels, timing.samples, task.n_classes, **vars(layout))
            untrained = _Trained(network, timing, timing.amplitude(task.sources), 0, threads)
            trials = np.concatenate([untrained.inputs(source) for source in task.sources])
            epoch = train(network, trials, task.labels, validating, task.n_classes, schedule)
            if len(_kept) >= _MOST_KEPT:
                oldest = next(iter(_kept))
                del _kept[oldest]
            _kept[key] = replace(untrained, epoch=epoch)
        return _kept[key]


def _fine_tuned(trained: _Trained, task: Task, schedule: Schedule) -> _Trained:
    """For a fixed number of epochs: no target trial is used to stop."""
    network, known = copy.deepcopy(trained.network), task.calibration_source()
    none_held_out = np.zeros(len(known), dtype=bool)
    keeping_statistics = network.register_forward_pre_hook(_keep_statistics)
    with reproducibly(task.seed, trained.threads), keeping_statistics:
        inputs = trained.inputs(known)
        train(network, inputs, known.labels, none_held_out, task.n_classes, schedule)
    return replace(trained, network=network)


def _keep_statistics(network: torch.nn.Module, _: Any) -> None:
    """Batch normalisation stays as it is, since a few trials estimate it badly."""
    for layer in network.modules():
        if isinstance(layer, torch.nn.BatchNorm1d):
            layer.eval()


@memoised
def _digest(source: Source) -> Hashable:
    signal, sfreq = source.signal_and_rate()
    content = hashlib.sha256(np.ascontiguousarray(signal).data).digest()
    return content, signal.shape, sfreq, tuple(source.labels.tolist())
