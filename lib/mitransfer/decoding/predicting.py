"""A label and a confidence for each cue of a new session."""

from collections.abc import Iterator

import numpy as np

from mitransfer.arrays import Array
from mitransfer.decoding.new_session import UNLABELLED, NewSession
from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError
from mitransfer.evaluation.calibration import class_shares
from mitransfer.evaluation.narrowing import narrowed
from mitransfer.methods.method import Method
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.task import Task

COLUMNS = ("trial", "file", "seconds", "marked", "predicted", "confidence", "note")


def first_of_each_class(decoder: Decoder, session: NewSession, count: int) -> list[int]:
    """The numbers of `count` cues, shared among the classes as the benchmark shares them."""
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
    """`calibration` are the numbers of the cues whose marked class the method may see."""
    method, known = Method.build(recipe.resolved), _indices(decoder, session, calibration)
    if not method.unbiased_selection(len(known)):
        raise InputError(f"{decoder.method} needs labelled trials. Add --calibration 10, say.")
    sources, target = decoder.sources, session.trials
    if len(target.channels) < len(decoder.channels):
        sources = tuple(narrowed(source, target.channels) for source in sources)
    task = Task(
        sources=sources,
        target=target.unlabelled(),
        n_classes=len(decoder.classes),
        calibration=known,
        calibration_labels=target.labels[known],
        online=decoder.online,
        seed=decoder.seed,
    )
    scores = dict(zip(session.numbers, method.predict(task).scores, strict=True))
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


def _indices(decoder: Decoder, session: NewSession, calibration: list[int]) -> Array:
    for number in calibration:
        if number not in session.numbers or session.cues[number].marked == UNLABELLED:
            raise InputError(f"trial {number} is no usable trial of a known class. Name another.")
    if calibration and len({session.cues[n].marked for n in calibration}) < len(decoder.classes):
        raise InputError("the calibration trials lack a class. Give at least one of each.")
    return np.flatnonzero(np.isin(session.numbers, calibration))
