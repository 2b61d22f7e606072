"""The jobs from a data set to each subject's covariances."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.datasets.data_folder import data_folder
from mitransfer.datasets.shapes import Shape
from mitransfer.disk import read_record
from mitransfer.limits import enforce
from mitransfer.study.companions import parts_of
from mitransfer.study.inventory import Inventory, shape_of
from mitransfer.study.loading import at
from mitransfer.study.schema import Dataset, Experiment, Simulation, Step
from mitransfer.workflow.digests.checksums import UNREADABLE
from mitransfer.workflow.digests.fingerprints import Seen
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job, Phase, Rule
from mitransfer.workflow.jobs import estimates
from mitransfer.workflow.layout import digest, slug

DOWNLOAD = Rule(
    "download", ["_cache/downloads/{dataset}/{subject}-{digest}.json"], Phase.DOWNLOAD
).declare()
SIMULATE = Rule(
    "simulate",
    ["_cache/simulated/{subject}-{session}-{digest}_raw.fif"],
    Phase.SIMULATE,
    group="prepare",
).declare()
EPOCHS = Rule(
    "epochs", ["_cache/epochs/{subject}-{digest}.npz"], Phase.PREPARE, group="prepare"
).declare()
COVARIANCES = Rule(
    "covariances", ["_cache/covariances/{subject}-{digest}.npz"], Phase.PREPARE, group="prepare"
).declare()

_REPAIRS = ("joins", "order", "scale", "unit_unknown", "false_bad_marks", "mislabelled_runs")


@dataclass(frozen=True)
class Origin:
    """Where a job finds a subject's recordings."""

    settings: dict[str, Any]
    shape: Shape
    inputs: list[str] = field(default_factory=list)
    recordings: list[Seen] = field(default_factory=list)


class Preparation:
    """Jobs are keyed by their settings, so experiments with equal settings share them."""

    def __init__(self, name: str, dataset: Dataset, inventory: Inventory, seed: int, graph: Graph):
        self.name, self.dataset, self.inventory = name, dataset, inventory
        self._seed, self.graph = seed, graph
        self._ledgers: list[str] = []
        self.origins = {subject: self._origin(subject) for subject in inventory.files}
        kept = len(dataset.channels or ())
        self.shapes = {subject: each.shape.keeping(kept) for subject, each in self.origins.items()}

    def epoching(self, experiment: Experiment) -> dict[str, Any]:
        """What turns a recording of this data set into trials, as plain data."""
        classes = self.inventory.classes or sorted(
            {*experiment.classes, *(experiment.source_classes or ())}
        )
        return {
            "events": self.dataset.events or {name: [name] for name in classes},
            "reading": self.dataset.settings(Step.READING, exclude_none=True),
            "epoching": experiment.settings(Step.EPOCHING),
        }

    def add_jobs(self, experiment: Experiment) -> tuple[dict[str, str], dict[str, list[str]]]:
        """By subject, the paths of its epochs and of its covariances.

        There is a file of covariances for `classes`, and another for any `source_classes`.
        """
        epoching, shared = self.epoching(experiment), experiment.settings(Step.COVARIANCES)
        shared["estimator"] = shared.pop("covariance")
        epochs: dict[str, str] = {}
        covariances: dict[str, list[str]] = {}
        for subject, origin in self.origins.items():
            job = Job(
                EPOCHS,
                f"{self.name}, subject {subject}: filter and epoch",
                {"subject": subject, "origin": origin.settings, **epoching},
                origin.inputs,
                recordings=origin.recordings,
                **estimates.epochs(self.shapes[subject], experiment.ica),
            )
            epochs[subject] = self.graph.add(job, subject=subject)
            for classes in filter(None, [experiment.classes, experiment.source_classes]):
                job = Job(
                    COVARIANCES,
                    f"{self.name}, subject {subject}: covariances and references",
                    {"epochs": epochs[subject], "classes": sorted(classes), **shared},
                    [epochs[subject]],
                    **estimates.covariances(self.shapes[subject], len(classes)),
                )
                covariances.setdefault(subject, []).append(self.graph.add(job, subject=subject))
        return epochs, covariances

    def note_downloads(self) -> None:
        """Take the checksums of files that have arrived since planning."""
        for ledger in self._ledgers:
            self._replaced(ledger)

    def _origin(self, subject: str) -> Origin:
        dataset, files = self.dataset, self.inventory.files[subject]
        if dataset.moabb or dataset.bbci:
            return self._download(subject)
        if dataset.simulated:
            return self._simulate(subject, dataset.simulated)
        paths = [path for file in files for path in parts_of(file, dataset.bids)]
        sizes = {path: path.stat().st_size if path.exists() else 0 for path in paths}
        for path, size in sizes.items():
            with at(path):
                enforce("gigabytes in one file", size / 1e9, "Split it into runs.")
        recordings = list(map(self.graph.fingerprints.see, paths))
        shape = shape_of(subject, dataset, self.inventory, sizes)
        return Origin({"kind": dataset.source, "files": files}, shape, [], recordings)

    def _download(self, subject: str) -> Origin:
        dataset, shape = self.dataset, shape_of(subject, self.dataset, self.inventory, {})
        what = {"kind": dataset.source, "name": self.inventory.name}
        what |= dataset.model_dump(include=set(dataset.declared(Step.DOWNLOAD)))
        # Existing ledgers are found by this name, so its parts must keep their form.
        if not dataset.options:
            del what["options"]
        how = {key: what.pop(key) for key in ("mirror", "verify_tls")}
        ledger = f"{slug(subject)}-{digest([subject, what, how])}.files"
        self._ledgers.append(ledger)
        known = {"ledger": ledger, "replaced": self._replaced(ledger)}
        job = Job(
            DOWNLOAD,
            f"{self.inventory.name}, subject {subject}: download",
            {"subject": subject, **what, **how, **known},
            **estimates.download(shape),
        )
        receipt = self.graph.add(job, dataset=self.inventory.name, subject=subject)
        origin: dict[str, Any] = {
            "kind": dataset.source,
            "receipt": receipt,
            "sessions": dataset.sessions,
            "runs": dataset.runs,
            "classes_by_position": dataset.classes_by_position,
        }
        if facts := self.inventory.moabb:
            # They come from a table, which no fingerprint of code covers.
            origin["repairs"] = {key: getattr(facts, key) for key in _REPAIRS}
        return Origin(origin, shape, [receipt])

    def _replaced(self, ledger: str) -> dict[str, str]:
        """The checksums of a subject's downloaded files that differ from those first read.

        Nothing is known of a download before it is there. So the first content has the plain
        name, the job notes it in a ledger, and only a departure from it enters the digest.
        """
        checksums, folder = self.graph.checksums, data_folder(self.dataset.folder)
        receipts = Path(self.graph.results, "_cache", "downloads", slug(self.inventory.name))
        replaced = {}
        for name, first in read_record(receipts / ledger).items():
            key = f"download {self.dataset.folder or ''} {name}"
            present = checksums.of(folder / name, key)
            if present == UNREADABLE:  # The results may have moved without the downloads.
                present = checksums.last(key) or first
            if present != first:
                replaced[name] = present
        return replaced

    def _simulate(self, subject: str, simulation: Simulation) -> Origin:
        design = simulation.settings(Step.SIMULATION)
        shape = shape_of(subject, self.dataset, self.inventory, {})
        files = []
        for file in self.inventory.files[subject]:
            session = file["session"]
            job = Job(
                SIMULATE,
                f"simulate subject {subject}, session {session}",
                {"seed": self._seed, "subject": subject, "session": session, "design": design},
                **estimates.simulate(shape),
            )
            path = self.graph.add(job, subject=subject, session=session)
            shown = f"simulated subject {subject}, session {session}"
            files.append({**file, "path": path, "shown": shown})
        paths = [file["path"] for file in files]
        return Origin({"kind": "files", "files": files}, shape, paths)
