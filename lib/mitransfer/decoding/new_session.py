"""A new person's files, prepared as a decoder's training recordings were."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.datasets.origins import runs_of
from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError, listing
from mitransfer.evaluation.cohort import as_source, in_order
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.sessions import prepare_subject
from mitransfer.preprocessing.settings import Epoching
from mitransfer.preprocessing.subject import Subject, common_channels
from mitransfer.stages.task import Source
from mitransfer.study.file_inventory import AIDS
from mitransfer.study.patterns import events_beside

UNLABELLED = "(unlabelled)"


@dataclass(frozen=True)
class Cue:
    """One trial of the new recording, kept or dropped: a row of the output."""

    file: str
    seconds: float | None  # None for ready-cut trials
    marked: str  # its class by `events`, or UNLABELLED
    dropped: str  # the reason, if it was


@dataclass(frozen=True)
class NewSession:
    """Every cue of the files, and the trials that are fit to be predicted."""

    cues: list[Cue]
    numbers: list[int]  # of the cues that were not dropped, in the order of `trials`
    trials: Source  # unlabelled cues have the label len(classes)
    warnings: list[str]


def read_session(
    decoder: Decoder, paths: list[Path], keys: dict[str, Any], unlabelled: list[str], signal: bool
) -> NewSession:
    """`keys` are keys of a data set that replace the decoder's own."""
    keys = {"events": decoder.events, **decoder.reading, **keys}
    # A marker that is called unlabelled is no class, whatever it meant in the training files.
    events = {
        name: [marker for marker in markers if marker not in unlabelled]
        for name, markers in keys.pop("events").items()
        if name in decoder.classes
    } | {UNLABELLED: [*unlabelled, UNLABELLED]}
    given_aids = {key: keys.pop(key, None) for key in AIDS}
    aids = {key: path for key, path in given_aids.items() if path}
    keys = {key: value for key, value in keys.items() if value is not None}
    reading = Reading(**keys, unlabelled=UNLABELLED, known_eeg=tuple(decoder.channels))
    files = [{"path": str(path), "session": "0", **_beside(path), **aids} for path in paths]
    runs = runs_of({"kind": "files", "files": files}, reading)
    epochs = SubjectEpochs.make("new", runs, events, reading, Epoching(**decoder.epoching))
    classes = (*decoder.classes, UNLABELLED)
    subject = prepare_subject(epochs, "", list(classes), decoder.covariance, UNLABELLED)
    if faults := _notes(subject, "fault"):
        names_a_key = any("`" in fault for fault in faults)
        if names_a_key:
            faults.append(
                "Here, --cue names cues of unknown class, and --set changes a key of the data set."
            )
        raise InputError("\n".join(faults))
    warnings = _notes(subject, "warning")
    if set(epochs.checksums.values()) & set(decoder.checksums):
        warnings.append("the decoder was trained on this recording, so its labels prove nothing.")
    (session,) = subject.sessions
    if not len(session.labels):
        raise InputError("\n".join(["no trial is left to predict.", *warnings]))
    channels = _shared_channels(decoder, subject.channels, warnings)
    source = as_source(subject, session, classes, channels, signal, epochs)
    trials = in_order(session, source, decoder.seed)
    cues = [
        Cue(file, *fields)
        for file, _, block in epochs.blocks
        for fields in zip(block.seconds, block.labels, block.dropped, strict=True)
    ]
    return NewSession(cues, trials.numbers.tolist(), trials.source, warnings)


def _notes(subject: Subject, level: str) -> list[str]:
    return [f"{note['where']}: {note['text']}" for note in subject.notes if note["level"] == level]


def _beside(path: Path) -> dict[str, str]:
    table = events_beside(path)
    return {"events_table": str(table)} if table else {}


def _shared_channels(decoder: Decoder, present: list[str], warnings: list[str]) -> tuple[str, ...]:
    shared = common_channels([decoder.channels, present])
    if len(shared) < min(2, len(decoder.channels)):
        raise InputError(
            f"the recording has the channels {listing(present)}, but the decoder needs "
            f"{listing(decoder.channels)}. Name them with --set 'ch_names=[...]'."
        )
    if lacking := [name for name in decoder.channels if name not in shared]:
        warnings.append(f"the recording lacks {listing(lacking)}; the other channels are used.")
    return tuple(shared)
