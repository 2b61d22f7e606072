"""A method ready to run, and the unbiased way for it to choose hyperparameters and sources."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from mitransfer.methods.pipeline import Pipeline, Scorer, Step, build_steps
from mitransfer.methods.scorers import on_calibration, on_sources
from mitransfer.stages.task import Prediction, Task

# Imported by name, like every stage, so that a change in it reruns only the methods that use it.
_USERS_CODE = "mitransfer.stages.user.stage"


@dataclass(frozen=True)
class Method:
    """A recipe whose stages are imported, with what it asks of the calibration labels."""

    steps: tuple[Step, ...]
    search: str | None  # settings or sources
    labels: str | None  # uses or needs calibration labels to train
    tuned: bool = False  # cross-validates on its training trials
    sources_passed: int = 0  # how many of the first steps the sources have been through

    @classmethod
    def build(cls, resolved: Mapping[str, Any]) -> "Method":
        """From the plain data of `Recipe.resolved`."""
        steps, labels = [], resolved["labels"]
        for step in resolved["steps"]:
            if step["function"].startswith(_USERS_CODE):
                # What a user's stage is handed shows only once it is imported.
                params, reads_labels = importlib.import_module(_USERS_CODE).prepared(step["params"])
                step = {**step, "params": params}
                if reads_labels:
                    labels = labels or "uses"
            steps.append(step)
        return cls(**{**resolved, "steps": build_steps(steps), "labels": labels})

    def can_train(self, calibration: int) -> bool:
        """Whether it has something to learn from, given so many calibration trials."""
        return calibration > 0 or self.labels != "needs"

    def unbiased_selection(self, calibration: int) -> str | None:
        """The `selection` column, or None if so few calibration trials allow no unbiased run."""
        if not self.can_train(calibration) or (self.search == "sources" and not calibration):
            return None
        if self.search:
            return "calibration" if calibration else "sources"
        if self.tuned:
            return "calibration" if self.labels == "needs" else "sources"
        return "none"

    def predict(self, task: Task, scorer: Scorer | None = None) -> Prediction:
        """Run the stages. A search uses `scorer`, or without one an unbiased scorer."""
        unbiased = on_calibration if len(task.calibration_labels) else on_sources
        passed, remaining = self.steps[: self.sources_passed], self.steps[self.sources_passed :]
        steps = (*map(_for_the_target_alone, passed), *remaining)
        return Pipeline(steps, scorer or unbiased, on_sources)(task)


def _for_the_target_alone(step: Step) -> Step:
    def function(task: Task, **params: Any) -> Task:
        return replace(step.function(replace(task, sources=()), **params), sources=task.sources)

    return replace(step, function=function)
