"""Cross-dataset transfer on the common channels, and with field or spline interpolation."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from inputs import HANDS, dataset, predictions, run_study, write_study
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.cross_dataset.interpolation import interpolation_matrix, mapped
from mitransfer.evaluation.protocol import Protocol
from mitransfer.stages.task import Source

METHODS = ("RA", "EA-CSP")
WAYS = {"common": None, "field": "MNE", "spline": "spline"}


def rows(data: Path | None) -> Iterator[list[str]]:
    """Mean accuracies in per cent, for every pair of target and source data set."""
    cohorts = {name: _cohort(name, data) for name in ("2a", "2b", "PhysioNet")}
    heading = ["Target", "Source", *(f"`{name}`, {way}" for name in METHODS for way in WAYS)]
    yield from (heading, ["---"] * len(heading))
    for target, targets in cohorts.items():
        for source, sources in cohorts.items():
            if source != target:
                met = [_on_one_montage(sources, targets, way) for way in WAYS.values()]
                yield [target, source, *(_percent(name, *pair) for name in METHODS for pair in met)]


def _cohort(name: str, data: Path | None) -> list[Source]:
    keys = dataset("physionet" if name == "PhysioNet" else "four", data)
    if name == "2b":
        keys = {"simulated": {"trials": 60, "channels": 3}}
        if data:
            keys = {"files": f"{data}/iv2b/sub-{{subject}}_ses-{{session}}.npz", "sessions": "1"}
    jobs = write_study(keys, "prepared").experiments["main"]
    run_study(jobs.checks)
    cohort = Cohort(jobs.prepared, Protocol(HANDS))
    return [cohort.sessions(subject)[0].source for subject in cohort.usable]


def _on_one_montage(
    sources: list[Source], targets: list[Source], method: str | None
) -> tuple[list[Source], list[Source]]:
    old, new = sources[0].channels, targets[0].channels
    if method:
        matrix = interpolation_matrix(old, new, method)
        return [mapped(source, new, matrix) for source in sources], targets

    def on_common(session: Source) -> Source:
        return session.keep_channels(
            np.array([session.channels.index(name) for name in new if name in old])
        )

    return list(map(on_common, sources)), list(map(on_common, targets))


def _percent(name: str, sources: list[Source], targets: list[Source]) -> str:
    draws = (draw for target in targets for draw in predictions(name, {}, sources, target))
    return f"{100 * np.mean([np.mean(labels == predicted) for labels, predicted in draws]):.1f}"
