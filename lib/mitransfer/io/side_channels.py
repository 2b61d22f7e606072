"""Finding the triggers, counters and timestamps that a file presents as EEG channels.

A channel of labels among the features would leak the class, so these are found by their values.
"""

from collections import Counter

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import choose
from mitransfer.io.montage import position
from mitransfer.io.recording import Cues, Recording
from mitransfer.io.trigger_lines import stim_cues

# The type of a channel that counts as EEG only because its file has no channel types.
UNTYPED = "untyped"

_MOST_CODES = 64
_FEWEST_SAMPLES = 100


def mark_untyped(recording: Recording, has_types: bool) -> None:
    """Mark EEG channels as untyped if the format has no types, or the file never set them."""
    kinds = recording.kinds or ["eeg"] * recording.n_channels
    if not has_types or set(kinds) <= {"eeg", "stim"}:
        recording.kinds = [UNTYPED if kind == "eeg" else kind for kind in kinds]


def mark_side_channels(recording: Recording, trigger: str | None = None) -> None:
    """Give side channels their type. `trigger` is the cue channel's name, or number from 1."""
    if recording.form == "covariances":
        return
    names = recording.channel_labels
    kinds = recording.kinds = recording.kinds or [UNTYPED] * len(names)
    rows = np.moveaxis(recording.data, -2, 0)
    stepping = []
    for index, (name, row) in enumerate(zip(names, rows, strict=True)):
        # An electrode that is stuck at the amplifier's limit also takes few values.
        if kinds[index] not in ("eeg", UNTYPED) or position(name) is not None:
            continue
        if kind := _kind_by_values(row.ravel()):
            kinds[index] = kind
            if kind == "stim" and recording.form == "continuous":
                recording.cues[name] = stim_cues(_codes(row, recording.in_volts))
        elif _is_analogue_trigger(row.ravel()):
            stepping.append(index)
    # Steps on many channels at once are dropouts.
    if len(stepping) <= max(1, len(names) // 4):
        for index in stepping:
            kinds[index] = "misc"
            recording.warn(
                f"{names[index]} steps between a few levels as a trigger does, so it is not "
                "used as EEG. To use it, list it in `channels`.",
                "channels",
            )
    if trigger:
        numbered = trigger.isdecimal() and trigger not in names and 0 < int(trigger) <= len(names)
        what = "one of its channels, as `trigger` says"
        index = int(trigger) - 1 if numbered else names.index(choose(trigger, names, what))
        kinds[index] = "stim"
        recording.cues = {names[index]: _trigger_cues(rows[index], recording)}


def _kind_by_values(values: Array) -> str | None:
    if len(values) < _FEWEST_SAMPLES:
        return None
    steps = np.diff(np.nan_to_num(values))
    moving = np.mean(steps != 0)
    if 0 < moving < 0.2 and len(np.unique(values)) <= _MOST_CODES:
        return "stim"
    counts_up = np.mean(steps < 0) < 0.02 and np.mean(steps > 0) > 0.05
    return "misc" if counts_up or 0 < moving < 0.02 else None


def _is_analogue_trigger(values: Array) -> bool:
    """Faint noise on a level that jumps now and then, and stays for a while."""
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_SAMPLES or not (size := np.ptp(values)):
        return False
    jumps = np.flatnonzero(np.abs(np.diff(values)) > 0.2 * size)
    if not 8 <= len(jumps) < 0.1 * len(values) or np.median(np.diff(jumps)) < 4:
        return False
    stretches = [part for part in np.split(values, jumps + 1) if len(part) > 2]
    return bool(np.quantile([part.std() for part in stretches], 0.9) < 0.02 * size)


def _trigger_cues(values: Array, recording: Recording) -> Cues:
    """A ready-cut trial's marker is the code that it shows longest, zero aside."""
    codes = np.nan_to_num(_codes(values, recording.in_volts))
    if recording.form == "continuous":
        return stim_cues(codes)
    counts = (Counter(trial[trial != 0].tolist() or [0]) for trial in codes)
    return Cues.of_trials([count.most_common(1)[0][0] for count in counts])


def _codes(values: Array, in_volts: bool) -> Array:
    """A reader that took the codes for microvolts has scaled them, and EDF has blurred them."""
    codes = values * 1e6 if in_volts and np.nanmax(np.abs(values)) < 0.5 else values
    return np.rint(codes) if np.nanmax(np.abs(codes - np.rint(codes))) < 0.2 else codes
