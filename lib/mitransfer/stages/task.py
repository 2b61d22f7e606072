"""What a method is given and what it returns. Nothing here has a place for test labels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, Self

import numpy as np

from mitransfer._released import renaming
from mitransfer.arrays import Array
from mitransfer.stages.domain import AnyDomain as AnyDomain
from mitransfer.stages.domain import Domain as Domain
from mitransfer.stages.domain import Pooled as Pooled
from mitransfer.stages.domain import Source as Source
from mitransfer.stages.online_state import Fixed, Fused, OnlineState


def _no_trials() -> Array:
    return np.empty(0, dtype=int)


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """What a stage is given: labelled sources, the target's trials, and its calibration labels.

    It has no place for the labels of the trials that are scored. A task is frozen: a stage returns
    a changed one, or as the last stage a class or a row of probabilities for each target trial.

    Attributes
    ----------
    sources : tuple of Source
        The labelled sessions. A subject may have several.
    target : Domain
        The session to predict, its calibration trials included.
    n_classes : int
        Labels run from 0 to `n_classes` - 1. The sources may lack some.
    calibration : ndarray of int
        The indices of the target's calibration trials.
    calibration_labels : ndarray of int
        Their labels. They are hidden, and this is empty, while a search scores a candidate on them.
    online : bool
        If true, a trial's result may draw only on the calibration trials and earlier ones.
    seed : int
        The seed for whatever a stage draws at random.

    Examples
    --------
    A stage that gives every session its log powers as features:

    >>> import numpy as np
    >>> from dataclasses import replace
    >>> from mitransfer.stages.task import Domain, Task
    >>> def log_powers(task):
    ...     def with_powers(session):
    ...         powers = np.diagonal(session.covariances, axis1=1, axis2=2)
    ...         return replace(session, features=np.log(powers))
    ...     return task.map(with_powers)
    >>> session = Domain(subject="1", channels=("C3", "C4"), covariances=np.array([np.eye(2)] * 4))
    >>> source = session.labelled(np.array([0, 1, 0, 1]))
    >>> task = Task(sources=(source,), target=session, n_classes=2)
    >>> log_powers(task).target.features.shape
    (4, 2)
    """

    sources: tuple[Source, ...]
    target: Domain
    n_classes: int
    calibration: Array = field(default_factory=_no_trials)
    calibration_labels: Array = field(default_factory=_no_trials)
    online: bool = False
    seed: int = 0
    chosen: Mapping[str, Any] = field(default_factory=dict)  # saved with the predictions
    views: Mapping[str, Array] = field(default_factory=dict)  # for figures
    wanted_from: int = 0  # the scores of earlier trials will not be read
    online_state: OnlineState | None = None  # does to a further trial what the last stage did
    pooled: Pooled | None = None  # read it through `still_pooled`

    __setstate__ = renaming(follower="online_state")

    @property
    def still_pooled(self) -> Pooled | None:
        """The precomputed sufficient statistics, unless a stage has changed the sources."""
        return self.pooled if self.pooled and self.pooled.sources is self.sources else None

    @property
    def is_calibration(self) -> Array:
        """A mask (target trials,) that is true for each calibration trial."""
        return np.isin(np.arange(len(self.target)), self.calibration)

    @property
    def labels(self) -> Array:
        """The labels (source trials,) of all sources, one session after another."""
        return np.concatenate([source.labels for source in self.sources])

    @property
    def source_features(self) -> Array:
        """A new array of the sources' features (trials, features), in the order of `labels`."""
        return np.concatenate([source.x for source in self.sources])

    @property
    def source_covariances(self) -> Array:
        """The sources' covariances (trials, channels, channels), in the order of `labels`."""
        return np.concatenate([source.covariances for source in self.sources])

    @property
    def subjects(self) -> list[str]:
        """The sources' subjects, each once, in order."""
        return list(dict.fromkeys(source.subject for source in self.sources))

    def only(self, subjects: list[str]) -> Self:
        """The task with only the sessions of these `subjects` as its sources."""
        return replace(
            self, sources=tuple(source for source in self.sources if source.subject in subjects)
        )

    def map(self, change: Callable[[Any], Any]) -> Self:
        """Apply a function to each source and to the target.

        Parameters
        ----------
        change : callable
            From a session to the changed session. It must keep the target's trials, in order.

        Returns
        -------
        Task
            A new task with the changed sessions.
        """
        return replace(self, sources=tuple(map(change, self.sources)), target=change(self.target))

    def map_trials(self, change: Callable[[Any], Any]) -> Self:
        """As `map`, for a `change` that treats each trial alone and so can serve a stream."""
        return replace(self.map(change), online_state=Fixed(change))

    def scored_by(self, score: Callable[[Domain], Array]) -> "Prediction":
        """The prediction of a `score` that treats each trial alone and so can serve a stream."""
        return Prediction(score(self.target), self, Fixed(score))

    def fusing(self, parts: list["Prediction"], fuse: Callable[[Array], Array]) -> "Prediction":
        """The prediction that `fuse` makes of the scores (parts, trials, classes) of several."""
        states = tuple(part.online_state for part in parts if part.online_state)
        scores = fuse(np.array([part.scores for part in parts]))
        return Prediction(scores, self, Fused(states, fuse) if states else None)

    def with_features(self, source_features: Array, target_features: Array) -> Self:
        """The task with new features (trials, features), the sources' in the order of `labels`."""
        ends = np.cumsum([len(source) for source in self.sources])
        parts = np.split(source_features, ends[:-1])
        sources = tuple(
            replace(source, features=part) for source, part in zip(self.sources, parts, strict=True)
        )
        return replace(self, sources=sources, target=replace(self.target, features=target_features))

    def uncalibrated(self) -> Self:
        """The task without calibration labels. Online, it keeps the indices of those trials."""
        trials = self.calibration if self.online else _no_trials()
        return replace(self, calibration=trials, calibration_labels=_no_trials())

    def calibration_source(self) -> Source:
        """The calibration trials with their labels. It is empty while those are hidden."""
        trials = self.calibration[: len(self.calibration_labels)]
        return self.target.take(trials).labelled(self.calibration_labels)

    def noting(self, **chosen: Any) -> Self:
        """The task with what a stage has `chosen`, which is saved with the predictions."""
        return replace(self, chosen={**self.chosen, **chosen})

    def showing(self, **views: Array) -> Self:
        """The task with arrays that a figure may draw."""
        return replace(self, views={**self.views, **views})


@dataclass(frozen=True, eq=False)
class Prediction:
    """What a classifier returns, and what a stage gets from calling the stages after it.

    Attributes
    ----------
    scores : ndarray, shape (target trials, classes)
        Each row sums to one. They need not be calibrated probabilities.
    task : Task
        The task as the classifier saw it, with what the stages chose.
    online_state : callable or None
        In a stream, it maps the next trial to its scores and the next online state.

    Examples
    --------
    >>> import numpy as np
    >>> from mitransfer.stages.task import Domain, Prediction, Task
    >>> target = Domain(subject="1", channels=("Cz",), covariances=np.ones((2, 1, 1)))
    >>> task = Task(sources=(), target=target, n_classes=2)
    >>> Prediction(np.array([[0.9, 0.1], [0.4, 0.6]]), task).labels
    array([0, 1])
    """

    scores: Array
    task: Task
    online_state: OnlineState | None = None

    __setstate__ = renaming(follower="online_state")

    @property
    def labels(self) -> Array:
        """Each target trial's class: that with the highest score, or the first of equal ones."""
        return self.scores.argmax(axis=1)

    @property
    def follower(self) -> OnlineState | None:
        """The same as `online_state`, under a released name that users' stages may read."""
        return self.online_state


Classifier = Callable[[Task], Prediction]
# From a task, and the stages that follow, to the predicted labels.
Candidate = Callable[[Task, "Remainder"], Array]


class Remainder(Protocol):
    """The stages that follow a stage, for one that calls them more than once."""

    def __call__(self, task: Task) -> Prediction: ...

    def judge(self, task: Task, classifier: Classifier | None = None) -> float:
        """The accuracy of these stages, or of `classifier`, by the evaluation's scorer."""
        ...

    def judge_with_labels(self, task: Task, candidate: Candidate) -> float:
        """As `judge`, but the candidate gets the calibration labels unless scored on them."""
        ...
