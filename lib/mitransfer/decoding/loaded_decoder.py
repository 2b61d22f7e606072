"""A saved decoder as a fitted estimator. See docs/how-to/train-and-apply-a-decoder.md."""

from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from mitransfer.decoding.estimator import TransferClassifier
from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError
from mitransfer.methods.recipes import Recipe
from mitransfer.preprocessing.settings import Epoching


class LoadedDecoder(TransferClassifier):
    """A fitted `TransferClassifier` with the settings and source trials of a saved decoder.

    `mitransfer fit` saves a decoder, and `mitransfer.load` opens it.

    Parameters
    ----------
    method, covariance, ch_names, sfreq, online, **params
        As for `TransferClassifier`.
    random_state : int
        The seed of the study that the decoder was trained in.
    folder : str
        The folder that holds the Python files named by the recipe, if it names any.

    Attributes
    ----------
    classes_ : ndarray of str
        The class names, in the order of the columns of `predict_proba`.
    preprocessing_ : dict
        How the training recordings were preprocessed. The caller must preprocess new trials in
        the same way. The keys are those of a study, such as `band`, `window`, `rest` and `filter`.

    Examples
    --------
    >>> import numpy as np
    >>> import mitransfer
    >>> model = mitransfer.load("decoder.npz")
    >>> simulated = 1e-5 * np.random.default_rng(0).normal(size=(20, len(model.ch_names), 300))
    >>> model.predict_proba(simulated).shape
    (20, 2)
    """

    preprocessing_: dict[str, Any]

    def __init__(
        self,
        method: str | list[Any] = "Auto",
        *,
        covariance: str = "sample",
        ch_names: list[str] | None = None,
        sfreq: float | None = None,
        online: bool = False,
        random_state: int = 0,
        folder: str = ".",
        **params: Any,
    ) -> None:
        super().__init__(
            method, covariance=covariance, ch_names=ch_names, sfreq=sfreq, online=online, **params
        )
        self.random_state, self.folder = random_state, folder

    @classmethod
    def read(cls, path: str | PathLike[str], trust: bool) -> Self:
        """Open the decoder at `path`. `mitransfer.load` describes the arguments."""
        file = Path(path).expanduser()
        if not file.is_file():
            raise InputError(f"there is no file {file}. `mitransfer fit` makes a decoder.")
        saved = Decoder.read(file)
        saved.trusted_recipe(file, trust, "pass trust=True")
        rates = {source.sfreq for source in saved.sources}
        model = cls(
            saved.recipe,
            covariance=saved.covariance,
            ch_names=list(saved.channels),
            sfreq=rates.pop() if len(rates) == 1 else None,
            online=saved.online,
            random_state=saved.seed,
            folder=str(file.parent.absolute()),
        )
        model.classes_, model.sources_ = np.array(saved.classes), saved.sources
        model.covariance_ = saved.covariance
        model.preprocessing_ = asdict(Epoching(**saved.epoching))
        return model

    def _parse(self, items: list[Any]) -> Recipe:
        return Recipe.parse(items, Path(self.folder))

    def _seed(self) -> int:
        return self.random_state
