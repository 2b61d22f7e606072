"""Read, clean, filter and cut one subject's recordings."""

from pathlib import Path
from typing import Any

from mitransfer.datasets.origins import runs_of
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.settings import Epoching


def main(
    output: Path,
    subject: str,
    origin: dict[str, Any],
    events: dict[str, list[str]],
    reading: dict[str, Any],
    epoching: dict[str, Any],
) -> None:
    how = Reading(**reading)
    epochs = SubjectEpochs.make(subject, runs_of(origin, how), events, how, Epoching(**epoching))
    epochs.write(output)
