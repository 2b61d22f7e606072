"""Which channels are EEG, which are electro-oculogram (EOG), and which are unusable."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing, suggest
from mitransfer.io.montage import standard_name
from mitransfer.io.recording import Reading, Recording
from mitransfer.io.side_channels import UNTYPED
from mitransfer.limits import enforce
from mitransfer.names import channel_key
from mitransfer.preprocessing.channels.names import EOG, OTHER_SENSOR, eeg_among, is_spare_input


@dataclass
class Channels:
    """A recording's channels by kind. The lists of numbers are indices into `names`."""

    names: list[str]  # of all channels, in the standard spelling
    named: bool
    eeg: list[int]
    eog: list[int]
    unknown: list[int] = field(default_factory=list)  # not known to be EEG, nor anything else
    vouched: list[int] = field(default_factory=list)  # in `eeg` only as the study lists them

    def find(self, wanted: list[str], key: str) -> list[int]:
        """The indices of the `wanted` EEG channels. `key` is the study key that asks for them."""
        places = {channel_key(self.names[index]): index for index in self.eeg}
        for name in wanted:
            if channel_key(name) not in places:
                hint = suggest(name, (self.names[index] for index in self.eeg))
                raise InputError(f"has no EEG channel '{name}', which `{key}` asks for. {hint}")
        return [places[channel_key(name)] for name in wanted]


def sort_channels(recording: Recording, reading: Reading, listed: Iterable[str] = ()) -> Channels:
    """The study's `channels`, and those `listed`, count as EEG whatever they look like."""
    count = recording.n_channels
    enforce("channels", count, "Check `axes`, or save the file with fewer.")
    given, kinds = (
        reading.ch_names or recording.channels,
        list(recording.kinds or [UNTYPED] * count),
    )
    if given and len(given) != count:
        # The names may be those of the EEG alone, without triggers and the like.
        found = sort_channels(recording, replace(reading, ch_names=None, channels=None))
        places = found.eeg if len(given) == len(found.eeg) else sorted(found.eeg + found.unknown)
        if len(given) != len(places):
            raise InputError(
                f"has {count} channels, {len(found.eeg)} of them EEG, but `ch_names` lists "
                f"{len(given)}. List all, or the EEG."
            )
        renamed = dict(zip(places, given, strict=True))
        given = [renamed.get(index, name) for index, name in enumerate(found.names)]
        kinds = ["eeg" if index in renamed else kind for index, kind in enumerate(kinds)]
    written = given or [f"ch{number + 1}" for number in range(count)]
    channels = _by_type_and_name(written, kinds, reading.eog or [])
    channels.named = bool(given)
    wanted = {
        channel_key(name) for name in (*(reading.channels or ()), *reading.known_eeg, *listed)
    }
    for index, name in enumerate(written):
        if channel_key(name) in wanted and index not in channels.eeg and kinds[index] != "stim":
            channels.vouched.append(index)
    channels.eeg = sorted(channels.eeg + channels.vouched)
    channels.unknown = [index for index in channels.unknown if index not in channels.vouched]
    keys = {index: channel_key(channels.names[index]) for index in channels.eeg}
    if twice := [written[i] for i, key in keys.items() if list(keys.values()).count(key) > 1]:
        raise InputError(f"has channels of the same name: {listing(twice)}. Set `ch_names`.")
    if not channels.eeg:
        raise InputError(
            f"has no EEG channel, only {listing(written)}. List any that are in `channels`."
        )
    return channels


def _by_type_and_name(names: list[str], kinds: list[str], eog_names: list[str]) -> Channels:
    listed_eog = {channel_key(name) for name in eog_names}
    eog, candidates = [], []
    for index, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        if kind == "eog" or EOG.search(name) or channel_key(name) in listed_eog:
            eog.append(index)
        elif kind in ("eeg", UNTYPED) and not OTHER_SENSOR.search(name):
            candidates.append(index)
    taken = set(eeg_among([names[index] for index in candidates]))
    # BioSemi's spare inputs come typed as EEG even from careful converters.
    usual = [index for index in candidates if not is_spare_input(names[index])]
    eeg = [i for i in candidates if names[i] in taken or (kinds[i] == "eeg" and i in usual)]
    unknown = [index for index in candidates if index not in eeg]
    return Channels([standard_name(name) for name in names], True, eeg, eog, unknown)


def unusable_channels(recording: Recording, reading: Reading, channels: Channels) -> dict[int, str]:
    """The reason for each EEG channel that must be dropped or interpolated."""
    marked = {channel_key(name) for name in (*recording.bads, *(reading.bad_channels or ()))}
    reasons, spreads, moving = {}, {}, {}
    first_with: dict[bytes, int] = {}
    for index in channels.eeg:
        values = recording.data[..., index, :]
        power = values[:, index] if recording.form == "covariances" else values
        finite = power[np.isfinite(power)]
        if channel_key(channels.names[index]) in marked:
            reasons[index] = "marked as bad"
        elif finite.size <= power.size / 2:
            reasons[index] = "mostly NaN"
        else:
            spreads[index] = _spread(finite, recording.form)
            moving[index] = np.mean(np.diff(finite) != 0) if finite.size > 1 else 1
            twin = first_with.setdefault(hashlib.sha1(values.tobytes()).digest(), index)
            if twin != index:
                reasons[index] = f"a duplicate of {channels.names[twin]}"
    typical = np.median([spread for spread in spreads.values() if spread > 0] or [0])
    reasons.update({index: "flat" for index, s in spreads.items() if s <= 1e-6 * typical})
    least = 0.05 * np.median(list(moving.values()) or [0])
    reasons.update({index: "flat" for index, share in moving.items() if share < least})
    return dict(sorted(reasons.items()))


def _spread(values: Array, form: str) -> float:
    if form == "covariances":
        return float(np.sqrt(np.abs(values).mean()))
    return float(values.std()) if np.ptp(values) > 0 else 0.0


def clipped_share(values: Array) -> float:
    """The share of one channel's samples that stay at its highest or lowest value."""
    values = values.ravel()
    extreme = (values == np.nanmax(values)) | (values == np.nanmin(values))
    return float(np.mean(extreme[2:] & (values[2:] == values[1:-1]) & (values[2:] == values[:-2])))
