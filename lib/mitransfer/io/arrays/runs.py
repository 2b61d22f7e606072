"""Runs with lists of trials, as BNCI Horizon 2020 and OpenBMI save them."""

from typing import Any

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays import fields
from mitransfer.io.arrays.fields import label_vector
from mitransfer.io.arrays.variables import Variables, is_empty, is_numeric, items, numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import Cues, Reading, Recording

# The fields of onsets and labels: BNCI's, and OpenBMI's.
_SPELLINGS = (("trial", "y"), ("t", "y_dec"))
# BCI Competition IV 2a and 2b by their number of channels. The last three of each are EOG.
_GRAZ_EEG = {
    25: "Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz",
    6: "C3 Cz C4",
}

Run = dict[str, Any]


def read_runs(variables: Variables, reading: Reading) -> Recording | None:
    """Runs stored as structs of a signal, onsets and labels, joined. None if there are none."""
    for onsets, labels in _SPELLINGS:
        names = {"x": "x", "onsets": onsets, "labels": labels}
        names |= {name: name for name in ("fs", "classes", "artifacts")}
        structs = variables.structs_with("x", onsets, labels)
        runs = [run for struct in structs for run in _runs_in(variables, struct, names)]
        active = [run for run in runs if not is_empty(run["onsets"])]
        if active and all(map(_is_run, active)):
            break
    else:
        return None
    if len({np.ravel(run["fs"])[0] for run in active if not is_empty(run["fs"])}) > 1:
        raise InputError("has runs at different sampling rates. Save a file for each.")
    struct = active[0]["struct"]
    recording = _joined(active, variables, reading)
    recording.sfreq = fields.rate(variables, reading, struct)
    recording.channels = fields.channel_names(variables, reading, recording.n_channels, struct)
    classes = fields.texts(active[0]["classes"])
    if all(fields.texts(run["classes"]) == classes for run in active):
        recording.cues |= fields.by_class_name(recording.cues["y"], classes)
    delay = _recognise_graz(recording, classes, may_name=len(runs) > 1 and not reading.ch_names)
    if onsets == "trial":
        recording.warn(f"times count from `trial`, {fields.CUE_MAY_BE_LATER}{delay}", "window")
    return recording


def _runs_in(variables: Variables, struct: str, names: dict[str, str]) -> list[Run]:
    run = {role: variables.field(struct, name) for role, name in names.items()}
    if not isinstance(run["x"], list):
        return [run | {"struct": struct}]
    # An array of structs is read as one struct of lists.
    count = len(run["x"])
    lists = {
        role: value if isinstance(value, list) and len(value) == count else [value] * count
        for role, value in run.items()
    }
    return [{role: lists[role][n] for role in lists} | {"struct": struct} for n in range(count)]


def _is_run(run: Run) -> bool:
    if not is_numeric(run["x"], 2):
        return False
    return is_empty(run["labels"]) or np.size(run["onsets"]) in np.atleast_1d(run["labels"]).shape


def _joined(runs: list[Run], variables: Variables, reading: Reading) -> Recording:
    signals = [fields.channels_first(numbers(run["x"]), reading) for run in runs]
    recording, starts = fields.end_to_end(signals)
    onsets: list[float] = []
    labels: list[Any] = []
    for run, signal, start in zip(runs, signals, starts, strict=True):
        count = np.size(run["onsets"])
        samples = fields.paired(run["onsets"], [0] * count, variables.first_index).onsets
        if len(runs) > 1 and (samples.min() < 0 or samples.max() >= signal.shape[1]):
            raise KeyedError(
                "has trials that start outside their run. Check the file and `axes`.", "axes"
            )
        known = np.isfinite(np.ravel(run["onsets"]))
        stored = [np.nan] * count if is_empty(run["labels"]) else run["labels"]
        onsets += (samples + start).tolist()
        labels += label_vector(stored, variables.first_index, (count,))[known].tolist()
        if len(flags := items(run["artifacts"])) == count:
            flagged = np.nan_to_num(numbers(flags))[known] != 0
            recording.reject(samples[flagged] + start, "artifacts")
    recording.cues = {"y": Cues.of(onsets, labels)} | fields.awaiting_labels(onsets, reading)
    return recording


def _recognise_graz(recording: Recording, classes: list[str], may_name: bool) -> str:
    """Type the EOG of the two competition sets, and say when their cue comes."""
    count = recording.n_channels
    is_graz = recording.sfreq == 250 and classes[:2] == ["left hand", "right hand"]
    if not is_graz or count not in _GRAZ_EEG or recording.channels:
        return ""
    recording.kinds = ["eeg"] * (count - 3) + ["eog"] * 3
    if may_name:
        recording.channels = [*_GRAZ_EEG[count].split(), "EOG1", "EOG2", "EOG3"]
    name, seconds = ("2a", 2) if count == 25 else ("2b", 3)
    return (
        f" It looks like BCI Competition IV {name}, whose cue comes at {seconds} s "
        f"(`window: [{seconds + 0.5}, {seconds + 3.5}]`), so its last three channels are EOG."
    )
