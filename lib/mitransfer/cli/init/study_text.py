"""A draft as the text of a study file."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.source_datasets import Offer, offer_for
from mitransfer.cli.init.summary import left_out_lines, people_table
from mitransfer.cli.init.yaml_lines import flow, one_line

_FIRST_KEYS = ("files", "bids", "task", "labels", "header", "events_table", "exclude")
_NEXT_KEYS = ("same_subject", "sessions", "runs", "events")
_EXPERIMENT_KEYS = ("classes", "band", "window", "transfer", "split")
_METHODS = ["Auto", "CSP", "EA-CSP", "RA", "MEKT-R"]
_REMARKS = {
    "band": "Hz; null if the files are already filtered",
    "tmin": "the time of each trial's first sample",
    "transfer": "subjects, sessions, tasks or datasets",
}


def study_text(draft: Draft) -> str:
    """YAML with each CHECK above its key, and a table of the subjects at the end."""
    mentioned = (key for key, _ in (*draft.checks, *draft.notes))
    keys = dict.fromkeys((*_FIRST_KEYS, *_NEXT_KEYS, *draft.dataset, *mentioned))
    offer = offer_for(draft)
    source, experiment = _offered(offer) if offer else ([], [])
    lines = [
        "# Paths are relative to the folder that you run in. Times are seconds after the cue.",
        "results: results",
        "datasets:",
        "  lab:",
        *_indented(draft, draft.dataset, [key for key in keys if key not in _EXPERIMENT_KEYS]),
        "    # channels: [C3, Cz, C4]  # to use only these",
        "    skip_bad_files: false  # true leaves out files that cannot be used, and lists them",
        *source,
        "experiments:",
        "  main:",
        "    dataset: lab",
        *_indented(draft, draft.experiment, list(_EXPERIMENT_KEYS)),
        "    calibration: 0  # labelled trials of the target; a list gives a learning curve",
        f"    methods: {flow(_METHODS)}  # `mitransfer methods` lists them all",
        *experiment,
        "",
        *(f"# {line}" for line in (*people_table(draft), *left_out_lines(draft))),
    ]
    return "\n".join(lines).rstrip() + "\n"


def _offered(offer: Offer) -> tuple[list[str], list[str]]:
    """The lines of the data set and of the experiment, as comments."""
    advice = (
        f"You can borrow {offer.facts}. The first run downloads them.",
        *offer.first,
        f"To switch it on, remove the `# ` before `{offer.name}:` and `borrowed:` below, and "
        "before each of their keys.",
    )
    prose = [f"# {line}" for text in advice for line in textwrap.wrap(one_line(text), 98)]
    return (
        [*prose, *_switched_off(offer.name, offer.dataset)],
        _switched_off("borrowed", {**offer.experiment, "methods": _METHODS}),
    )


def _switched_off(name: str, keys: dict[str, Any]) -> list[str]:
    return [f"  # {name}:", *(f"  #   {key}: {flow(value)}" for key, value in keys.items())]


def _indented(draft: Draft, values: dict[str, Any], keys: list[str]) -> Iterator[str]:
    for key in keys:
        lines = [f"# {one_line(text)}" for place, text in draft.notes if place == key]
        lines += [
            f"# CHECK {key}: {one_line(text)}" for place, text in draft.checks if place == key
        ]
        if key in values:
            lines += _key_lines(draft, key, values[key])
        yield from (f"    {line}" for line in lines)


def _key_lines(draft: Draft, key: str, value: Any) -> Iterator[str]:
    if value is None:
        yield f"{key}:"
    elif key in ("files", "exclude") and isinstance(value, list):
        yield f"{key}:"
        for entry in value:
            reason = draft.left_out.get(Path(entry)) if key == "exclude" else None
            yield f"  - {flow(entry)}" + (f"  # {one_line(reason)}" if reason else "")
    elif isinstance(value, dict):
        yield f"{key}:"
        for name, item in value.items():
            single = key == "events" and len(item) == 1
            yield f"  {flow(name)}: {flow(item[0] if single else item)}"
    else:
        yield f"{key}: {flow(value)}" + (f"  # {_REMARKS[key]}" if key in _REMARKS else "")
