"""Measure what the confound checks decode from, in one subject's recordings."""

from pathlib import Path
from typing import Any

from mitransfer.datasets.origins import runs_of
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.confounds.files import SubjectMeasures
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.settings import Epoching


def main(
    output: Path,
    epochs: str,
    origin: dict[str, Any],
    events: dict[str, list[str]],
    reading: dict[str, Any],
    epoching: dict[str, Any],
) -> None:
    how, cut = Reading(**reading), SubjectEpochs.read(Path(epochs))
    SubjectMeasures.make(cut, runs_of(origin, how), events, how, Epoching(**epoching)).write(output)
