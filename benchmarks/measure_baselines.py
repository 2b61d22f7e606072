"""The accuracy of the baseline methods, the papers' best and Auto, without and with calibration."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from inputs import HANDS, dataset, predictions, run_study, write_study
from mitransfer import memoisation
from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.methods.catalogue import lookup
from mitransfer.stages.task import Source

COHORTS = {"2a": "T", "2b": "1", "PhysioNet": "physionet"}
METHODS = (
    *("Auto", "CSP", "EA-CSP", "RA", "MEKT-R", "MSTJM"),
    *("RA-TS-LR", "RPA", "MDWM", "Calibration-MDM", "FBCSP", "EA-FBCSP"),
)
USUAL_BAND, WIDE_BAND = [8, 30], [4, 40]
LABELS, DRAWS = 20, 3
BANK = ["filter_bank", "align_bands", "band_csp"]
AS_PUBLISHED = [{"informative_features": {"paired": True}}, "parzen_bayes"]
ALL_FEATURES = [{"lda": {"shrinkage": True}}]
ABLATIONS = {
    "All features, shrinkage LDA": [*BANK, *ALL_FEATURES],
    "`motor_channels` first": ["motor_channels", *BANK, *AS_PUBLISHED],
    "Both": ["motor_channels", *BANK, *ALL_FEATURES],
    "One band": [{"filter_bank": {"low": 8, "high": 30, "width": 22}}, *BANK[1:], *AS_PUBLISHED],
}


def rows(data: Path | None) -> Iterator[list[str]]:
    """Mean accuracies in per cent, paired differences from Auto, and ablations of EA-FBCSP."""
    memoisation.BUDGET_BYTES = 2 * 2**30  # every method goes through all three cohorts
    cohorts = {title: prepared_subjects(name, data, USUAL_BAND) for title, name in COHORTS.items()}
    wide = prepared_subjects("physionet", data, WIDE_BAND)
    for labels in (0, LABELS):
        yield from _heading(f"{labels} calibration trials", *cohorts, "Difference from `Auto`")
        yield from _table(cohorts, wide, {"calibration": [labels], "repeats": DRAWS})
    yield from _heading("`RPA` on 2a, one draw: iterations", "Accuracy")
    for iterations in (100, 1000):
        protocol = {"calibration": [LABELS], "repeats": 1}
        scores = _accuracies("RPA", {"iterations": iterations}, cohorts["2a"], protocol)
        yield [str(iterations), f"{scores.mean():.1f}"]
    yield from _ablations(cohorts["PhysioNet"])


def _ablations(cohort: list[Source]) -> Iterator[list[str]]:
    yield from _heading("Ablation of `EA-FBCSP` on PhysioNet", "Accuracy")
    for change, recipe in ABLATIONS.items():
        yield [change, f"{_accuracies(recipe, {}, cohort, {}).mean():.1f}"]


def _table(
    cohorts: dict[str, list[Source]], wide: list[Source], protocol: dict[str, Any]
) -> Iterator[list[str]]:
    auto = {title: _accuracies("Auto", {}, cohort, protocol) for title, cohort in cohorts.items()}
    for name in METHODS:
        recipe = lookup(name).recipe
        if protocol["calibration"] == [0] and (recipe.labels == "needs" or recipe.search):
            continue
        usable = {"PhysioNet": cohorts["PhysioNet"]} if recipe.needs_signal else cohorts
        scores = {
            title: _accuracies(name, {}, cohort, protocol) for title, cohort in usable.items()
        }
        yield _row(f"`{name}`", scores, auto)
        if recipe.needs_signal:
            scores = {"PhysioNet": _accuracies(name, {}, wide, protocol)}
            yield _row(f"`{name}`, 4-40 Hz", scores, auto)


def _row(name: str, scores: dict[str, Array], auto: dict[str, Array]) -> list[str]:
    means = [f"{scores[title].mean():.1f}" if title in scores else "" for title in COHORTS]
    gaps = np.concatenate([scores[title] - auto[title] for title in scores])
    if not gaps.any():
        return [name, *means, ""]
    low, high = stats.ttest_1samp(gaps, 0).confidence_interval()
    return [name, *means, f"{gaps.mean():+.1f} ({low:+.1f} to {high:+.1f})"]


def _accuracies(
    name: str | list[Any], params: dict[str, Any], cohort: list[Source], protocol: dict[str, Any]
) -> Array:
    """Each subject's leave-one-subject-out accuracy, in per cent."""
    accuracies = []
    for target in cohort:
        sources = [source for source in cohort if source is not target]
        draws = predictions(name, params, sources, target, **protocol)
        accuracies.append(np.mean([np.mean(truth == guess) for truth, guess in draws]))
    return 100 * np.array(accuracies)


def prepared_subjects(name: str, data: Path | None, band: list[int]) -> list[Source]:
    """Each subject's first session. Only PhysioNet has a signal, to which `band` applies."""
    signal = name == "physionet"
    keys = {"band": band, "methods": ["FBCSP"]} if signal else {}
    jobs = write_study(dataset(name, data), "prepared", **keys).experiments["main"]
    run_study(jobs.checks, cores=1)
    cohort = Cohort(jobs.prepared, Protocol(HANDS))
    return [cohort.sessions(subject, signal=signal)[0].source for subject in cohort.usable]


def _heading(*columns: str) -> list[list[str]]:
    return [[], list(columns), ["---"] * len(columns)]
