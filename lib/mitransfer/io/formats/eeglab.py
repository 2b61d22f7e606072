"""EEGLAB's .set files, continuous or epoched, whose signal may be in an .fdt file."""

from pathlib import Path
from typing import Any

from mitransfer.io.registry import MneFormat


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    try:
        return mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        return mne.read_epochs_eeglab(path)


def _orphaned_signals(path: Path) -> list[Path]:
    """A renamed .set file still names its old .fdt file, and only reading it would tell which."""
    return sorted(fdt for fdt in path.parent.glob("*.fdt") if not fdt.with_suffix(".set").exists())


FORMATS = [
    MneFormat(
        name="EEGLAB",
        endings=(".set",),
        open=_open,
        break_markers=("-99",),  # the boundary, where the types of events are numbers
        companion_endings=(".fdt",),
        find_companions=_orphaned_signals,
        in_bids=True,
    )
]
