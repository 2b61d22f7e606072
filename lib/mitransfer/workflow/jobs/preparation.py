"""The jobs from a data set to each subject's covariances."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.datasets.data_folder import data_folder
from mitransfer.disk import read_record
from mitransfer.limits import enforce
from mitransfer.study.companions import parts_of
from mitransfer.study.inventory import Inventory
from mitransfer.study.loading import at
from mitransfer.study.schema import Dataset, Experiment
from mitransfer.workflow.digests.checksums import UNREADABLE
from mitransfer.workflow.digests.fingerprints import Seen
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import digest, slug

_READING = {
    *("channels", "eog", "bad_channels", "variables", "axes", "sfreq", "tmin", "unit"),
    *("ch_names", "columns", "cues", "stream", "encoding", "trigger", "trial_length"),
    *("merge_repeats", "keep_rejected"),
}
_EPOCHING = {
    *("band", "filter", "filter_order", "window", "rest"),
    *("reference", "interpolate", "ica", "baseline", "reject"),
}
_REPAIRS = ("joins", "order", "scale", "unit_unknown", "false_bad_marks", "mislabelled_runs")
# The size of a download is unknown until it is there; MOABB's larger subjects are about this.
_DOWNLOAD_MEGABYTES = 300


@dataclass(frozen=True)
class _Origin:
    """Where the epochs job finds a subject's recordings."""

    settings: dict[str, Any]
    megabytes: float
    inputs: list[str] = field(default_factory=list)
    recordings: list[Seen] = field(default_factory=list)


class Preparation:
    """Jobs are keyed by their settings, so experiments with equal settings share them."""

    def __init__(self, name: str, dataset: Dataset, inventory: Inventory, seed: int, graph: Graph):
        self.name, self.dataset, self.inventory = name, dataset, inventory
        self._seed, self._graph = seed, graph
        self._ledgers: list[str] = []
        self._origins = {subject: self._origin(subject) for subject in inventory.files}

    def megabytes(self, subject: str) -> float:
        """The size of a subject's recordings, or an estimate where they are yet to come."""
        return self._origins[subject].megabytes

    def epoching(self, experiment: Experiment) -> dict[str, Any]:
        """What turns a recording of this data set into trials, as plain data."""
        classes = self.inventory.classes or sorted(
            {*experiment.classes, *(experiment.source_classes or ())}
        )
        return {
            "events": self.dataset.events or {name: [name] for name in classes},
            "reading": self.dataset.model_dump(mode="json", include=_READING, exclude_none=True),
            "epoching": experiment.model_dump(mode="json", include=_EPOCHING),
        }

    def epochs(self, subject: str, experiment: Experiment) -> str:
        """Add the job that cuts a subject's trials, and give its output."""
        origin, megabytes = self._origins[subject], self.megabytes(subject)
        shared = self.epoching(experiment)
        job = Job(
            "epochs",
            f"{self.name}, subject {subject}: filter and epoch",
            {"subject": subject, "origin": origin.settings, **shared},
            origin.inputs,
            recordings=origin.recordings,
            # Two bytes a sample become eight, and filtering and ICA hold copies.
            megabytes=16 * megabytes,
            minutes=megabytes / (10 if experiment.ica else 100),
        )
        return self._graph.add(job, subject=subject)

    def covariances(self, subject: str, experiment: Experiment, classes: list[str]) -> str:
        """Add the jobs up to a subject's covariances of these classes, and give their path."""
        epochs = self.epochs(subject, experiment)
        shared = {"classes": sorted(classes), "estimator": experiment.covariance}
        job = Job(
            "covariances",
            f"{self.name}, subject {subject}: covariances and references",
            {"epochs": epochs, **shared},
            [epochs],
            megabytes=6 * self.megabytes(subject),
            minutes=self.megabytes(subject) / 100,
        )
        return self._graph.add(job, subject=subject)

    def control_features(self, subject: str, experiment: Experiment) -> str:
        """The recordings are read again, as the epochs lack the other channels, bands and times."""
        origin, epochs = self._origins[subject], self.epochs(subject, experiment)
        job = Job(
            "control_features",
            f"{self.name}, subject {subject}: signals of the controls",
            {"epochs": epochs, "origin": origin.settings, **self.epoching(experiment)},
            [epochs, *origin.inputs],
            recordings=origin.recordings,
            megabytes=12 * origin.megabytes,
            minutes=origin.megabytes / 100,
        )
        return self._graph.add(job, subject=subject)

    def note_downloads(self) -> None:
        """Take the checksums of files that have arrived since planning."""
        for ledger in self._ledgers:
            self._replaced(ledger)

    def _origin(self, subject: str) -> _Origin:
        dataset, files = self.dataset, self.inventory.files[subject]
        if dataset.moabb or dataset.bbci:
            receipt = self._download(subject)
            wanted = dataset.model_dump(include={"sessions", "runs", "classes_by_position"})
            origin = {"kind": dataset.source, "receipt": receipt, **wanted}
            if facts := self.inventory.moabb:
                # They come from a table, which no fingerprint of code covers.
                origin["repairs"] = {key: getattr(facts, key) for key in _REPAIRS}
            return _Origin(origin, _DOWNLOAD_MEGABYTES, [receipt])
        if dataset.simulated:
            made = [self._simulate(subject, file["session"]) for file in files]
            files = [
                {
                    **file,
                    "path": path,
                    "shown": f"simulated subject {subject}, session {file['session']}",
                }
                for file, (path, _) in zip(files, made, strict=True)
            ]
            origin = {"kind": "files", "files": files}
            return _Origin(origin, sum(size for _, size in made), [path for path, _ in made])
        paths = [path for file in files for path in parts_of(file, dataset.bids)]
        sizes = [path.stat().st_size if path.exists() else 0 for path in paths]
        for path, size in zip(paths, sizes, strict=True):
            with at(path):
                enforce("gigabytes in one file", size / 1e9, "Split it into runs.")
        recordings = list(map(self._graph.fingerprints.see, paths))
        return _Origin({"kind": dataset.source, "files": files}, sum(sizes) / 1e6, [], recordings)

    def _download(self, subject: str) -> str:
        dataset = self.dataset
        what: dict[str, Any] = {
            "kind": dataset.source,
            "name": self.inventory.name,
            "folder": dataset.folder,
        }
        if dataset.options:
            what["options"] = dataset.options
        how = {"mirror": dataset.mirror, "verify_tls": dataset.verify_tls}
        ledger = f"{slug(subject)}-{digest([subject, what, how])}.files"
        self._ledgers.append(ledger)
        known = {"ledger": ledger, "replaced": self._replaced(ledger)}
        job = Job(
            "download",
            f"{self.inventory.name}, subject {subject}: download",
            {"subject": subject, **what, **how, **known},
            megabytes=8 * _DOWNLOAD_MEGABYTES,
            minutes=60,
        )
        return self._graph.add(job, dataset=self.inventory.name, subject=subject)

    def _replaced(self, ledger: str) -> dict[str, str]:
        """The checksums of a subject's downloaded files that differ from those first read.

        Nothing is known of a download before it is there. So the first content has the plain
        name, the job notes it in a ledger, and only a departure from it enters the digest.
        """
        checksums, folder = self._graph.checksums, data_folder(self.dataset.folder)
        receipts = Path(self._graph.results, "_cache", "downloads", slug(self.inventory.name))
        replaced = {}
        for name, first in read_record(receipts / ledger).items():
            key = f"download {self.dataset.folder or ''} {name}"
            present = checksums.of(folder / name, key)
            if present == UNREADABLE:  # The results may have moved without the downloads.
                present = checksums.last(key) or first
            if present != first:
                replaced[name] = present
        return replaced

    def _simulate(self, subject: str, session: str) -> tuple[str, float]:
        simulation = self.dataset.simulated
        assert simulation
        design = simulation.model_dump(mode="json", exclude={"subjects", "sessions"})
        channels = simulation.channels
        trials = simulation.trials * len(simulation.classes)
        samples = trials * (simulation.task_seconds + simulation.pause_seconds) * simulation.sfreq
        megabytes = 4e-6 * samples * (channels if isinstance(channels, int) else len(channels))
        job = Job(
            "simulate",
            f"simulate subject {subject}, session {session}",
            {"seed": self._seed, "subject": subject, "session": session, "design": design},
            megabytes=20 * megabytes,
            minutes=megabytes / 100,
        )
        return self._graph.add(job, subject=subject, session=session), megabytes
