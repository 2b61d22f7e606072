"""What a run ends with: its warnings and errors, each said once, and the study's answer.

Warnings and the answer are read from the study's files, whichever run made them.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.disk import read_record
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import WARNINGS_HEADING
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.workers.failures import LOG_LINE

_MOST_PLACES = 3
_MOST_OF_A_KIND = 3


@dataclass(frozen=True)
class Message:
    """What is wrong (`text`) with a recording, an experiment or a job (`place`)."""

    place: str
    text: str
    # A note on a recording may have these. They tell which messages are alike.
    kind: str = ""
    reason: str = ""


def counted(number: int, noun: str) -> str:
    """As in "1 job" and "1,200 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def joined(items: Iterable[str], most: int | None = None) -> str:
    """As in "a, b and c", or with `most` of 2, "a, b and 5 more". Each item appears once."""
    words = list(dict.fromkeys(items))
    if most and len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def in_full(messages: Iterable[Message]) -> list[str]:
    """Each text once, with all its places."""
    return [f"{joined(places)}: {text}" for text, places in _places_by_text(messages).items()]


def folded(messages: Iterable[Message]) -> list[str]:
    """Long lists of places are cut, and of many texts that are alike the first stands for all.

    As in the report, they are alike if their kind and their reason, or else their words, are.
    """
    groups: dict[tuple[str, str], list[Message]] = {}
    for message in messages:
        key = (message.kind, _plain_words(message.reason or message.text))
        groups.setdefault(key, []).append(message)
    lines = []
    for alike in map(_places_by_text, groups.values()):
        spelt_out = [f"{joined(places, _MOST_PLACES)}: {text}" for text, places in alike.items()]
        if len(alike) > _MOST_OF_A_KIND:
            others = [place for places in list(alike.values())[1:] for place in places]
            spelt_out = [
                f"{spelt_out[0]} Similar warnings apply to {joined(others, _MOST_PLACES)}."
            ]
        lines += spelt_out
    return lines


def folded_failures(failures: Iterable[Message]) -> list[str]:
    """The first job that failed in each way, with a count of the others."""
    kinds: dict[str, list[Message]] = {}
    for failure in sorted(failures, key=lambda failure: failure.place):
        cause = failure.text.partition(LOG_LINE)[0]
        # The figures in a cause differ from target to target, but a line number marks another.
        kinds.setdefault(re.sub(r"(?<!line )\b\d+", "", cause), []).append(failure)
    lines = []
    for first, *others in kinds.values():
        alike = f"\n{counted(len(others), 'more job')} failed in the same way." if others else ""
        lines.append(f"{first.place}: {first.text}{alike}")
    return lines


def _places_by_text(messages: Iterable[Message]) -> dict[str, list[str]]:
    places: dict[str, list[str]] = {}
    for message in messages:
        places.setdefault(message.text, []).append(message.place)
    return places


def _plain_words(text: str) -> str:
    """Without the numbers and channels that differ between subjects."""
    return " ".join(re.findall(r"(?<!\S)[a-z]+\b(?![-_/])", text)) or text


def recording_warnings(plan: Plan) -> list[Message]:
    """Those of every check that has run."""
    datasets = {jobs.checks: jobs.experiment.dataset for jobs in plan.experiments.values()}
    several = len(set(datasets.values())) > 1
    found: list[Message] = []
    for path, dataset in datasets.items():
        checks = read_record(Path(path))
        # The names of a source data set's subjects already begin with its own.
        found += _notes(checks, f" of {dataset}" if several else "")
        for source_dataset in checks.get("source_cohorts", {}).values():
            found += _notes(source_dataset, "")
    return found


def _notes(checks: dict[str, Any], whose: str) -> Iterator[Message]:
    for subject in checks.get("subjects", {}).values():
        for note in subject["notes"]:
            if note["level"] != "info":
                text = f"left out, {note['text']}" if note["level"] == "fault" else note["text"]
                place = note["where"] + whose
                yield Message(place, text, note.get("kind", ""), note.get("reason", ""))


def confound_warnings(plan: Plan) -> list[Message]:
    """Those of the confound checks, where the figures that word them are up to date."""
    sections = (
        (job.settings["about"]["name"], read_record(Path(job.outputs[0])))
        for job in plan.jobs["figures"].values()
        if is_current(job, plan.graph)
    )
    return [Message(name, text) for name, section in sections for text in section["confounds"]]


def answer(report: Job) -> str:
    """The report's summary with a line to a paragraph, less its short list of the warnings.

    In the file, a paragraph continues on lines that are indented by four spaces.
    """
    summary = Path(report.outputs[0]).with_name("summary.txt").read_text(encoding="utf-8")
    blocks = summary.replace("\n    ", " ").strip("\n").split("\n\n")
    return "\n\n".join(block for block in blocks if not block.startswith(f"{WARNINGS_HEADING}\n"))
