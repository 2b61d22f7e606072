"""What runs inside a worker process."""

import atexit
import gc
import importlib.machinery
import os
import runpy
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError
from mitransfer.workflow.workers.failures import Failure, job_failure
from mitransfer.workflow.workers.late_torch import put_off_torch

_user_modules: set[str] = set()


def start(parent: int) -> None:
    """Set up a new worker, which ends on Ctrl-C or with the process `parent`."""
    from joblib.externals.loky import process_executor

    # loky takes growth of 300 MB for a leak and restarts the worker; here it is the warm state.
    process_executor._USE_PSUTIL = False
    # A script's background run ignores Ctrl-C, and so must its workers.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    os.environ.pop("PYTHONSAFEPATH", None)  # It is for this start, not for a stage's programs.
    _distrust_bytecode()
    put_off_torch()
    # The libraries bring some 150,000 objects, which the collector would search over and over.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def _distrust_bytecode() -> None:
    """Compile users' files afresh: Python misses an edit that keeps the size and the second."""
    loader: Any = importlib.machinery.SourceFileLoader
    usual = loader.get_code

    def get_code(self: Any, name: str) -> Any:
        if os.path.realpath(self.path) in _user_modules:
            return self.source_to_code(self.get_data(self.path), self.path)
        return usual(self, name)

    loader.get_code = get_code


def _leave_with(parent: int) -> None:
    """A killed Snakemake cannot stop its workers, so they stop themselves."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def run_script(
    script: Path,
    outputs: list[Path],
    settings: dict[str, Any],
    log: Path,
    user_modules: Iterable[Path] = (),
) -> Failure | None:
    """Call the script's `main`. None if it succeeds."""
    real_paths = set(map(os.path.realpath, user_modules))
    _user_modules.update(real_paths)
    try:
        with _output_to(log), warnings.catch_warnings():
            try:
                _main_of(script)(*outputs, **settings)
            except BaseException as error:
                with suppress(OSError):
                    print(error if isinstance(error, InputError) else traceback.format_exc())
                raise
    except (Exception, SystemExit) as error:
        return job_failure(error, log, real_paths)
    return None


@cache
def _main_of(script: Path) -> Callable[..., None]:
    return runpy.run_path(str(script))["main"]


@contextmanager
def _output_to(log: Path) -> Iterator[None]:
    """Redirect the descriptors, since libraries hold on to the streams they first saw."""
    log.parent.mkdir(parents=True, exist_ok=True)
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        with log.open("wb") as file:
            for descriptor in saved:
                os.dup2(file.fileno(), descriptor)
        yield
    finally:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        for descriptor, original in saved.items():
            os.dup2(original, descriptor)
            os.close(original)
