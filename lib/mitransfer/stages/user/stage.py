"""Running a user's function, or any estimator with scikit-learn's interface, as a stage."""

import inspect
import json
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from sklearn.base import clone

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.stages.classify._classifiers import class_scores
from mitransfer.stages.task import AnyDomain, Domain, Prediction, Task
from mitransfer.stages.user import imports
from mitransfer.stages.user.imports import File, for_one_draw, loaded_again, takes_a_task

# A stream that a release pickled has only its file's name, and keeps the code that it finds first.
_code_of = cache(imports.load_code)


def transform(task: Task, name: str, file: File, settings: str, signal: bool) -> Task:
    """Run a user's code before the last stage. An estimator is fitted on the pooled sources.

    `settings` is its parameters as JSON. An estimator gets the trials (trials, channels, samples)
    if `signal` is true, and else their features or covariances.
    """
    code = _code_of(name, file)
    if takes_a_task(code):
        changed = _call(code, task, settings)
        if not isinstance(changed, Task):
            raise InputError(f"{name} returned {type(changed).__name__}. Return the changed task.")
        if len(changed.target) != len(task.target):
            raise InputError(f"{name} changed the number of target trials. Keep all, in order.")
        return changed
    fitted = _made(code, name, json.loads(settings), task.seed)
    if _holds_a_network(fitted) and not hasattr(fitted, "transform"):
        raise InputError(f"{name} is a network that classifies, so it must come last in a recipe.")
    _fit(task, fitted, partial(_trials, signal=signal), task.labels)
    if not hasattr(fitted, "transform"):
        raise InputError(f"{name} has no `transform`, so it can only come last in a recipe.")
    return task.map(lambda domain: _with(domain, fitted.transform(_trials(domain, signal))))


def classify(task: Task, name: str, file: File, settings: str, signal: bool) -> Prediction:
    """Run a user's code as the last stage. The arguments are those of `transform`."""
    code = _code_of(name, file)
    if takes_a_task(code):
        return _prediction(np.asarray(_call(code, task, settings)), name, task)
    fitted = _made(code, name, json.loads(settings), task.seed)
    if _holds_a_network(fitted):
        return _classify_by_network(task, name, file, json.loads(settings), signal)
    _fit(task, fitted, partial(_trials, signal=signal), task.labels)
    if not hasattr(fitted, "predict"):
        raise InputError(f"{name} has no `predict`. End the recipe with a classifier.")
    predicted = np.asarray(fitted.predict(_trials(task.target, signal)))
    scores = _prediction(predicted, name, task).scores
    if hasattr(fitted, "predict_proba") or hasattr(fitted, "decision_function"):
        graded = np.zeros_like(scores)
        graded[:, np.unique(task.labels)] = class_scores(fitted, _trials(task.target, signal))
        # `predict` has the last word, where an estimator's scores disagree with it.
        agreed = graded.argmax(axis=1) == scores.argmax(axis=1)
        scores[agreed] = graded[agreed]
    return Prediction(scores, task)


def prepared(params: dict[str, Any]) -> tuple[dict[str, Any], bool]:
    """A stage's `params` with its file located, and whether it is handed calibration labels.

    A function is handed them with its task. An estimator never is.
    """
    file = params["file"] and imports.located(params["file"])
    return {**params, "file": file}, takes_a_task(_code_of(params["name"], file))


def _call(function: Any, task: Task, settings: str) -> Any:
    if len(task.calibration_labels):
        draw = (task.target.subject, task.calibration.tobytes(), task.calibration_labels.tobytes())
        function = for_one_draw(function, draw)
    params = json.loads(settings)
    if "threads" in _for_the_machine(function, params):
        del params["threads"]
    return function(_copied(task), **params)


def _for_the_machine(code: Any, params: dict[str, Any]) -> set[str]:
    """Those of `threads` and `device` that the code itself has no parameter for."""
    if not (given := params.keys() & {"threads", "device"}):
        return given
    if not (inspect.isclass(code) or inspect.isfunction(code)):
        return given.difference(code.get_params() if hasattr(code, "get_params") else ())
    parameters = inspect.signature(code).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    # skorch's constructor takes any name, and refuses it in `fit`.
    if takes_any and not hasattr(code, "initialize_module"):
        return set()
    return given.difference(parameters)


def _made(code: Any, name: str, params: dict[str, Any], seed: int) -> Any:
    withheld = _for_the_machine(code, params)
    params = {key: value for key, value in params.items() if key not in withheld}
    estimator: Any
    try:
        if inspect.isclass(code) or inspect.isfunction(code):
            estimator = code(**params)
        else:
            estimator = clone(code, safe=False)
            if params:
                estimator = estimator.set_params(**params)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} cannot be made with {params} ({error}). Check them.") from None
    if not hasattr(estimator, "fit"):
        raise InputError(
            f"{name} is neither an estimator nor a function whose first argument is `task`."
        )
    if "device" in withheld and not _holds_a_network(estimator):
        raise InputError(
            f"{name} has no parameter `device`, and is not a skorch network. Remove it."
        )
    if hasattr(estimator, "get_params"):
        unseeded = [
            key
            for key, value in estimator.get_params().items()
            if "random_state" in key and value is None
        ]
        estimator.set_params(**dict.fromkeys(unseeded, seed))
    return estimator


def _fit(task: Task, estimator: Any, read: Callable[[Domain], Array], labels: Array) -> None:
    offered = {
        "groups": np.repeat(np.arange(len(task.sources)), list(map(len, task.sources))),
        "X_target": read(task.target),
    }
    if task.online:
        del offered["X_target"]
    accepted = inspect.signature(estimator.fit).parameters
    wanted = {key: value for key, value in offered.items() if key in accepted}
    estimator.fit(np.concatenate([read(source) for source in task.sources]), labels, **wanted)


def _holds_a_network(estimator: Any) -> bool:
    """PyTorch is imported only if the user's code has done so."""
    if "skorch" not in sys.modules:
        return False
    from mitransfer.stages.deep._skorch_stage import networks_in

    return bool(networks_in(estimator))


def _classify_by_network(
    task: Task, name: str, file: File, params: dict[str, Any], signal: bool
) -> Prediction:
    from mitransfer.stages.deep import _skorch_stage

    def make() -> Any:
        """Called once the seed is set."""
        estimator = _made(_code_of(name, file), name, params, task.seed)
        if _skorch_stage.has_weights(estimator):
            return _made(loaded_again(name, file), name, params, task.seed)
        return estimator

    threads = params.get("threads", 1)
    if type(threads) is not int or threads < 1:
        raise InputError(f"`threads` of {name} must be a whole number of 1 or more.")
    fit = partial(_fit, task)
    return _skorch_stage.classify(task, name, make, fit, signal, threads, params.get("device"))


def _trials(domain: Domain, signal: bool) -> Array:
    """A copy, since the arrays are shared with other methods."""
    latest = domain.covariances if domain.features is None else domain.features
    return np.array(domain.signal if signal else latest, dtype=float)


def _copied(task: Task) -> Task:
    """A function may change its arrays in place, after which cached references would be stale."""
    return task.map(lambda domain: domain.take(np.arange(len(domain))))


def _with(domain: AnyDomain, values: Array) -> AnyDomain:
    """The session with a transformer's output: features, covariances if square, or a signal."""
    if values.ndim == 2:
        return replace(domain, features=values)
    same = values.shape[1] == len(domain.channels)
    channels = domain.channels if same else tuple(f"c{i + 1}" for i in range(values.shape[1]))
    if values.shape[1] == values.shape[2]:
        return replace(domain, channels=channels, covariances=values, references={}, whitener=None)
    centred = values - values.mean(axis=2, keepdims=True)
    covariances = centred @ centred.swapaxes(1, 2) / (values.shape[2] - 1)
    return replace(_with(domain, covariances), signal=values)


def _prediction(values: Array, name: str, task: Task) -> Prediction:
    trials, classes = len(task.target), task.n_classes
    if values.shape == (trials,) and np.isin(values, range(classes)).all():
        return Prediction(np.eye(classes)[values.astype(int)], task)
    if values.shape == (trials, classes) and np.all(values >= 0) and np.all(values.sum(axis=1) > 0):
        return Prediction(values / values.sum(axis=1, keepdims=True), task)
    raise InputError(
        f"{name} must give a class number from 0 to {classes - 1}, or {classes} probabilities, "
        f"for each of the {trials} target trials. It gave an array of shape {values.shape}."
    )
