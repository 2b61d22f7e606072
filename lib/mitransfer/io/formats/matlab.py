"""MATLAB's .mat files of any version, through pymatreader."""

import warnings
from pathlib import Path
from typing import Any

from mitransfer.io.registry import ArrayFormat


def _load(path: Path) -> dict[str, Any]:
    from pymatreader import read_mat

    with warnings.catch_warnings():
        # Strings and objects matter only if they are asked for, and then the refusal names them.
        warnings.filterwarnings("ignore", "Complex objects|pymatreader cannot import")
        return read_mat(path)


MATLAB = ArrayFormat(name="MATLAB", endings=(".mat",), load=_load, first_index=1)
FORMATS = [MATLAB]
