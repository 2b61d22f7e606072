"""A user's skorch or braindecode classifier, given what PyTorch needs."""

import inspect
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import torch
from scipy.special import softmax
from sklearn.pipeline import Pipeline
from skorch import NeuralNet, NeuralNetBinaryClassifier
from skorch.dataset import Dataset, ValidSplit

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.stages.deep._network_inputs import Timing, held_out
from mitransfer.stages.deep._torch_state import check_device, reproducibly
from mitransfer.stages.task import Domain, Prediction, Task

# A study can only name a class, where skorch wants the class itself.
_LIBRARIES = ("torch.", "braindecode.")


class _SinglePrecision(Dataset):
    """Casts the network's input, since a pipeline's earlier steps may give double precision."""

    def transform(self, X: Any, y: Any) -> tuple[Any, Any]:
        is_double = isinstance(X, np.ndarray) and X.dtype == np.float64
        return super().transform(X.astype(np.float32) if is_double else X, y)


@dataclass(frozen=True)
class _Reader:
    """Turns a session into a network's input: its signal, features or covariances, in `unit`."""

    timing: Timing | None  # for the signal
    unit: float = 1.0

    def __call__(self, trials: Domain) -> Array:
        if self.timing:
            return self.timing.signal(trials) / self.unit
        return (trials.covariances if trials.features is None else trials.features) / self.unit


def networks_in(estimator: Any) -> list[NeuralNet]:
    """The estimator if it is skorch's, or those within it, as in a pipeline."""
    if isinstance(estimator, NeuralNet):
        return [estimator]
    parts = estimator.get_params().values() if hasattr(estimator, "get_params") else ()
    return [part for part in parts if isinstance(part, NeuralNet)]


def has_weights(estimator: Any) -> bool:
    """Whether a module is built already, and so drew its first weights before any seed was set."""
    return any(isinstance(net.module, torch.nn.Module) for net in networks_in(estimator))


def classify(
    task: Task,
    name: str,
    make: Callable[[], Any],
    fit: Callable[[Any, Callable[[Domain], Array], Array], None],
    signal: bool,
    threads: int,
    device: str | None,
) -> Prediction:
    """`make` gives the estimator, and `fit` takes it, a reader of trials and the labels."""
    with reproducibly(task.seed, threads):
        estimator = make()
        networks = networks_in(estimator)
        read = _reader(task, signal, scaled=not isinstance(estimator, Pipeline))
        # A search cuts the trials into folds of its own, to which our split does not apply.
        gets_all = estimator is networks[0] or isinstance(estimator, Pipeline)
        for network in networks:
            _prepare(network, device, held_out(task) if gets_all else None)
            _tell_shapes(network, task, None if isinstance(estimator, Pipeline) else read)
        binary = isinstance(networks[-1], NeuralNetBinaryClassifier)
        if binary and task.n_classes > 2:
            raise InputError(f"{name} tells two classes apart. Use NeuralNetClassifier for more.")
        fit(estimator, read, task.labels.astype(np.float32 if binary else np.int64))
    score = partial(_scores, estimator, read, name, task.n_classes, task.seed, threads)
    return task.scored_by(score)


def _reader(task: Task, signal: bool, scaled: bool) -> _Reader:
    """In volts, trials are so far below batch normalisation's epsilon that nothing is learnt."""
    if signal:
        timing = Timing.shared(task)
        return _Reader(timing, timing.amplitude(task.sources) if scaled else 1.0)
    if scaled and task.target.features is None:
        variances = np.diagonal(task.source_covariances, axis1=1, axis2=2)
        return _Reader(None, float(np.median(variances)))
    return _Reader(None)


def _prepare(network: NeuralNet, device: str | None, validating: Array | None) -> None:
    """Only what the user left at skorch's default is changed, its printing aside."""
    given = vars(network)
    changes: dict[str, Any] = {"verbose": 0, "device": device or network.device}
    check_device(changes["device"])
    for key in ("module", "criterion", "optimizer"):
        if isinstance(given[key], str) and given[key].startswith(_LIBRARIES):
            changes[key] = _named_class(key, given[key])
    if network.dataset is Dataset:
        changes["dataset"] = _SinglePrecision
    # The sources come one subject after another.
    if "iterator_train__shuffle" not in given:
        changes["iterator_train__shuffle"] = True
    if validating is not None:
        if _is_default(network.train_split):
            indices = np.flatnonzero(~validating), np.flatnonzero(validating)
            changes["train_split"] = ValidSplit([indices]) if validating.any() else None
        # braindecode drops a last batch that is not full, even if it is the only one.
        if given.get("iterator_train__drop_last") and (~validating).sum() < network.batch_size:
            changes["iterator_train__drop_last"] = False
    network.set_params(**changes)


def _is_default(split: Any) -> bool:
    return isinstance(split, ValidSplit) and split.cv == 5 and split.random_state is None


def _named_class(key: str, name: str) -> Any:
    try:
        return pkgutil.resolve_name(name)
    except (ImportError, AttributeError) as error:
        raise InputError(f"`{key}`: {name} cannot be imported ({error}). Check it.") from None


def _tell_shapes(network: NeuralNet, task: Task, read: _Reader | None) -> None:
    """Fill those of the module's arguments that depend on the data, by braindecode's names."""
    known: dict[str, float] = {"n_outputs": task.n_classes}
    if read and read.timing:
        known |= {"n_times": read.timing.samples, "sfreq": read.timing.sfreq}
    if read and task.target.features is not None:
        known["n_features"] = task.target.x.shape[1]
    elif read:
        known["n_chans"] = len(task.target.channels)
    if isinstance(network.module, str):
        wanted = {"sfreq"}  # of braindecode's models, which find the others themselves
    elif isinstance(network.module, torch.nn.Module):
        wanted = set()
    else:
        wanted = set(inspect.signature(network.module).parameters)
    unset = (wanted & known.keys()) - network.get_params_for("module").keys()
    network.set_params(**{f"module__{key}": known[key] for key in unset})


def _scores(
    fitted: Any, read: _Reader, name: str, n_classes: int, seed: int, threads: int, trials: Domain
) -> Array:
    with reproducibly(seed, threads):
        scores = np.asarray(fitted.predict_proba(read(trials)), dtype=float)
    if scores.shape != (len(trials), n_classes):
        raise InputError(
            f"{name} gave scores of shape {scores.shape} for {len(trials)} trials and {n_classes} "
            "classes. Give its module one output for each class, as its argument `n_outputs` says."
        )
    if not np.isfinite(scores).all() or _has_diverged(fitted):
        raise InputError(
            f"the loss of {name} is not a number. If its module gives logits, set `criterion` to "
            "torch.nn.CrossEntropyLoss; otherwise lower `lr`."
        )
    # Some modules end with a log-softmax.
    if (scores < 0).any():
        return softmax(scores, axis=1)
    return scores / scores.sum(axis=1, keepdims=True)


def _has_diverged(fitted: Any) -> bool:
    last_epochs = (net.history[-1] for net in networks_in(fitted) if net.history)
    return any(not np.isfinite(epoch.get("train_loss", 0)) for epoch in last_epochs)
