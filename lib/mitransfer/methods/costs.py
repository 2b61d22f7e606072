"""The time and memory that a recipe is expected to take, from the sizes of its task.

Each stage has a few coefficients in `costs.yaml`, over the quantities of `terms`. This module
follows the sizes through the recipe, and counts how often each stage runs. No job imports it, so
an estimate can be corrected without rerunning anything.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mitransfer.methods.declarations import read_yaml, stages
from mitransfer.methods.precomputation import Precomputation
from mitransfer.methods.recipes import Use

_MEMOISED_BYTES = 700 * 2**20  # the most that a worker keeps
_MOST_HELD_OUT = 10  # source subjects, when a search is scored on them
_LAMBDAS, _PENALTIES, _TJM_LAMBDAS, _TJM_DIMENSIONS, _TJM_SOURCES = 11, 5, 3, 5, 8  # the grids
_TYPICAL_SUBSET = 2.2  # source subjects, among those that `subject_selection` tries
_MOST_SUPPORT = 3000  # Beyond so many trials, `svm` takes a solver whose time grows linearly.
_USERS_EPOCHS = 100


class Cost(NamedTuple):
    """Seconds on one core, and peak megabytes above those of an idle worker."""

    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Work:
    """Some calls of a stage, and the sizes of the task that they are given."""

    subjects: float  # among the sources
    sources: float  # trials
    target: float  # trials
    classes: int
    channels: float
    seconds: float  # of a trial's window
    sfreq: float
    loaded: float = 0  # trials that the job holds, those of its other splits included
    calibration: float = 0  # trials, on average
    calls: float = 1
    distinct: float = 1  # calls whose sources differ, so that nothing memoised serves them
    targets: float = 1  # calls whose target trials differ
    scores_on_sources: bool = False  # whether a search has to do without calibration trials
    online: bool = False
    features: float = 0
    aligned: bool = False
    is_candidate: bool = False  # of a search for hyperparameters, which keeps all the sources

    def times(self, count: float, **changes: Any) -> "Work":
        """With `count` calls for each of these, on sources that differ."""
        return replace(self, calls=self.calls * count, distinct=self.distinct * count, **changes)

    def of_subjects(self, subjects: float) -> "Work":
        """With no more than so many source subjects."""
        share = min(1, subjects / self.subjects)
        return replace(self, subjects=self.subjects * share, sources=self.sources * share)


def cost_of(
    uses: Sequence[Use], work: Work, shared: Precomputation | None = None, total: bool = False
) -> Cost:
    """Of loading the trials and running these stages.

    `shared` is what earlier jobs have done. With `total`, this job sums the sufficient statistics.
    """
    passed = len(shared.per_session.uses) if shared else 0
    is_pooled = bool(shared and len(shared.pooling.uses) == 1 and not total)
    seconds = held = kept = 0.0
    # The loading comes first, before the stage at place 0.
    for place, (name, params, works) in enumerate(charges(uses, work), start=-1):
        rates, sizes = coefficients()[name], [terms(each, params) for each in works]
        for each, size in zip(works, sizes, strict=True):
            seconds += each.calls * _product(rates, "call", size)
            if not 0 <= place < passed + is_pooled:
                seconds += each.distinct * _product(rates, "once", size)
        if not 0 <= place < passed:
            held += max(_product(rates, "bytes", size) for size in sizes)
            kept += max(_product(rates, "kept", size) for size in sizes)
        if total:
            seconds += _product(rates, "total", sizes[0])
            held += _product(rates, "total_bytes", sizes[0])
    return Cost(seconds, (held + min(kept, _MEMOISED_BYTES)) / 1e6)


@cache
def coefficients() -> dict[str, dict[str, Any]]:
    """By stage, kind of cost and term."""
    return read_yaml(Path(__file__).with_name("costs.yaml"))


def terms(work: Work, params: Mapping[str, Any]) -> dict[str, float]:
    """The quantities that the stages' costs are proportional to."""
    trials, entries, features = work.sources + work.target, work.channels**2, work.features
    full = bool(params.get("shrinkage", True))  # whether the features' covariance is formed
    rank = min(trials, features)
    landmarks = min(trials, _number(params, "landmarks", 0))
    window = min(work.target, _number(params, "window", 300))
    # Bounds rule out most pairs of trials, but fewer with many channels or without alignment.
    neighbours = _number(params, "k", 0) ** 0.3 * (1 if work.aligned else 2.5)
    # Early stopping depends on the data, so this is only a typical number of epochs.
    epochs = _number(params, "epochs", _number(params, "max_epochs", _USERS_EPOCHS))
    epochs = min(epochs, 2.5 * _number(params, "patience", epochs))
    # Only a network's first layer sees the channels, so their number matters little.
    sfreq = min(work.sfreq, _number(params, "resample", math.inf))
    inputs = (200 + work.channels) * work.seconds * sfreq
    return {
        "one": 1,
        "trials": trials,
        "subjects": work.subjects,
        "matrices": trials * entries,
        "target_matrices": work.target * entries,
        "unaligned_matrices": 0 if work.aligned else trials * entries,
        "subject_matrices": work.subjects * entries,
        "hessian": work.classes * entries**2,
        "hessians": work.sources * entries**2,
        "distances": work.target * work.sources * work.channels**3.5 * neighbours,
        "samples": trials * work.channels * work.seconds * work.sfreq,
        "features": trials * features,
        "square": rank**2,
        "products": trials * features * rank,
        "feature_square": full * features**2,
        "feature_cube": full * features**3,
        "pairs": min(work.sources, _MOST_SUPPORT) * trials * features,
        "kernel": trials * landmarks,
        "kernel_rounds": landmarks**2.5 * _number(params, "rounds", 1),
        "embeddings": work.calls * trials * min(landmarks, _number(params, "k", 130)),
        "refits": work.online * work.target * window * features,
        "training": work.sources * inputs * epochs,
        "tuning": work.calibration * inputs * _number(params, "tuning_epochs", 0),
    }


def charges(uses: Sequence[Use], work: Work) -> Iterator[tuple[str, Mapping[str, Any], list[Work]]]:
    """The entries of `costs.yaml` that apply, each with its parameters and its work."""
    has_signal = any(u.stage.takes == "signal" or "reads_signal" in u.stage.traits for u in uses)
    work = work if has_signal else replace(work, sfreq=0)
    loaded = replace(work, sources=work.loaded, target=0, calls=1, distinct=1)
    yield "loading", {}, [loaded]
    works = [work]
    for use in _with_tangent(uses):
        works = [part for each in works for part in _given(use, each)]
        yield _entry(use), use.params, works
        works = [_passed_on(use, each) for each in works]


def _entry(use: Use) -> str:
    if use.stage.group != "user":
        return use.stage.name
    return "users_network" if "network" in use.stage.traits else "users_stage"


def _kind(use: Use) -> str | None:
    return coefficients()[_entry(use)].get("work")


def _with_tangent(uses: Sequence[Use]) -> Iterator[Use]:
    for use in uses:
        if "tangent_first" in use.stage.traits and not use.stage.function.endswith("after_tangent"):
            yield Use(stages()["tangent"], {})
        yield use


def _given(use: Use, work: Work) -> list[Work]:
    """The work of a stage. One that calls the later stages counts once for each of these calls."""
    params, channels = use.params, work.channels
    match _kind(use):
        case "named_channels":
            return [replace(work, channels=min(channels, len(params["channels"])))]
        case "counted_channels":
            return [replace(work, channels=min(channels, params["n_channels"]))]
        case "half_the_channels":
            return [replace(work, channels=min(channels, max(22, channels / 2)))]
        case "search_of_alignments" if use.search:
            # The draws choose a few different values.
            chosen = replace(work, distinct=min(work.calls, 4 * work.distinct))
            candidates = _candidates(work, _LAMBDAS)
            if _LAMBDAS * 8 * work.loaded * channels**2 > _MEMOISED_BYTES:
                # A worker cannot keep all the aligned copies, so each draw makes them anew.
                candidates = candidates.times(work.calls / work.targets)
            return [candidates, chosen]
        case "search_of_penalties" if use.search:
            return [_candidates(work, _PENALTIES), work]
        case "search_of_subsets" if not work.is_candidate:
            # The draws try many of the same subsets, whose predictions are memoised.
            subsets = 2.2 * work.subjects * math.sqrt(work.calls * work.distinct)
            calls = max(subsets, 2 * work.subjects * work.targets) + work.calls
            return [replace(work.of_subjects(_TYPICAL_SUBSET), calls=calls, distinct=subsets)]
        case "each_source":
            return [work.of_subjects(1).times(work.subjects)]
        case "search_for_each_source":
            count = min(work.subjects, params["n_sources"] or _TJM_SOURCES)
            count *= (params["lambda"] and 1) or _TJM_LAMBDAS
            count *= (params["k"] and 1) or _TJM_DIMENSIONS
            return [work.of_subjects(1).times(count)]
        case "each_class" if work.classes > 2:
            return [work.times(work.classes, classes=2)]
        case "each_window":
            return [work.times(params["windows"])]
        case "each_segment":
            return [work.times(params["windows"], sources=work.sources * params["windows"])]
        case "twice":
            return [work.times(2)]
        case "each_round_and_first":
            return [work.times(params["rounds"] + 1)]
    return [work]


def _candidates(work: Work, count: int) -> Work:
    """Each is run once on each target, and on each source subject that is held out in turn."""
    folds = work.scores_on_sources * max(2, min(work.subjects, _MOST_HELD_OUT))
    calls, distinct = count * (folds + work.targets), count * max(1, folds)
    return replace(work, calls=calls, distinct=distinct, is_candidate=True)


def _passed_on(use: Use, work: Work) -> Work:
    """The work of the next stage."""
    stage, params = use.stage, use.params
    if stage.labels or stage.group == "user":
        work = replace(work, distinct=work.calls)
    if "aligns" in stage.traits:
        return replace(work, aligned=True)
    match _kind(use):
        case "best_sources" if params["n_sources"]:
            return work.of_subjects(params["n_sources"])
        case "nearest_trials":
            return replace(work, sources=min(work.sources / 2, work.target * params["k"]))
        case "with_calibration":
            return replace(work, sources=work.sources + work.calibration)
        case "without_sources":
            return replace(work, subjects=1, sources=work.calibration)
        case "each_round":
            work = work.times(params["rounds"])
    return replace(work, features=_features(use, work))


def _features(use: Use, work: Work) -> float:
    """How many a trial has after the stage."""
    stage, kind, params, channels = use.stage, _kind(use), use.params, work.channels
    if kind in ("tangent_vectors", "small_tangent_vectors") or (
        stage.group == "user" and not work.features
    ):
        size = min(channels, params["dimensions"]) if kind == "small_tangent_vectors" else channels
        return size * (size + 1) / 2
    if stage.group == "user":
        return work.features
    if kind == "more_features":
        return work.features + 3 * channels
    if stage.gives == "features":  # a few for each filter, band or channel
        return 6 * work.classes if stage.takes == "covariances" else 36
    if "k" in params or "d" in params:  # the dimension of a subspace
        return min(work.features, params.get("k") or params.get("d") or math.inf)
    return work.features


def _number(params: Mapping[str, Any], name: str, default: float) -> float:
    """A user's stage may have a parameter of the same name and of any type."""
    value: Any = params.get(name)
    return min(value, 1e6) if type(value) in (int, float) and value >= 0 else default


def _product(rates: Mapping[str, Any], kind: str, sizes: Mapping[str, float]) -> float:
    return sum(rate * sizes[term] for term, rate in rates.get(kind, {}).items())
