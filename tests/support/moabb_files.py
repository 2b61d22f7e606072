"""Simulated files for MOABB's loaders, by the name under which each is served or stored."""

import io
from pathlib import Path

import edfio
import numpy as np
from moabb.datasets import kaya2018

from mitransfer.datasets.moabb.facts import moabb_table
from support.published_files import bursts, mat_bytes, zipped


def noise(seed, *shape):
    return np.random.default_rng(seed).normal(0, 10, shape)


def cells(items):
    content = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        content[index] = item
    return content


def lay(folder, files):
    """Put files where MOABB keeps them."""
    for name, content in files.items():
        path = Path("mne_data", folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def edf(seed, channels, sfreq, seconds, markers):
    signals = [
        edfio.EdfSignal(values, sfreq, label=name, physical_dimension="uV")
        for name, values in zip(channels, noise(seed, len(channels), sfreq * seconds), strict=True)
    ]
    notes = [edfio.EdfAnnotation(onset, None, text) for onset, text in markers]
    file = io.BytesIO()
    edfio.Edf(signals, annotations=notes).write(file)
    return file.getvalue()


def physionet():
    """The first cue of each run is as many seconds in as the run's number."""
    names = [name.ljust(4, ".") for name in moabb_table("channels")["PhysionetMI"]["channels"]]
    return {
        f"S001R{run:02d}.edf": edf(run, names, 160, 30, [(run, "T1"), (20, "T2")])
        for run in range(3, 15)
    }


def weibo():
    return {"subject_1.mat": mat_bytes({"data": noise(0, 64, 1600, 4), "label": [1, 2, 2, 1]})}


def cho():
    """Three trials of 7 s for each hand, at 100 Hz."""
    event = np.tile(np.arange(700) == 199, 3).astype(int)
    sides = {"imagery_left": noise(0, 68, 2100), "imagery_right": noise(1, 68, 2100)}
    return {"s01.mat": mat_bytes({"eeg": {**sides, "imagery_event": event, "srate": 100}})}


def kaya(subjects):
    files = {}
    for subject in subjects:
        for number, _ in kaya2018._SUBJECT_FILES[subject]:
            labels = np.random.default_rng(number).permutation([1, 2] * 8)
            starts = 200 * (1 + 3 * np.arange(16))
            signal = bursts(number, 22, 200, starts, labels, 0, 1)
            marker = np.zeros(len(signal))
            for start, label in zip(starts, labels, strict=True):
                marker[start : start + 200] = label
            content = {"data": signal, "marker": marker, "sampFreq": 200}
            files[str(number)] = mat_bytes({"o": content})
    return files


def lee():
    def run(seed, labels):
        return {
            "x": noise(seed, 2000, 2),
            "chan": cells(["C3", "C4"]),
            "EMG": noise(seed, 2000, 1),
            "EMG_index": cells(["EMG1"]),
            "fs": 100,
            "t": [100, 1000],
            "y_dec": labels,
            "class": np.array([["1", "right"], ["2", "left"]], dtype=object),
        }

    content = {"EEG_MI_train": run(0, [1, 2]), "EEG_MI_test": run(1, [2, 1])}
    return {"sess01_subj01_EEG_MI.mat": mat_bytes(content)}


def shin(channels):
    signal = {"x": noise(0, 6000, 32), "clab": cells([*channels, "VEOG", "HEOG"])}
    marks = {"time": np.array([1001, 15001]), "event": {"desc": np.array([16, 32])}}
    folder = "subject 01/with occular artifact"
    files = {
        f"{folder}/{k}.mat": mat_bytes({k: cells([v] * 6)})
        for k, v in (("cnt", signal), ("mrk", marks))
    }
    return {"EEG_01-05.zip": zipped(files)}


def beetl_b(phase):
    def npy(array):
        file = io.BytesIO()
        np.save(file, array)
        return file.getvalue()

    return {
        f"{phase}MI/S4/training/training_s4X.npy": npy(noise(0, 3, 32, 800)),
        f"{phase}MI/S4/training/training_s4y.npy": npy([0, 1, 0]),
        f"{phase}MI/S4/testing/testing_s4X.npy": npy(noise(1, 2, 32, 800)),
        "final_MI_label.txt": b"0\n1\n" * 5,
    }


def stieger(lengths):
    """The second trial is an artefact, and so has no cue."""
    content = {
        "SRATE": 100,
        "chaninfo": {"label": cells(["C3", "CZ", "C4"]), "noisechan": []},
        "data": cells([noise(length, 3, length) for length in lengths]),
        "time": cells([10.0 * np.arange(length) - 2000 for length in lengths]),
        "TrialData": cells(
            [{"artifact": int(n == 1), "triallength": 4, "targetnumber": 1} for n in range(3)]
        ),
    }
    return {"S1_Session_1.mat": mat_bytes({"BCI": content})}


def kaneshiro():
    content = {"X_3D": noise(0, 124, 32, 3), "categoryLabels": [1, 2, 3], "Fs": 62.5}
    return {"S1.mat": mat_bytes(content)}


def berlin():
    """Counts of 0.1 uV, as in the competition's files."""
    marks = {"pos": [100, 600], "y": [1.0, 2.0], "className": cells(["right", "foot"])}
    content = {"cnt": 10 * noise(0, 1200, 118), "mrk": marks, "nfo": {"fs": 100}}
    return {"data_set_IVa_aa_mat.zip": zipped({"aa.mat": mat_bytes(content)})}
