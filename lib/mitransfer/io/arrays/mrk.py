"""The struct `mrk` of the Berlin toolbox and of the BCI competitions."""

import numpy as np

from mitransfer.errors import InputError
from mitransfer.io.arrays import fields
from mitransfer.io.arrays.labels import label_vector
from mitransfer.io.arrays.variables import Variables, numbers
from mitransfer.io.recording import Reading, Recording


def add_mrk(recording: Recording, variables: Variables, reading: Reading) -> None:
    """Cues at `pos`, in samples, or at `time`, in milliseconds."""
    assert recording.sfreq
    first = int(variables.from_matlab)
    if key := variables.key("onsets", {}, ("mrk.pos",)):
        struct, samples = key[: -len("pos")], np.ravel(numbers(variables.named(key))) - first
        if (rate := variables.field(struct, "fs")) and rate != recording.sfreq:
            samples = np.rint(samples * recording.sfreq / rate)
    elif key := variables.key("onsets", {}, ("mrk.time",)):
        struct, seconds = key[: -len("time")], np.ravel(numbers(variables.named(key))) / 1000
        samples = np.rint(seconds * recording.sfreq) - first
    else:
        return
    recording.cues |= fields.awaiting_labels(samples, reading)
    stored = variables.field(struct, "y")
    if stored is None:
        return
    try:
        labels = label_vector(stored, variables.from_matlab, (len(samples),))
    except InputError as error:
        raise InputError(f"in '{struct}y' {error}") from None
    cues = recording.cues["mrk.y"] = fields.paired(samples, labels, 0)
    names = variables.field(struct, "classname")
    names = fields.texts(variables.field("", "nfo.classes") if names is None else names)
    # In data set 1 of competition IV the first class is -1.
    codes = ["-1", "1"] if "-1" in cues.markers and len(names) == 2 else None
    recording.cues |= fields.by_class_name(cues, names, codes)
