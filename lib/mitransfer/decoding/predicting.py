"""Applying a saved decoder to a new person's files, which is what `mitransfer predict` does.

The files are prepared as the training recordings were, and each cue gets a class and a confidence.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mitransfer.datasets.origins import runs_of
from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError, listing
from mitransfer.evaluation.cohort import as_source, in_order
from mitransfer.evaluation.protocol import class_shares
from mitransfer.io.recording import Reading
from mitransfer.methods import task_guards
from mitransfer.methods.method import Method
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.task_runner import TaskRunner
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.sessions import prepare_subject
from mitransfer.preprocessing.settings import Epoching
from mitransfer.preprocessing.subject import Subject
from mitransfer.stages.task import Source
from mitransfer.study.patterns import events_beside
from mitransfer.study.schema import SECOND_FILE_KEYS

COLUMNS = ("trial", "file", "seconds", "marked", "predicted", "confidence", "note")
UNLABELLED = "(unlabelled)"

_FLAGS = "Here, --cue names cues of unknown class, and --set changes a key of the data set."


@dataclass(frozen=True)
class Cue:
    """One trial of the new recording, kept or dropped: a row of the output."""

    file: str
    seconds: float | None  # None for ready-cut trials
    marked: str  # its class by `events`, or UNLABELLED
    dropped: str  # the reason, if it was


@dataclass(frozen=True)
class NewSession:
    """Every cue of the files, and the trials that can be predicted."""

    cues: list[Cue]
    numbers: list[int]  # of the cues that were not dropped, in the order of `trials`
    trials: Source  # unlabelled cues have the label len(classes)
    warnings: list[str]


def read_session(
    decoder: Decoder, paths: list[Path], keys: dict[str, Any], unlabelled: list[str], signal: bool
) -> NewSession:
    """Read and prepare the files. `keys` are keys of a data set that replace the decoder's own."""
    keys = {"events": decoder.events, **decoder.reading, **keys}
    # A marker that is called unlabelled is not a class, whatever it meant in the training files.
    events = {
        name: [marker for marker in markers if marker not in unlabelled]
        for name, markers in keys.pop("events").items()
        if name in decoder.classes
    } | {UNLABELLED: [*unlabelled, UNLABELLED]}
    second_files = {key: path for key in SECOND_FILE_KEYS if (path := keys.pop(key, None))}
    keys = {key: value for key, value in keys.items() if value is not None}
    reading = Reading(**keys, unlabelled=UNLABELLED, known_eeg=tuple(decoder.channels))
    files = [{"path": str(path), "session": "0", **_beside(path), **second_files} for path in paths]
    runs = runs_of({"kind": "files", "files": files}, reading)
    epochs = SubjectEpochs.make("new", runs, events, reading, Epoching(**decoder.epoching))
    classes = (*decoder.classes, UNLABELLED)
    subject = prepare_subject(epochs, "", list(classes), decoder.covariance, UNLABELLED)
    if faults := _notes(subject, "fault"):
        raise InputError("\n".join([*faults, _FLAGS]))
    warnings = _notes(subject, "warning")
    if set(epochs.checksums.values()) & set(decoder.checksums):
        warnings.append(
            "the decoder was trained on this recording, so its accuracy here is inflated."
        )
    (session,) = subject.sessions
    if not len(session.labels):
        raise InputError("\n".join(["no trial is left to predict.", *warnings]))
    source = as_source(subject, session, classes, tuple(subject.channels), signal, epochs)
    trials = in_order(session, source, decoder.seed)
    cues = [
        Cue(file, *fields)
        for file, _, block in epochs.blocks
        for fields in zip(block.seconds, block.labels, block.dropped, strict=True)
    ]
    return NewSession(cues, trials.numbers.tolist(), trials.source, warnings)


def first_of_each_class(decoder: Decoder, session: NewSession, count: int) -> list[int]:
    """The numbers of `count` cues, divided among the classes as the workflow divides them."""
    numbers, shares = [], class_shares(count, len(decoder.classes))
    for label, (name, share) in enumerate(zip(decoder.classes, shares, strict=True)):
        earliest = np.flatnonzero(session.trials.labels == label)[:share]
        if len(earliest) < share:
            raise InputError(
                f"the recording has {len(earliest)} trials marked as {name}, too few for "
                f"--calibration {count}. Lower it, or name the markers with "
                "--set 'events={...}'."
            )
        numbers += [session.numbers[index] for index in earliest]
    return numbers


def predict_rows(
    decoder: Decoder, recipe: Recipe, session: NewSession, calibration: list[int]
) -> Iterator[tuple[object, ...]]:
    """A row of `COLUMNS` for each cue. The method sees the classes of the `calibration` cues."""
    runner = TaskRunner(
        method=Method.build(recipe.resolved),
        n_classes=len(decoder.classes),
        online=decoder.online,
        seed=decoder.seed,
        title=decoder.method,
        needs=recipe,
        warn=warn,
        fewest_channels=min(2, len(decoder.channels)),
        fewest_classes=len(decoder.classes),
    )
    remedies = {
        task_guards.ChannelError: (
            f"The decoder needs {listing(decoder.channels)}. Name the recording's channels with "
            "--set 'ch_names=[...]'."
        ),
        task_guards.NeedsRestError: "Give a recording that includes the decoder's `rest` window.",
        task_guards.NeedsLabelsError: "Add --calibration 10, say.",
        task_guards.MissingClassError: "Give at least one of each.",
    }
    with task_guards.remedies(remedies):
        prediction = runner.predict(decoder.sources, session.trials, _known(session, calibration))
    scores = dict(zip(session.numbers, prediction.scores, strict=True))
    for number, cue in enumerate(session.cues):
        if cue.dropped:
            verdict = ("", "", f"dropped: {cue.dropped}")
        elif number in calibration:
            verdict = ("", "", "calibration")
        else:
            verdict = (decoder.classes[scores[number].argmax()], f"{scores[number].max():.4f}", "")
        seconds = "" if cue.seconds is None else f"{cue.seconds:.3f}"
        marked = "" if cue.marked == UNLABELLED else cue.marked
        yield number, cue.file, seconds, marked, *verdict


def warn(message: str) -> None:
    """Print a warning of the command."""
    print(f"Warning: {message}")


def _known(session: NewSession, cues: list[int]) -> dict[int, int]:
    """The class numbers of these cues, by their index among the session's trials."""
    for number in cues:
        if number not in session.numbers or session.cues[number].marked == UNLABELLED:
            raise InputError(
                f"trial {number} is not a usable trial of a known class. Name another."
            )
    return {index: int(session.trials.labels[index]) for index in map(session.numbers.index, cues)}


def _notes(subject: Subject, level: str) -> list[str]:
    return [f"{note['where']}: {note['text']}" for note in subject.notes if note["level"] == level]


def _beside(path: Path) -> dict[str, str]:
    table = events_beside(path)
    return {"events_table": str(table)} if table else {}
