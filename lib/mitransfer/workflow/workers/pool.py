"""Handing jobs to worker processes that stay alive, so that libraries are imported once."""

import os
import queue
import signal
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mitransfer.workflow.freshness import is_current, record_outputs
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.workers.worker import run_script, start

_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)

# One executor per worker, by thread count: in a shared pool one death would fail every job.
_idle: dict[int, queue.LifoQueue[Any]] = defaultdict(queue.LifoQueue)
_importing = threading.Lock()


class JobError(Exception):
    """Says why a job failed, and names its log if that has more to tell."""


def execute(job: Job, graph: Graph, log: str, threads: int) -> str | None:
    """Run a job's script on a warm worker. Returns a warning for the user, if there is one."""
    for producer in map(graph.producers.__getitem__, job.inputs):
        if not (producer.is_cached or is_current(producer, graph)):
            raise JobError(f"{producer.outputs[0]} is out of date. Run again.")
    _refuse_changed(job)
    # Snakemake cuts a job's threads down to the cores, and that must not change its result.
    message = _on_worker(job, log, max(threads, job.threads))
    record_outputs(job, graph)
    if threads < job.threads and not message:
        return (
            f"its {job.threads} threads shared {threads} core(s), which is slow. "
            "Raise --cores, or lower `threads`."
        )
    return message


def _refuse_changed(job: Job) -> None:
    """Otherwise, what was made from the new content would be kept under the old content's name."""
    code = (seen for fingerprint in job.fingerprints for seen in fingerprint.files)
    for seen in (*code, *job.recordings):
        if seen.has_changed():
            for path in map(Path, job.outputs):
                if path.is_file():
                    path.unlink()
            raise JobError(f"{seen.path} has changed since the run began. Run again.")


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A worker that starts here gets Ctrl-C only once it can end without printing a stack."""
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # Starting it would let the signal through again.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _on_worker(job: Job, log: str, threads: int) -> str | None:
    # Importing joblib brings NumPy, which a dry run should not wait for. Two threads that import
    # it at once can see it half initialised.
    with _importing:
        from joblib.externals import loky

    try:
        worker = _idle[threads].get_nowait()
    except queue.Empty:
        limits = dict.fromkeys(_THREAD_VARIABLES, str(threads))
        if threads > 1:
            # Threads that spin while they wait are many times slower on shared cores.
            limits["OMP_WAIT_POLICY"] = os.environ.get("OMP_WAIT_POLICY", "PASSIVE")
        worker = loky.ProcessPoolExecutor(
            1, env={**limits, "MPLBACKEND": "agg"}, initializer=start, initargs=(os.getpid(),)
        )
    arguments = (script_path(job.rule), list(map(Path, job.outputs)), job.settings, Path(log))
    try:
        with _ctrl_c_held_back():
            outcome = worker.submit(run_script, *arguments, job.user_modules)
        succeeded, message = outcome.result()
        _refuse_changed(job)
        _idle[threads].put(worker)
    except JobError:
        worker.shutdown(wait=False, kill_workers=True)  # It may hold the edited code.
        raise
    except loky.BrokenProcessPool:
        worker.shutdown(wait=False, kill_workers=True)
        succeeded, message = False, "its worker was killed, perhaps for lack of memory. Run again."
    if not succeeded:
        raise JobError(message)
    return message
