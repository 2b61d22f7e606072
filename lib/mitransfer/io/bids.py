"""A recording in a Brain Imaging Data Structure (BIDS) folder, read with its sidecar files."""

import warnings
from dataclasses import replace
from pathlib import Path

import mne

from mitransfer.io.events.event_tables import add_event_table
from mitransfer.io.mne_raw import annotated_spans, follow_timeline, read_with_mne
from mitransfer.io.recording import Reading, Recording
from mitransfer.io.registry import MneFormat, format_of


def read_bids(path: Path, reading: Reading) -> Recording:
    """The recording with the channel types, bad channels and events that its sidecars give."""
    import mne_bids

    place = mne_bids.get_bids_path_from_fname(path.absolute(), check=False)
    recording, timeline = read_with_mne(
        path, reading.encoding, lambda *_: mne_bids.read_raw_bids(place)
    )
    if isinstance(file_format := format_of(path), MneFormat) and not file_format.timeline:
        # The table of events has replaced the file's markers, and with them its breaks.
        with mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
            spans = annotated_spans(file_format.open(path, reading.encoding))
        recording.bad_spans += [(start, stop) for start, stop in spans if start == stop]
    # MNE-BIDS keeps `trial_type` only, and a study may name a `value`.
    events = Path(f"{str(path).rpartition('_eeg.')[0]}_events.tsv")
    has_table = events.is_file() and "annotations" in recording.cues
    if timeline:
        if has_table:
            table = mne_bids.events_file_to_annotation_kwargs(events, verbose="error")
            rows = zip(table["onset"], table["duration"], table["description"], strict=True)
            timeline = replace(timeline, annotations=list(rows))
        follow_timeline(recording, timeline)
    if has_table:
        add_event_table(recording, events, reading)
    return recording
