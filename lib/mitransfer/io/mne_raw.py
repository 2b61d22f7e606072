"""Converting MNE's `Raw` and `Epochs` to recordings, and checking that a file was read in full."""

import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.recording import Cues, Recording, breaks_before, real_start
from mitransfer.io.registry import MneFormat, Timeline, break_markers, format_of
from mitransfer.io.trigger_lines import stim_cues
from mitransfer.limits import enforce
from mitransfer.names import name_key

# MNE only warns of these, with no category of their own, and reads what is there.
_TRUNCATED = re.compile(
    "does not match the file size|Invalid tag with only|FIF tag directory missing"
)
_PAST_THE_END = "annotation(s) that were outside data range"
# EEGLAB's and MNE's joins, BrainVision's, GDF's code 0x7FFE, and OpenViBE's.
_BREAK = re.compile(
    r"(bad |edge )?boundary.*|new segment.*|32766|start of a new segment.*"
    r"|ovtk_stimulationid_(segmentstart|segmentstop|endoffile)",
    re.IGNORECASE,
)


def read_with_mne(
    path: Path, encoding: str | None, opener: Callable[[Path, str | None], Any]
) -> tuple[Recording, Timeline | None]:
    """The `Raw` or `Epochs` that `opener` gives as a recording, and its timeline if it has pauses.

    A truncated file is refused. The caller applies the timeline with `follow_timeline`.
    """
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        loaded = opener(path, encoding)
        enforce("channels", len(loaded.ch_names), "Save the file with fewer.")
        recording = from_raw(loaded) if isinstance(loaded, mne.io.BaseRaw) else _from_epochs(loaded)
    file_format = format_of(path)
    assert isinstance(file_format, MneFormat)
    timeline = file_format.timeline(path, encoding) if file_format.timeline else None
    for message in (str(warning.message) for warning in caught):
        # MNE misplaces the markers of a file with pauses, so its warning then proves nothing.
        if _PAST_THE_END in message and not timeline:
            recording.warn(f"markers lie past the end, so it may be cut short: {message}")
        if _TRUNCATED.search(message) and not file_format.left_open(path):
            raise InputError("is truncated: it is shorter than its header says. Copy it again.")
    return recording, timeline


def from_raw(raw: Any) -> Recording:
    """MNE's `Raw` as a continuous recording, with cues from annotations and trigger lines."""
    sfreq, data, kinds = raw.info["sfreq"], raw.get_data(), raw.get_channel_types()
    notes = raw.annotations
    # Annotations count from the start of the measurement, which a cropped file has lost.
    starts = (notes.onset - raw.first_time) * sfreq
    cues = {"annotations": Cues.of(starts, notes.description)} if len(notes) else {}
    for name, kind, values in zip(raw.ch_names, kinds, data, strict=True):
        if kind == "stim":
            cues[name] = stim_cues(values, biosemi=name.lower() == "status")
    return Recording(
        "continuous",
        data,
        cues,
        sfreq,
        list(raw.ch_names),
        kinds,
        in_volts=True,
        bads=list(raw.info["bads"]),
        bad_spans=annotated_spans(raw),
        started=real_start(raw.info["meas_date"]),
    )


def follow_timeline(recording: Recording, timeline: Timeline) -> None:
    """Mark the pauses as breaks, and move each annotation to the sample recorded at its time."""
    assert recording.sfreq
    within = np.arange(recording.data.shape[1] // len(timeline.records)) / recording.sfreq
    times = recording.timestamps = np.add.outer(timeline.records, within).ravel()
    # Record times are written with few digits, which must not make a pause of each.
    paused = np.flatnonzero(np.diff(times) > 1.5 / recording.sfreq + 0.002) + 1
    recording.bad_spans = breaks_before(paused)
    if timeline.annotations:
        onsets, durations, texts = map(np.array, zip(*timeline.annotations, strict=True))
        recording.cues["annotations"] = recording.cues_at(onsets, texts)
        starts, stops = recording.samples_at(onsets), recording.samples_at(onsets + durations)
        recording.bad_spans += _bad_spans(starts, stops, texts)
        if onsets.max() > times[-1] + 1:
            recording.warn("markers lie past the end, so it may be cut short.")


def annotated_spans(raw: Any) -> list[tuple[int, int]]:
    """The bad stretches and the breaks among a recording's annotations."""
    notes, sfreq = raw.annotations, raw.info["sfreq"]
    starts = (notes.onset - raw.first_time) * sfreq
    breaks = break_markers(str(raw.filenames[0]))
    texts = ["boundary" if name_key(text) in breaks else text for text in notes.description]
    return _bad_spans(starts, starts + notes.duration * sfreq, texts)


def _bad_spans(starts: Array, stops: Array, texts: Iterable[str]) -> list[tuple[int, int]]:
    spans = []
    for start, stop, text in zip(starts, stops, texts, strict=True):
        if _BREAK.fullmatch(text.strip()):
            # EEGLAB puts a boundary between two samples, with the duration of what was cut out.
            spans += breaks_before([start + 0.75])
        elif text.lower().startswith("bad"):
            spans.append((round(start), round(stop)))
            if text.upper() == "BAD_ACQ_SKIP":
                spans += breaks_before([round(start), round(stop)])
    return [span for span in dict.fromkeys(spans) if span != (0, 0)]


def _from_epochs(epochs: Any) -> Recording:
    """MNE's `Epochs` as ready-cut trials, with cues by event name and by event code."""
    names = {code: name for name, code in epochs.event_id.items()}
    codes = epochs.events[:, 2]
    named = Cues.of_trials([names[code] for code in codes])
    return Recording(
        "epochs",
        epochs.get_data(),
        {"event names": named, "event codes": Cues.of_trials(codes)},
        epochs.info["sfreq"],
        list(epochs.ch_names),
        epochs.get_channel_types(),
        tmin=epochs.tmin,
        in_volts=True,
        bads=list(epochs.info["bads"]),
    )
