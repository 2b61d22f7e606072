"""Writing and reading small simulated files of MATLAB and NumPy."""

from pathlib import Path

import hdf5storage
import numpy as np
from scipy.io import savemat

from mitransfer.io.files import read_file
from mitransfer.io.recording import FileRejection, Reading

RANDOM = np.random.default_rng(0)
SIGNAL = RANDOM.normal(size=(4, 3000))
TRIALS = RANDOM.normal(size=(6, 4, 200))
Y = np.array([1, 2, 2, 1, 2, 1])
MARKERS = list("122121")
ONSETS = np.arange(6) * 400 + 300
NAMES = ["C3", "Cz", "C4", "FC1"]


def cell(*values):
    array = np.empty(len(values), dtype=object)
    for index, value in enumerate(values):
        array[index] = value
    return array


def structs(**columns):
    return np.array(list(zip(*columns.values(), strict=True)), [(n, object) for n in columns])


def mat(name="a.mat", **variables):
    savemat(name, variables)
    return Path(name)


def mat_73(name="a.mat", **variables):
    hdf5storage.savemat(name, variables, store_python_metadata=False)
    return Path(name)


def npz(**variables):
    np.savez("a.npz", **variables)
    return Path("a.npz")


def read(path, header=None, labels=None, **keys):
    recording = read_file(path, Reading(**keys), header, labels=labels)
    assert all(isinstance(reason, FileRejection) for reason in recording.rejected.values())
    return recording


def cues(recording, place):
    return recording.cues[place].onsets.tolist(), recording.cues[place].markers


def said(recording):
    return " ".join(recording.warnings)


def biosig_header():
    # The events are counted at twice the signal's rate.
    positions = np.sort(np.r_[ONSETS - 200, ONSETS]) * 2 + 1.0
    codes = np.ravel([[768, code] for code in (769, 770, 783, 769, 770, 769)])
    return {
        "SampleRate": 100.0,
        "Label": cell(*NAMES),
        "PhysDim": cell(*["µV"] * 4),
        "EVENT": {"POS": positions, "TYP": codes, "SampleRate": 200.0},
        "TRIG": ONSETS - 199.0,
        "Classlabel": np.array([1, 2, np.nan, 1, 2, 1]),
        "ArtifactSelection": np.array([0, 1, 0, 0, 0, 0]),
        "T0": np.array([2004, 5, 6, 7, 8, 9.5]),
        "data": np.empty((0, 0)),
    }
