"""g.tec's files: the struct `P_C_S`, and matrices with a trigger among their channels."""

from dataclasses import replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.arrays import fields
from mitransfer.io.arrays import trials as trial_arrays
from mitransfer.io.arrays.fields import LABELS
from mitransfer.io.arrays.plain import read_plain
from mitransfer.io.arrays.variables import Variables, is_numeric, is_signal, numbers, struct_of
from mitransfer.io.errors import KeyedWarning
from mitransfer.io.recording import Cues, FileRejection, Reading, Recording, breaks_before
from mitransfer.io.trigger_lines import stim_cues

_REJECTING = ("artifact", "remove")
# A smaller `y`, or one of zeros and ones, is a table of labels.
_FEWEST_VALUES = 5000


def read_gtec_struct(variables: Variables, reading: Reading) -> Recording | None:
    """g.BSanalyze's data are (trials, samples, channels), and attributes mark trials."""
    structs = variables.structs_with("data", "samplingfrequency", "attributename")
    structs = structs or variables.structs_with("data", "samplingfrequency", "pretrigger")
    if len(structs) != 1 or variables.field("", *LABELS) is not None:
        return None
    struct = structs[0]
    data, sfreq = numbers(variables.field(struct, "data")), fields.rate(variables, reading, struct)
    if data.ndim == 2:
        recording = Recording("continuous", fields.channels_first(data, reading), {}, sfreq)
    else:
        data = trial_arrays.in_order(data, reading.axes or ["trial", "time", "channel"])
        recording = Recording("epochs", data, {}, sfreq)
        _add_attributes(recording, variables, struct)
    recording.channels = fields.channel_names(variables, reading, recording.n_channels, struct)
    if data.ndim == 2:
        return recording
    if not recording.cues and (triggered := _cued_by_trigger(recording, reading)):
        return triggered
    before = variables.field(struct, "pretrigger")
    recording.set_tmin(reading, -before / sfreq if before else None)
    if before and reading.tmin is None:
        recording.warn(
            f"the cue is taken to be at the trigger, {before / sfreq:g} s into each trial. If it "
            "came later, set `tmin`.",
            "tmin",
        )
    return recording


def _add_attributes(recording: Recording, variables: Variables, struct: str) -> None:
    names = np.array(fields.texts(variables.field(struct, "attributename")), dtype=str)
    table = np.atleast_2d(variables.field(struct, "attribute"))
    shape = (len(names), len(recording.data))
    table = table if table.shape == shape else table.T
    if table.shape != shape:
        return
    trials, rows = np.nonzero(table.T)
    rejects = np.isin(np.char.lower(names[rows]), _REJECTING)
    for trial, name in zip(trials[rejects].tolist(), names[rows[rejects]], strict=True):
        recording.rejected[trial] = FileRejection.by(name)
    if not rejects.all():
        recording.cues["attributes"] = Cues.of(trials[~rejects], names[rows[~rejects]])


def read_with_trigger(variables: Variables, reading: Reading) -> Recording | None:
    """Trials whose class is in a channel, or the matrix `y` that g.tec's programs save."""
    key = variables.key("epochs", reading.variables, (*fields.SIGNALS, "y"), fits=is_signal)
    if key is None or not is_numeric(variables.named(key), 2, 3):
        return None
    data, struct = numbers(variables.named(key)), struct_of(key)
    if data.ndim == 2:
        is_labels = data.size < _FEWEST_VALUES or np.isin(data, (0, 1)).all()
        if is_labels or "epochs" in reading.variables:
            return None
        reading, warnings = _with_rate(fields.channels_first(data, reading), variables, reading)
        given = reading.variables | {"signal": key}
        continuous = read_plain(variables, replace(reading, variables=given))
        continuous.warnings += warnings
        return continuous
    axes = reading.axes or trial_arrays.axes_by_trigger(data)
    if axes is None:
        return None
    data = trial_arrays.in_order(data, axes)
    reading, warnings = _with_rate(data[0], variables, reading)
    names = fields.channel_names(variables, reading, data.shape[1], struct)
    if not trial_arrays.trigger_channels(data):
        return None
    sfreq = fields.rate(variables, reading, struct)
    return _cued_by_trigger(Recording("epochs", data, {}, sfreq, names, warnings=warnings), reading)


def _with_rate(rows: Array, variables: Variables, reading: Reading) -> tuple[Reading, list[str]]:
    """Simulink saves the time in seconds as the first row."""
    steps = np.diff(rows[0])
    is_time = 1e-5 < steps[0] < 0.02 and np.allclose(steps, steps[0], rtol=0.01)
    if not is_time or reading.sfreq or variables.key("sfreq", reading.variables, fields.RATES):
        return reading, []
    sfreq = round(1 / float(steps.mean()), 3)
    warning = f"its first row is taken for seconds, which gives {sfreq:g} Hz. If not, set `sfreq`."
    return replace(reading, sfreq=sfreq), [KeyedWarning(warning, "sfreq")]


def _cued_by_trigger(trials: Recording, reading: Reading) -> Recording | None:
    """The trials with their trigger channels' cues, or None if those do not tell classes apart."""
    assert trials.sfreq
    count, width, length = trials.data.shape
    triggers = trial_arrays.trigger_channels(trials.data)
    if not triggers:
        return None
    trials = replace(trials, kinds=["stim" if n in triggers else "eeg" for n in range(width)])
    lines = {trials.channel_labels[n]: np.nan_to_num(trials.data[:, n]) for n in triggers}
    if held := {name: rows for name, rows in lines.items() if np.all(rows == rows[:, :1])}:
        trials.cues = {name: Cues.of_trials(rows[:, 0]) for name, rows in held.items()}
        trials.set_tmin(reading)
        trial_arrays.warn_of_steps(trials, reading)
        return trials
    starts = range(0, count * length, length)
    steps = {name: Cues.joined(list(map(stim_cues, rows)), starts) for name, rows in lines.items()}
    (place, cues), *others = steps.items()
    if others:
        # A line for each class has the same code on all.
        named = [cues.prefixed(name) for name, cues in steps.items()]
        place, cues = "triggers", Cues.joined(named, [0] * len(named))
    if len(set(cues.markers)) < (1 if reading.unlabelled else 2):
        return None
    if reading.tmin is not None:
        by_trial = {place: Cues(cues.onsets // length, cues.markers)}
        return replace(trials, cues=by_trial, tmin=reading.tmin)
    seconds = np.median(cues.onsets % length) / trials.sfreq
    trials.warn(
        f"the cue is taken to be where {place} steps, {seconds:g} s into a trial. "
        "If not, set `tmin`.",
        "tmin",
    )
    rejected = {n: why for n in cues.onsets.tolist() if (why := trials.rejected.get(n // length))}
    return replace(
        trials,
        form="continuous",
        data=np.hstack(list(trials.data)),
        bad_spans=breaks_before(starts[1:]),
        cues={place: cues},
        rejected=rejected,
        joined_trials=True,
    )
