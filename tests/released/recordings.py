"""The simulated recordings that the latest release's studies read.

They are made without mitransfer, so any release can write them. Whole microvolts keep them small.
"""

from pathlib import Path

import numpy as np
import pandas as pd

CHANNELS = ["Fp1", "C3", "Cz", "C4", "Pz", "EOG"]
SFREQ = 100
LEFT, RIGHT, REJECTED = 769, 770, 1023  # GDF's codes
TRIAL = 250  # samples from one cue to the next


def simulated(seed, trials):
    """Noise (channels, samples), its cues' samples and their codes. A hand weakens one channel."""
    random = np.random.RandomState(seed)
    labels = random.permutation(np.resize([LEFT, RIGHT], trials))
    onsets = TRIAL * np.arange(1, trials + 1)
    noise = random.normal(size=(len(CHANNELS), TRIAL * (trials + 2)))
    for onset, label in zip(onsets, labels, strict=True):
        noise[CHANNELS.index("C4" if label == LEFT else "C3"), onset : onset + 150] *= 0.75
    mixing = np.eye(len(CHANNELS)) + 0.2 * random.normal(size=(len(CHANNELS), len(CHANNELS)))
    return np.rint(5 * mixing @ noise).astype(np.int16), onsets, labels


def save(path, signal, onsets, labels):
    np.savez(path, signal=signal, onsets=onsets, labels=labels, sfreq=SFREQ, ch_names=CHANNELS)


def write_subjects():
    Path("data").mkdir()
    for subject in (1, 2, 3):
        save(f"data/sub-{subject:02}.npz", *simulated(subject, 24))


def write_forms():
    """A recording for each key that says how files are read."""
    Path("forms").mkdir()
    for seed, name in enumerate(("anna_1", "annie_2", "pilot_1"), start=4):
        save(f"forms/person_{name}.npz", *simulated(seed, 12))

    signal, onsets, labels = simulated(7, 16)
    # The first three cues are sent twice, and the file rejects the last trial.
    samples = np.concatenate([onsets, onsets[:3] + 10, onsets[-1:] - 20])
    codes = np.concatenate([labels, labels[:3], [REJECTED]])
    order = samples.argsort()
    save("forms/marked_1.npz", signal, samples[order], codes[order])

    pulses = np.zeros_like(signal[0])
    for onset, label in zip(onsets, labels, strict=True):
        pulses[onset : onset + 5] = label
    np.save("forms/rows_1.npy", np.vstack([signal[:5], pulses]))

    trials = np.array([signal[:5, onset : onset + 150] for onset in onsets])
    np.save("forms/trials_1.npy", trials)
    np.save("forms/labels_1.npy", labels)
    for name, code in (("left_hand", LEFT), ("right_hand", RIGHT)):
        np.save(f"forms/long_1_{name}.npy", np.hstack(trials[labels == code]))

    stacked = pd.DataFrame(np.hstack(trials).T, columns=CHANNELS[:5])
    stacked = stacked.assign(Versuch=np.repeat(np.arange(16), 150), label=np.repeat(labels, 150))
    stacked.to_csv("forms/stacked_1.csv", index=False)
