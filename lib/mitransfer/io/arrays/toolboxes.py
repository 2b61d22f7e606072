"""FieldTrip's and EEGLAB's structs, saved as MATLAB files."""

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays import fields
from mitransfer.io.arrays.fields import LABELS, label_vector
from mitransfer.io.arrays.trials import aligned
from mitransfer.io.arrays.variables import Variables, is_numeric, is_signal, items, numbers
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import Cues, Reading, Recording, breaks_before

_NOT_EEG = ("eog", "emg", "ecg", "misc")


def read_fieldtrip(variables: Variables, reading: Reading) -> Recording | None:
    """The recording in FieldTrip's raw data struct, or None if there is no such struct."""
    structs = variables.structs_with("trial", "time", "label")
    struct = _only([s for s in structs if is_signal(variables.field(s, "trial"))], "trial")
    if struct is None:
        return None
    stored, times = variables.field(struct, "trial"), variables.field(struct, "time")
    trials = [stored] if is_numeric(stored, 2) else list(stored)
    trials = [np.atleast_2d(numbers(trial)) for trial in trials]
    times = times if isinstance(times, list) else [times] * len(trials)
    names = fields.texts(variables.field(struct, "label"))
    if [trial.shape for trial in trials] != [(len(names), np.size(time)) for time in times]:
        raise InputError("has a FieldTrip struct whose `trial` does not fit `label` and `time`.")
    stored_rate = variables.field(struct, "fsample")
    sfreq = float(stored_rate or round((len(times[0]) - 1) / np.ptp(times[0]), 6))
    if len(trials) == 1:
        cues = _fieldtrip_events(variables, struct)
        return Recording("continuous", trials[0], cues, sfreq, names)
    data, zero = aligned(trials, [round(-time[0] * sfreq) for time in times])
    cues = _trial_info(variables, struct, reading, len(data))
    recording = Recording("epochs", data, cues, sfreq, names)
    recording.set_tmin(reading, -zero / sfreq)
    return recording


def _only(structs: list[str], signal: str) -> str | None:
    if len(structs) > 1:
        raise KeyedError(
            f"has both '{structs[0]}{signal}' and '{structs[1]}{signal}'. Name one in "
            "`variables: {epochs: ...}`, or save a file for each.",
            "variables",
        )
    return structs[0] if structs else None


def _fieldtrip_events(variables: Variables, struct: str) -> dict[str, Cues]:
    """Their samples count from the start of the recording, where the struct may not begin."""
    first = int([*items(variables.field(struct, "sampleinfo")), 1][0])
    for event in variables.structs_with("sample", "value")[:1]:
        if (samples := variables.field(event, "sample")) is not None:
            values = fields.texts(variables.named(f"{event}value"))
            return {"event": fields.paired(samples, values, first)}
    return {}


def _trial_info(variables: Variables, struct: str, reading: Reading, count: int) -> dict[str, Cues]:
    """Each column of `trialinfo` is a place of cues."""
    table = variables.field(struct, "trialinfo")
    if table is None or "labels" in reading.variables:
        found = variables.find("labels", reading.variables, ("y", "classlabel"))
        found = variables.field("", "labels") if found is None else found
        if found is None and not reading.unlabelled:
            raise KeyedError(
                "has no `trialinfo` of numbers. Set `variables: {labels: ...}`. It holds: "
                f"{variables}.",
                "variables",
            )
        found = [reading.unlabelled] * count if found is None else found
        columns = {"labels": label_vector(found, 1, (count,))}
    elif np.ndim(table) == 2:
        columns = {f"trialinfo {n}": column for n, column in enumerate(np.transpose(table), 1)}
    else:
        columns = {"trialinfo": label_vector(table, 1)}
    for column in columns.values():
        if len(column) != count:
            raise KeyedError(
                f"has {count} trials but {len(column)} labels. Check `variables`.", "variables"
            )
    return {place: Cues.of_trials(column) for place, column in columns.items()}


def read_eeglab(variables: Variables, reading: Reading) -> Recording | None:
    """The recording in EEGLAB's struct, or None if there is none or labels lie beside it."""
    structs = variables.structs_with("data", "srate", "event.type", "event.latency")
    structs = structs or variables.structs_with("data", "srate", "nbchan", "pnts")
    # ALLEEG repeats EEG.
    struct = "EEG." if "EEG." in structs else _only(structs, "data")
    if struct is None or variables.field("", *LABELS) is not None:
        return None
    stored = variables.field(struct, "data")
    if isinstance(stored, str):
        raise InputError(f"keeps its signal in {stored}. Use EEGLAB's `.set` file beside that.")
    if not is_numeric(stored, 2, 3):
        return None
    data, sfreq = numbers(stored), fields.rate(variables, reading, struct)
    types = np.array(fields.texts(variables.field(struct, "event.type")), dtype=str)
    samples = numbers(items(variables.field(struct, "event.latency"))) - 1
    if len(types) != len(samples):
        raise InputError("has EEGLAB events without a type or a latency. Fix them in EEGLAB.")
    is_break = np.isin(types, ("boundary", "-99"))
    if data.ndim == 2:
        cues = Cues.of(samples[~is_break], types[~is_break])
        recording = Recording("continuous", data, {"event": cues}, sfreq)
        recording.bad_spans = breaks_before(np.ceil(samples[is_break]).astype(int))
    else:
        recording = Recording("epochs", data.transpose(2, 0, 1), {}, sfreq)
        xmin = variables.field(struct, "xmin")
        recording.set_tmin(reading, xmin)
        # Latencies run on through the epochs. Only the event at time zero names its epoch.
        trials, within = np.divmod(np.rint(samples), data.shape[1])
        at_zero = np.abs(within + sfreq * (recording.tmin if xmin is None else xmin)) <= 1.5
        recording.cues["event"] = Cues.of(trials[at_zero], types[at_zero])
        if reading.unlabelled and not at_zero.any():
            recording.cues["event"] = Cues.of_trials([reading.unlabelled] * len(recording.data))
        flags = items(variables.field(struct, "reject.rejmanual"))
        recording.reject(np.flatnonzero(flags), "rejmanual")
    recording.channels = fields.channel_names(variables, reading, recording.n_channels, struct)
    kinds = [kind.casefold() for kind in fields.texts(variables.field(struct, "chanlocs.type"))]
    if len(kinds) == recording.n_channels:
        recording.kinds = [kind if kind in _NOT_EEG else "eeg" for kind in kinds]
    return recording
