"""What a channel's name says: an electrode, an eye, another sensor, or nothing."""

import re
from collections import defaultdict

from mitransfer.io.montage import position

EOG = re.compile(r"(?i)eog|^[vh]eo[lru]?$|^(loc|roc)$")
EMG = re.compile(r"(?i)emg")
# Sensors whose name rules out EEG, such as ECG, triggers and accelerometers.
OTHER_SENSOR = re.compile(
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


def is_spare_input(name: str) -> bool:
    """Whether the name is that of an amplifier's spare input, which may hold anything."""
    return bool(_SPARE.fullmatch(name.strip()))


def eeg_among(names: list[str]) -> list[str]:
    """Those of the names that are to be taken for EEG. None of them is another sensor's.

    Where some are known to be EEG, only those count. Else numbered channels do, and else all.
    """
    usual = [name for name in names if not is_spare_input(name)]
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
