"""Simulated recordings saved as a lab's folder has them."""

from datetime import UTC, datetime
from pathlib import Path

import mne

from support.samples import raw


def place(name):
    path = Path("lab", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def save(name, seed, markers=None, started=None, rename=None):
    recording = raw(seed)
    if markers == {}:
        recording.set_annotations(None)
    elif markers:
        recording.annotations.rename(markers)
    if started:
        recording.set_meas_date(datetime(2024, 5, 6, *started, tzinfo=UTC))
    recording.rename_channels(rename or {})
    with mne.use_log_level("error"):
        recording.save(place(name))
