"""Why jobs are due: what differs between a study and the record of its last run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.workflow.freshness import is_current
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.progress.last_run import DOWNLOAD, MethodRecord, RunRecord, code_files
from mitransfer.workflow.progress.parts import Part
from mitransfer.workflow.progress.phrases import joined

# Keys that bear on the preparation, although its jobs' settings do not name them.
_CHOOSE_WHAT_IS_PREPARED = {"dataset", "source_datasets", "source_classes", "covariance"}
# No prediction depends on these. Other files show as other recordings.
_NOT_FOR_METHODS = {"confounds", "files", "bids"}
_MOST_NAMED = 3
_CHANGED = ("changed", "changed")
_NEW = ("is new", "are new")
_REMOVED = ("was removed", "were removed")
_RENAMED = ("was renamed", "were renamed")


@dataclass(frozen=True)
class _Change:
    what: str
    verb: tuple[str, str] = _CHANGED  # for one thing, and for several


_RECIPE = _Change("its recipe")


class Reasons:
    """Explains the parts of one plan. `forcing` is whether the user has forced any job."""

    def __init__(self, plan: Plan, parts: list[Part], forcing: bool) -> None:
        self._plan, self._parts, self._forcing = plan, parts, forcing
        self._now, self._last = RunRecord.of(plan, parts), RunRecord.read(plan.results)
        self._preparations = {p.experiment: p for p in parts if p.kind == "preparation"}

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
        if changes := list(self._changes(part, self._last)):
            return _in_words(changes)
        if part.key in self._last.unfinished:
            return "the last run did not finish them"
        return self._lost_files(part, lacking)

    def _lost_files(self, part: Part, lacking: list[Job]) -> str:
        if part.kind in ("preparation", "method"):
            return "cached files were deleted"
        tables = (job for job in lacking if "/_cache/" not in job.outputs[0])
        lost = []
        for job in tables:
            outputs = [Path(path) for path in job.outputs]
            if missing := [path.name for path in outputs if not path.exists()]:
                lost += [_Change(name, ("was deleted", "were deleted")) for name in missing]
            else:
                what = f"{outputs[0].name} or a file beside it"
                lost.append(_Change(what, ("was edited", "were edited")))
        return _in_words(lost) or "cached files were deleted"

    def _changes(self, part: Part, last: RunRecord) -> Iterator[_Change]:
        if part.kind == "report":
            yield from _changed_keys(last.keys, self._now.keys)
            gone = [name for name in last.experiments if name not in self._now.experiments]
            yield from (_Change(f"the experiment {name}", _REMOVED) for name in gone)
            if not gone and list(last.experiments) != list(self._now.experiments):
                yield _Change("the order of the experiments")
            yield from self._code_changes(part, last)
            return
        then, now = last.experiments[part.experiment], self._now.experiments[part.experiment]
        if part.kind == "method":
            if now.methods[part.method].name not in (m.name for m in then.methods.values()):
                yield _Change("it", _NEW)
                return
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
            keys = _changed_keys(last.keys, self._now.keys)
            yield from (change for change in keys if change.what.startswith("`figures."))
        yield from self._code_changes(part, last)

    def _key_changes(self, part: Part, last: RunRecord) -> list[_Change]:
        then, now = last.experiments[part.experiment], self._now.experiments[part.experiment]
        keys = _differing(then.keys, now.keys)
        if part.kind == "preparation":
            used = {key for job in part.jobs for key in _keys_in(job.settings)}
            keys = [key for key in keys if key in used | _CHOOSE_WHAT_IS_PREPARED]
        # Another data set differs in many keys, which are beside the point.
        if not {"dataset", "source_datasets"} & set(keys):
            keys += _differing(then.dataset_keys, now.dataset_keys)
        if part.kind == "method":
            keys = [key for key in keys if key not in _NOT_FOR_METHODS]
        return [_Change(f"`{key}`") for key in keys]

    def _with_sources(self, part: Part) -> list[Job]:
        """The part's jobs, and those whose code it follows from."""
        if part.kind == "tables":
            return [j for p in self._parts if p.experiment == part.experiment for j in p.jobs]
        if part.kind == "method":
            check = self._plan.graph.makers[self._plan.experiments[part.experiment].checks]
            return [*part.jobs, check, *self._preparations[part.experiment].jobs]
        return part.jobs

    def _code_changes(self, part: Part, last: RunRecord) -> list[_Change]:
        jobs = self._with_sources(part)
        files = code_files(jobs)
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
    return _CHANGED if name.startswith(DOWNLOAD) else usual


def _changed_keys(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[_Change]:
    return [_Change(f"`{key}`") for key in _differing(then, now)]


def _differing(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [key for key in {**now, **then} if then.get(key) != now.get(key)]


def _keys_in(settings: Mapping[str, Any]) -> Iterator[str]:
    for key, value in settings.items():
        yield key
        if isinstance(value, Mapping):
            yield from _keys_in(value)


def _in_words(changes: list[_Change]) -> str:
    things: dict[tuple[str, str], list[str]] = {}
    for change in dict.fromkeys(changes):
        things.setdefault(change.verb, []).append(change.what)
    clauses = (
        f"{joined(names, _MOST_NAMED)} {one if len(names) == 1 else several}"
        for (one, several), names in things.items()
    )
    return ", and ".join(clauses)
