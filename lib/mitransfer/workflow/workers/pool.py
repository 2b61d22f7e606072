"""Handing jobs to worker processes that stay alive, so that libraries are imported once."""

import os
import queue
import re
import shutil
import signal
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from mitransfer.workflow.freshness import is_current, only_writer, record_outputs, wait_until
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Listing
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.workers.failures import (
    LOG_LINE,
    Failure,
    JobError,
    failure_left_in,
    leave_failure,
)
from mitransfer.workflow.workers.worker import run_script, start

_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)
# Or a new process would import a signal.py from the working folder, in place of Python's.
_SAFE_PATH = {"PYTHONSAFEPATH": "1"}

# One executor per worker, by thread count: in a shared pool one death would fail every job.
_idle: dict[int, queue.LifoQueue[Any]] = defaultdict(queue.LifoQueue)
_importing = threading.Lock()


def execute(job: Job, graph: Graph, log: str, latency: float = 0) -> None:
    """Run a job's script on a warm worker, unless that has been done.

    On a cluster, an earlier attempt or another host may have finished the job, or found its error.
    `latency` is how many seconds another host's files may take to show here.
    """
    with only_writer(job, graph):
        if is_current(job, graph):
            return
        failure = failure_left_in(log)
        if failure is None or failure.lacks_memory:
            failure = _refusal(job, graph, latency) or _on_worker(job, log)
            if failure:
                leave_failure(log, failure)
        if failure:
            raise JobError(failure.cause)
        record_outputs(job, graph)


def _refusal(job: Job, graph: Graph, latency: float) -> Failure | None:
    """Snakemake has waited for the inputs, but it knows of neither records nor listed files."""
    for producer in map(graph.producers.__getitem__, job.inputs):
        if not (producer.is_cached or wait_until(partial(is_current, producer, graph), latency)):
            return Failure(f"{producer.outputs[0]} is out of date. Run again.")
    if job.listed and latency:
        _wait_for(job.listed, latency)
    return _change(job)


@cache
def _wait_for(listed: Listing, latency: float) -> None:
    wait_until(lambda: all(Path(path).exists() for path in listed.paths), latency)


def _change(job: Job) -> Failure | None:
    """What is made from the new content must not be kept under the old content's name."""
    code = (seen for fingerprint in job.fingerprints for seen in fingerprint.files)
    for seen in (*code, *job.recordings):
        if seen.has_changed():
            return Failure(f"{seen.path} has changed since the run began. Run again.")
    return None


def _remove_outputs(job: Job) -> None:
    for path in map(Path, job.outputs):
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker that starts here gets Ctrl-C only once it can end without printing a stack."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@cache
def _loky() -> Any:
    """Importing joblib brings NumPy, which a dry run should not wait for."""
    from multiprocessing import resource_tracker

    from joblib.externals import loky
    from joblib.externals.loky.backend import resource_tracker as lokys_tracker

    # Left to the first worker, their start would let Ctrl-C through again.
    unset = _SAFE_PATH.keys() - os.environ.keys()
    os.environ.update({name: _SAFE_PATH[name] for name in unset})
    resource_tracker.ensure_running()
    lokys_tracker.ensure_running()
    for name in unset:
        del os.environ[name]
    return loky


def _on_worker(job: Job, log: str) -> Failure | None:
    with _importing:  # Two threads that import joblib at once can see it half initialised.
        loky = _loky()
    try:
        worker = _idle[job.threads].get_nowait()
    except queue.Empty:
        limits = dict.fromkeys(_THREAD_VARIABLES, str(job.threads))
        if job.threads > 1:
            # Threads that spin while they wait are many times slower on shared cores.
            limits["OMP_WAIT_POLICY"] = os.environ.get("OMP_WAIT_POLICY", "PASSIVE")
        variables = {**limits, **_SAFE_PATH, "MPLBACKEND": "agg"}
        worker = loky.ProcessPoolExecutor(
            1, env=variables, initializer=start, initargs=(os.getpid(),)
        )
    if not job.is_cached:
        _remove_outputs(job)  # A folder would keep figures that the study no longer has.
    arguments = (script_path(job.rule), list(map(Path, job.outputs)), job.settings, Path(log))
    try:
        with _ctrl_c_held_back():
            outcome = worker.submit(run_script, *arguments, job.user_modules)
        failure = outcome.result()
    except loky.BrokenProcessPool as error:
        worker.shutdown(wait=False, kill_workers=True)
        return _death(str(error), log)
    if change := _change(job):
        _remove_outputs(job)
        worker.shutdown(wait=False, kill_workers=True)  # It may hold the edited code.
        return change
    _idle[job.threads].put(worker)
    return failure


def _death(said: str, log: str) -> Failure:
    """loky gives the signal that ended a worker only in its message, as in `{SIGKILL(-9)}`."""
    ending = re.search(r"\{(\w+)\((-?\d+)\)", said)
    if ending and ending[1] in ("SIGINT", "SIGTERM"):
        # That is no failure of the job's, so its log says nothing and a retry runs it.
        raise JobError("its worker was stopped. Run again.")
    if ending and ending[1] != "SIGKILL":
        return Failure(f"its worker crashed ({ending[1]}, status {ending[2]}).{LOG_LINE}{log}")
    return Failure("its worker was killed, perhaps for lack of memory. Run again.", True)
