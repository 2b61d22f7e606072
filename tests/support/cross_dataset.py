"""A simulated lab, and a source data set with another cap and rate."""

from pathlib import Path

import numpy as np

from mitransfer.evaluation.checks.experiment import warnings_of
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import load_splits
from mitransfer.storage import read_json
from support.running import HANDS, run_jobs, study_of

LAB = ["C3", "Cz", "C4", "Fz"]
CAP = ["Pz", "C4", "Fz", "Cz", "C3", "P3"]
TIMING = {"band": None, "window": [0, 1], "rest": [1, 1.5]}


def record(path, channels, sfreq=64, classes=HANDS, scale=1e-5, average=False):
    """Simulated ready-cut trials, in which each hand weakens the channel opposite."""
    random = np.random.default_rng(list(str(Path(path).name).encode()))
    labels = random.permutation(np.repeat(classes, 16))
    epochs = random.normal(size=(len(labels), len(channels), 2 * sfreq)) * scale
    for name, channel in (("left_hand", "C4"), ("right_hand", "C3")):
        if channel in channels:
            epochs[np.char.lower(labels) == name, channels.index(channel), :sfreq] *= 0.4
    if average:
        epochs -= epochs.mean(axis=1, keepdims=True)
    np.savez(path, epochs=epochs, labels=labels, sfreq=sfreq, ch_names=channels)


def record_all():
    for subject in "12":
        record(f"lab-{subject}.npz", LAB)
        record(f"cap-{subject}.npz", CAP, 100, ["RIGHT_HAND", "feet", "Left_Hand"], average=True)


def cross_dataset_study(lab=(), cap=(), **keys):
    keys = {"transfer": "datasets", "source_datasets": ["CAP"], "methods": ["RA"], **keys}
    study = study_of({"files": "lab-{subject}.npz", "tmin": 0, **dict(lab)}, **TIMING | keys)
    events = {name: name for name in ("RIGHT_HAND", "feet", "Left_Hand")}
    cap = {"files": "cap-{subject}.npz", "tmin": 0, "events": events, **dict(cap)}
    study["datasets"]["cap"] = cap
    return study


def splits(jobs, target="1", signal=False):
    files = (
        jobs.prepared if jobs.experiment.transfer == "subjects" else {target: jobs.prepared[target]}
    )
    return load_splits(files, Protocol(**jobs.protocol), target, signal, jobs.source_cohorts)


def checked(study):
    return run_jobs(study, "check").experiments["main"]


def warnings(study):
    return warnings_of(read_json(Path(checked(study).checks)))
