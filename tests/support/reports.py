"""What a report is made from, and what it says."""

from pathlib import Path

from mitransfer.report.data.results import Results


def first_results(plan, **about):
    """The results of the plan's first experiment, with `about` in place of what the plan says."""
    settings = next(iter(plan.jobs["figures"].values())).settings
    paths = Path(settings["scores"]), Path(settings["checks"])
    return Results(*paths, [], {**settings["about"], **about})


def says(text, *phrases, never=()):
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert [phrase for phrase in never if phrase in text] == [], text


def section(name, notes=(), confounds=()):
    """As much of an experiment's section as the first screen reads."""
    answer = {"headline": "Use RA.", "lines": ["A line."] * 4, "brief": "RA."}
    about = {"name": name, "setting": "", "data": "", "answer": answer}
    return {**about, "warnings": notes, "confounds": confounds}
