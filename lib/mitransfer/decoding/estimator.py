"""Any method as a scikit-learn estimator. See docs/how-to/use-methods-with-scikit-learn.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils.validation import check_is_fitted

from mitransfer.arrays import Array
from mitransfer.decoding import misuse
from mitransfer.decoding.stream import Stream
from mitransfer.decoding.trial_reader import (
    REMEDIES,
    TrialReader,
    class_number,
    joined,
    subjects_of,
)
from mitransfer.errors import InputError, listing
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.method import Method
from mitransfer.methods.networks import check_installed
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.task_guards import (
    CalibrationError,
    NeedsRestError,
    NeedsSignalError,
    check_calibration,
    check_needs,
    remedies,
)
from mitransfer.methods.task_runner import TaskRunner, check_trials

Labels = Mapping[int, Any] | None

_REFIT = "`covariance` or `method` was changed after `fit`. Call `fit` again."


class TransferClassifier(ClassifierMixin, BaseEstimator):
    """A transfer learning method as a scikit-learn classifier. `mitransfer.method` creates one.

    `fit` stores the labelled trials of the source subjects, and `predict` adapts to all the trials
    of a target session. Trials must be filtered and epoched already. They may be `mne.Epochs`, an
    array of shape (trials, channels, samples), or covariance matrices of shape (trials, channels,
    channels).

    Parameters
    ----------
    method : str or list, default "Auto"
        The name of a method in the catalogue, or a recipe of stages.
    covariance : {"sample", "oas", "ledoit-wolf"}, default "sample"
        The covariance estimator: the sample covariance, oracle approximating shrinkage (OAS), or
        Ledoit-Wolf shrinkage.
    ch_names : list of str, optional
        The channel names of trials that are given as arrays. Epochs have their own.
    sfreq : float, optional
        The sampling rate of arrays in Hz. Only methods that need the signal use it.
    online : bool, default False
        If True, each trial is predicted from the calibration trials and earlier trials only.
    **params
        The method's hyperparameters.

    Attributes
    ----------
    classes_ : ndarray, shape (classes,)
        The class labels seen in `fit`, in the order of the columns of `predict_proba`.

    Examples
    --------
    These are simulated trials of four subjects, in which class k weakens channel k.

    >>> import numpy as np
    >>> import mitransfer
    >>> y = np.arange(160) % 2
    >>> X = np.random.default_rng(0).normal(size=(160, 6, 200))
    >>> X[np.arange(160), y] *= 0.5
    >>> subject = np.repeat([1, 2, 3, 4], 40)
    >>> model = mitransfer.method("EA-CSP").fit(X[:120], y[:120], groups=subject[:120])
    >>> model.predict(X[120:])[:4]
    array([0, 1, 0, 1])
    """

    # With metadata routing on, cross-validation passes `groups` without being asked to.
    __metadata_request__fit: ClassVar = {"groups": True}
    __metadata_request__predict: ClassVar = {"groups": True}
    __metadata_request__predict_proba: ClassVar = {"groups": True}
    __metadata_request__score: ClassVar = {"groups": True}

    def __init__(
        self,
        method: str | list[Any] = "Auto",
        *,
        covariance: str = "sample",
        ch_names: list[str] | None = None,
        sfreq: float | None = None,
        online: bool = False,
        **params: Any,
    ) -> None:
        self.method, self.covariance, self.online = method, covariance, online
        self.ch_names, self.sfreq = ch_names, sfreq
        self._params = params

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Get the constructor's arguments, and the hyperparameters that have been set."""
        return {**super().get_params(deep), **self._params}

    def set_params(self, **params: Any) -> Self:
        """Set the constructor's arguments or hyperparameters. They are checked when used."""
        names = super().get_params(deep=False)
        arguments = {key: params.pop(key) for key in names if key in params}
        super().set_params(**arguments)
        self._params = {**self._params, **params}
        return self

    def recipe(self) -> Recipe:
        """Get the method's stages with their current hyperparameters."""
        method = self.method
        recipe = lookup(method).recipe if isinstance(method, str) else self._parse(method)
        check_installed(recipe, self._title())
        # A trailing underscore spells `lambda` in Python; grids hold NumPy's numbers.
        plain = {
            key.rstrip("_"): value.item() if isinstance(value, np.generic) else value
            for key, value in self._params.items()
        }
        return recipe.with_params(plain)

    def fit(self, X: Any, y: Any = None, groups: Any = None, rest: Any = None) -> Self:
        """Store the labelled trials of the source subjects.

        Parameters
        ----------
        X : array, mne.Epochs, or a list of them with one entry per subject
            The source trials.
        y : array of shape (trials,), or a list of them if `X` is a list, optional
            The class labels. For Epochs, the default is their event codes.
        groups : array of shape (trials,), optional
            Each trial's subject. Each subject is aligned separately.
        rest : same form as `X`, optional
            Each trial's rest period, for methods that align on rest.

        Returns
        -------
        self : TransferClassifier
            The fitted estimator.
        """
        self._fitted_in = Path.cwd()
        reader = self._reader(self._runnable(self.online))
        with remedies(REMEDIES):
            self.classes_, self.sources_, from_signal = reader.training(X, y, groups, rest)
        self.covariance_ = self.covariance if from_signal else None
        return self

    def predict_proba(
        self, X: Any, calibration: Labels = None, rest: Any = None, groups: Any = None
    ) -> Array:
        """Adapt to the target trials, and return each trial's class scores.

        Parameters
        ----------
        X : array or mne.Epochs
            The trials of a whole session, in recording order.
        calibration : dict, optional
            The labels of the calibration trials, as {index in `X`: label}.
        rest : same form as `X`, optional
            Each trial's rest period, for methods that align on rest.
        groups : array of shape (trials,), optional
            Each trial's subject, if there are several. The method adapts to each separately.

        Returns
        -------
        ndarray, shape (trials, classes)
            Each row sums to one, and the columns follow `classes_`.
        """
        recipe, title = self._fitted_recipe(self.online), self._title()
        target = self._reader(recipe).target(joined(X), joined(rest))
        known = self._class_numbers({} if calibration is None else calibration, len(target))
        subjects = subjects_of([0] * len(target) if groups is None else groups, len(target))
        runner = TaskRunner(
            method=Method.build(recipe.resolved),
            n_classes=len(self.classes_),
            online=self.online,
            seed=self._seed(),
            title=title,
            needs=recipe,
            warn=misuse.warn,
            by_position=True,
        )
        scores = np.empty((len(target), len(self.classes_)))
        with remedies(REMEDIES):
            sources, target = runner.matched(self.sources_, target)
            misuse.about_units(recipe, title, sources, target)
            misuse.about_few_trials(recipe, title, min(map(len, subjects.values())))
            for trials in subjects.values():
                own = {i: known[trial] for i, trial in enumerate(trials.tolist()) if trial in known}
                scores[trials] = runner.predict(sources, target.take(trials), own).scores
        return scores

    def predict(
        self, X: Any, calibration: Labels = None, rest: Any = None, groups: Any = None
    ) -> Array:
        """Adapt to the target trials, and return each trial's predicted class.

        Parameters
        ----------
        X, calibration, rest, groups
            As for `predict_proba`.

        Returns
        -------
        ndarray, shape (trials,)
            The predicted labels, each one of `classes_`.
        """
        scores = self.predict_proba(X, calibration, rest, groups)
        return self.classes_[scores.argmax(axis=1)]

    def score(
        self, X: Any, y: Any, sample_weight: Any = None, rest: Any = None, groups: Any = None
    ) -> float:
        """Return the accuracy of `predict` without calibration trials.

        Parameters
        ----------
        X, rest, groups
            As for `predict_proba`.
        y, sample_weight : array of shape (trials,)
            The true labels, which the method is not shown, and optionally each trial's weight.

        Returns
        -------
        float
            The fraction of trials that are predicted correctly.
        """
        predicted = self.predict(X, rest=rest, groups=groups)
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))

    def stream(self) -> Stream:
        """Start an online session, whose trials arrive one at a time.

        Returns
        -------
        Stream
            A new stream. Later changes to this estimator do not affect it.

        Raises
        ------
        InputError
            If the method cannot run online.
        """
        recipe = self._fitted_recipe(online=True)
        read = self._reader(recipe).target
        return Stream(recipe, self._title(), self.sources_, self.classes_, self._seed(), read)

    def _parse(self, items: list[Any]) -> Recipe:
        """A user's file is still the one that `fit` saw, after a change of folder too."""
        home = getattr(self, "_fitted_in", Path.cwd())
        return Recipe.parse(items, Path() if home == Path.cwd() else home)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle may move with a user's file, so it keeps no folder."""
        return {key: value for key, value in super().__getstate__().items() if key != "_fitted_in"}

    def _seed(self) -> int:
        return 0

    def _title(self) -> str:
        return self.method if isinstance(self.method, str) else "the method"

    def _runnable(self, online: bool) -> Recipe:
        recipe = self.recipe()
        with remedies(REMEDIES):
            check_needs(recipe, self._title(), online=online)
        return recipe

    def _fitted_recipe(self, online: bool) -> Recipe:
        """Parameters may have been set since `fit`. Most take effect, but the sources are fixed."""
        check_is_fitted(self, "sources_")
        recipe = self._runnable(online)
        # Estimators pickled by earlier versions do not say how they were fitted.
        fitted_with = getattr(self, "covariance_", None) or self.covariance
        if fitted_with.lower() != self.covariance.lower():
            raise InputError(_REFIT)
        with remedies({NeedsSignalError: _REFIT, NeedsRestError: _REFIT}):
            check_trials(self.sources_[0], recipe, self._title())
        return recipe

    def _reader(self, recipe: Recipe) -> TrialReader:
        names = None if self.ch_names is None else list(self.ch_names)
        return TrialReader(recipe, self._title(), self.covariance, names, self.sfreq)

    def _class_numbers(self, calibration: Mapping[int, Any], n_trials: int) -> dict[int, Any]:
        """Checked as a whole, since each subject's task gets only that subject's share."""
        known: dict[int, Any] = {
            index: class_number(self.classes_, label) for index, label in calibration.items()
        }
        remedy = f"`calibration` must map indices of trials to {listing(self.classes_)}."
        with remedies({CalibrationError: remedy}):
            check_calibration(known, n_trials, len(self.classes_))
        return known
