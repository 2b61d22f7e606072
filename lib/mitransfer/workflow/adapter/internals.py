"""All that we use of Snakemake outside its public interface.

Whatever is changed here applies to our own rules alone, so a user's rules behave as they do in any
workflow. A name that Snakemake no longer has stops the run with a message.
"""

import pkgutil
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack
from functools import cache, reduce
from itertools import islice
from typing import Any, Protocol

from snakemake import __version__
from snakemake.exceptions import WorkflowError
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo

TESTED = "9.27"
_FORCED_THREADS = "execution_settings.use_threads"
# Jobs of ours that the scheduler weighs in one round, for each core. It reads the inputs of each.
_CANDIDATES = 10


class Owner(Protocol):
    """Is asked about the jobs of the rules that it has claimed, each by its main output."""

    def running(self) -> AbstractContextManager[None]: ...

    def starting(self, output: str) -> None: ...

    def is_cached(self, output: str) -> bool: ...

    def failed(self, outputs: list[str], job_id: str, said: str, logs: list[str]) -> None: ...

    def may_retry(self, output: str) -> bool: ...


_owners: dict[int, tuple[Owner, Any]] = {}  # by the identity of Snakemake's rule, and with it
_outcomes: dict[int, bool] = {}  # by the identity of the workflow


class Snakemake:
    """Snakemake's `workflow`. Its mode and its DAG are known only once the rules are read."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_main_process: bool = self._get("is_main_process")
        self.is_on_node: bool = self._get("remote_exec")
        self.is_module = not self._get("modifier.is_main_snakefile")()
        # From the command line:
        self.study_files: list[str] = self._get("overwrite_configfiles") or []
        self.overrides: Mapping[str, Any] = self._get("config_settings.config")
        _wrap(_EVERYWHERE)
        if self.is_on_node:
            _wrap(_ON_A_CLUSTER)

    def prefixed(self, folder: str) -> str:
        """Where a module's `prefix` puts a folder. Call while the rules are read."""
        return str(self._get("modifier.modify_path")(f"{folder}/", "output")).removesuffix("/")

    @property
    def has_dag(self) -> bool:
        return self._get("dag") is not None

    @property
    def executes(self) -> bool:
        """Perhaps as a dry run. Otherwise the DAG is only described, as by --summary."""
        return self._get("executor_plugin") is not None

    @property
    def succeeded(self) -> bool | None:
        """None until the scheduler has ended, and if it never starts or raises."""
        return _outcomes.get(id(self._workflow))

    @property
    def is_idle(self) -> bool:
        """Whether the DAG has been built, and has no job to run."""
        return self._get("scheduler") is not None and not len(self._get("dag"))

    @property
    def is_dry_run(self) -> bool:
        return self._get("dryrun")

    @property
    def is_touch(self) -> bool:
        return self._get("touch")

    @property
    def is_forcing(self) -> bool:
        return any(self._get(f"dag_settings.force{what}") for what in ("all", "run", "targets"))

    @property
    def submits(self) -> bool:
        """Whether this process hands jobs to a cluster, or would but for --dry-run."""
        if self.is_dry_run:
            # The executor is gone by now. It leaves this trace, which --jobs alone does not.
            return bool(self._get("resource_settings.nodes") and self._get(_FORCED_THREADS))
        return self.is_main_process and not self._get("local_exec")

    @property
    def latency(self) -> float:
        """--latency-wait, where files come from other machines."""
        is_shared = self.is_on_node or self.submits
        return self._get("execution_settings.latency_wait") if is_shared else 0

    @property
    def targets(self) -> set[str]:
        return set(map(str, self._get("dag_settings.targets")))

    @property
    def omits(self) -> bool:
        return bool(self._get("dag_settings.omit_from"))

    @property
    def log(self) -> str | None:
        """Snakemake's own log file."""
        return next(iter(self._get("logger_manager.get_logfile")()), None)

    def forced(self) -> tuple[set[str], set[str]]:
        """The rules and the files that the user forces."""
        return {rule.name for rule in self._get("dag.forcerules")}, set(self._get("dag.forcefiles"))

    def force(self, paths: Iterable[str]) -> None:
        """As --forcerun, but without making them targets."""
        self._get("dag.forcefiles").update(paths)

    def due(self) -> list[str]:
        """The main outputs of those jobs of ours that are still to run."""
        return [_output(job) for job in self._get("dag.needrun_jobs")() if _owner(job)]

    def name_of(self, proxy: Any) -> str:
        """Of an item of `rules`, as `use rule` has changed it."""
        return _get(proxy, "rule.name")

    def claim(self, proxy: Any, owner: Owner) -> "ClaimedRule | None":
        """None if the user's `use rule` has left it out."""
        rule = _get(proxy, "rule")
        if not any(rule is each for each in self._get("rules")):
            return None
        _owners[id(rule)] = owner, rule
        if self.is_on_node:  # Inside an allocation, Snakemake would start itself anew for each job.
            self._get("localrules")(rule.name)
        return ClaimedRule(rule, self._get("resource_settings.overwrite_resources"))

    @property
    def group_sizes(self) -> Mapping[str, int]:
        """--group-components."""
        return self._get("group_settings.group_components")

    @property
    def groups(self) -> Mapping[str, str]:
        """--groups, by rule."""
        return self._get("group_settings.overwrite_groups")

    def ungroup(self, rules: Collection[str]) -> None:
        """Take these out of --groups."""
        kept = {rule: group for rule, group in self.groups.items() if rule not in rules}
        self._get("group_settings").overwrite_groups = kept

    def join(self, group: str) -> None:
        """Submit the group's jobs together, although they do not depend on each other."""
        # One size serves all our groups, since each submission's command line has all sizes.
        self._get("parent_groupids")[group] = "mitransfer"
        self._get("group_settings").group_components = {**self.group_sizes, "mitransfer": 1000}

    def limit_per_submission(self, resource: str, limit: int) -> None:
        """As --resources, with --set-resource-scopes RESOURCE=local."""
        self._get("register_resource")(resource, limit)
        self._get("resourcescope")(**{resource: "local"})

    def keep_files_on_cluster(self) -> None:
        """Call before the first submission."""
        _wrap(_ON_A_CLUSTER)
        if self.uses_slurm:
            _wrap(_ON_SLURM)

    @property
    def uses_slurm(self) -> bool:
        return self._get("executor_plugin.name") == "slurm"

    def do_without_accounting(self) -> None:
        """Slurm's plugin could submit no job at all, or would never hear of its end."""
        self._get("executor_settings.status_command")
        self._get("executor_settings").status_command = "squeue"
        _wrap(_WITHOUT_ACCOUNTING)

    def _get(self, name: str) -> Any:
        return _get(self._workflow, name)


class ClaimedRule:
    """One of our rules, to which the plan adds what would be the same lines in every rule."""

    def __init__(self, rule: Any, set_resources: Mapping[str, Any]) -> None:
        self._rule, self._written = rule, _get(rule, "ruleinfo")
        self.name: str = rule.name  # as `use rule` has changed it
        self.inputs = list(_get(self._written, "input.kwpaths").values()) if rule.input else []
        outputs = _get(self._written, "output.kwpaths").values()
        self.files = [*outputs, *_get(self._written, "log.paths")]
        _, written = _get(self._written, "resources") or ((), {})
        given = {*written, *set_resources.get(self.name, ())}
        self._given = {"mem_mb" if name in ("mem", "mem_mib") else name for name in given}

    def describe(self, title: Callable[..., str]) -> None:
        _get(self._rule, "set_params")(title=title)
        if not _get(self._rule, "message"):
            self._rule.message = "{params.title}"

    def group_by(self, group: Callable[..., str | None]) -> bool:
        """False if the user has given it a group."""
        if is_free := not _get(self._written, "group"):
            self._rule.group = group
        return is_free

    def given(self, resource: str) -> int | None:
        """The number that the user has set, if any."""
        if resource not in self._given:
            return None
        value = _get(self._rule, "resources")[resource]
        return None if _get(value, "is_evaluable")() else _get(value, "value")

    def request(self, resource: str, amount: Callable[..., int | None], over_given: bool) -> None:
        """What the user has set stays, unless `amount` takes it into account."""
        if over_given or resource not in self._given:
            _get(self._rule, "resources")[resource] = amount


def _get(owner: Any, name: str) -> Any:
    try:
        return reduce(getattr, name.split("."), owner)
    except AttributeError:
        raise _gone(name) from None


def _gone(name: str) -> Exception:
    return WorkflowError(
        f"mitransfer needs `{name}` of Snakemake, which version {__version__} does not have. "
        f"Upgrade mitransfer, or run `pip install 'snakemake=={TESTED}.*'`."
    )


def _owner(job: Any) -> Owner | None:
    """None for a user's job."""
    claim = _owners.get(id(job.rule))
    return claim[0] if claim else None


def _output(job: Any) -> str:
    return str(job.output[0])


def _members(jobs: Iterable[Any]) -> Iterator[Any]:
    for job in jobs:
        yield from job.jobs if job.is_group() else [job]


def _is_cached(job: Any) -> bool:
    owner = _owner(job)
    return bool(owner and owner.is_cached(_output(job)))


# Each of the following takes the place of something in Snakemake, and is handed that as `usual`.


def _schedule(usual: Any, scheduler: Any) -> bool:
    """Snakemake calls no `onstart`, `onsuccess` or `onerror` of a module."""
    workflow = _get(scheduler, "workflow")
    claims = (claim for claim in _owners.values() if claim[1].workflow is workflow)
    if all(_owner(job) or job.is_norun for job in _get(workflow, "dag.needrun_jobs")()):
        limiter = _get(scheduler, "job_rate_limiter")
        is_default = limiter and (limiter.max_jobs, limiter.timespan) == (100, 1)
        if is_default and _get(workflow, "local_exec"):  # It would cost a timer in each round.
            scheduler.job_rate_limiter = None
        if _get(workflow, "remote_exec"):
            # No executor hands --keep-going on, and one failure would end the whole submission.
            _get(scheduler, "keepgoing")
            scheduler.keepgoing = True
    with ExitStack() as stack:
        for owner in dict.fromkeys(owner for owner, _ in claims):
            stack.enter_context(owner.running())
        return _outcomes.setdefault(id(workflow), usual(scheduler))


def _select(usual: Any, scheduler: Any, ready: Any) -> Any:
    """For thousands of short jobs, solving an integer program takes longer than running them."""
    chosen = _get(scheduler, "_job_selector")
    workflow = _get(scheduler, "workflow")
    if _get(workflow, "local_exec"):
        theirs = {job for job in ready if id(getattr(job, "rule", None)) not in _owners}
        cores = _get(workflow, "resource_settings.cores") or 1
        ours = (job for job in ready if job not in theirs)
        ready = theirs.union(islice(ours, _CANDIDATES * cores))
        if not theirs:
            scheduler._job_selector = _get(scheduler, "job_selector_greedy")
    try:
        selected = usual(scheduler, ready)
    finally:
        scheduler._job_selector = chosen
    for job in _members(selected):
        if owner := _owner(job):
            owner.starting(_output(job))
    return selected


def _needs_a_process(usual: Any, job: Any) -> bool:
    """Our rules only wait for a worker, which a thread can do. This is --force-use-threads."""
    return not _owner(job) and usual(job)


async def _incomplete(usual: Any, persistence: Any, job: Any) -> Any:
    """A cached file is whole or absent, whatever became of the process that asked for it."""
    return [] if _is_cached(job) else await usual(persistence, job)


def _input_changed(usual: Any, persistence: Any, job: Any, **file: Any) -> Any:
    """For --summary and --dag. A cached file outlives the names of its inputs."""
    return () if _is_cached(job) else usual(persistence, job, **file)


def _check_recursion(usual: Any, dag: Any, job: Any) -> None:
    """A plan is finite, and a name such as 00000000000000000000 is no sign of a recursion."""
    if not _owner(job):
        usual(dag, job)


async def _remove(usual: Any, job: Any, *arguments: Any) -> None:
    """Snakemake removes all of a group's files before each attempt, and again if one job fails."""
    if not _owner(job):
        await usual(job, *arguments)


def _report_error(usual: Any, executor: Any, job_info: Any, msg: Any = None, **more: Any) -> None:
    """The events of a group's failure carry neither the cluster's message nor its job's number."""
    if not _get(executor, "workflow.remote_exec") and not job_info.job.is_local:
        jobs = list(_members([job_info.job]))
        for owner in filter(None, dict.fromkeys(map(_owner, jobs))):
            outputs = [_output(job) for job in jobs if _owner(job) is owner]
            job_id, logs = job_info.external_jobid or "", more.get("aux_logs") or []
            owner.failed(outputs, job_id, msg or "", logs)
    usual(executor, job_info, msg, **more)


def _submit(usual: Any, executor: Any, job: Any) -> None:
    """Slurm's plugin hangs where it should report a group's error, such as a wrong account."""
    try:
        usual(executor, job)
    except Exception as error:
        if not any(map(_owner, _members([job]))):
            raise
        said = f"it could not be submitted: {error.__context__ or error}"
        executor.report_job_error(SubmittedJobInfo(job), said)


def _retries(usual: Any, job: Any) -> int:
    """`retries` is a number for a whole rule, whatever a job failed of."""
    owner = _owner(job)
    return usual(job) if not owner or owner.may_retry(_output(job)) else 0


_Wrappers = tuple[tuple[str, Callable[..., Any]], ...]
_EVERYWHERE: _Wrappers = (
    ("snakemake.scheduling.job_scheduler:JobScheduler.schedule", _schedule),
    ("snakemake.scheduling.job_scheduler:JobScheduler.job_selector", _select),
    ("snakemake.jobs:Job.is_run", _needs_a_process),
    ("snakemake.persistence:PersistenceBase.incomplete", _incomplete),
    ("snakemake.persistence:PersistenceBase.input_changed", _input_changed),
    ("snakemake.dag:DAG.check_periodic_wildcards", _check_recursion),
)
_ON_A_CLUSTER: _Wrappers = (
    ("snakemake.jobs:Job.remove_existing_output", _remove),
    ("snakemake.jobs:Job.cleanup", _remove),
    ("snakemake.jobs:Job.restart_times", _retries),
    (
        "snakemake_interface_executor_plugins.executors.base:AbstractExecutor.report_job_error",
        _report_error,
    ),
)
_ON_SLURM: _Wrappers = (("snakemake_executor_plugin_slurm:Executor.run_job", _submit),)
_WITHOUT_ACCOUNTING: _Wrappers = (
    ("snakemake_executor_plugin_slurm:validate_account", lambda usual, account, logger: account),
    ("snakemake_executor_plugin_slurm:get_account", lambda usual, logger: None),
    ("snakemake_executor_plugin_slurm:is_query_tool_available", lambda _, name: name != "sacct"),
)


@cache
def _wrap(wrappers: _Wrappers) -> None:
    for name, wrapper in wrappers:
        module, _, path = name.partition(":")
        inner, _, attribute = path.rpartition(".")
        try:
            owner = pkgutil.resolve_name(f"{module}:{inner}")
            usual = getattr(owner, attribute)
        except (ImportError, AttributeError):
            raise _gone(name) from None
        setattr(owner, attribute, _wrapped(usual, wrapper))


def _wrapped(usual: Any, wrapper: Callable[..., Any]) -> Any:
    if isinstance(usual, property):
        return property(_wrapped(usual.fget, wrapper))
    return lambda *arguments, **keywords: wrapper(usual, *arguments, **keywords)
