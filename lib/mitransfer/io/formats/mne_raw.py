"""EDF, BDF, GDF, BrainVision, EEGLAB and FIF, through MNE."""

import re
import warnings
from pathlib import Path
from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError
from mitransfer.io.events.trigger_lines import stim_cues
from mitransfer.io.formats.edf_pauses import Timeline, read_timeline
from mitransfer.io.recording import Cues, Reading, Recording, real_start
from mitransfer.limits import enforce
from mitransfer.names import name_key

# MNE only warns of these, and goes on with what is there.
_SIGNS_OF_TRUNCATION = (
    "does not match the file size",
    "Invalid tag with only",
    "FIF tag directory missing",
    "annotation(s) that were outside data range",
)
# EEGLAB's and MNE's joins, BrainVision's, GDF's code 0x7FFE, and OpenViBE's.
_BREAK = re.compile(
    r"(bad |edge )?boundary.*|new segment.*|32766|start of a new segment.*"
    r"|ovtk_stimulationid_(segmentstart|segmentstop|endoffile)",
    re.IGNORECASE,
)


def read_mne(path: Path, reading: Reading) -> Recording:
    """A file in one of MNE's formats. A truncated one is refused, and an EDF's pauses are kept."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        loaded = open_with_mne(path, reading)
        enforce("channels", len(loaded.ch_names), "Save the file with fewer.")
        recording = from_raw(loaded) if isinstance(loaded, mne.io.BaseRaw) else from_epochs(loaded)
    messages = [str(warning.message) for warning in caught]
    if timeline := read_timeline(path, reading.encoding):
        messages = [message for message in messages if _SIGNS_OF_TRUNCATION[-1] not in message]
    note_reader_warnings(recording, path, messages)
    if timeline:
        follow_clock(recording, timeline)
    return recording


def note_reader_warnings(recording: Recording, path: Path, messages: list[str]) -> None:
    """Refuse a file that MNE's `messages` call truncated, and warn of markers past its end."""
    for message in messages:
        if _SIGNS_OF_TRUNCATION[-1] in message:
            recording.warnings.append(
                f"markers lie past the end, so it may be cut short: {message}"
            )
        elif any(sign in message for sign in _SIGNS_OF_TRUNCATION) and not _left_open(path):
            raise InputError("is truncated: it is shorter than its header says. Copy it again.")


def _left_open(path: Path) -> bool:
    """EDF allows a record count of -1, which recorders write until they close the file."""
    with path.open("rb") as file:
        return path.suffix.lower() in (".edf", ".bdf") and file.read(244)[236:].strip() == b"-1"


def open_with_mne(path: Path, reading: Reading) -> Any:
    """MNE's raw recording or epochs, by the file's ending."""
    suffix = path.name.lower().removesuffix(".gz").rpartition(".")[2]
    if suffix in ("edf", "bdf"):
        reader = mne.io.read_raw_edf if suffix == "edf" else mne.io.read_raw_bdf
        try:
            return reader(path, infer_types=True, encoding=reading.encoding or "utf8")
        except Exception as error:
            if "invalid byte" not in str(error):
                raise
            raise InputError("has markers that are not UTF-8. Set `encoding`, as latin1.") from None
    if suffix == "fif":
        try:
            return mne.io.read_raw_fif(path)
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            return mne.read_epochs(path, proj=False)
    if suffix == "set":
        try:
            return mne.io.read_raw_eeglab(path)
        except TypeError as error:
            if "number of trials" not in str(error):
                raise
            return mne.read_epochs_eeglab(path)
    return mne.io.read_raw_gdf(path) if suffix == "gdf" else mne.io.read_raw_brainvision(path)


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


def follow_clock(recording: Recording, timeline: Timeline) -> None:
    """Take the annotations anew, at the stored samples that were recorded at their times."""
    assert recording.sfreq
    recording.clock = timeline.clock(recording.data.shape[1], recording.sfreq)
    # Record times are written with few digits, which must not make a pause of each.
    paused = np.flatnonzero(np.diff(recording.clock) > 1.5 / recording.sfreq + 0.002) + 1
    recording.bad_spans = [(sample, sample) for sample in paused.tolist()]
    if timeline.texts:
        recording.cues["annotations"] = recording.cues_at(timeline.onsets, timeline.texts)
        starts = recording.samples_at(timeline.onsets)
        stops = recording.samples_at(timeline.onsets + timeline.durations)
        recording.bad_spans += _bad_spans(starts, stops, timeline.texts)
        if timeline.onsets.max() > recording.clock[-1] + 1:
            recording.warnings.append("markers lie past the end, so it may be cut short.")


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
