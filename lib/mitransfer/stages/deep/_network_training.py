"""Training one of our networks with skorch."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from skorch import NeuralNet
from skorch.callbacks import Callback, EarlyStopping
from skorch.dataset import Dataset
from skorch.helper import predefined_split

from mitransfer.arrays import Array
from mitransfer.errors import InputError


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


class _HeldOutError(Callback):
    """Records as `error` the mean, over the held-out classes, of the share that is missed."""

    def on_epoch_begin(self, net: NeuralNet, **_: Any) -> None:
        self._batches: list[tuple[Array, Array]] = []

    def on_batch_end(self, net: NeuralNet, batch: Any, training: bool, **step: Any) -> None:
        if not training:
            self._batches.append((batch[1].numpy(), step["y_pred"].argmax(dim=1).cpu().numpy()))

    def on_epoch_end(self, net: NeuralNet, **_: Any) -> None:
        labels, predicted = np.concatenate(self._batches, axis=1)
        missed = [np.mean(predicted[labels == label] != label) for label in np.unique(labels)]
        net.history.record("error", float(np.mean(missed)))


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
    callbacks: list[Callback] = [_LimitNorms()]
    stopping = validation = None
    if held_out.any():
        stopping = EarlyStopping("error", patience=schedule.patience, load_best=True)
        callbacks += [_HeldOutError(), stopping]
        validation = predefined_split(Dataset(trials[held_out], labels[held_out]))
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
        callbacks=callbacks,
        callbacks__print_log=None,
        device=schedule.device,
        verbose=0,
    )
    # `fit` would take Ctrl-C for the end of training, and a half-trained network would be scored.
    learner.initialize().notify("on_train_begin")
    try:
        learner.fit_loop(trials[~held_out], labels[~held_out])
    except KeyboardInterrupt:
        # Early stopping ends the loop in the same way.
        if not stopping or stopping.misses_ < schedule.patience:
            raise
    learner.notify("on_train_end")
    network.cpu().eval()
    if not np.isfinite(learner.history[-1, "train_loss"]):
        raise InputError("the network's training diverged. Lower `learning_rate`.")
    return stopping.best_epoch_ if stopping else schedule.epochs
