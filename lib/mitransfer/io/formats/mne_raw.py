"""Forwards to `mitransfer.io.mne_raw`, without loading MNE on import."""

from typing import Any

FORMATS: list[Any] = []


def from_raw(raw: Any) -> Any:
    """See `mitransfer.io.mne_raw.from_raw`."""
    from mitransfer.io import mne_raw

    return mne_raw.from_raw(raw)
