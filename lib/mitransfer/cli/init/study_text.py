"""Writing a draft out: the text of the study file, and the summary that `init` prints."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.source_datasets import Offer, offer_for
from mitransfer.cli.lines import aligned, flow, one_line
from mitransfer.errors import listing

# The order of the keys in the study. A data set's other keys follow these.
_FILE_KEYS = ("files", "bids", "task", "labels", "header", "events_table", "exclude")
_TRIAL_KEYS = ("same_subject", "sessions", "runs", "events")
_EXPERIMENT_KEYS = ("classes", "band", "window", "transfer", "split")
_METHODS = ["Auto", "CSP", "EA-CSP", "RA", "MEKT-R"]
_COMMENTS = {
    "band": "Hz; null if the files are already filtered",
    "tmin": "the time of each trial's first sample",
    "transfer": "subjects (leave-one-subject-out), sessions, tasks or datasets",
}


def study_text(draft: Draft) -> str:
    """YAML with each CHECK above its key, and a table of the subjects at the end."""
    mentioned = (key for key, _ in (*draft.checks, *draft.notes))
    keys = dict.fromkeys((*_FILE_KEYS, *_TRIAL_KEYS, *draft.dataset, *mentioned))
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
        "    calibration: 0  # calibration trials of the target; a list gives a learning curve",
        f"    methods: {flow(_METHODS)}  # `mitransfer methods` lists them all",
        *experiment,
        "",
        *(f"# {line}" for line in (*_subject_table(draft), *_left_out_lines(draft))),
    ]
    return "\n".join(lines).rstrip() + "\n"


def _offered(offer: Offer) -> tuple[list[str], list[str]]:
    """The lines of the data set and of the experiment, as comments."""
    advice = (
        f"{offer.summary} The first run downloads them.",
        *offer.first,
        f"To switch it on, remove the `# ` before `{offer.name}:` and `cross_dataset:` below, "
        "and before each of their keys.",
    )
    prose = [f"# {line}" for text in advice for line in textwrap.wrap(one_line(text), 98)]
    return (
        [*prose, *_switched_off(offer.name, offer.dataset)],
        _switched_off("cross_dataset", {**offer.experiment, "methods": _METHODS}),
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
        yield f"{key}: {flow(value)}" + (f"  # {_COMMENTS[key]}" if key in _COMMENTS else "")


def summary(draft: Draft) -> str:
    """Paragraphs for the terminal. Those with nothing to say are left out."""
    offer = offer_for(draft)
    sections = (
        _subject_table(draft),
        _left_out_lines(draft),
        (text for key, text in draft.notes if key == "channels"),
        [f"{offer.summary} See the study's comments."] if offer else [],
        (f"CHECK {key}: {one_line(check)}" for key, check in draft.checks),
    )
    paragraphs = ["\n".join(lines) for lines in sections]
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)


def _subject_table(draft: Draft) -> list[str]:
    """A row for each session of each subject, with the cues of each class."""
    if not draft.subjects:
        return []
    classes = draft.experiment["classes"]
    rows = [["subject", "session", "runs", "files", "trials", *classes]]
    for subject, files in draft.subjects.items():
        for session in dict.fromkeys(file["session"] for file in files):
            inside = [file for file in files if file["session"] == session]
            counts = draft.trials_in(inside)
            runs = listing(dict.fromkeys(file["run"] for file in inside), 4)
            numbers = (len(inside), counts.total(), *(counts[name] for name in classes))
            rows.append([subject, session, runs, *map(str, numbers)])
    return aligned(rows)


def _left_out_lines(draft: Draft) -> Iterator[str]:
    """A line for each reason to leave files out, and one for files of unknown formats."""
    by_reason: dict[str, list[str]] = {}
    for path, reason in draft.left_out.items():
        by_reason.setdefault(reason, []).append(draft.short(path))
    for reason, names in by_reason.items():
        yield one_line(
            f"Left out: {listing(names, 12)}{': each' if len(names) > 1 else ''} {reason}"
        )
    by_ending: dict[str, list[str]] = {}
    for path in draft.unknown:
        by_ending.setdefault(path.suffix.lower(), []).append(draft.short(path))
    if by_ending:
        groups = (listing(names, 6) for names in by_ending.values())
        yield one_line(f"Passed over as unknown: {'; '.join(groups)}")
