"""What a run ends with: its warnings and errors, each said once, and the study's answer.

Warnings and the answer are read from the study's files, whichever run made them.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from mitransfer.disk import read_record
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import WARNINGS_HEADING
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.phrases import counted, joined
from mitransfer.workflow.workers.failures import LOG_LINE

_MOST_PLACES = 3
_MOST_OF_A_KIND = 3


@dataclass(frozen=True)
class Message:
    """What is wrong (`text`) with a recording, an experiment or a job (`place`)."""

    place: str
    text: str


def in_full(messages: Iterable[Message]) -> list[str]:
    """Each text once, with all its places."""
    return [f"{joined(places)}: {text}" for text, places in _places_by_text(messages).items()]


def folded(messages: Iterable[Message]) -> list[str]:
    """Long lists of places are cut, and of many texts of one kind the first stands for all."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for text, places in _places_by_text(messages).items():
        kinds.setdefault(_kind(text), {})[text] = places
    lines = []
    for alike in kinds.values():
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


def _kind(text: str) -> str:
    """Its plain words, without the numbers and channels that differ between subjects."""
    return " ".join(re.findall(r"(?<!\S)[a-z]+\b(?![-_/])", text)) or text


def study_warnings(plan: Plan) -> list[Message]:
    """Those that planning found. No file keeps them."""
    return [Message(place, text) for place, text in plan.placed_warnings]


def recording_warnings(plan: Plan) -> list[Message]:
    """Those of every check that has run."""
    datasets = {jobs.checks: jobs.experiment.dataset for jobs in plan.experiments.values()}
    several = len(set(datasets.values())) > 1
    return [
        Message(f"{note.place} of {dataset}", note.text) if several and not is_source else note
        for path, dataset in datasets.items()
        for note, is_source in _notes(Path(path))
    ]


def confound_warnings(plan: Plan) -> list[Message]:
    """Those of the confound checks, where the figures that word them are up to date."""
    sections = (
        (job.settings["about"]["name"], read_record(Path(job.outputs[0])))
        for job in plan.jobs["figures"].values()
        if is_current(job, plan.graph)
    )
    return [Message(name, text) for name, section in sections for text in section["confounds"]]


def answer(report: Job) -> str:
    """The report's summary with a line to a paragraph, less its short list of the warnings."""
    summary = Path(report.outputs[0]).with_name("summary.txt").read_text(encoding="utf-8")
    summary = re.sub(rf"\n{WARNINGS_HEADING}\n(  .*\n)+", "", summary)
    summary = re.sub(r"\n    ", " ", summary)
    # A heading goes on in lines that are indented as the answer is, up to its full stop.
    summary = re.sub(r"(?m)^(\S.*[^.\n])((?:\n  .*[^.\n])*\n  .*)", _on_one_line, summary)
    return summary.strip("\n")


def _on_one_line(paragraph: re.Match[str]) -> str:
    return paragraph[0].replace("\n  ", " ")


def _notes(path: Path) -> Iterator[tuple[Message, bool]]:
    """Each with whether it is about a subject of a source data set."""
    checks = read_record(path)
    for group in (checks, *checks.get("source_cohorts", {}).values()):
        for subject in group.get("subjects", {}).values():
            for note in subject["notes"]:
                if note["level"] != "info":
                    text = f"left out, {note['text']}" if note["level"] == "fault" else note["text"]
                    yield Message(note["where"], text), group is not checks
