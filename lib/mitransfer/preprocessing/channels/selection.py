"""Which channels are EEG, which are electro-oculogram (EOG), and which are unusable."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing, suggest
from mitransfer.io.montage import position, standard_name
from mitransfer.io.recording import Reading, Recording
from mitransfer.io.side_channels import UNTYPED
from mitransfer.limits import enforce
from mitransfer.names import channel_key

_EOG = re.compile(r"(?i)eog|^[vh]eo[lru]?$|^(loc|roc)$")
EMG = re.compile(r"(?i)emg")
# Sensors whose name rules out EEG, such as ECG, triggers and accelerometers.
_OTHER_SENSOR = re.compile(
    r"(?i)emg|ecg|ekg|stim|^sti($|[^a-z])|trig|status|marker|event|label|accel|^acc($|[^a-z])|gyro"
    r"|aux|counter|index|battery|time|^other|analog|digital|resp|gsr|ppg|^temp|validation|packet"
    r"|^sample|^unnamed|quality|^epoch$|not used"
    r"|impedance|^acc[xyz]|^mag[ _]?[xyz]|^(cq|eq|pow|mot|pm|fe|mc)[._ ]|interpolated|sampling"
    # BioSemi's sensors; Emotiv's, Muse's and NeuroSky's measures of contact and band power.
    r"|^erg\d|^plet|^ana\d|raw_?cq|^hsi|headband|^optics|heart|pulse|spo2|photo|^eda|button"
    r"|delta|theta|alpha|beta|gamma|attention|meditation|mellow|concentration|blink|poor.?signal"
)
# Spare inputs on BioSemi's amplifiers, but all that some others have.
_SPARE = re.compile(r"(?i)exg[ _-]?\d+")
_NUMBERED_EEG = re.compile(r"(?i)(eeg[-_ .:]*(ch(an(nel)?)?)?|exg[ _]channel)?[-_ .:#]*\d+")
_DECORATION = re.compile(r"(?i)eeg|raw|ref|le|avg|av|car|gnd|[uµμm]?v|ch(an(nel)?)?\d*|\d+")
# Neuroscan's caps have these, and the 10-05 system does not.
_BEYOND_10_05 = {"cb1", "cb2"}
_EARS = {"a1", "a2", "m1", "m2"}


@dataclass
class Channels:
    """A recording's channels by kind. The lists of numbers are indices into `names`."""

    names: list[str]  # of all channels, in the standard spelling
    named: bool
    eeg: list[int]
    eog: list[int]
    unknown: list[int]  # not known to be EEG, nor anything else
    vouched: list[int]  # in `eeg` only as the study lists them

    def find(self, wanted: list[str], key: str) -> list[int]:
        """The indices of the `wanted` EEG channels. `key` is the study key that asks for them."""
        places = {channel_key(self.names[index]): index for index in self.eeg}
        for name in wanted:
            if channel_key(name) not in places:
                hint = suggest(name, (self.names[index] for index in self.eeg))
                raise InputError(f"has no EEG channel '{name}', which `{key}` asks for. {hint}")
        return [places[channel_key(name)] for name in wanted]


def sort_channels(recording: Recording, reading: Reading, listed: Iterable[str] = ()) -> Channels:
    """Sort by kind. The study's `channels`, and those `listed`, count as EEG in any case."""
    count = recording.n_channels
    enforce("channels", count, "Check `axes`, or save the file with fewer.")
    given = reading.ch_names or recording.channels
    kinds = recording.kinds or [UNTYPED] * count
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
    eeg, eog, unknown = _by_type_and_name(written, kinds, reading.eog or [])
    wanted = set(map(channel_key, (*(reading.channels or ()), *reading.known_eeg, *listed)))
    vouched = [
        index
        for index, name in enumerate(written)
        if channel_key(name) in wanted and index not in eeg and kinds[index] != "stim"
    ]
    unknown = [index for index in unknown if index not in vouched]
    names = [standard_name(name) for name in written]
    channels = Channels(names, bool(given), sorted(eeg + vouched), eog, unknown, vouched)
    keys = {index: channel_key(names[index]) for index in channels.eeg}
    if twice := [written[i] for i, key in keys.items() if list(keys.values()).count(key) > 1]:
        raise InputError(f"has channels of the same name: {listing(twice)}. Set `ch_names`.")
    if not channels.eeg:
        raise InputError(
            f"has no EEG channel, only {listing(written)}. List any that are in `channels`."
        )
    return channels


def _by_type_and_name(names: list[str], kinds: list[str], eog_names: list[str]) -> list[list[int]]:
    """The indices of the EEG, of the EOG, and of the channels that may be anything."""
    listed_eog = {channel_key(name) for name in eog_names}
    eog, candidates = [], []
    for index, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        if kind == "eog" or _EOG.search(name) or channel_key(name) in listed_eog:
            eog.append(index)
        elif kind in ("eeg", UNTYPED) and not _OTHER_SENSOR.search(name):
            candidates.append(index)
    taken = set(_eeg_among([names[index] for index in candidates]))
    # BioSemi's spare inputs come typed as EEG even from careful converters.
    usual = [index for index in candidates if not _SPARE.fullmatch(names[index].strip())]
    eeg = [i for i in candidates if names[i] in taken or (kinds[i] == "eeg" and i in usual)]
    return [eeg, eog, [index for index in candidates if index not in eeg]]


def _eeg_among(names: list[str]) -> list[str]:
    """Those of the names that are to be taken for EEG. None of them is another sensor's.

    Where some are known to be EEG, only those count. Else numbered channels do, and else all.
    """
    usual = [name for name in names if not _SPARE.fullmatch(name.strip())]
    known = {name for name in usual if _is_electrode(name) or _NUMBERED_EEG.fullmatch(name.strip())}
    series = _numbered_series(usual)
    for members in series:
        # BioSemi's A1 to A32, and the like, whose first names are 10-05 names by accident.
        if len(members) >= 7 and known.intersection(members):
            known.update(members)
    if _is_biosemi(series):
        known.update(name for name in usual if re.fullmatch(r"(\d-)?[A-H]\d\d?", name.strip()))
    # A named reference electrode beside numbered channels says nothing against them.
    if len({name for name in known if name.strip().lower() not in _EARS}) < 2:
        known.update(name for members in series for name in members)
    return [name for name in names if name in known] or usual or names


def _is_electrode(name: str) -> bool:
    """Also `RAW_TP9`, `3-Cz` and the pair `C3-A2`, but not `CQ_C3` or `Alpha_TP9`."""
    parts = re.findall(r"[^\W_]+", name)
    placed = [position(part) is not None or part.lower() in _BEYOND_10_05 for part in parts]
    explained = (ok or _DECORATION.fullmatch(part) for ok, part in zip(placed, parts, strict=True))
    return position(name) is not None or (any(placed) and all(explained))


def _numbered_series(names: list[str]) -> list[list[str]]:
    """Groups of two or more names that differ in a number alone."""
    groups = defaultdict(list)
    for name in names:
        if re.search(r"\d", name):
            groups[re.sub(r"\d+", "#", name.strip().lower())].append(name)
    return [members for members in groups.values() if len(members) > 1]


def _is_biosemi(series: list[list[str]]) -> bool:
    return any({"A1", "A2", "A3"} <= {name.strip()[-2:] for name in names} for names in series)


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
