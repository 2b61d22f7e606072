"""Running a loader: its downloads are retried where that can help, and count only once read."""

import fcntl
import os
import shutil
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from filelock import FileLock

from mitransfer.datasets.data_folder import data_folder, mne_settings
from mitransfer.datasets.downloads.download_log import DownloadLog, OfflineError
from mitransfer.datasets.downloads.faults import LoadError, damaged_files, diagnose
from mitransfer.datasets.downloads.patches import Patches, Route, without_config_file
from mitransfer.datasets.moabb.facts import facts_of, require_licence
from mitransfer.errors import InputError, listing

PAUSES = (0, 1, 4)  # seconds before each attempt
PROVIDER = "MOABB_DOWNLOAD_PROVIDER"
_OTHER_PROVIDER = {
    "upstream": f" To ask its mirror at NEMAR, set {PROVIDER}=nemar in the environment.",
    "nemar": f" To ask the data set's host and not NEMAR, set {PROVIDER}=upstream.",
}
_RECORDINGS = (".mat", ".edf", ".bdf", ".gdf")

T = TypeVar("T")


class Loader(Generic[T]):
    """A function `load` that downloads the files that it lacks and reads them.

    `what` names its data in messages. A data set of MOABB has the name of its class in `moabb`,
    and that class's `options`. Any other may have a `folder` of its own.
    """

    def __init__(
        self,
        load: Callable[[], T],
        what: str,
        moabb: str | None = None,
        options: Mapping[str, Any] | None = None,
        folder: str | None = None,
    ) -> None:
        self.load, self.options = load, options or {}
        self.moabb = facts_of(moabb, self.options) if moabb else None
        setting = "`folder`"
        if self.moabb:
            setting = _folder_setting(self.moabb.sign or self.moabb.name)
            folder = mne_settings().get(setting)
        self.log = DownloadLog(what, data_folder(folder), setting if folder else "MNE_DATA")

    def offline(self) -> T:
        """Read files that are already there."""
        try:
            return self._from_disk()
        except LoadError as fault:
            raise InputError(str(fault)) from None
        except OfflineError:
            raise InputError(
                f"the files of {self.log.what} are no longer in {self.log.folder}. Fetch them "
                f"again with `--forcerun download`, or set {self.log.setting} to where they are."
            ) from None

    def fetch(self, lock: Path, route: Route) -> T:
        """Read the files, downloading those that are missing."""
        try:
            with _turn(lock, fcntl.LOCK_SH):
                return self._from_disk()
        except (OfflineError, LoadError):
            print("Some files are missing, so they will be downloaded.")
        self._require_licence_and_programs()
        chosen = mne_settings().get(PROVIDER, "").lower() if self.moabb else "upstream"
        # Subjects of some data sets share an archive, so their downloads take turns.
        with FileLock(lock), _turn(lock, fcntl.LOCK_EX):
            try:
                return self._retried(route, chosen or "upstream")
            except LoadError as fault:
                first = str(fault)
                if not (fault.remote and self._nemar_id):
                    raise InputError(first) from None
            if chosen:
                raise InputError(first + _OTHER_PROVIDER.get(chosen, ""))
            try:
                return self._retried(route, "nemar")
            except LoadError as fault:
                both = (
                    f"{first} The NEMAR mirror did not supply the files either; to ask it first "
                    f"another time, set {PROVIDER}=nemar in the environment."
                )
                raise InputError(both if fault.remote else str(fault)) from None

    def _require_licence_and_programs(self) -> None:
        if not self.moabb:
            return
        require_licence(self.moabb, self.options)
        if (programs := self.moabb.programs) and not any(map(shutil.which, programs)):
            raise InputError(
                f"{self.moabb.name} comes as a RAR archive, and none of {listing(programs)} is "
                "installed. Install one, for example with `apt install unrar`, and run again."
            )

    @cached_property
    def _dataset(self) -> Any:
        import moabb.datasets

        assert self.moabb
        return getattr(moabb.datasets, self.moabb.name)(**self.options)

    @property
    def _nemar_id(self) -> str | None:
        """The data set's name at NEMAR, if it is mirrored there."""
        return self._dataset.nemar_id if self.moabb else None

    def _from_disk(self) -> T:
        # With any other provider, MOABB asks NEMAR even for files that are here.
        try:
            return self._attempt(Route(offline=True), "upstream")
        except OfflineError:
            if not self._nemar_id:
                raise
        # A folder that is set for NEMAR's copy holds all the files, unless they have their own.
        setting = _folder_setting(self._dataset.code)
        if self.log.setting == "MNE_DATA" and (named := mne_settings().get(setting)):
            self.log.folder, self.log.setting = data_folder(named), setting
            return self._from_disk()
        return self._attempt(Route(offline=True), "nemar")

    def _retried(self, route: Route, provider: str) -> T:
        for pause in PAUSES[:-1]:
            time.sleep(pause)
            try:
                return self._attempt(route, provider)
            except LoadError as fault:
                if not fault.temporary:
                    raise
        time.sleep(PAUSES[-1])
        return self._attempt(route, provider)

    def _attempt(self, route: Route, provider: str) -> T:
        log = self.log
        with without_config_file(), Patches(log, route).applied(self.moabb), log.attempt():
            try:
                os.environ.update(self._moabb_settings(provider))
                result = self.load()
                if log.failure:
                    raise log.failure
            except Exception as error:
                traceback.print_exc()
                raise diagnose(error, log) from None
        # Some loaders pass over a file that they cannot read, and a session would be missing.
        recordings = [path for path in log.data_files() if path.suffix.lower() in _RECORDINGS]
        if fault := damaged_files(recordings, log):
            raise fault
        log.save_answers()
        return result

    def _moabb_settings(self, provider: str) -> dict[str, str]:
        """The variables that give MOABB its provider and its folders, which are made if need be."""
        if not self.moabb:
            return {}
        sign = self.moabb.sign or self.moabb.name
        folders = dict.fromkeys(("MNE_DATA", _folder_setting(sign)), self.log.folder)
        # MOABB files NEMAR's copy under the data set's code. Unless that has a folder, or the copy
        # is in MNE's folder already, it goes beside the data set.
        if provider != "upstream" and self._nemar_id:
            setting = _folder_setting(self._dataset.code)
            named = mne_settings().get(setting)
            stays = named or (data_folder() / "NEMAR" / self._nemar_id).is_dir()
            folders[setting] = data_folder(named) if stays else self.log.folder
        for folder in folders.values():
            folder.mkdir(parents=True, exist_ok=True)
        return {PROVIDER: provider} | {key: str(folder) for key, folder in folders.items()}


def _folder_setting(sign: str) -> str:
    return f"MNE_DATASETS_{sign.upper()}_PATH"


@contextmanager
def _turn(lock: Path, mode: int) -> Iterator[None]:
    """Nobody reads during a download: some loaders delete the unfinished work that they find."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with lock.with_suffix(".readers").open("a+") as file:
        with suppress(OSError):  # some cluster file systems have no such locks
            fcntl.flock(file, mode)
        yield
