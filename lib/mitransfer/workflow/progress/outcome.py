"""What a study's files have to tell: its warnings and its answer, whichever run made them."""

import re
from collections.abc import Iterator
from pathlib import Path

from mitransfer.disk import read_record
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.messages import Remark


def study_warnings(plan: Plan) -> list[Remark]:
    """Those that planning found. No file keeps them."""
    parts = (warning.partition(": ") for warning in plan.warnings)
    return [Remark(place, text) for place, _, text in parts]


def recording_warnings(plan: Plan) -> list[Remark]:
    """Those of every check that has run."""
    datasets = {jobs.checks: jobs.experiment.dataset for jobs in plan.experiments.values()}
    several = len(set(datasets.values())) > 1
    return [
        Remark(f"{note.place} of {dataset}", note.text) if several and not borrowed else note
        for path, dataset in datasets.items()
        for note, borrowed in _notes(Path(path))
    ]


def confound_warnings(plan: Plan) -> list[Remark]:
    """Those of the controls, where the figures that word them are up to date."""
    sections = (
        (job.settings["about"]["name"], read_record(Path(job.outputs[0])))
        for job in plan.jobs["figures"].values()
        if is_current(job, plan.graph)
    )
    return [Remark(name, text) for name, section in sections for text in section["confounds"]]


def answer(report: Job) -> str:
    """The report's summary with a line to a paragraph, less its short list of the warnings."""
    summary = Path(report.outputs[0]).with_name("summary.txt").read_text(encoding="utf-8")
    summary = re.sub(r"\nWarnings\n(  .*\n)+", "", summary)
    summary = re.sub(r"\n    ", " ", summary)
    # A heading goes on in lines that are indented as the answer is, up to its full stop.
    summary = re.sub(r"(?m)^(\S.*[^.\n])((?:\n  .*[^.\n])*\n  .*)", _on_one_line, summary)
    return summary.strip("\n")


def _on_one_line(paragraph: re.Match[str]) -> str:
    return paragraph[0].replace("\n  ", " ")


def _notes(path: Path) -> Iterator[tuple[Remark, bool]]:
    """Each with whether it is about a borrowed subject."""
    checks = read_record(path)
    for group in (checks, *checks.get("borrowed", {}).values()):
        for subject in group.get("subjects", {}).values():
            for note in subject["notes"]:
                if note["level"] != "info":
                    text = f"left out, {note['text']}" if note["level"] == "fault" else note["text"]
                    yield Remark(note["where"], text), group is not checks
