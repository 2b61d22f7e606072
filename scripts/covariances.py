"""One subject's covariances and reference matrices, for a set of classes."""

from pathlib import Path

from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.sessions import prepare_subject


def main(output: Path, epochs: str, classes: list[str], estimator: str) -> None:
    prepare_subject(SubjectEpochs.read(Path(epochs)), epochs, classes, estimator).write(output)
