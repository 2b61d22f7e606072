"""Leave-one-subject-out accuracy of the catalogue's methods, on 2a and on PhysioNet."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from inputs import HANDS, dataset, run_study, write_study
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import evaluate
from mitransfer.evaluation.splits import Split, splits_of
from mitransfer.methods.catalogue import Entry, catalogue
from mitransfer.methods.networks import has_network

PROTOCOL = Protocol(HANDS, calibration=[10], repeats=1)
# PhysioNet's imagery ends after 4.1 s.
REST = [4.5, 6.5]


def rows(data: Path | None) -> Iterator[list[str]]:
    """Mean accuracies in per cent. Aliases have no row; the networks have their own benchmark."""
    yield from (["Method", "2a", "PhysioNet"], ["---"] * 3)
    entries = [
        entry for entry in catalogue().values() if not (entry.same_as or has_network(entry.recipe))
    ]
    graz = _splits("T", data, ["CSP"], signal=False)
    # The workflow keeps the rest windows and the signal only if a method asks for them.
    physionet = _splits("physionet", data, ["RA-SCM", "PSD-SVM"], signal=True, rest=REST)
    for entry in entries:
        runs_on_covariances = not (entry.recipe.needs_rest or entry.recipe.needs_signal)
        on_graz = accuracy(entry, graz) if runs_on_covariances else ""
        yield [f"`{entry.name}`", on_graz, accuracy(entry, physionet)]


def accuracy(entry: Entry, splits: list[Split]) -> str:
    """The mean accuracy over the targets, in per cent."""
    outcomes = [
        outcome
        for split in splits
        for outcome in evaluate(
            entry.recipe.resolved, [split], PROTOCOL, split.target.source.subject
        )
    ]
    hits = [np.mean(outcome.labels == outcome.predicted) for outcome in outcomes]
    return f"{100 * np.mean(hits):.1f}"


def _splits(
    name: str, data: Path | None, methods: list[str], signal: bool, **timing: list[float]
) -> list[Split]:
    plan = write_study(dataset(name, data), "prepared", methods=methods, calibration=10, **timing)
    jobs = plan.experiments["main"]
    run_study(jobs.checks)
    cohort = Cohort(jobs.prepared, PROTOCOL)
    return [split for target in cohort.usable for split in splits_of(cohort, target, signal)]
