"""Lab Streaming Layer's Extensible Data Format (XDF), through pyxdf."""

from __future__ import annotations

import logging
from datetime import datetime
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mitransfer.errors import InputError, choose, listing
from mitransfer.io.registry import SignalFormat

if TYPE_CHECKING:
    from mitransfer.arrays import Array
    from mitransfer.io.recording import Reading, Recording

Stream = dict[str, Any]
_SHORTEST_GAP_SECONDS = 0.2


def read_xdf(path: Path, reading: Reading) -> Recording:
    """The signal stream of an XDF file, with the markers of its other streams as cues."""
    import numpy as np

    from mitransfer.io.recording import Recording, breaks_before, real_start

    loaded, header = _load(path)
    streams = [stream for stream in loaded if len(stream["time_stamps"])]
    eeg = _signal_stream(streams, reading.stream)
    rate = _rate(eeg)
    breaks = _breaks(eeg["time_stamps"], rate)
    segments = np.split(eeg["time_stamps"], breaks)
    if _field(eeg["info"], "desc", "synchronization", "can_drop_samples").lower() != "true":
        segments = [_without_jitter(stamps) for stamps in segments]
    seconds = sum(stamps[-1] - stamps[0] for stamps in segments)
    measured = sum(len(stamps) - 1 for stamps in segments) / seconds if seconds else 0
    described = _described_channels(eeg)
    labels = [_field(channel, "label") for channel in described]
    recording = Recording(
        "continuous",
        np.array(eeg["time_series"].T, dtype=float, order="C"),
        {},
        rate,
        labels if labels and all(labels) else None,
        [_kind(_field(channel, "type")) for channel in described] or None,
        timestamps=np.concatenate(segments),
        bad_spans=breaks_before(breaks),
        started=real_start(_started(header)),
    )
    if abs(measured / rate - 1) > 0.02:
        recording.warn(
            f"its timestamps give {measured:.1f} samples a second, not the "
            f"{rate:g} that it states. Samples may have been lost."
        )
    if "footer" not in eeg:
        recording.warn("the recording was not closed, so it may be truncated.")
    for stream in filter(_holds_markers, streams):
        for markers in zip(*stream["time_series"], strict=True):
            name = _field(stream["info"], "name")
            if name in recording.cues:
                name += f" {len(recording.cues) + 1}"
            recording.cues[name] = recording.cues_at(stream["time_stamps"], markers)
    return recording


def _breaks(stamps: Array, rate: float) -> list[int]:
    """The samples after a gap. Samples that only came late catch up; lost ones never do.

    pyxdf would spread a gap of under 500 samples over the whole recording, and so move every cue.
    """
    import numpy as np

    lag, reach = stamps - np.arange(len(stamps)) / rate, round(2 * rate) + 1
    breaks = []
    for sample in (np.flatnonzero(np.abs(np.diff(lag)) > _SHORTEST_GAP_SECONDS) + 1).tolist():
        before, after = lag[max(0, sample - reach) : sample], lag[sample : sample + reach]
        jump = lag[sample] - lag[sample - 1]
        lasts = after.min() - before.min() > max(_SHORTEST_GAP_SECONDS, jump / 2)
        if (jump > 0 and lasts) or abs(jump) > max(1, 500 / rate):
            breaks.append(sample)
    return breaks


def _without_jitter(stamps: Array) -> Array:
    import numpy as np

    if len(stamps) < 2:
        return stamps
    samples = np.arange(len(stamps))
    return stamps[0] + np.polyval(np.polyfit(samples, stamps - stamps[0], 1), samples)


def _started(header: Any) -> datetime | None:
    try:
        return datetime.fromisoformat(_field((header or {}).get("info"), "datetime"))
    except ValueError:
        return None


def _load(path: Path) -> tuple[list[Stream], Any]:
    """pyxdf only logs damage and reads on, so its log is checked."""
    import pyxdf

    errors, logger = BufferingHandler(10**6), logging.getLogger("pyxdf")
    errors.setLevel(logging.ERROR)
    logger.addHandler(errors)
    try:
        streams, header = pyxdf.load_xdf(path, dejitter_timestamps=False)
    finally:
        logger.removeHandler(errors)
    if errors.buffer:
        raise InputError("is truncated or corrupt. Copy it again.")
    return streams, header


def _signal_stream(streams: list[Stream], wanted: str | None) -> Stream:
    signals = [stream for stream in streams if not _holds_markers(stream)]
    names = [_field(stream["info"], "name") for stream in signals]
    if wanted:
        name = choose(wanted, names, "one of its signals, as `stream` says")
        signals = [stream for stream in signals if _field(stream["info"], "name") == name]
    signals = [s for s in signals if _field(s["info"], "type").lower() == "eeg"] or signals
    if not signals:
        raise InputError("has no stream with a signal. Check that the amplifier was recorded.")
    if len(signals) > 1:
        raise InputError(f"has several signals: {listing(names)}. Name one in `stream`.")
    return signals[0]


def _holds_markers(stream: Stream) -> bool:
    return not _rate(stream) or _field(stream["info"], "channel_format") == "string"


def _rate(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _field(element: Any, *path: str) -> Any:
    """pyxdf gives each XML element as a list, and an empty one as None."""
    for name in path:
        element = ((element or {}).get(name) or [""])[0] or ""
    return element


def _described_channels(stream: Stream) -> list[Any]:
    channels = (_field(stream["info"], "desc", "channels") or {}).get("channel", [])
    return channels if len(channels) == stream["time_series"].shape[1] else []


def _kind(written: str) -> str:
    kind = written.lower()
    return "eeg" if kind in ("", "exg", "unknown") or "eeg" in kind else kind


FORMATS = [SignalFormat(name="XDF", endings=(".xdf",), read=read_xdf, has_channel_types=True)]
