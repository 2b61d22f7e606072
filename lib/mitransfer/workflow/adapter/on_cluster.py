"""The resources and groups of our rules, and the course of their submissions."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mitransfer.workflow.adapter.internals import ClaimedRule, Snakemake
from mitransfer.workflow.cluster import slurm
from mitransfer.workflow.cluster.retries import Ending, judge
from mitransfer.workflow.cluster.submissions import Packer, Submission
from mitransfer.workflow.job import RULES, Job, Rule
from mitransfer.workflow.plan import Plan

# A submission has one, so Snakemake lines its jobs up, and adds their times but not their memory.
_WORKER = "mitransfer_worker"
# A node runs `python -m snakemake`, which would import a signal.py from the working folder.
_SAFE_PATH, _OURS = "PYTHONSAFEPATH", "mitransfer"


class Cluster:
    """Without a cluster, each job is a submission by itself, so that --resources applies."""

    def __init__(self, snakemake: Snakemake, plan: Plan) -> None:
        self._snakemake, self._plan, self._packer = snakemake, plan, Packer(plan)
        self._submissions: dict[str, Submission] = {}  # by their jobs' main outputs
        self._names: dict[str, str] = {}  # Snakemake's, by rule, unless the user has grouped it
        self._retries: dict[str, bool] = {}
        if snakemake.is_on_node:
            snakemake.limit_per_submission(_WORKER, 1)
        if os.environ.get(_SAFE_PATH) == _OURS:
            del os.environ[_SAFE_PATH]

    def add_requests(self, rule: Rule, theirs: ClaimedRule, job: Callable[[Any], Job]) -> None:
        """`job` finds the plan's job by its wildcards."""
        snakemake = self._snakemake
        given = {n: value for n in ("mem_mb", "runtime") if (value := theirs.given(n)) is not None}
        self._packer.given[rule.name] = given

        def submission(wildcards: Any) -> Submission:
            return self._submission_of(job(wildcards))

        def runtime(wildcards: Any) -> int:
            return submission(wildcards).runtime_of(job(wildcards))

        theirs.request("mem_mb", lambda wildcards: submission(wildcards).mem_mb, "mem_mb" in given)
        theirs.request("runtime", runtime, "runtime" in given)
        if rule.runs_method:
            # A 0 would reach `sbatch` beside a `gpu_model`.
            theirs.request("gpu", lambda wildcards: int(job(wildcards).gpu) or None, False)
        if rule.group:
            theirs.request(
                _WORKER, lambda _: int(snakemake.is_on_node or snakemake.submits) or None, False
            )
            if not snakemake.is_on_node and theirs.group_by(lambda w: submission(w).group):
                self._names[rule.name] = theirs.name

    def take_over_groups(self) -> None:
        """A copy of a released profile puts our rules in the groups that they have anyway."""
        groups = self._snakemake.groups
        same = [name for rule, name in self._names.items() if groups.get(name) == RULES[rule].group]
        self._snakemake.ungroup(same)

    def begin(self) -> None:
        """Call before the first submission."""
        snakemake = self._snakemake
        snakemake.keep_files_on_cluster()
        if not snakemake.is_module:  # There it would reach the user's rules.
            os.environ.setdefault(_SAFE_PATH, _OURS)
        if snakemake.uses_slurm and not slurm.has_accounting():
            snakemake.do_without_accounting()

    def starting(self, job: Job, is_forced: bool) -> None:
        """A node passes over a job whose file is there, or whose log tells of an error."""
        Path(job.log).unlink(missing_ok=True)
        if is_forced and job.is_cached:
            Path(job.outputs[0]).unlink(missing_ok=True)

    def failed(self, outputs: list[str], job_id: str, said: str, logs: list[str]) -> dict[str, str]:
        """The causes, by main output."""
        snakemake, graph = self._snakemake, self._plan.graph
        state = slurm.state_of(job_id) if job_id and snakemake.uses_slurm else ""
        ending = Ending(state, said, tuple(filter(None, logs)))
        causes: dict[str, str] = {}
        submissions = (self._submission_of(graph.producers[output]) for output in outputs)
        for submission in dict.fromkeys(submissions):
            verdict = judge(submission, ending, graph, snakemake.latency)
            causes |= verdict.causes
            self._retries |= {job.outputs[0]: verdict.retry for job in submission.jobs}
        return causes

    def may_retry(self, output: str) -> bool:
        """Ask after `failed`."""
        return self._retries.get(output, False)

    def _submission_of(self, job: Job) -> Submission:
        output = job.outputs[0]
        if output not in self._submissions and self._snakemake.submits:
            self._pack()
        return self._submissions.get(output) or self._packer.submission([job])

    def _pack(self) -> None:
        """Again after a checkpoint of the user's has added jobs."""
        snakemake, packer, producers = self._snakemake, self._packer, self._plan.graph.producers
        due = [
            producers[p] for p in snakemake.due() if p in producers and p not in self._submissions
        ]
        if not due:
            return
        free = {rule for rule, name in self._names.items() if name not in snakemake.groups}
        packer.sizes = snakemake.group_sizes
        snakemake.limit_per_submission(_WORKER, 1)
        alone = [packer.submission([job]) for job in due if job.rule not in free]
        for submission in [*alone, *packer.pack(job for job in due if job.rule in free)]:
            first, *others = submission.jobs
            if others:
                submission.group = f"{RULES[first.rule].group}_{first.digest[:8]}"
                snakemake.join(submission.group)
            self._submissions |= {job.outputs[0]: submission for job in submission.jobs}

    @property
    def submissions(self) -> list[Submission]:
        """Those of this run."""
        return list(dict.fromkeys(self._submissions.values()))
