"""BCI2000's .dat files, through MNE."""

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.recording import Cues, Reading, Recording, real_start
from mitransfer.limits import enforce

_CUE_STATES = ("StimulusCode", "TargetCode")
_MOST_CODES = 64
_VOLTS = {"": 1e-6, "muV": 1e-6, "uV": 1e-6, "µV": 1e-6, "mV": 1e-3, "V": 1.0, "nV": 1e-9}
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)(muV|[uµmn]?V|)")


def is_bci2000(path: Path) -> bool:
    """Whether the file begins as BCI2000's do. Other programs use the ending .dat too."""
    with path.open("rb") as file:
        return bool(re.match(rb"(BCI2000V=\s*\S+\s+)?HeaderLen=", file.read(64)))


def read_bci2000(path: Path, reading: Reading) -> Recording:
    """The signal in volts, with each state that holds codes as a place with cues."""
    # MNE's public reader gives no state but StimulusCode, and applies neither gains nor names.
    # Imported here, so that files of arrays need not wait for MNE's readers.
    from mne.io.bci2k.bci2k import _decode_bci2k_states, _parse_bci2k_header, _read_bci2k_data

    if not is_bci2000(path):
        raise InputError("is not a file of BCI2000, the only kind of .dat file that is read.")
    header = _parse_bci2k_header(path)
    count = header["n_channels"]
    enforce("channels", count, "Save the file with fewer.")
    data, state_bytes = _read_bci2k_data(path, header)
    if not data.size:
        raise InputError("has a header but no signal. Copy it again.")
    with path.open("rb") as file:
        text = file.read(header["header_len"]).decode(reading.encoding or "latin1")
    states = _decode_bci2k_states(state_bytes, header["state_defs"])
    names = _listed(text, "ChannelNames")
    recording = Recording(
        "continuous",
        data,
        _places(states),
        header["sfreq"],
        names[:count] if len(names) >= count else None,
        started=_started(unquote(header["params"].get("StorageTime", ""))),
    )
    offsets, gains = (_quantities(text, f"SourceCh{name}", count) for name in ("Offset", "Gain"))
    if offsets:
        data -= np.array([number for number, _ in offsets])[:, None]
    if gains:
        data *= np.array([number * _VOLTS[unit] for number, unit in gains])[:, None]
        recording.in_volts = True
    if reading.unit and gains:
        # The study corrects the unit that the gains were meant to give.
        data /= np.array([_VOLTS[unit] for _, unit in gains])[:, None]
    if "Running" in states:
        resumed = np.flatnonzero(np.diff(states["Running"]) > 0) + 1
        recording.bad_spans = [(sample, sample) for sample in resumed.tolist()]
    width = 2 if header["data_format"] == "int16" else 4
    if (path.stat().st_size - header["header_len"]) % (count * width + header["state_vec_len"]):
        recording.warnings.append("it ends within a sample, so it may be truncated.")
    return recording


def _places(states: dict[str, Array]) -> dict[str, Cues]:
    """Beside a state of cues the others carry their name, as `Feedback/1`, so that 1 is a cue."""
    places = {}
    for name, values in states.items():
        starts = np.flatnonzero((np.diff(values, prepend=0) != 0) & (values != 0))
        is_clock = name.endswith("Time") or name in ("Running", "Recording")
        few = len(np.unique(values[starts])) <= _MOST_CODES
        if len(starts) and (name in _CUE_STATES or (few and not is_clock)):
            places[name] = Cues.of(starts, values[starts])
    if places.keys().isdisjoint(_CUE_STATES):
        return places
    return {
        name: cues
        if name in _CUE_STATES
        else Cues(cues.onsets, [f"{name}/{marker}" for marker in cues.markers])
        for name, cues in places.items()
    }


def _listed(header: str, name: str) -> list[str]:
    """A list parameter: its length or its labels in braces, then its values, then defaults."""
    found = re.search(rf"\s{name}=[ \t]*(?:(\d+)|[{{\[](.*?)[}}\]])(.*)", header)
    if not found:
        return []
    length = int(found[1]) if found[1] else len(found[2].split())
    return [unquote(value, "latin1") for value in found[3].split("//")[0].split()[:length]]


def _quantities(header: str, name: str, count: int) -> list[tuple[float, str]]:
    """A number and a unit for each channel, or nothing if one is lacking, as with `auto`."""
    matches = [_QUANTITY.fullmatch(value) for value in _listed(header, name)[:count]]
    quantities = [(float(match[1]), match[2]) for match in matches if match]
    return quantities if len(quantities) == count else []


def _started(text: str) -> datetime | None:
    for form in ("%Y-%m-%dT%H:%M:%S", "%a %b %d %H:%M:%S %Y"):
        with suppress(ValueError):
            return real_start(datetime.strptime(text, form))
    return None
