"""Transfer learning for motor-imagery EEG.

`method` gives any method as a scikit-learn estimator, and `load` a decoder that `mitransfer fit`
saved. `snakefile` locates the workflow, for use as a Snakemake module. Bad input raises
`InputError`. These names are the public ones.
"""

import sys
from os import PathLike
from typing import TYPE_CHECKING, Any

from mitransfer._released import MovedModules
from mitransfer.errors import InputError

if TYPE_CHECKING:
    from mitransfer.decoding.estimator import TransferClassifier
    from mitransfer.decoding.loaded_decoder import LoadedDecoder

__version__ = "0.3.0"
__all__ = ["InputError", "load", "method", "snakefile"]

sys.meta_path.append(MovedModules())


def method(name: str | list[Any] = "Auto", **params: Any) -> "TransferClassifier":
    """A method of the catalogue, or a recipe of stages, as a scikit-learn estimator.

    Parameters
    ----------
    name : str or list, default "Auto"
        A name from the catalogue, or a recipe as a study writes it. The command
        `mitransfer methods` lists the names, and with `--stages` the stages and their parameters.
    **params
        The method's parameters, with `lambda_` for `lambda`. Also `covariance`, `ch_names`,
        `sfreq` and `online`, as for `TransferClassifier`.

    Returns
    -------
    TransferClassifier
        Not fitted yet.

    Raises
    ------
    InputError
        If the method or a parameter is unknown.

    Examples
    --------
    >>> import mitransfer
    >>> print(mitransfer.method("EA-CSP", pairs=2).recipe())
    align > csp(pairs=2) > lda
    >>> print(mitransfer.method([{"align": {"mean": "riemann"}}, "tangent", "svm"], C=10).recipe())
    align(mean=riemann) > tangent > svm(C=10)

    `help(mitransfer.method())` shows how to fit and predict.
    """
    # The Snakefile imports this package too, and must not wait for scikit-learn.
    from mitransfer.decoding.estimator import TransferClassifier

    estimator = TransferClassifier(name, **params)
    estimator.recipe()  # A mistyped name fails here, and not in the middle of a search.
    return estimator


def load(path: str | PathLike[str], *, trust: bool = False) -> "LoadedDecoder":
    """A decoder that `mitransfer fit` saved, as a fitted estimator.

    Parameters
    ----------
    path : str or path
        The decoder's file.
    trust : bool, default False
        Allow a decoder that names Python code outside mitransfer to run it.

    Returns
    -------
    LoadedDecoder
        It takes trials in volts, filtered and cut as its `preprocessing_` says.

    Raises
    ------
    InputError
        If the file is no decoder, or names code that is not trusted.

    Examples
    --------
    After `mitransfer fit study.yaml`:

    >>> import mitransfer
    >>> model = mitransfer.load("decoder.npz")
    >>> model.classes_.tolist()
    ['left_hand', 'right_hand']
    >>> low, high = model.preprocessing_["band"]  # filter new trials to this, in Hz
    """
    from mitransfer.decoding.loaded_decoder import LoadedDecoder

    return LoadedDecoder.read(path, trust)


def snakefile() -> str:
    """The path of the installed workflow's Snakefile, for the `module` of your own.

    Returns
    -------
    str
        An absolute path.

    Examples
    --------
    >>> import mitransfer
    >>> mitransfer.snakefile().endswith("Snakefile")
    True
    """
    from mitransfer.workflow.layout import WORKFLOW

    return str(WORKFLOW / "Snakefile")
