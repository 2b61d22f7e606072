"""`mitransfer predict`: apply a decoder to a new person's recording."""

import csv
import io
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from mitransfer.decoding.predicting import (
    COLUMNS,
    first_of_each_class,
    predict_rows,
    read_session,
    warn,
)
from mitransfer.decoding.saved_decoder import Decoder
from mitransfer.errors import InputError, choose
from mitransfer.storage import write_text
from mitransfer.study.loading import validate
from mitransfer.study.schema import SECOND_FILE_KEYS, Dataset, Step

_KEYS = [
    *(name for name, key in Dataset.declared(Step.EVENTS).items() if not key.only_for),
    *SECOND_FILE_KEYS,
    *Dataset.declared(Step.READING),
]


def predict(
    decoder: Path,
    recordings: list[Path],
    cue: list[str],
    calibration: int,
    calibration_trials: list[int],
    settings: list[tuple[str, Any]],
    trust: bool,
    output: Path | None,
) -> None:
    """Write a CSV row for each cue, to `output` or the standard output."""
    if output and output.resolve() in (path.resolve() for path in (decoder, *recordings)):
        raise InputError(f"{output} is an input, and would be lost. Name another output.")
    saved = Decoder.read(decoder)
    recipe = saved.trusted_recipe(decoder, trust, "add --trust")
    # The standard output is kept for the table.
    with redirect_stdout(sys.stderr):
        session = read_session(saved, recordings, _keys(saved, settings), cue, recipe.needs_signal)
        for warning in session.warnings:
            warn(warning)
        known = calibration_trials or first_of_each_class(saved, session, calibration)
        rows = list(predict_rows(saved, recipe, session, known))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *rows])
    if output:
        write_text(output, text.getvalue())
    else:
        sys.stdout.write(text.getvalue())


def _keys(decoder: Decoder, settings: list[tuple[str, Any]]) -> dict[str, Any]:
    """The keys of `--set`, validated like those of a study's data set."""
    given = {choose(key, _KEYS, "a key that --set can change"): value for key, value in settings}
    experiment = {"dataset": "--set", "classes": decoder.classes, "methods": ["Auto"]}
    study = {"datasets": {"--set": {"files": "-", **given}}, "experiments": {"-": experiment}}
    keys = validate(study).datasets["--set"].model_dump(mode="json", exclude_none=True)
    if "events" in keys:
        keys["events"] = {
            choose(name, decoder.classes, "a class of the decoder"): markers
            for name, markers in keys["events"].items()
        }
    return {key: keys.get(key, {} if key == "events" else None) for key in given}
