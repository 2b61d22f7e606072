"""A recording in a BIDS folder, with the channel types, bad channels and events of its sidecars."""

import warnings
from pathlib import Path

import mne

from mitransfer.io.events.event_tables import add_event_table
from mitransfer.io.formats.edf_pauses import Timeline, read_timeline
from mitransfer.io.formats.mne_raw import (
    annotated_spans,
    follow_clock,
    from_raw,
    note_reader_warnings,
    open_with_mne,
)
from mitransfer.io.recording import Reading, Recording


def read_bids(path: Path, reading: Reading) -> Recording:
    """A BIDS recording through MNE-BIDS, with the events and channel types of its side files."""
    import mne_bids

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        raw = mne_bids.read_raw_bids(
            mne_bids.get_bids_path_from_fname(path.absolute(), check=False)
        )
        recording = from_raw(raw)
        messages = [str(warning.message) for warning in caught]
        if path.suffix.lower() in (".vhdr", ".set"):
            # The table of events has replaced the file's markers, and with them its breaks.
            spans = annotated_spans(open_with_mne(path, reading))
            recording.bad_spans += [(start, stop) for start, stop in spans if start == stop]
    if timeline := read_timeline(path, reading.encoding):
        messages = [message for message in messages if "outside data range" not in message]
    note_reader_warnings(recording, path, messages)
    # MNE-BIDS keeps `trial_type` only, and a study may name a `value`.
    events = Path(f"{str(path).rpartition('_eeg.')[0]}_events.tsv")
    has_table = events.is_file() and "annotations" in recording.cues
    if timeline:
        if has_table:
            table = mne_bids.events_file_to_annotation_kwargs(events, verbose="error")
            texts = list(table["description"])
            timeline = Timeline(timeline.records, table["onset"], table["duration"], texts)
        follow_clock(recording, timeline)
    if has_table:
        add_event_table(recording, events, reading)
    return recording
