"""A fitted method in a live loop, a trial at a time. See docs/how-to/decode-trials-online.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mitransfer._released import renaming
from mitransfer.arrays import Array
from mitransfer.decoding import misuse
from mitransfer.decoding.trial_reader import REMEDIES, as_numbers, class_number
from mitransfer.errors import InputError, listing
from mitransfer.methods.method import Method
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.task_channels import on_channels, shared_channels
from mitransfer.methods.task_guards import NeedsLabelsError, remedies
from mitransfer.methods.task_runner import TaskRunner
from mitransfer.stages.online_state import WINDOW, OnlineState
from mitransfer.stages.task import Domain, Source

_UNKNOWN = -1


@dataclass(frozen=True)
class _Session:
    """All that a stream has seen. A call replaces it whole, or not at all."""

    sources: tuple[Source, ...]  # from the first trial on, with the channels that it shares
    trials: tuple[Domain, ...] = ()  # the recent ones, each a domain of one
    labels: tuple[int, ...] = ()
    online_state: OnlineState | None = None  # None until the method can be fitted

    __setstate__ = renaming(follower="online_state")

    @property
    def calibration(self) -> dict[int, int]:
        """The class numbers of the labelled trials, by index."""
        return {index: label for index, label in enumerate(self.labels) if label != _UNKNOWN}

    def trimmed(self) -> "_Session":
        """With the last `WINDOW` labelled trials and as many others."""
        labelled = list(self.calibration)
        unlabelled = [index for index, label in enumerate(self.labels) if label == _UNKNOWN]
        kept = sorted(labelled[-WINDOW:] + unlabelled[-WINDOW:])
        trials = tuple(self.trials[index] for index in kept)
        return replace(self, trials=trials, labels=tuple(self.labels[index] for index in kept))


class Stream:
    """An online session, decoded one trial at a time. `TransferClassifier.stream` creates one.

    Its predictions equal those of an estimator with `online=True`, where the trials labelled
    through `learn` are the calibration trials. A call that raises an error leaves the stream
    unchanged. A stream can be pickled, and must be used by one thread at a time.

    Attributes
    ----------
    classes_ : ndarray, shape (classes,)
        The class labels, in the order of the scores of `predict_proba`.

    Examples
    --------
    These are simulated trials of four subjects, in which class 1 weakens the first channel.

    >>> import numpy as np
    >>> import mitransfer
    >>> y = np.arange(40) % 2
    >>> X = np.random.default_rng(0).normal(size=(4, 40, 6, 200))
    >>> X[:, y == 1, 0] *= 0.5
    >>> live = mitransfer.method("Auto").fit(list(X[:3]), [y, y, y]).stream()
    >>> for trial, label in zip(X[3, :10], y):
    ...     predicted = live.predict(trial)
    ...     live.learn(label)
    >>> [int(live.predict(trial)) for trial in X[3, 10:14]]
    [0, 1, 0, 1]
    """

    def __init__(
        self,
        recipe: Recipe,
        title: str,
        sources: tuple[Source, ...],
        classes: Array,
        seed: int,
        read: Callable[[Any, Any], Domain],
    ) -> None:
        self.classes_ = classes.copy()
        self._recipe, self._title, self._seed, self._read = recipe, title, seed, read
        self._method = Method.build(recipe.resolved)
        with remedies(REMEDIES):
            channels = shared_channels(sources, by_position=True)
        self._session = self._before_last = _Session(
            tuple(on_channels(source, channels) for source in sources)
        )
        self._scores = np.empty(0)
        self._refused_last = False
        self._warm_up()

    def predict(self, trial: Any, rest: Any = None) -> Any:
        """Predict the class of the next trial.

        Parameters
        ----------
        trial, rest
            As for `predict_proba`.

        Returns
        -------
        label
            One of `classes_`.
        """
        return self.classes_[self.predict_proba(trial, rest).argmax()]

    def predict_proba(self, trial: Any, rest: Any = None) -> Array:
        """Return the class scores of the next trial.

        A trial that is given twice in a row counts once. While the method has too few calibration
        trials to be fitted, the scores are the class priors, and a warning says so.

        Parameters
        ----------
        trial : array or mne.Epochs
            A signal (channels, samples), a covariance (channels, channels), or Epochs of one.
        rest : array or mne.Epochs, optional
            A rest period, for methods that align on rest. The first trial needs one. Each rest
            period is used from the following trial on.

        Returns
        -------
        ndarray, shape (classes,)
            Scores that sum to one, in the order of `classes_`.
        """
        self._refused_last = True
        before = self._session
        with remedies(REMEDIES):
            sources, arrived = self._checked(trial, rest)
        if before.trials and np.array_equal(arrived.covariances, before.trials[-1].covariances):
            if rest is None or np.all(arrived.rest == before.trials[-1].rest):
                self._refused_last = False
                return self._scores.copy()
            # The last trial again, now with its rest period: it takes the place of the first.
            label = before.labels[-1]
            before = self._before_last
        else:
            label = _UNKNOWN
        scores, after = self._advanced(replace(before, sources=sources), arrived)
        if label != _UNKNOWN:
            after = self._taught(after, label)
        self._before_last, self._session, self._scores = before, after, scores
        self._refused_last = False
        return scores.copy()

    def learn(self, label: Any) -> None:
        """Label the last trial, which makes it a calibration trial, and refit the method.

        Parameters
        ----------
        label
            Its class, one of `classes_`. A second call for the same trial replaces the first.
        """
        number = class_number(self.classes_, label)
        if number is None:
            raise InputError(f"{label!r} is not a class. Give one of {listing(self.classes_)}.")
        if not self._session.trials:
            raise InputError("`learn` labels the last trial, but there is none. Predict one first.")
        if self._refused_last:
            misuse.warn("the last trial was refused, so `learn` labels the one before it.")
        self._session = self._taught(self._session, number)

    @property
    def _runner(self) -> TaskRunner:
        return TaskRunner(
            method=self._method,
            n_classes=len(self.classes_),
            online=True,
            seed=self._seed,
            title=self._title,
            needs=self._recipe,
            warn=misuse.warn,
            by_position=True,
            # Labels come one at a time, and a method that trains on them alone must wait.
            fewest_classes=2 if self._method.labels == "needs" else 1,
        )

    def _checked(self, given: Any, rest: Any) -> tuple[tuple[Source, ...], Domain]:
        """The sources and the trial, on the same channels."""
        sources, earlier = self._session.sources, self._session.trials
        trial = self._read(_as_trials(given), None if rest is None else _as_trials(rest))
        if len(trial) != 1:
            raise InputError(
                f"a stream takes one trial at a time, not {len(trial)}. Loop over them."
            )
        if not self._recipe.needs_rest:
            trial = replace(trial, rest=None)
        elif trial.rest is None and earlier:
            trial = replace(trial, rest=np.full_like(trial.covariances, np.nan))
        if not earlier:
            sources, trial = self._runner.matched(sources, trial)
            misuse.about_units(self._recipe, self._title, sources, trial)
            return sources, trial
        trial = self._runner.next_trial(trial, sources[0].channels)
        if self._recipe.needs_signal and _timing(trial) != _timing(earlier[0]):
            raise InputError(
                "the trial differs from earlier ones in length or rate. Cut all alike."
            )
        return sources, trial

    def _advanced(self, before: _Session, trial: Domain) -> tuple[Array, _Session]:
        after = replace(before, trials=(*before.trials, trial), labels=(*before.labels, _UNKNOWN))
        after = after.trimmed()
        if before.online_state:
            scores, online_state = before.online_state(trial)
            return scores[0], replace(after, online_state=online_state)
        if self._can_fit(after):
            return self._fitted(after)
        misuse.warn(
            f"{self._title} needs labelled trials, so this prediction is a guess. "
            "Call `learn` with the class of each of the first trials."
        )
        learnt = list(after.calibration.values()) or list(range(len(self.classes_)))
        counts = np.bincount(learnt, minlength=len(self.classes_))
        return counts / counts.sum(), after

    def _taught(self, session: _Session, label: int) -> _Session:
        labels = (*session.labels[:-1], label)
        session = replace(session, labels=labels, online_state=None).trimmed()
        return self._fitted(session)[1] if self._can_fit(session) else session

    def _can_fit(self, session: _Session) -> bool:
        try:
            self._runner.check_labels(session.calibration.values())
        except NeedsLabelsError:
            return False
        return True

    def _fitted(self, session: _Session) -> tuple[Array, _Session]:
        """Run the method online on the kept trials. Also gives the last one's scores."""
        target = session.trials[0].followed_by(session.trials[1:])
        prediction = self._runner.predict(
            session.sources, target, session.calibration, wanted_from=len(target) - 1
        )
        return prediction.scores[-1], replace(session, online_state=prediction.online_state)

    def _warm_up(self) -> None:
        """Fit on a stand-in trial, so that the work on the sources is memoised before the first."""
        source = self._session.sources[0]
        first = 0 if source.rest is None else np.isfinite(source.rest[:, 0, 0]).argmax()
        stand_in = source.take(np.array([first])).unlabelled()
        session = replace(self._session, trials=(stand_in,), labels=(_UNKNOWN,))
        if self._can_fit(session):
            self._fitted(session)


def _as_trials(trial: Any) -> Any:
    if hasattr(trial, "info"):
        return trial
    values = as_numbers(trial)
    return values[None] if values.ndim == 2 else values


def _timing(trial: Domain) -> tuple[int, float | None]:
    samples = 0 if trial.signal is None else trial.signal.shape[2]
    return samples, trial.sfreq
