"""Recordings of noise whose every sample is known, for testing preparation."""

from pathlib import Path

import numpy as np

from mitransfer.io.recording import Cues, Recording
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.epochs import Block
from mitransfer.preprocessing.sessions import prepare_subject

NAMES = ["C3", "Cz", "C4", "Pz"]
EVENTS = {"left": ["1"], "right": ["2"]}


def noise(*shape):
    return np.random.default_rng(shape).normal(size=shape)


def continuous(names=NAMES, onsets=(100, 400, 700), markers="121", samples=1000, **fields):
    """At 100 Hz and 10 µV."""
    fields = {"data": 1e-5 * noise(len(names), samples), "in_volts": True, **fields}
    cues = {"notes": Cues.of(onsets, markers)}
    return Recording("continuous", cues=cues, sfreq=100, channels=list(names), **fields)


def ready_cut(**fields):
    cues = {"labels": Cues.of(range(3), "121")}
    return Recording("epochs", 1e-5 * noise(3, 4, 200), cues, 100, NAMES, in_volts=True, **fields)


def covariances():
    matrices = np.array([np.cov(trial) for trial in noise(3, 4, 50)])
    return Recording("covariances", matrices, {"labels": Cues.of(range(3), "121")}, None, NAMES)


def said(notes):
    return [f"{entry['level']}: {entry['text']}" for entry in notes.entries]


def block(labels="abba", seed=0, channels=NAMES, samples=40, ready_cut=False, **fields):
    """The trials of one file. Each letter is a trial of that class."""
    count = len(labels)
    defaults = {
        "named": True,
        "width": len(channels),
        "sfreq": 100,
        "markers": f"markers {seed}",
        "seconds": [None] * count if ready_cut else list(range(count)),
        "dropped": [""] * count,
        "overlaps": [False] * count,
        "task": np.random.default_rng(seed).normal(size=(count, len(channels), samples)),
    }
    return Block(list(channels), labels=list(labels), ready_cut=ready_cut, **{**defaults, **fields})


def subject(name, *blocks, sessions="111111", classes="ab", notes=(), estimator="sample"):
    """Prepared from the files NAME0, NAME1 and so on, whose sessions are these letters."""
    files = [(f"{name}{i}", sessions[i], one) for i, one in enumerate(blocks)]
    epochs = SubjectEpochs(name, files, list(notes), {"file": name})
    epochs.write(Path(f"{name}-epochs.npz"))
    return prepare_subject(epochs, f"{name}-epochs.npz", list(classes), estimator)


def stored(*subjects):
    """The paths of the subjects' files. A name that comes again adds a group of classes."""
    paths = {}
    for index, one in enumerate(subjects):
        one.write(Path(f"{index}.npz"))
        paths.setdefault(one.name, []).append(str(Path(f"{index}.npz").absolute()))
    return paths
