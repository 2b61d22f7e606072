"""Converting MNE's `Raw` and `Epochs` to recordings, and checking that a file was read in full."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.recording import Cues, Recording, real_start
from mitransfer.io.trigger_lines import stim_cues
from mitransfer.limits import enforce
from mitransfer.names import name_key

# MNE only warns of these, with no category of their own, and reads what is there.
_SIGNS_OF_TRUNCATION = (
    "does not match the file size",
    "Invalid tag with only",
    "FIF tag directory missing",
)
_PAST_THE_END = "annotation(s) that were outside data range"
# EEGLAB's and MNE's joins, BrainVision's, GDF's code 0x7FFE, and OpenViBE's.
_BREAK = re.compile(
    r"(bad |edge )?boundary.*|new segment.*|32766|start of a new segment.*"
    r"|ovtk_stimulationid_(segmentstart|segmentstop|endoffile)",
    re.IGNORECASE,
)


def read_with_mne(open_file: Callable[[], Any]) -> tuple[Recording, list[str]]:
    """The `Raw` or `Epochs` that `open_file` gives as a recording, and MNE's warnings about it."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        loaded = open_file()
        enforce("channels", len(loaded.ch_names), "Save the file with fewer.")
        recording = from_raw(loaded) if isinstance(loaded, mne.io.BaseRaw) else from_epochs(loaded)
    return recording, [str(warning.message) for warning in caught]


def check_complete(
    recording: Recording, messages: list[str], has_pauses: bool = False, left_open: bool = False
) -> None:
    """Refuse a file that MNE's `messages` call truncated, and warn of markers past its end.

    MNE misplaces the markers of a file that `has_pauses`, and a file that its recorder `left_open`
    states no length, so the messages about those prove nothing.
    """
    for message in messages:
        if _PAST_THE_END in message:
            if not has_pauses:
                recording.warn(f"markers lie past the end, so it may be cut short: {message}")
        elif any(sign in message for sign in _SIGNS_OF_TRUNCATION) and not left_open:
            raise InputError("is truncated: it is shorter than its header says. Copy it again.")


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


@dataclass
class Timeline:
    """The records and annotations of a file with pauses, in seconds after its start."""

    records: Array  # when each data record began
    onsets: Array
    durations: Array
    texts: list[str]

    def sample_times(self, samples: int, sfreq: float) -> Array:
        """The time of each stored sample."""
        within = np.arange(samples // len(self.records)) / sfreq
        return np.add.outer(self.records, within).ravel()


def follow_timeline(recording: Recording, timeline: Timeline) -> None:
    """Mark the pauses as breaks, and move each annotation to the sample recorded at its time."""
    assert recording.sfreq
    recording.timestamps = timeline.sample_times(recording.data.shape[1], recording.sfreq)
    # Record times are written with few digits, which must not make a pause of each.
    paused = np.flatnonzero(np.diff(recording.timestamps) > 1.5 / recording.sfreq + 0.002) + 1
    recording.bad_spans = [(sample, sample) for sample in paused.tolist()]
    if timeline.texts:
        recording.cues["annotations"] = recording.cues_at(timeline.onsets, timeline.texts)
        starts = recording.samples_at(timeline.onsets)
        stops = recording.samples_at(timeline.onsets + timeline.durations)
        recording.bad_spans += _bad_spans(starts, stops, timeline.texts)
        if timeline.onsets.max() > recording.timestamps[-1] + 1:
            recording.warn("markers lie past the end, so it may be cut short.")


def annotated_spans(raw: Any) -> list[tuple[int, int]]:
    """The bad stretches and the breaks among a recording's annotations."""
    notes, sfreq = raw.annotations, raw.info["sfreq"]
    starts = (notes.onset - raw.first_time) * sfreq
    texts = list(notes.description)
    if str(raw.filenames[0]).lower().endswith((".set", ".fdt")):
        # EEGLAB's boundary, where the types of events are numbers.
        texts = ["boundary" if name_key(text) == "-99" else text for text in texts]
    return _bad_spans(starts, starts + notes.duration * sfreq, texts)


def _bad_spans(starts: Array, stops: Array, texts: list[str]) -> list[tuple[int, int]]:
    spans = []
    for start, stop, text in zip(starts, stops, texts, strict=True):
        if _BREAK.fullmatch(text.strip()):
            # EEGLAB puts a boundary between two samples, with the duration of what was cut out.
            spans.append((int(start + 0.75),) * 2)
        elif text.lower().startswith("bad"):
            spans.append((round(start), round(stop)))
            if text.upper() == "BAD_ACQ_SKIP":
                spans += [(round(start),) * 2, (round(stop),) * 2]
    return [span for span in dict.fromkeys(spans) if span != (0, 0)]


def from_epochs(epochs: Any) -> Recording:
    """MNE's `Epochs` as ready-cut trials, with cues by event name and by event code."""
    names = {code: name for name, code in epochs.event_id.items()}
    codes, trials = epochs.events[:, 2], range(len(epochs.events))
    return Recording(
        "epochs",
        epochs.get_data(),
        {
            "event names": Cues.of(trials, (names[code] for code in codes)),
            "event codes": Cues.of(trials, codes),
        },
        epochs.info["sfreq"],
        list(epochs.ch_names),
        epochs.get_channel_types(),
        tmin=epochs.tmin,
        in_volts=True,
        bads=list(epochs.info["bads"]),
    )
