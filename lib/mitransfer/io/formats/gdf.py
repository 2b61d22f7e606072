"""The General Data Format (GDF) of BioSig and OpenViBE."""

from pathlib import Path
from typing import Any

from mitransfer.io.registry import MneFormat


def _open(path: Path, encoding: str | None) -> Any:
    import mne

    return mne.io.read_raw_gdf(path)


FORMATS = [MneFormat(name="GDF", endings=(".gdf",), open=_open)]
