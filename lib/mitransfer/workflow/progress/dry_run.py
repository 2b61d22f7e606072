"""What a dry run prints: what would run, and why.

The reasons are what differs between the study and the record of its last run.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from mitransfer.study.schema import USERS_FILES, Experiment, Step
from mitransfer.workflow.cluster.submissions import Submission
from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress import last_run, phases
from mitransfer.workflow.progress.last_run import MethodRecord, Part, RunRecord
from mitransfer.workflow.progress.messages import counted, joined

_PREPARING_KEYS = Experiment.declared(Step.ORIGIN, Step.EPOCHING, Step.COVARIANCES, Step.TRIALS)
# No prediction depends on these. Other files show as other recordings.
_NOT_FOR_METHODS = {*Experiment.declared(Step.CONFOUNDS), *USERS_FILES}
_NEW_METHOD, _NEW_METHODS = "it is new", "they are new"
_MOST_NAMED = 3
_CHANGED = ("changed", "changed")
_NEW = ("is new", "are new")
_REMOVED = ("was removed", "were removed")
_RENAMED = ("was renamed", "were renamed")
_MOST_METHODS = 10
_Due = list[tuple[Part, list[Job]]]


class _Change(NamedTuple):
    what: str
    verb: tuple[str, str] = _CHANGED  # for one thing, and for several


_RECIPE = _Change("its recipe")


class Reasons:
    """Explains the parts of one plan. `forcing` is whether the user has forced any job."""

    def __init__(self, plan: Plan, parts: list[Part], forcing: bool) -> None:
        self._plan, self._parts, self._forcing = plan, parts, forcing
        self._now, self._last = RunRecord.of(plan, parts), RunRecord.read(plan.results)

    @property
    def without_record(self) -> str:
        """A sentence on all jobs, if there is no record to explain them one by one."""
        results = Path(self._plan.results)
        if self._last is not None:
            return ""
        if (results / "_cache").is_dir():
            return f"'{results}' has no record of its last run, so what has changed is unknown."
        if any(results.glob("*/scores.csv")):
            return f"The cache of '{results}' was deleted."
        return "This is the first run."

    def of(self, part: Part, due: list[Job]) -> str:
        """The words after "because", for those of a part's jobs that are `due`. May be empty."""
        lacking = [job for job in due if not is_current(job, self._plan.graph)]
        if not lacking:
            return "you forced it" if self._forcing else "an input is made again"
        if self._last is None:
            return ""
        if part.experiment and part.experiment not in self._last.experiments:
            return "the experiment is new"
        if part.kind == "method":
            earlier = self._last.experiments[part.experiment].methods.values()
            if all(method.name != part.name for method in earlier):
                return _NEW_METHOD
        if changes := _in_words(self._changes(part, self._last)):
            return changes
        if part.key in self._last.unfinished:
            return "the last run did not finish them"
        return _in_words(_lost_files(lacking)) or "cached files were deleted"

    def _changes(self, part: Part, last: RunRecord) -> Iterator[_Change]:
        if part.kind == "report":
            yield from (_Change(f"`{key}`") for key in _differing(last.keys, self._now.keys))
            gone = [name for name in last.experiments if name not in self._now.experiments]
            yield from (_Change(f"the experiment {name}", _REMOVED) for name in gone)
            if not gone and list(last.experiments) != list(self._now.experiments):
                yield _Change("the order of the experiments")
            yield from self._code_changes(part, last)
            return
        then, now = last.experiments[part.experiment], self._now.experiments[part.experiment]
        if part.kind == "method":
            changes = _method_changes(part.method, then.methods, now.methods)
            yield from changes
            if _RECIPE in changes:
                return
        yield from self._key_changes(part, last)
        recordings = last.recordings.get(then.recordings, {}), self._now.recordings[now.recordings]
        for change in _recording_changes(*recordings):
            if part.kind != "method" or change.verb != _RENAMED:
                yield change
        if part.kind == "tables":
            yield from _list_changes(then.methods, now.methods)
            keys = _differing(last.keys, self._now.keys)
            yield from (_Change(f"`{key}`") for key in keys if key.startswith("figures."))
        yield from self._code_changes(part, last)

    def _key_changes(self, part: Part, last: RunRecord) -> list[_Change]:
        then, now = last.experiments[part.experiment], self._now.experiments[part.experiment]
        keys = _differing(then.keys, now.keys)
        if part.kind == "preparation":
            used = {key for job in part.jobs for key in job.settings}  # a simulation has `seed`
            keys = [key for key in keys if key in used or key in _PREPARING_KEYS]
        # Another data set differs in many keys, which are beside the point.
        if not Experiment.declared(Step.ORIGIN).keys() & keys:
            keys += _differing(then.dataset_keys, now.dataset_keys)
        if part.kind == "method":
            keys = [key for key in keys if key not in _NOT_FOR_METHODS]
        return [_Change(f"`{key}`") for key in keys]

    def _code_changes(self, part: Part, last: RunRecord) -> list[_Change]:
        """In the part's jobs, and in those that it follows from."""
        jobs = part.jobs
        if part.kind == "tables":
            jobs = [j for p in self._parts if p.experiment == part.experiment for j in p.jobs]
        elif part.kind == "method":
            checks = self._plan.experiments[part.experiment].checks
            jobs = [*jobs, *self._plan.graph.upstream([checks], lambda job: job.inputs).values()]
        files = last_run.code_files(jobs)
        edited = [name for name, digest in files.items() if last.files.get(name, digest) != digest]
        ours = [name for name in edited if name.startswith(f"{PACKAGE.name}/")]
        if len(ours) > _MOST_NAMED:
            edited = [PACKAGE.name, *(name for name in edited if name not in ours)]
        if edited:
            return [_Change(name) for name in edited]
        keys = {part.key, *(job.rule for job in jobs)} & last.code.keys() & self._now.code.keys()
        if any(last.code[key] != self._now.code[key] for key in keys):
            return [_Change("a library or a file that it uses")]
        return []


def _lost_files(lacking: list[Job]) -> Iterator[_Change]:
    """What became of the tables and reports among these jobs' outputs."""
    for outputs in (list(map(Path, job.outputs)) for job in lacking if not job.is_cached):
        missing = [path.name for path in outputs if not path.exists()]
        yield from (_Change(name, ("was deleted", "were deleted")) for name in missing)
        if not missing:
            yield _Change(f"{outputs[0].name} or a file beside it", ("was edited", "were edited"))


def _method_changes(
    title: str, then: Mapping[str, MethodRecord], now: Mapping[str, MethodRecord]
) -> list[_Change]:
    """Against the last run's most similar setting of the same method."""
    method = now[title]
    earlier = [other for other in then.values() if other.name == method.name]
    nearest = min(earlier, key=lambda other: len(_differing(other.params, method.params)))
    if nearest.stages != method.stages:
        return [_RECIPE]
    sweep_grew = all(other in now.values() for other in earlier)
    verb = ("has a new value", "have new values") if sweep_grew else _CHANGED
    keys = _differing(nearest.params, method.params)
    return [_Change(f"`{key.rpartition('.')[2]}`", verb) for key in keys]


def _list_changes(
    then: Mapping[str, MethodRecord], now: Mapping[str, MethodRecord]
) -> Iterator[_Change]:
    """How an experiment's `methods` differ, where the cache has all their predictions."""
    names_now = {method.name for method in now.values()}
    gone = [method.name for method in then.values() if method.name not in names_now]
    yield from (_Change(name, _REMOVED) for name in gone)
    if [item for item in then.items() if item[1].name in names_now] != list(now.items()):
        yield _Change("`methods`")


def _recording_changes(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[_Change]:
    for name, checksum in now.items():
        if then.get(name, checksum) != checksum:
            yield _Change(name)
    gone = {name: checksum for name, checksum in then.items() if name not in now}
    added = {name: checksum for name, checksum in now.items() if name not in then}
    moved = set(gone.values()) & set(added.values())
    for name, checksum in gone.items():
        yield _Change(name, _RENAMED if checksum in moved else _verb_of_file(name, _REMOVED))
    for name, checksum in added.items():
        if checksum not in moved:
            yield _Change(name, _verb_of_file(name, _NEW))


def _verb_of_file(name: str, usual: tuple[str, str]) -> tuple[str, str]:
    """A download is on record only while it differs from what first came."""
    return _CHANGED if name.startswith(last_run.DOWNLOAD) else usual


def _differing(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [key for key in {**now, **then} if then.get(key) != now.get(key)]


def _in_words(changes: Iterable[_Change]) -> str:
    things: dict[tuple[str, str], list[str]] = {}
    for change in dict.fromkeys(changes):
        things.setdefault(change.verb, []).append(change.what)
    clauses = (
        f"{joined(names, _MOST_NAMED)} {one if len(names) == 1 else several}"
        for (one, several), names in things.items()
    )
    return ", and ".join(clauses)


def preview(plan: Plan, jobs: list[Job], forcing: bool) -> list[str]:
    """The lines for the `jobs` that are due. `forcing` is whether the user has forced any."""
    parts = last_run.parts_of(plan)
    reasons = Reasons(plan, parts, forcing)
    lines = [f"{counted(len(jobs), 'job')} would run. {reasons.without_record}".strip()]
    later: list[Job] = []
    by_experiment = _by_experiment(parts, jobs)
    for experiment, due in by_experiment.items():
        found = [*_preparation(due, reasons), *_methods(due, reasons)]
        for part, last in due:
            if part.kind in ("tables", "report"):
                # They need no reason of their own if they follow from something else.
                if found or (part.kind == "report" and len(by_experiment) > 1):
                    later += last
                else:
                    found.append(_because(_products(plan, last), reasons.of(part, last)))
        if experiment and len(plan.experiments) > 1:
            lines.append(f"Experiment {experiment}")
        lines += [f"  {line}" for line in found]
    return [*lines, f"Then {_products(plan, later)}."] if later else lines


def of_users_rules(steps: list[phases.Step]) -> list[str]:
    """A line for each rule, with Snakemake's reason for its first job."""
    counts = Counter(step.rule for step in steps)
    reasons = {step.rule: step.reason for step in reversed(steps)}
    return [
        f"Your rule {rule} would run {counted(count, 'job')}. {reasons[rule]}"
        for rule, count in counts.items()
    ]


def of_cluster(submissions: list[Submission]) -> list[str]:
    """What the first attempts would ask for."""
    if not submissions:
        return []
    minutes = max(each.runtime for each in submissions)
    gigabytes = max(each.mem_mb for each in submissions) / 1000
    return [
        f"On the cluster, that is {counted(len(submissions), 'submission')} of up to "
        f"{counted(minutes, 'minute')} and {gigabytes:.1f} GB."
    ]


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


def _methods(due: _Due, reasons: Reasons) -> Iterator[str]:
    """The settings of a sweep share a line, and so do methods of which the same is said."""
    sweeps: Counter[tuple[str, str, str]] = Counter()
    for part, jobs in due:
        if part.kind == "method":
            targets = sum(job.rule == "predict" for job in jobs)
            amount = counted(targets, "target") if targets else counted(len(jobs), "job")
            sweeps[part.name, amount, reasons.of(part, jobs)] += 1
    alike: dict[tuple[str, str], list[str]] = {}
    for (name, amount, reason), settings in sweeps.items():
        title = f"{name} ({settings} settings)" if settings > 1 else name
        alike.setdefault((amount, reason), []).append(title)
    for (amount, reason), titles in alike.items():
        if len(titles) > 1:
            amount += " each"
            reason = _NEW_METHODS if reason is _NEW_METHOD else reason
        yield _because(f"{joined(titles, _MOST_METHODS)}: {amount}", reason)


def _because(what: str, reason: str) -> str:
    return f"{what}, because {reason}" if reason else what


def _products(plan: Plan, jobs: list[Job]) -> str:
    due = {job.rule for job in jobs}
    return joined(rule.product for rule in plan.rules if rule.product and rule.name in due)
