"""The simulated recordings that a release's studies read. Whole microvolts keep them small."""

import shutil
from pathlib import Path

import mne_bids
import numpy as np
import pandas as pd
from scipy.io import savemat

from mitransfer.datasets.simulator import Design, simulate
from support import writers

CHANNELS = ["C3", "Cz", "C4", "Pz"]


def simulated(subject, trials):
    design = Design(["left_hand", "right_hand"], trials, CHANNELS, 128, 1.5, 0.5)
    raw = simulate(design, 0, subject, "1")
    return raw.apply_function(lambda volts: volts.round(6), picks="all")


def whole_microvolts(raw):
    return np.rint(raw.get_data() * 1e6).astype(np.int16)


def write_subjects():
    Path("data").mkdir()
    for subject in ("01", "02", "03"):
        raw = simulated(subject, 10)
        onsets, labels = writers.cues(raw)
        arrays = {"signal": whole_microvolts(raw)[:4], "onsets": onsets, "labels": labels}
        np.savez(f"data/sub-{subject}.npz", **arrays, sfreq=128, ch_names=CHANNELS)


def write_forms():
    """One recording, in each form that has keys of its own."""
    Path("forms").mkdir()
    raw = simulated("05", 8)
    (onsets, labels), signal = writers.cues(raw), whole_microvolts(raw)
    named = {"v": signal, "at": onsets, "what": labels, "hz": 128, "where": [*CHANNELS, "Above"]}
    np.savez("forms/named_1_1.npz", **named)
    Path("forms/named_1_2.npz").touch()

    signal, names = signal[:4], np.array(CHANNELS, dtype=object)
    trials = np.array([signal[:, onset - 32 : onset + 170] for onset in onsets])
    np.savez("forms/cut_1.npz", trials=trials.T, labels=labels)
    np.savez("forms/matrices_1.npz", c=[np.cov(trial) for trial in trials], labels=labels)

    savemat("forms/signal_1.mat", {"s": signal.T})
    header = {"SampleRate": 128, "Label": names, "EVENT": {"POS": onsets + 1, "TYP": labels}}
    savemat("forms/header_1.mat", {"HDR": header})
    marks = {"pos": onsets + 1, "y": np.where(labels == 769, -1, 1)}
    about = {"fs": 128, "clab": names, "classes": np.array(["left", "foot"], dtype=object)}
    savemat("forms/BCICIV_calib_ds1a.mat", {"cnt": signal.T, "mrk": marks, "nfo": about})

    columns = {"Zeit": raw.times, **dict(zip(CHANNELS, signal, strict=True))}
    text = pd.DataFrame({**columns, "Übung": writers.pulses(raw).astype(int)})
    text.to_csv("forms/text_1.csv", index=False, encoding="cp1252")
    cues = pd.DataFrame({"when": onsets / 128, "at": onsets, "what": labels})
    cues.to_csv("forms/cues_1.tsv", sep="\t", index=False)

    shutil.move(writers.xdf(raw)["files"], "forms/streams_1.xdf")
    place = mne_bids.BIDSPath(subject="01", task="imagery", root="forms/bids", datatype="eeg")
    options = {"allow_preload": True, "format": "BrainVision", "verbose": "error"}
    mne_bids.write_raw_bids(raw, place, event_id=writers.CODES, **options)
