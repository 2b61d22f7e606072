"""Downloads made safe: verified, retried where that can help, and counted only once read."""

import fcntl
import os
import shutil
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeVar
from unittest import mock

import mne
from filelock import FileLock

from mitransfer.datasets.data_folder import data_folder, is_data, mne_settings
from mitransfer.datasets.downloads.download_log import OfflineError, Traffic
from mitransfer.datasets.downloads.faults import Fault, damage_among, diagnose
from mitransfer.datasets.downloads.listings import keep_answers
from mitransfer.datasets.downloads.network import Route, guarded_network
from mitransfer.datasets.downloads.opened_files import files_opened
from mitransfer.datasets.downloads.unpacking import whole_unpacking
from mitransfer.datasets.moabb.fetching import guarded_moabb, need_programs, nemar_id
from mitransfer.errors import InputError

PAUSES = (0, 1, 4)  # seconds before each attempt
PROVIDER = "MOABB_DOWNLOAD_PROVIDER"
_RECORDINGS = (".mat", ".edf", ".bdf", ".gdf")

T = TypeVar("T")


class _LoadError(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


@dataclass
class Loader(Generic[T]):
    """`load` downloads what it lacks and reads it. `moabb` names its class, if it is MOABB's."""

    load: Callable[[], T]
    what: str
    moabb: str | None = None
    traffic: Traffic = field(default_factory=Traffic)

    def offline(self) -> T:
        """Read files that are already there."""
        try:
            return self._from_disk()
        except _LoadError as error:
            raise InputError(error.fault.message) from None
        except OfflineError:
            raise InputError(
                f"the files of {self.what} are no longer in {self.traffic.folder}. Fetch them "
                f"again with `--forcerun download`, or set {self.traffic.setting} to where they "
                "are."
            ) from None

    def fetch(self, lock: Path, route: Route) -> T:
        """Read the files, downloading those that are missing."""
        try:
            with _turn(lock, fcntl.LOCK_SH):
                return self._from_disk()
        except (OfflineError, _LoadError):
            print("Not all there yet; downloading.")
        if self.moabb:
            need_programs(self.moabb)
        chosen = mne_settings().get(PROVIDER, "").lower() if self.moabb else "upstream"
        # Subjects of some data sets share an archive, so their downloads take turns.
        with FileLock(lock), _turn(lock, fcntl.LOCK_EX):
            try:
                return self._retried(route, chosen or "upstream")
            except _LoadError as error:
                fault = error.fault
            if not (fault.remote and self.moabb and nemar_id(self.moabb)):
                raise InputError(fault.message)
            if chosen:
                raise InputError(fault.message + _other_provider(chosen))
            try:
                return self._retried(route, "nemar")
            except _LoadError as error:
                second = error.fault
        if not second.remote:
            raise InputError(second.message)
        raise InputError(
            f"{fault.message} The NEMAR mirror did not supply the files either; to ask it first "
            f"another time, set {PROVIDER}=nemar in the environment."
        )

    def _from_disk(self) -> T:
        # With any other provider, MOABB asks NEMAR even for files that are here.
        try:
            return self._attempt(Route(offline=True), "upstream")
        except OfflineError:
            if not (self.moabb and nemar_id(self.moabb)):
                raise
        return self._attempt(Route(offline=True), "nemar")

    def _retried(self, route: Route, provider: str) -> T:
        for pause in PAUSES[:-1]:
            time.sleep(pause)
            try:
                return self._attempt(route, provider)
            except _LoadError as error:
                if not error.fault.passing:
                    raise
        time.sleep(PAUSES[-1])
        return self._attempt(route, provider)

    def _attempt(self, route: Route, provider: str) -> T:
        traffic = self.traffic
        traffic.wanted, traffic.failure, traffic.answers = None, None, {}
        with ExitStack() as guards:
            guards.enter_context(_private_config(provider))
            guards.enter_context(guarded_network(traffic, route))
            guards.enter_context(whole_unpacking(traffic))
            if self.moabb:
                guards.enter_context(guarded_moabb(self.moabb, traffic, route))
            events = guards.enter_context(files_opened())

            def opened() -> list[Path]:
                return [path for path, _ in events if is_data(path, [traffic.folder])]

            try:
                result = self.load()
                if traffic.failure:
                    raise traffic.failure
            except Exception as error:
                traceback.print_exc()
                raise _LoadError(diagnose(error, self.what, traffic, opened())) from None
        # Some loaders pass over a file that they cannot read, and a session would be missing.
        recordings = [path for path in opened() if path.suffix.lower() in _RECORDINGS]
        if fault := damage_among(recordings, self.what, traffic):
            raise _LoadError(fault)
        keep_answers(traffic)
        return result


def fetch(load: Callable[[], T], what: str, lock: Path, mirror: str | None, verify_tls: bool) -> T:
    """Call `load`, which downloads what it lacks from its host, never NEMAR, and reads it."""
    return Loader(load, what).fetch(lock, Route(mirror, verify_tls))


def load_offline(load: Callable[[], T], what: str) -> T:
    """Call `load` on files that are already there."""
    return Loader(load, what).offline()


@contextmanager
def _turn(lock: Path, mode: int) -> Iterator[None]:
    """Nobody reads during a download: some loaders delete the unfinished work that they find."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with lock.with_suffix(".readers").open("a+") as file:
        with suppress(OSError):  # some cluster file systems have no such locks
            fcntl.flock(file, mode)
        yield


def _other_provider(chosen: str) -> str:
    if chosen == "upstream":
        return f" NEMAR mirrors this data set: to use it, set {PROVIDER}=nemar in the environment."
    if chosen == "nemar":
        return f" To ask the data set's host and not NEMAR, set {PROVIDER}=upstream."
    return ""


@contextmanager
def _private_config(provider: str) -> Iterator[None]:
    """Give MNE a copy of its config file: MOABB writes to it, and parallel jobs would race."""
    settings = {"MNE_DATA": str(data_folder()), PROVIDER: provider}
    with suppress(OSError):  # the loader may not need it, and will fail plainly if it does
        data_folder().mkdir(parents=True, exist_ok=True)
    original = Path(mne.get_config_path())
    with tempfile.TemporaryDirectory() as home:
        Path(home, ".mne").mkdir()
        if original.is_file():
            shutil.copyfile(original, Path(home, ".mne", original.name))
        with mock.patch.dict(os.environ, settings, _MNE_FAKE_HOME_DIR=home):
            yield
