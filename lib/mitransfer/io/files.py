"""Reading a file of any supported format, or saying why it cannot be read."""

from dataclasses import replace
from pathlib import Path

from mitransfer.errors import InputError, listing
from mitransfer.io.events.event_tables import add_event_table
from mitransfer.io.events.label_files import NO_LABEL, add_label_file, with_class_of_name
from mitransfer.io.formats.arrays import read_arrays
from mitransfer.io.formats.bci2000 import is_bci2000, read_bci2000
from mitransfer.io.formats.bids import read_bids
from mitransfer.io.formats.mne_raw import read_mne
from mitransfer.io.formats.text import read_text_recording
from mitransfer.io.formats.xdf import read_xdf
from mitransfer.io.recording import Reading, Recording
from mitransfer.io.side_channels import doubt_types, mark_side_channels
from mitransfer.io.tables.workbooks import WORKBOOK_SUFFIXES
from mitransfer.limits import enforce

_MNE = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".fif.gz")
_TYPED = (".fif", ".fif.gz", ".xdf")
_ARRAYS = (".npz", ".npy", ".mat")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".easy")
SUFFIXES = (*_MNE, ".xdf", ".dat", *_ARRAYS, *TEXT_SUFFIXES)


def read_file(
    path: Path,
    reading: Reading,
    header: Path | None = None,
    events: Path | None = None,
    bids: bool = False,
    labels: Path | None = None,
    marker: str | None = None,
) -> Recording:
    """`labels` is a second file with a label for each cue, and `marker` the `{class}` in its name.

    Errors read on from the file's name, as in "is empty".
    """
    if header and not labels and not path.name.lower().endswith(_ARRAYS):
        # A format with a header of its own can only lack the labels.
        labels = header
    if labels or marker or reading.trigger:
        reading = replace(reading, unlabelled=reading.unlabelled or NO_LABEL)
    try:
        if path.stat().st_size == 0:
            raise InputError("is empty (0 bytes). Copy it again.")
        enforce("gigabytes in one file", path.stat().st_size / 1e9, "Split it into runs.")
        recording = read_bids(path, reading) if bids else _dispatch(path, reading, header)
        if not bids:
            doubt_types(recording, has_types=path.name.lower().endswith(_TYPED))
        mark_side_channels(recording, reading.trigger)
        if labels:
            add_label_file(recording, labels, reading)
        if marker:
            recording = with_class_of_name(recording, marker, reading)
        if events:
            add_event_table(recording, events, reading)
    except (InputError, MemoryError):
        raise
    except OSError as error:
        if error.strerror is None:
            raise InputError(f"cannot be read ({error}). Copy it again.") from None
        raise InputError(f"cannot be read ({error.strerror}: {error.filename or path}).") from None
    except Exception as error:
        # Each library fails in its own way on a damaged file.
        cause = " ".join(str(error).split())[:200] or "its reader gave up"
        raise InputError(
            f"is truncated, corrupt or not what its ending says ({cause}). Copy it again."
        ) from None
    if reading.sfreq and recording.sfreq and abs(recording.sfreq / reading.sfreq - 1) > 0.01:
        raise InputError(
            f"says it was sampled at {recording.sfreq:g} Hz, but `sfreq` is {reading.sfreq:g}. "
            "Remove `sfreq` to use the file's own rate."
        )
    return recording


def _dispatch(path: Path, reading: Reading, header: Path | None) -> Recording:
    name = path.name.lower()
    if name.endswith(_MNE):
        return read_mne(path, reading)
    if name.endswith(_ARRAYS):
        return read_arrays(path, reading, header)
    if name.endswith(".xdf"):
        return read_xdf(path, reading)
    if name.endswith(".dat") and is_bci2000(path):
        return read_bci2000(path, reading)
    if name.endswith(".dat"):
        raise InputError("is no BCI2000 file. If it is BrainVision's, name its .vhdr file instead.")
    if name.endswith((*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".xls")):
        return read_text_recording(path, reading)
    raise InputError(f"has an unknown ending. These are read: {listing(SUFFIXES)}.")
