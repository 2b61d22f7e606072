"""Names and places of the electrodes of the 10-05 system."""

from functools import cache

import mne

from mitransfer.arrays import Array
from mitransfer.names import bare_channel, channel_key, name_key

MONTAGE = "colin27_1005"


@cache
def _electrodes() -> dict[str, tuple[str, Array]]:
    montage = mne.channels.make_standard_montage(MONTAGE)
    places = montage.get_positions()["ch_pos"]
    return {name_key(name): (name, place) for name, place in places.items()}


def standard_name(name: str) -> str:
    """`c3..` as `C3`. A name from outside the system keeps its spelling."""
    known = _electrodes().get(channel_key(name))
    return known[0] if known else bare_channel(name)


def position(name: str) -> Array | None:
    """Right, front and up, in metres."""
    known = _electrodes().get(channel_key(name))
    return known[1] if known else None


def electrode_names() -> list[str]:
    """The standard names of the montage's electrodes, without the old ones such as T3."""
    return [name for key, (name, _) in _electrodes().items() if key == channel_key(name)]
