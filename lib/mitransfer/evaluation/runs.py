"""One method on one target: every draw of calibration trials, under each kind of selection.

The target's labels reach a method in two ways only. `_known` gives it those of the calibration
trials. With `oracle`, `on_test_labels` lets its search select on the scored trials, which is
leakage and is marked `test-labels`.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mitransfer.arrays import Array
from mitransfer.evaluation.outcomes import Outcome
from mitransfer.evaluation.protocol import Draw, Protocol
from mitransfer.evaluation.splits import Split
from mitransfer.methods.method import Method
from mitransfer.methods.pipeline import Scorer
from mitransfer.methods.task_runner import TaskRunner
from mitransfer.seeds import generator
from mitransfer.stages.task import Prediction, Task


class _Selection(NamedTuple):
    """How a method's sources or hyperparameters are selected, and the labels it is scored on."""

    condition: str
    name: str  # the `selection` column
    truth: Array
    scorer: Scorer | None = None  # None for unbiased selection


def evaluate(
    method: Mapping[str, Any], splits: list[Split], protocol: Protocol, target: str
) -> Iterator[Outcome]:
    """An outcome for each split and draw, and for the rows of `controls.csv`."""
    built = Method.build(method)
    for split in splits:
        draws = split.draws(protocol, target)
        yield from _outcomes(built, split, draws, protocol, "main")
        if protocol.online:
            yield from _outcomes(built, split, draws, replace(protocol, online=False), "offline")
        for count in protocol.unlabelled or ():
            for part, draw in _fewer_trials(split, draws, count, protocol):
                for outcome in _outcomes(built, part, [draw], protocol, "unlabelled"):
                    yield replace(outcome, unlabelled=count)


def _outcomes(
    method: Method, split: Split, draws: list[Draw], protocol: Protocol, condition: str
) -> Iterator[Outcome]:
    # Only a method that was shown no label may predict once for all draws.
    label_free = not (method.search or method.labels or protocol.online)
    predicted = None
    for draw in draws:
        scored = split.scored(draw.trials)
        shown = draw.trials[:0] if label_free else draw.trials
        per_fold = protocol.repeats * protocol.calibration_folds if draw.size else 1
        for how in _selections(method, split, draw, scored, protocol, condition):
            if predicted is None or not label_free:
                start = time.perf_counter()
                prediction = predict_split(method, split, shown, protocol, how.scorer)
                seconds = time.perf_counter() - start
                predicted, chosen = prediction.labels, dict(prediction.task.chosen)
                del prediction  # It holds every source's features.
            yield Outcome(
                session=split.target.session,
                condition=how.condition,
                selection=how.name,
                calibration=draw.size,
                repeat=split.fold * per_fold + draw.repeat,
                chosen=chosen,
                seconds=seconds,
                trials=split.target.numbers[scored],
                labels=how.truth,
                predicted=predicted[scored],
            )


def _selections(
    method: Method, split: Split, draw: Draw, scored: Array, protocol: Protocol, condition: str
) -> Iterator[_Selection]:
    """The unbiased one, if any. With `oracle`, also on the test labels, true and shuffled."""
    target = split.target.source
    truth = target.labels[scored]
    if selection := method.unbiased_selection(draw.size):
        yield _Selection(condition, selection, truth)
    if protocol.oracle and method.search and method.can_train(draw.size):
        yield _Selection(condition, "test-labels", truth, on_test_labels(scored, truth))
        if condition == "main":
            random = generator(protocol.seed, target.subject, draw.repeat, "shuffle")
            shuffled = random.permutation(truth)
            yield _Selection("shuffled", "test-labels", shuffled, on_test_labels(scored, shuffled))


def on_test_labels(trials: Array, labels: Array) -> Scorer:
    """A scorer that gives a candidate's accuracy on `labels`, those of the target's `trials`."""

    def scorer(task: Task, predict: Callable[[Task], Array]) -> float:
        return float(np.mean(predict(task)[trials] == labels))

    return scorer


def _fewer_trials(
    split: Split, draws: list[Draw], count: int, protocol: Protocol
) -> Iterator[tuple[Split, Draw]]:
    """Show the method `count` random unlabelled trials, and score it on those (Li et al. 2021).

    A recording may have its classes in blocks, so the first trials will not do.
    """
    total, subject = len(split.target.numbers), split.target.source.subject
    # Without calibration there is one draw, yet a random subset still wants repeats.
    repeats = 1 if count >= total else protocol.repeats
    repeated = [
        replace(draw, repeat=repeat) for draw in draws if not draw.size for repeat in range(repeats)
    ]
    for draw in repeated + [draw for draw in draws if draw.size]:
        order = generator(protocol.seed, subject, draw.repeat, "unlabelled").permutation(total)
        spare = order[~np.isin(order, draw.trials)]
        kept = np.sort(np.r_[draw.trials, spare[:count]])
        held_out = np.flatnonzero(np.isin(kept, split.scored(draw.trials)))
        # A fold may have none of them.
        if len(held_out):
            part = replace(split, target=split.target.take(kept), held_out=held_out)
            yield part, replace(draw, trials=np.searchsorted(kept, draw.trials))


def predict_split(
    method: Method,
    split: Split,
    calibration: Array,
    protocol: Protocol,
    scorer: Scorer | None = None,
) -> Prediction:
    """Run the method on the split's target. It is shown the labels of the `calibration` trials."""
    target, known = split.target.source, _known(split, calibration)
    runner = _runner(method, protocol)
    return runner.predict(split.sources, target, known, scorer=scorer, pooled=split.pooled)


def task_of(split: Split, calibration: Array, protocol: Protocol) -> Task:
    """The split as a method is shown it, before any stage."""
    runner = _runner(Method(steps=(), search=None, labels=None), protocol)
    task = runner.task(split.sources, split.target.source, _known(split, calibration))
    return replace(task, pooled=split.pooled)


def _runner(method: Method, protocol: Protocol) -> TaskRunner:
    n_classes = len(protocol.classes)
    return TaskRunner(
        method=method, n_classes=n_classes, online=protocol.online, seed=protocol.seed
    )


def _known(split: Split, calibration: Array) -> dict[int, int]:
    labels = split.target.source.labels[calibration]
    return dict(zip(calibration.tolist(), labels.tolist(), strict=True))
