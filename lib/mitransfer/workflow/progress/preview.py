"""What a dry run prints: what would run, and why."""

from collections.abc import Iterator

from mitransfer.workflow.job import Job
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.parts import Part, parts_of
from mitransfer.workflow.progress.phrases import counted, joined
from mitransfer.workflow.progress.reasons import Reasons

_MOST_METHODS = 10
_WHAT_RULES_MAKE = {
    "check": "checks",
    "score": "scores",
    "own_curve": "labels saved",
    "labels_saved": "labels saved",
    "control_features": "controls",
    "confounds": "controls",
    "view": "figures",
    "embed": "figures",
    "figures": "figures",
    "report": "the report",
}

_Due = list[tuple[Part, list[Job]]]


def preview(plan: Plan, jobs: list[Job], forcing: bool) -> list[str]:
    """The lines for the `jobs` that are due. `forcing` is whether the user has forced any."""
    parts = parts_of(plan)
    reasons = Reasons(plan, parts, forcing)
    lines = [f"{counted(len(jobs), 'job')} would run. {reasons.without_record}".strip()]
    followers: list[Job] = []
    by_experiment = _by_experiment(parts, jobs)
    for experiment, due in by_experiment.items():
        if not experiment and len(by_experiment) > 1:
            followers += [job for _, report in due for job in report]
            continue
        found = [*_preparation(due, reasons), *_methods(plan, due, reasons)]
        for part, last in due:
            if part.kind in ("tables", "report") and found:
                followers += last
            elif part.kind in ("tables", "report"):
                found.append(_because(_products(last), reasons.of(part, last)))
        if experiment and len(plan.experiments) > 1:
            lines.append(f"Experiment {experiment}")
        lines += [f"  {line}" for line in found]
    return [*lines, f"Then {_products(followers)}."] if followers else lines


def _by_experiment(parts: list[Part], jobs: list[Job]) -> dict[str, _Due]:
    """A job that experiments share counts for the first."""
    unclaimed = {job.outputs[0] for job in jobs}
    by_experiment: dict[str, _Due] = {}
    for part in parts:
        if due := [job for job in part.jobs if job.outputs[0] in unclaimed]:
            unclaimed -= {job.outputs[0] for job in due}
            by_experiment.setdefault(part.experiment, []).append((part, due))
    return by_experiment


def _preparation(due: _Due, reasons: Reasons) -> Iterator[str]:
    for part, jobs in due:
        if part.kind == "preparation":
            # A subject can have a file of covariances for each set of classes.
            subjects = {job.inputs[0] for job in jobs if job.rule == "covariances"}
            subjects |= {job.outputs[0] for job in jobs if job.rule == "epochs"}
            amount = counted(len(subjects), "subject") if subjects else counted(len(jobs), "job")
            if downloads := sum(job.rule == "download" for job in jobs):
                amount += f" ({downloads} to download)"
            yield _because(f"preparation: {amount}", reasons.of(part, jobs))


def _methods(plan: Plan, due: _Due, reasons: Reasons) -> Iterator[str]:
    """The settings of a sweep share a line, and so do methods of which the same is said."""
    sweeps: dict[tuple[str, str, str], int] = {}
    for part, jobs in due:
        if part.kind == "method":
            variants = plan.experiments[part.experiment].variants
            name = next(variant.name for variant in variants if variant.title == part.method)
            targets = sum(job.rule == "predict" for job in jobs)
            amount = counted(targets, "target") if targets else counted(len(jobs), "job")
            key = (name, amount, reasons.of(part, jobs))
            sweeps[key] = sweeps.get(key, 0) + 1
    alike: dict[tuple[str, str], list[str]] = {}
    for (name, amount, reason), settings in sweeps.items():
        title = f"{name} ({settings} settings)" if settings > 1 else name
        alike.setdefault((amount, reason), []).append(title)
    for (amount, reason), titles in alike.items():
        if len(titles) > 1:
            amount += " each"
            reason = "they are new" if reason == "it is new" else reason
        yield _because(f"{joined(titles, _MOST_METHODS)}: {amount}", reason)


def _because(what: str, reason: str) -> str:
    return f"{what}, because {reason}" if reason else what


def _products(jobs: list[Job]) -> str:
    rules = {job.rule for job in jobs}
    return joined(made for rule, made in _WHAT_RULES_MAKE.items() if rule in rules)
