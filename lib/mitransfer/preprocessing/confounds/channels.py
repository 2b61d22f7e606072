"""The channels that each control reads, whatever the study's `channels` leaves out."""

from dataclasses import dataclass

import numpy as np

from mitransfer.io.montage import position
from mitransfer.io.recording import Reading, Recording
from mitransfer.preprocessing.channels.names import is_emg
from mitransfer.preprocessing.channels.selection import sort_channels, unusable_channels

# In metres: F7 and F8 are just in front of the first, Oz is just below the second, and AF3 is
# just below the third.
_FRONT, _RIM_HEIGHT, _FOREHEAD_HEIGHT = 0.04, 0.016, 0.025


@dataclass(frozen=True)
class ControlChannels:
    """The channels that each control reads."""

    names: list[str]  # of all channels; the rest are indices into them
    eyes: list[int]
    muscle: list[int]
    features: list[int]  # those that methods get


def control_channels(recording: Recording, reading: Reading) -> ControlChannels:
    """EOG and EMG by type or name; without them, electrodes by their 10-05 position."""
    channels = sort_channels(recording, reading)
    names, kinds = channels.names, recording.kinds or [""] * recording.n_channels
    emg = [index for index, name in enumerate(names) if kinds[index] == "emg" or is_emg(name)]
    bad = unusable_channels(recording, reading, channels)
    eeg = [index for index in channels.eeg if index not in bad]
    places = {index: place for index in eeg if (place := position(names[index])) is not None}
    frontal = [index for index, place in places.items() if place[1] > _FRONT]
    forehead = [index for index in frontal if places[index][2] < _FOREHEAD_HEIGHT]
    rim = [index for index, place in places.items() if place[2] < _RIM_HEIGHT]
    wanted = channels.find(reading.channels, "channels") if reading.channels else eeg
    return ControlChannels(
        names,
        _alive(recording, channels.eog) or forehead or frontal,
        _alive(recording, emg) or rim,
        [index for index in wanted if index not in bad],
    )


def _alive(recording: Recording, indices: list[int]) -> list[int]:
    """An amplifier's unconnected inputs keep their names."""
    alive = []
    for index in indices:
        values = recording.data[..., index, :]
        finite = values[np.isfinite(values)]
        if finite.size > values.size / 2 and np.ptp(finite) > 0:
            alive.append(index)
    return alive
