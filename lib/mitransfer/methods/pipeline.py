"""Running a recipe. This module reads no catalogue: a job brings its resolved steps."""

import importlib
import keyword
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.memoisation import memoised
from mitransfer.stages.online_state import Chain, OnlineState, in_window
from mitransfer.stages.task import Candidate, Classifier, Domain, Prediction, Source, Task

# Gives the accuracy of `predict` on whichever labels the evaluation chose.
Scorer = Callable[[Task, Callable[[Task], Array]], float]


@dataclass(frozen=True)
class Step:
    """A stage's function with its arguments. It is hashable, so results can be memoised by it."""

    function: Callable[..., Any]
    kind: str  # transform, around or classifier
    params: tuple[tuple[str, Any], ...]
    picks_sources: bool


@dataclass(frozen=True)
class Pipeline:
    """Steps to run in order. A stage of the kind `around` gets the rest as its `remainder`."""

    steps: tuple[Step, ...]
    scorer: Scorer = field(compare=False)
    # For searches inside the search of another stage, where `scorer` is already in use.
    inner_scorer: Scorer = field(compare=False)

    def __call__(self, task: Task) -> Prediction:
        # A stage that calls these ones may have changed the trials first.
        online_states = [task.online_state] if task.online_state else []
        for index, step in enumerate(self.steps):
            given = replace(task, online_state=None)
            run = partial(step.function, **dict(step.params))
            if step.kind == "around":
                run = partial(run, remainder=replace(self, steps=self.steps[index + 1 :]))
            result = run(given)
            if step.kind != "transform":
                chain = Chain((*online_states, result.online_state or _Rerun(run, given)))
                return replace(result, online_state=chain if given.online else None)
            if result.target is not given.target:
                online_states.append(result.online_state or _Rerun(run, given))
            task = result
        raise AssertionError("a checked recipe ends with a classifier")

    def judge(self, task: Task, classifier: Classifier | None = None) -> float:
        """The accuracy of these steps, or of `classifier`, by the scorer."""
        # Hyperparameters are chosen with all sources, before sources are (Li et al. 2021).
        steps = tuple(step for step in self.steps if not step.picks_sources)
        candidate = classifier or replace(self, steps=steps, scorer=self.inner_scorer)

        def predict(shown: Task) -> Array:
            known = tuple(shown.uncalibrated().calibration.tolist())
            fields = {"n_classes": shown.n_classes, "online": shown.online, "seed": shown.seed}
            return _predicted(candidate, shown.sources, shown.target, known, **fields)

        return self.scorer(task, predict)

    def judge_with_labels(self, task: Task, candidate: Candidate) -> float:
        """As `judge`, but the candidate gets the calibration labels unless scored on them."""
        remainder = replace(self, scorer=self.inner_scorer)
        return self.scorer(task, lambda shown: candidate(shown, remainder))


@dataclass(frozen=True)
class _Rerun:
    """The online state of a stage that left none: it runs the stage again on the recent trials."""

    run: Callable[[Task], Task | Prediction]
    task: Task  # as the stage was given it

    def __call__(self, trial: Domain) -> tuple[Domain | Array, OnlineState]:
        kept = in_window(np.append(self.task.is_calibration, False))
        task = replace(
            self.task,
            target=self.task.target.followed_by([trial]).take(kept),
            calibration=np.searchsorted(kept, self.task.calibration),
            wanted_from=len(kept) - 1,
        )
        result, last = self.run(task), np.array([-1])
        answer = result.target.take(last) if isinstance(result, Task) else result.scores[last]
        return answer, _Rerun(self.run, task)


@memoised
def _predicted(
    classifier: Classifier, sources: tuple[Source, ...], target: Domain, known: tuple, **fields: Any
) -> Array:
    """A candidate is scored without calibration labels, so one prediction serves all draws."""
    task = Task(sources=sources, target=target, calibration=np.array(known, dtype=int), **fields)
    return classifier(task).labels


def build_steps(resolved: Iterable[Mapping[str, Any]]) -> tuple[Step, ...]:
    """Steps from the plain data of `Recipe.steps`."""
    steps = []
    for step in resolved:
        module, _, function = step["function"].partition(":")
        params = tuple(_as_argument(name, value) for name, value in step["params"].items())
        loaded = getattr(importlib.import_module(module), function)
        steps.append(Step(loaded, step["kind"], params, step["picks_sources"]))
    return tuple(steps)


def _as_argument(name: str, value: Any) -> tuple[str, Any]:
    """`lambda` becomes `lambda_`, and a list a tuple, which can be hashed."""
    if keyword.iskeyword(name):
        name += "_"
    return name, tuple(value) if isinstance(value, list) else value
