"""Labels in files of arrays: vectors, cells and one-hot matrices."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.arrays.variables import Variables, is_empty
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import Reading

LABELS = ("labels", "label", "y", "classlabel")
_TRUTHS = ("true_y", "true_labels", "truelabels", "true_label")
_PARTS = ("y_test", "test_y", "ytest", "y_train", "train_y", "ytrain")
LABEL_NAME = re.compile(r"(?i)lab(el|s?$)|class|target|cond|(^|[._])y($|[_\d]|tr|te)|_y$")


def labels_in(path: Path, reading: Reading) -> Array:
    """One label for each trial, from a file of labels."""
    try:
        variables = Variables(path)
    except (InputError, OSError, MemoryError):
        raise
    except Exception:
        # Each library fails in its own way, and the recording must not get the blame.
        raise InputError("is truncated, corrupt or not what its ending says.") from None
    filled = [key for key, value in variables.outline().items() if not is_empty(value)]
    key: str | None
    if variables.one_array:
        key = "data"
    elif len(filled) == 1 and "labels" not in reading.variables:
        key = filled[0]
    else:
        key = variables.key("labels", reading.variables, (*_TRUTHS, *LABELS))
    if key is None:
        likely = [name for name in filled if name.casefold() in _PARTS]
        likely = likely or [name for name in filled if LABEL_NAME.search(name)]
        if len(likely) != 1:
            raise KeyedError(
                f"has no labels of a usual name. Set `variables: {{labels: ...}}`. It holds: "
                f"{variables}.",
                "variables",
            )
        key = likely[0]
    return label_vector(variables.named(key), variables.first_index)


def label_vector(value: Any, first_index: int, sizes: tuple[int, ...] = ()) -> Array:
    """One label for each trial, or NaN. `sizes` are the numbers of trials that are possible.

    A one-hot label becomes the number of its column, counted from `first_index`.
    """
    if isinstance(value, str) and len(value) in sizes:
        value = list(value)
    if isinstance(value, list) and all(is_empty(item) or np.ndim(item) == 0 for item in value):
        return np.array([np.nan if is_empty(item) else item for item in value], dtype=object)
    try:
        values = np.atleast_1d(np.squeeze(value.toarray() if hasattr(value, "toarray") else value))
    except ValueError:
        raise InputError("has a cell of labels of several sizes. Give one per trial.") from None
    if values.ndim == 1:
        return values
    if values.ndim == 2 and values.dtype.kind in "fiub":
        hot = values == 1
        if set(np.unique(values[np.isfinite(values) & ~hot]).tolist()) in ({0}, {-1}):
            ways = [rows for rows in (hot, hot.T) if rows.sum(axis=1).max() == 1]
            # There are more trials than classes, unless the signal says otherwise.
            ways = [rows for rows in ways if len(rows) in sizes] or [
                rows for rows in ways if len(rows) > rows.shape[1]
            ]
            if len(ways) == 1:
                return np.where(ways[0].any(axis=1), ways[0].argmax(axis=1) + first_index, np.nan)
        for rows in (values, values.T):
            if len(rows) in sizes and np.all(rows == rows[:, :1]):
                return rows[:, 0]
    raise InputError(
        f"has labels of shape {values.shape}, which are not one-hot encoded. Give one label per "
        "trial."
    )
