"""Simulated recordings in the layouts of published data sets."""

import io
import zipfile

import numpy as np
from scipy.io import savemat


def mat_bytes(content):
    file = io.BytesIO()
    savemat(file, content)
    return file.getvalue()


def bursts(seed, channels, sfreq, starts, labels, delay, seconds):
    """(samples, channels) of noise in uV. Channel `label` is loud from `delay` after a start."""
    signal = np.random.default_rng(seed).normal(0, 10, (starts[-1] + 12 * sfreq, channels))
    for start, label in zip(starts, labels, strict=True):
        signal[start + delay * sfreq : start + (delay + seconds) * sfreq, label] *= 10
    return signal


def graz(
    seed, runs, channels=25, sfreq=250, cue=2, classes=("left hand", "right hand", "feet", "tongue")
):
    """A BNCI Horizon file, whose `trial` marks the start of the trial and not the cue."""
    labels = np.tile(np.arange(1, len(classes) + 1), 2)
    starts = sfreq * (1 + 10 * np.arange(len(labels)))
    content = np.empty(runs, dtype=object)
    for run in range(runs):
        content[run] = {
            "X": bursts(seed + run, channels, sfreq, starts, labels, cue, 1),
            "trial": starts + 1,
            "y": labels,
            "fs": sfreq,
            "age": 25,
            "gender": "female",
            "classes": np.array(classes, dtype=object),
            "artifacts": np.zeros(len(labels)),
        }
    return mat_bytes({"data": content})


def _berlin(seed, positions, mrk, nfo):
    starts = 100 * (1 + 8 * np.arange(len(positions)))
    counts = (10 * bursts(seed, 4, 100, starts, positions, 0, 1)).astype(np.int16)
    names = np.array(["C3", "C4", "Cz", "CCP3"], dtype=object)
    content = {"mrk": {"pos": starts + 1, **mrk}, "nfo": {"fs": 100, "clab": names, **nfo}}
    return mat_bytes({"cnt": counts, **content})


def berlin_1(seed, classes):
    """A calibration file of BCI Competition IV data set 1."""
    positions = np.tile([0, 1], 5)
    return _berlin(
        seed, positions, {"y": 2 * positions - 1}, {"classes": np.array(classes, dtype=object)}
    )


def berlin_iva(seed):
    """A file of BCI Competition III IVa, whose later trials are unlabelled, and its true labels."""
    positions = np.tile([0, 1], 6)
    partial = np.where(np.arange(12) < 4, positions + 1, np.nan)
    mrk = {"y": partial, "className": np.array(["right", "foot"], dtype=object)}
    truth = {"true_y": positions + 1, "test_idx": np.arange(5, 13)}
    return _berlin(seed, positions, mrk, {}), mat_bytes(truth)


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()
