"""BCI Competition IV data set 1 and III data set IVa, from the competition's own files."""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pooch

from mitransfer.arrays import Array
from mitransfer.datasets.data_folder import data_folder
from mitransfer.errors import InputError
from mitransfer.io.recording import Cues, Recording

_SITE = "https://www.bbci.de/competition"
_VOLTS_PER_STEP = 1e-7
_CLASSES = {"left": "left_hand", "right": "right_hand", "foot": "feet"}


def load_bbci(
    name: str, subject: str, folder: str | None, by_position: bool
) -> Iterator[tuple[str, str, Recording]]:
    """The subject's one run. Its files may be in `folder` unpacked, or in their archives."""
    home = Path(folder).expanduser() if folder else data_folder() / "bbci"
    if name == "IV-1":
        archive = f"{_SITE}/download/competition_iv/BCICIV_1_mat.zip"
        content = _read(home, f"BCICIV_calib_ds1{subject}.mat", archive)
        # The first class is -1 here, and 1 in IVa.
        positions = (np.ravel(content["mrk"]["y"]) > 0).astype(int)
        names = content["nfo"]["classes"]
    else:
        stem = f"data_set_IVa_{subject}"
        archive = f"{_SITE}/download/competition_iii/berlin/100Hz/{stem}_mat.zip"
        content = _read(home, f"{stem}.mat", archive)
        truth = f"true_labels_{subject}.mat"
        labels = _read(home, truth, f"{_SITE}/iii/results/berlin_IVa/{truth}")["true_y"]
        positions = _agreed(np.ravel(content["mrk"]["y"]), np.ravel(labels), truth) - 1
        names = content["mrk"]["className"]
    classes = ["first", "second"] if by_position else [_CLASSES[n.strip()] for n in names]
    recording = Recording(
        "continuous",
        content["cnt"].T * _VOLTS_PER_STEP,
        {"mrk": Cues.of(np.ravel(content["mrk"]["pos"]) - 1, np.take(classes, positions))},
        float(content["nfo"]["fs"]),
        list(content["nfo"]["clab"]),
        in_volts=True,
    )
    return iter([("0", "0", recording)])


def _agreed(partial: Array, complete: Array, file: str) -> Array:
    known = np.isfinite(partial)
    if len(partial) != len(complete) or np.any(partial[known] != complete[known]):
        raise InputError(f"{file} contradicts the labels in the recording. Fetch it again.")
    return complete.astype(int)


def _read(home: Path, name: str, url: str) -> dict[str, Any]:
    from pymatreader import read_mat

    download = url.rpartition("/")[2]
    found = sorted(home.rglob(name)) or sorted(home.rglob(download))
    path = found[0] if found else Path(pooch.retrieve(url, None, download, home))
    if path.name == name:
        return read_mat(path)
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as scratch:
        members = [member for member in archive.namelist() if PurePosixPath(member).name == name]
        if not members:
            raise InputError(f"{path} does not hold {name}. Fetch it again from {url}.")
        return read_mat(archive.extract(members[0], scratch))
