"""The one path from trials to a prediction.

The workflow, the estimator, the stream and `mitransfer predict` all call `TaskRunner.predict`.
Nothing outside `methods` and `stages` constructs a `Task` or calls `Method.predict`, so a guard
holds in all four once it is in one of these places:

- `check_trials`, if it concerns the trials;
- `TaskRunner.check_labels`, if it concerns the calibration labels;
- `task_guards.check_needs`, if it concerns the recipe and so can be checked before any job starts.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mitransfer.errors import listing
from mitransfer.methods.method import Method
from mitransfer.methods.pipeline import Scorer, build_steps
from mitransfer.methods.scorers import hide_labels
from mitransfer.methods.task_channels import is_unnamed, on_channels, shared_channels
from mitransfer.methods.task_guards import (
    Calibration,
    MissingClassError,
    Needs,
    NeedsLabelsError,
    check_calibration,
    check_needs,
)
from mitransfer.stages.task import Domain, Pooled, Prediction, Source, Task

Sources = tuple[Source, ...]


def check_trials(trials: Domain, needs: Needs | None, title: str, online: bool = False) -> None:
    """The guards on trials: on a target, on each trial of a stream, and on what `fit` is given."""
    if needs is not None:
        signal = trials.signal is not None and bool(trials.sfreq)
        check_needs(needs, title, online=online, signal=signal, rest=trials.rest is not None)


@dataclass(frozen=True, kw_only=True)
class TaskRunner:
    """A method, and the settings with which it is run on any target.

    Attributes
    ----------
    method, n_classes, online, seed
        The method, and the fields of its `Task`.
    title : str
        The method's name in messages.
    needs : Recipe or None
        A job of the workflow has no recipe. Its needs were checked when the job was planned.
    warn : callable
        Shows a warning to the user.
    by_position : bool
        Whether unnamed channels are matched by their position; see `task_channels`.
    fewest_channels : int
        The number of channels that sources and target must share, if theirs differ.
    fewest_classes : int
        The number of classes that the calibration trials must cover, if there are any.
    """

    method: Method
    n_classes: int
    online: bool
    seed: int
    title: str = "the method"
    needs: Needs | None = None
    warn: Callable[[str], None] = print
    by_position: bool = False
    fewest_channels: int = 2
    fewest_classes: int = 1

    def predict(
        self,
        sources: Sources,
        target: Domain,
        calibration: Calibration,
        *,
        scorer: Scorer | None = None,
        pooled: Pooled | None = None,
        wanted_from: int = 0,
    ) -> Prediction:
        """Check the inputs, and run the method on the target.

        A `scorer` replaces the unbiased selection of sources and hyperparameters, which the method
        then need not have. `pooled` and `wanted_from` are as in `Task`.
        """
        task = self.task(sources, target, calibration)
        self.check_labels(calibration.values(), unbiased=scorer is None)
        return self.method.predict(replace(task, pooled=pooled, wanted_from=wanted_from), scorer)

    def task(self, sources: Sources, target: Domain, calibration: Calibration) -> Task:
        """All that the method is shown. Of the target's labels, only `calibration` is in it."""
        if isinstance(target, Source):
            target = hide_labels(target)
        sources, target = self.matched(sources, target)
        check_calibration(calibration, len(target), self.n_classes)
        trials = sorted(calibration)
        return Task(
            sources=sources,
            target=target,
            n_classes=self.n_classes,
            calibration=np.array(trials, dtype=int),
            calibration_labels=np.array([calibration[trial] for trial in trials], dtype=int),
            online=self.online,
            seed=self.seed,
        )

    def matched(self, sources: Sources, target: Domain) -> tuple[Sources, Domain]:
        """The sources and the checked target, on the channels that they share.

        Memoised work goes by identity, so what matches already is returned itself. A caller that
        predicts several times from the same sources should therefore match them once, first.
        """
        check_trials(target, self.needs, self.title, self.online)
        # Sources that have been through the first stages may have lost channels there, on purpose.
        if self.method.sources_passed or all(s.channels == target.channels for s in sources):
            return sources, target
        trained = shared_channels(sources, self.by_position)
        if self.by_position and is_unnamed(target.channels) and not is_unnamed(trained):
            target = on_channels(target, trained, by_position=True)
            self.warn(
                f"the trials name no channels, so they are taken to be {listing(trained)}, in this "
                "order. Say so with `ch_names`."
            )
        channels = shared_channels((*sources, target), self.by_position, self.fewest_channels)
        if lacking := [name for name in trained if name not in channels]:
            self.warn(f"the trials lack {listing(lacking)}; the other channels are used.")
        return tuple(on_channels(s, channels) for s in sources), on_channels(target, channels)

    def next_trial(self, trial: Domain, channels: tuple[str, ...]) -> Domain:
        """A further trial for the online state of a prediction: checked, and on its `channels`."""
        check_trials(trial, self.needs, self.title, self.online)
        return on_channels(trial, channels, self.by_position)

    def check_labels(self, labels: Collection[int], unbiased: bool = True) -> None:
        """The guards on calibration labels. They must suffice for `unbiased` selection too."""
        if 0 < len(set(labels)) < self.fewest_classes:
            raise MissingClassError("the calibration trials lack a class.")
        enough = self.method.unbiased_selection if unbiased else self.method.can_train
        if not enough(len(labels)):
            raise NeedsLabelsError(f"{self.title} needs labelled trials.")


def run_transforms(
    steps: Iterable[Mapping[str, Any]], sources: Sources, target: Domain, n_classes: int
) -> Task:
    """The task after `steps` that only transform, to precompute a large cohort's sources.

    Nothing is predicted, so a source may take the target's place, and it keeps its labels.
    """
    task = Task(sources=sources, target=target, n_classes=n_classes)
    for step in build_steps(steps):
        task = step.function(task, **dict(step.params))
    return task
