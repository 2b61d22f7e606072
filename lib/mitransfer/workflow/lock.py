"""One run per results folder. Unlike Snakemake's lock, this one ends with a killed process."""

import errno
import fcntl
import os
from pathlib import Path

from mitransfer.errors import InputError


def lock_results(folder: str) -> None:
    """Hold the folder until this process ends."""
    path = Path(folder, "_cache", "lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.lockf(os.open(path, os.O_CREAT | os.O_WRONLY, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means that the file system has no locks, which should not stop a run.
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(
                f"another run is writing to '{folder}'. Wait for it, or set another `results`."
            ) from None
