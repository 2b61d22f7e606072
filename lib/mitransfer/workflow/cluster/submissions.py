"""Packing jobs into a cluster's submissions, by their estimated time.

A submission runs its jobs one after another on a warm worker. So it needs the memory of its
largest job and the time of them all, and a cluster can fit it in wherever one core is free.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from mitransfer.workflow.job import RULES, Job
from mitransfer.workflow.plan import Plan

# The estimates of time hold within this factor. See benchmarks/.
_MARGIN = 3
# In minutes. Libraries load slowly from a network drive, and Snakemake keeps books on each job.
_START, _BOOKKEEPING = 5, 0.01
_LONGEST = 60  # minutes, unless one job needs more
# The command line that starts a submission names each of its jobs, and has a limited length.
_MOST_JOBS = 200
# For the libraries, and for what a worker keeps from earlier jobs.
WORKER_MEGABYTES = 1500


@dataclass(eq=False)
class Submission:
    """Jobs that go to the cluster together, and what they ask of it."""

    jobs: list[Job]
    runtime: int  # in minutes
    mem_mb: int
    group: str | None = None  # Snakemake's name for it, if it has several jobs

    def runtime_of(self, job: Job) -> int:
        """Snakemake adds up whole minutes over a group, so one job asks for all of them."""
        return self.runtime if job is self.jobs[0] else 0


@dataclass
class Packer:
    """Makes the submissions of one plan."""

    plan: Plan
    # What the user has set. By rule, `runtime` and `mem_mb`; by group, its most jobs.
    given: dict[str, Mapping[str, int]] = field(default_factory=dict)
    sizes: Mapping[str, int] = field(default_factory=dict)

    def submission(self, jobs: list[Job]) -> Submission:
        """Of these jobs together."""
        is_given = all("runtime" in self.given.get(job.rule, ()) for job in jobs)
        runtime = math.ceil(sum(map(self._minutes, jobs))) + (0 if is_given else _START)
        return Submission(jobs, runtime, max(map(self._megabytes, jobs)))

    def pack(self, due: Iterable[Job]) -> Iterator[Submission]:
        """Each of the `due` jobs is in one, and none waits for a later one."""
        for (group, *_), chains in self._chains(due).items():
            most = min(self.sizes.get(group, _MOST_JOBS), _MOST_JOBS) if group else 1
            jobs: list[Job] = []
            minutes = 0.0
            for chain in chains:
                # A chain that is too long by itself is split into its jobs.
                fits = sum(map(self._minutes, chain)) <= _LONGEST - _START
                for part in [chain] if fits else [[job] for job in chain]:
                    more = sum(map(self._minutes, part))
                    if jobs and (minutes + more > _LONGEST - _START or len(jobs + part) > most):
                        yield self.submission(jobs)
                        jobs, minutes = [], 0.0
                    jobs, minutes = jobs + part, minutes + more
            yield self.submission(jobs)

    def _chains(self, due: Iterable[Job]) -> dict[tuple[str, int, frozenset[str]], list[list[Job]]]:
        """Each job of a group after those that it needs from the group, as a subject's are.

        Snakemake holds back all that follows from a group if one of its jobs fails. So the keys
        tell apart the experiments that wait for a chain, beside its group and its threads.
        """
        graph = self.plan.graph
        left = {job.outputs[0] for job in due}
        needed = {
            figures.outputs[0]: graph.upstream(figures.outputs[:1], lambda job: job.inputs)
            for figures in self.plan.jobs["figures"].values()
        }

        def chain(job: Job) -> Iterator[Job]:
            left.remove(job.outputs[0])
            for path in _inputs_in_group(job, self.plan):
                if path in left:
                    yield from chain(graph.producers[path])
            yield job

        by_key: dict[tuple[str, int, frozenset[str]], list[Job]] = {}
        used = {p for path in left for p in _inputs_in_group(graph.producers[path], self.plan)}
        for path, job in graph.producers.items():
            if path in left and path not in used:
                waiting = frozenset(name for name, paths in needed.items() if path in paths)
                by_key.setdefault((_group(job), job.threads, waiting), []).append(job)
        return {key: [list(chain(job)) for job in last] for key, last in by_key.items()}

    def _minutes(self, job: Job) -> float:
        return self.given.get(job.rule, {}).get("runtime", _MARGIN * job.minutes + _BOOKKEEPING)

    def _megabytes(self, job: Job) -> int:
        return self.given.get(job.rule, {}).get("mem_mb", int(WORKER_MEGABYTES + job.megabytes))


def _group(job: Job) -> str:
    """Empty for a job that is submitted alone, as one that would keep a GPU idle otherwise."""
    return "" if job.alone else RULES[job.rule].group or ""


def _inputs_in_group(job: Job, plan: Plan) -> Iterator[str]:
    if group := _group(job):
        yield from (path for path in job.inputs if _group(plan.graph.producers[path]) == group)
