"""Which of a plan's files are there and up to date.

A cached file is up to date if it exists, as its name says what it was made from. Tables and reports
have fixed names, so a record holds the digest of the job that wrote them, and their checksums.
"""

import fcntl
import json
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from mitransfer.disk import checksum, read_record, write_text
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Listing
from mitransfer.workflow.layout import digest


def is_current(job: Job, graph: Graph) -> bool:
    """Whether the job's outputs are all there, and are those that it would write."""
    if not all(Path(path).exists() for path in job.outputs):
        return False
    if job.is_cached:
        return True
    record = read_record(_record_path(job, graph))
    return record.get("digest") == job.digest and all(
        graph.checksums.of(Path(graph.results, name)) == written
        for name, written in record["files"].items()
    )


def record_outputs(job: Job, graph: Graph) -> None:
    """Call when a job has written all of them."""
    if not job.is_cached:
        paths = []
        for path in map(Path, job.outputs):
            paths += sorted(path.glob("[!.]*")) if path.is_dir() else [path]
        files = {str(path.relative_to(graph.results)): checksum(path) for path in paths}
        write_text(_record_path(job, graph), json.dumps({"digest": job.digest, "files": files}))


def forget(job: Job, graph: Graph) -> None:
    """Its files with fixed names are out of date from now on."""
    if not job.is_cached:
        _record_path(job, graph).unlink(missing_ok=True)


@contextmanager
def only_writer(job: Job, graph: Graph) -> Iterator[None]:
    """Files with fixed names belong together, so two hosts take turns at writing them."""
    if job.is_cached:
        yield
        return
    path = _record_path(job, graph).with_suffix(".lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        with suppress(OSError):  # The file system may have no locks.
            fcntl.lockf(file, fcntl.LOCK_EX)
        yield


def wait_until(condition: Callable[[], bool], seconds: float) -> bool:
    """Whether it holds in time. On a network drive, another machine's files show late."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() >= deadline:
            return False
        time.sleep(0.5)
    return True


def outdated(graph: Graph) -> list[Job]:
    """The jobs whose fixed names hold files that the study would not give."""
    return [
        job
        for job in graph.producers.values()
        if not job.is_cached
        and any(Path(path).exists() for path in job.outputs)
        and not is_current(job, graph)
    ]


def outdated_warning(graph: Graph) -> str | None:
    """One line on the tables and reports that the study as it stands would not give."""
    stale = (next(p for p in map(Path, job.outputs) if p.exists()) for job in outdated(graph))
    names = [str(path.relative_to(graph.results)) for path in stale]
    if not names:
        return None
    # The report comes last, and is what people look at.
    return (
        f"'{graph.results}' has files that are out of date, such as "
        f"{' and '.join(dict.fromkeys([names[0], names[-1]]))}. A full run renews them."
    )


def mark_outdated(graph: Graph) -> None:
    """Old results stay until new ones replace them, so the folder itself says which are old."""
    marker = Path(graph.results, "OUT_OF_DATE.txt")
    paths = [Path(path) for job in outdated(graph) for path in job.outputs]
    if not paths:
        marker.unlink(missing_ok=True)
        return
    lines = [f"  {path.relative_to(graph.results)}" for path in paths if path.exists()]
    head = f"These files in '{graph.results}' are out of date. A full run of the study renews them:"
    write_text(marker, "\n".join([head, *lines, ""]))


class Agenda:
    """What a run has to do, judged once, before any job starts."""

    def __init__(self, graph: Graph, forced: Iterable[str] = ()) -> None:
        """`forced` are the outputs that the user wants made again, with all that follows."""
        self._graph = graph
        self._exists = cache(lambda path: Path(path).exists())
        self._left_missing = cache(self._find_left_missing)
        self.forced = self._following(forced)
        self.outdated = [path for job in outdated(graph) for path in job.outputs]
        self.redone = self.forced | self._following(self.outdated)

    def is_due(self, job: Job) -> bool:
        """Whether the job runs if anything asks for its output."""
        return job.outputs[0] in self.redone or not all(map(self._exists, job.outputs))

    def inputs(self, job: Job) -> list[str]:
        """A cached file does not ask for a deleted input, or making that would rerun it.

        A table always names the same inputs, since Snakemake takes a change for a trigger.
        """
        if not job.is_cached:
            listed = job.listed.paths if job.listed else []
        elif self.is_due(job):
            listed = self._left_missing(job.listed) if job.listed else []
        else:
            return list(filter(self._exists, job.inputs))
        return list(dict.fromkeys([*job.inputs, *job.after, *listed]))

    def _following(self, paths: Iterable[str]) -> set[str]:
        """The `paths`, with the outputs of their jobs and of all that follow from them."""
        found = set(paths)
        # A listing's files all come before the first job that has it, so one look is enough.
        is_touched = cache(lambda listed: not found.isdisjoint(listed.paths))
        for job in self._graph.producers.values() if found else ():
            directly = not found.isdisjoint([*job.inputs, *job.outputs])
            if directly or (job.listed and is_touched(job.listed)):
                found.update(job.outputs)
        return found

    def _find_left_missing(self, listed: Listing) -> list[str]:
        """The listed files that are missing, and that will still be once `listed.by` is there."""
        missing = [path for path in listed.paths if not self._exists(path)]
        coming = self._graph.upstream([listed.by], self.inputs) if missing else {}
        return [path for path in missing if path not in coming]


def _record_path(job: Job, graph: Graph) -> Path:
    name = digest(job.outputs[0].removeprefix(graph.results))
    return Path(graph.results, "_cache", "records", f"{job.rule}-{name}.json")
