"""MATLAB's .mat files of any version, through pymatreader."""

import warnings
from pathlib import Path
from typing import Any

from mitransfer.io.registry import ArrayFormat
from mitransfer.names import natural_order


def _load(path: Path) -> Any:
    from pymatreader import read_mat
    from scipy.io.matlab import matfile_version

    with warnings.catch_warnings():
        # Strings and objects matter only if they are asked for, and then the refusal names them.
        warnings.filterwarnings("ignore", "Complex objects|pymatreader cannot import")
        variables = read_mat(path)
    is_hdf5 = matfile_version(str(path))[0] == 2
    return _in_order_of_names(variables) if is_hdf5 else variables


def _in_order_of_names(value: Any) -> Any:
    """pymatreader gives version 7.3's variables in a random order, which would shuffle runs."""
    if isinstance(value, dict):
        return {name: _in_order_of_names(value[name]) for name in sorted(value, key=natural_order)}
    return list(map(_in_order_of_names, value)) if isinstance(value, list) else value


MATLAB = ArrayFormat(name="MATLAB", endings=(".mat",), load=_load, first_index=1)
FORMATS = [MATLAB]
