"""NumPy's .npy and .npz files. Pickled objects are never loaded, since they can run code."""

import zipfile
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError
from mitransfer.io.registry import ArrayFormat
from mitransfer.limits import enforce

PICKLED = object()  # stands for a variable that was not loaded
NEVER_UNPICKLED = (
    "pickled Python objects, which are never loaded. Save it as a plain array, as with "
    "`np.array(values, dtype=str)`."
)


def _load_npy(path: Path) -> Any:
    import numpy as np

    with path.open("rb") as file:
        try:
            return np.lib.format.read_array(file, allow_pickle=False)
        except ValueError as error:
            if "allow_pickle" not in str(error):
                raise
            raise InputError(f"holds {NEVER_UNPICKLED}") from None


def _load_npz(path: Path) -> dict[str, Any]:
    import numpy as np

    with zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    enforce("gigabytes in one file", unpacked / 1e9, "Split it into runs.")
    values = {}
    with np.load(path, allow_pickle=False) as arrays:
        for name in arrays.files:
            try:
                values[name] = arrays[name]
            except ValueError as error:
                if "allow_pickle" not in str(error):
                    raise
                values[name] = PICKLED
    return values


def _names_in_npz(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [name.removesuffix(".npy") for name in archive.namelist()]
    except (OSError, zipfile.BadZipFile):
        return []  # The job that reads the file will say what is wrong.


FORMATS = [
    ArrayFormat(name="NumPy array", endings=(".npy",), load=_load_npy, one_array=True),
    ArrayFormat(name="NumPy archive", endings=(".npz",), load=_load_npz, names=_names_in_npz),
]
