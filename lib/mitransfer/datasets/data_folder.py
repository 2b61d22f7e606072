"""Where downloads are kept. Planning asks too, so MNE's setting is read without importing MNE."""

import os
from collections.abc import Iterable
from pathlib import Path

from mitransfer.disk import read_record

WORK_FOLDER = ".mitransfer"  # in a data folder, for what is not data


def mne_settings() -> dict[str, str]:
    """MNE's configuration, read without importing MNE. The environment overrides its file."""
    home = Path(os.environ.get("_MNE_FAKE_HOME_DIR") or Path.home())
    return {**read_record(home / ".mne" / "mne-python.json"), **os.environ}


def data_folder(named: str | None = None) -> Path:
    """The folder that a data set names, or else MNE's."""
    folder = named or mne_settings().get("MNE_DATA") or Path.home() / "mne_data"
    return Path(folder).expanduser().absolute()


def is_data(path: Path, folders: Iterable[Path]) -> bool:
    """Whether the file is in one of the folders. pooch resolves links in their names."""
    return (
        any(path.is_relative_to(form) for folder in folders for form in (folder, folder.resolve()))
        # The data folder may be a home folder, with Python's modules and MNE's config in it.
        and not {"site-packages", "__pycache__", ".mne", WORK_FOLDER} & set(path.parts)
        and path.suffix != ".py"
    )
