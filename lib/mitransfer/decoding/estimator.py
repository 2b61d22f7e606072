"""Any method as a scikit-learn estimator. See docs/how-to/use-methods-with-scikit-learn.md."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils.validation import check_is_fitted

from mitransfer.arrays import Array
from mitransfer.decoding import in_memory, misuse
from mitransfer.decoding.stream import Stream
from mitransfer.decoding.trial_reader import TrialReader
from mitransfer.errors import InputError, listing
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.method import Method
from mitransfer.methods.networks import check_installed
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.task import Task

Labels = Mapping[int, Any] | None


class TransferClassifier(ClassifierMixin, BaseEstimator):
    """A transfer method as a scikit-learn classifier. `mitransfer.method` makes one.

    `fit` takes the sources, and `predict` adapts to all the trials of a target session. Trials are
    filtered and cut already: `mne.Epochs`, an array (trials, channels, samples), or covariances
    (trials, channels, channels).

    Parameters
    ----------
    method : str or list, default "Auto"
        A name from the catalogue, or a recipe.
    covariance : {"sample", "oas", "ledoit-wolf"}, default "sample"
        How a signal becomes a covariance.
    ch_names : list of str, optional
        The channels of arrays. Epochs bring theirs.
    sfreq : float, optional
        The rate of arrays in Hz, for a method that needs the signal.
    online : bool, default False
        Predict each trial from the calibration trials and earlier ones only.
    **params
        The method's parameters.

    Attributes
    ----------
    classes_ : ndarray, shape (classes,)
        The labels that `fit` saw, in the order of the columns of `predict_proba`.

    Examples
    --------
    Made-up trials of four subjects, in which class k weakens channel k:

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

    # With metadata routing on, cross-validation hands the groups over unasked.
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
        """The constructor's arguments, with those of the method's parameters that were set."""
        return {**super().get_params(deep), **self._params}

    def set_params(self, **params: Any) -> Self:
        """Set the constructor's arguments or the method's parameters, which are checked on use."""
        arguments = {key: params.pop(key) for key in self._get_param_names() if key in params}
        super().set_params(**arguments)
        self._params = {**self._params, **params}
        return self

    def recipe(self) -> Recipe:
        """The method's stages, with the parameters that are set."""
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
        """Keep the labelled trials of the source subjects.

        Parameters
        ----------
        X : array, mne.Epochs, or a list of them with one entry per subject
            The trials.
        y : array of shape (trials,), or a list as `X` is, optional
            Their labels. Epochs bring theirs.
        groups : array of shape (trials,), optional
            Each trial's subject. Each subject is aligned separately.
        rest : optional
            Each trial's rest period, in the form of `X`.

        Returns
        -------
        self
        """
        training = self._reader(self._runnable(self.online)).training(X, y, groups, rest)
        self.classes_, self.sources_ = training.classes, training.sources
        self.covariance_ = self.covariance if training.from_signal else None
        return self

    def predict_proba(
        self, X: Any, calibration: Labels = None, rest: Any = None, groups: Any = None
    ) -> Array:
        """Each trial's scores, after adapting to these trials.

        Parameters
        ----------
        X : array or mne.Epochs
            The trials of a whole session, in recording order.
        calibration : dict, optional
            The labels of some of these trials, by their index.
        rest : optional
            Each trial's rest period, in the form of `X`.
        groups : array of shape (trials,), optional
            Each trial's subject, if there are several. The method adapts to each separately.

        Returns
        -------
        ndarray, shape (trials, classes)
            Rows sum to one, and columns follow `classes_`.
        """
        recipe, title = self._fitted_recipe(self.online), self._title()
        reader = self._reader(recipe)
        target = reader.target(in_memory.joined(X), in_memory.joined(rest))
        reader.check_rest(target)
        labels = self._class_numbers({} if calibration is None else calibration, len(target))
        sources, target = misuse.matched(recipe, title, self.sources_, target)
        if groups is None:
            groups = [0] * len(target)
        subjects = in_memory.subjects_of(groups, len(target))
        method = Method.build(recipe.resolved)
        scores = np.empty((len(target), len(self.classes_)))
        misuse.about_few_trials(recipe, title, min(map(len, subjects.values())))
        for trials in subjects.values():
            known = np.flatnonzero(labels[trials] >= 0)
            if not method.unbiased_selection(len(known)):
                raise InputError(f"{title} needs labelled trials: calibration={{index: label}}.")
            task = Task(
                sources=sources,
                target=target.take(trials),
                n_classes=len(self.classes_),
                calibration=known,
                calibration_labels=labels[trials][known],
                online=self.online,
                seed=self._seed(),
            )
            scores[trials] = method.predict(task).scores
        return scores

    def predict(
        self, X: Any, calibration: Labels = None, rest: Any = None, groups: Any = None
    ) -> Array:
        """Each trial's class, after adapting to these trials.

        Parameters
        ----------
        X, calibration, rest, groups
            As for `predict_proba`.

        Returns
        -------
        ndarray, shape (trials,)
            Of `classes_`.
        """
        scores = self.predict_proba(X, calibration, rest, groups)
        return self.classes_[scores.argmax(axis=1)]

    def score(
        self, X: Any, y: Any, sample_weight: Any = None, rest: Any = None, groups: Any = None
    ) -> float:
        """The accuracy of `predict`, without calibration labels.

        Parameters
        ----------
        X, rest, groups
            As for `predict_proba`.
        y, sample_weight : array of shape (trials,)
            The true labels, which the method is not shown, and optionally each trial's weight.

        Returns
        -------
        float
            The share of trials that are right.
        """
        predicted = self.predict(X, rest=rest, groups=groups)
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))

    def stream(self) -> Stream:
        """Start a session whose trials come one at a time.

        Returns
        -------
        Stream
            With `predict`, `predict_proba` and `learn`. Later changes to the model leave it alone.

        Raises
        ------
        InputError
            If the method cannot run online.
        """
        recipe = self._fitted_recipe(online=True)
        read = self._reader(recipe).target
        return Stream(recipe, self._title(), self.sources_, self.classes_, self._seed(), read)

    def _parse(self, items: list[Any]) -> Recipe:
        return Recipe.parse(items)

    def _seed(self) -> int:
        return 0

    def _title(self) -> str:
        return self.method if isinstance(self.method, str) else "the method"

    def _runnable(self, online: bool) -> Recipe:
        recipe = self.recipe()
        if online and recipe.offline_stages:
            raise InputError(
                f"`{recipe.offline_stages[0]}` cannot run online, nor in a stream. Use "
                "online=False on a whole session, or a method such as Auto. A stage of your own "
                "needs `online: true`."
            )
        return recipe

    def _fitted_recipe(self, online: bool) -> Recipe:
        """Parameters may have been set since `fit`. Most take effect, but the sources are fixed."""
        check_is_fitted(self, "sources_")
        recipe, source = self._runnable(online), self.sources_[0]
        # Estimators pickled by earlier versions do not say how they were fitted.
        fitted_with = getattr(self, "covariance_", None) or self.covariance
        if (
            fitted_with.lower() != self.covariance.lower()
            or (recipe.needs_signal and source.signal is None)
            or (recipe.needs_rest and source.rest is None)
        ):
            raise InputError("`covariance` or `method` was changed after `fit`. Call `fit` again.")
        return recipe

    def _reader(self, recipe: Recipe) -> TrialReader:
        names = None if self.ch_names is None else list(self.ch_names)
        return TrialReader(recipe, self._title(), self.covariance, names, self.sfreq)

    def _class_numbers(self, calibration: Mapping[int, Any], count: int) -> Array:
        """For each trial, or -1."""
        labels = np.full(count, -1)
        for index, label in calibration.items():
            number = in_memory.class_number(self.classes_, label)
            if number is None or index not in range(count):
                raise InputError(
                    f"`calibration` must map indices of trials to {listing(self.classes_)}."
                )
            labels[int(index)] = number
        return labels
