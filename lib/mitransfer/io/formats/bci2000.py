"""BCI2000's .dat files, through MNE."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from mitransfer.errors import InputError
from mitransfer.io.registry import SignalFormat
from mitransfer.limits import enforce

if TYPE_CHECKING:
    from mitransfer.arrays import Array
    from mitransfer.io.recording import Reading, Recording

_CUE_STATES = {"StimulusCode", "TargetCode"}
_MOST_CODES = 64
_VOLTS = {"": 1e-6, "muV": 1e-6, "uV": 1e-6, "µV": 1e-6, "mV": 1e-3, "V": 1.0, "nV": 1e-9}
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)(muV|[uµmn]?V|)")


def read_bci2000(path: Path, reading: Reading) -> Recording:
    """The signal in volts, with the cues of each state variable that holds codes."""
    import numpy as np

    # MNE's public reader gives no state but StimulusCode, and applies neither gains nor names.
    from mne.io.bci2k.bci2k import _decode_bci2k_states, _parse_bci2k_header, _read_bci2k_data

    from mitransfer.io.recording import Cues, Recording, breaks_before, real_start

    with path.open("rb") as file:
        if not re.match(rb"(BCI2000V=\s*\S+\s+)?HeaderLen=", file.read(64)):
            raise InputError("is not a BCI2000 file. For BrainVision, name the .vhdr file instead.")
    header = _parse_bci2k_header(path)
    count = header["n_channels"]
    enforce("channels", count, "Save the file with fewer.")
    data, state_bytes = _read_bci2k_data(path, header)
    if not data.size:
        raise InputError("has a header but no signal. Copy it again.")
    with path.open("rb") as file:
        text = file.read(header["header_len"]).decode(reading.encoding or "latin1")
    states = _decode_bci2k_states(state_bytes, header["state_defs"])
    cues = {name: Cues.from_codes(row) for name, row in states.items() if _holds_codes(name, row)}
    if cues.keys() & _CUE_STATES:
        # The markers of other states must not pass for cues, so they read as in `Feedback/1`.
        cues |= {name: cues[name].prefixed(name) for name in cues.keys() - _CUE_STATES}
    names = _listed(text, "ChannelNames")
    recording = Recording(
        "continuous",
        data,
        cues,
        header["sfreq"],
        names[:count] if len(names) >= count else None,
        started=real_start(_started(unquote(header["params"].get("StorageTime", "")))),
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
        recording.bad_spans = breaks_before(np.flatnonzero(np.diff(states["Running"]) > 0) + 1)
    width = 2 if header["data_format"] == "int16" else 4
    if (path.stat().st_size - header["header_len"]) % (count * width + header["state_vec_len"]):
        recording.warn("it ends within a sample, so it may be truncated.")
    return recording


def _holds_codes(name: str, values: Array) -> bool:
    count = len(set(values.tolist()) - {0})
    is_timing = name.endswith("Time") or name in ("Running", "Recording")
    return count > 0 and (name in _CUE_STATES or (count <= _MOST_CODES and not is_timing))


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
            return datetime.strptime(text, form)
    return None


FORMATS = [SignalFormat(name="BCI2000", endings=(".dat",), read=read_bci2000)]
