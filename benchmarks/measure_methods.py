"""The speed of single methods and of their reference implementations, on one core."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pyriemann.geometry.mean import mean_euclid, mean_riemann

import plain
import plain_subspaces
from inputs import HANDS, predictions, subjects, timed
from mitransfer import memoisation
from mitransfer.arrays import Array
from mitransfer.evaluation.protocol import Protocol, draw_calibration
from mitransfer.stages.select.subject_selection import floating_search
from mitransfer.stages.task import Source

# Takes the subjects (the target first) and the calibration draws. Gives predictions for each draw.
Baseline = Callable[[list[plain.Subject], list[Array]], list[Array]]


def rows(data: Path | None) -> Iterator[list[str]]:
    yield ["Work", "Reference (s)", "mitransfer (s)", "Speed-up", "Same predictions"]
    yield ["---"] * 5
    graz, physionet = subjects("T", data), subjects("physionet", data)
    yield _race("TS", "2a, k 20", graz, 3, _trial_selection)
    for name, mean, method in (
        ("MEKT-R", mean_riemann, plain_subspaces.mekt),
        ("CA-JDA", mean_euclid, plain_subspaces.jda),
        ("CA-JGSA", mean_euclid, plain_subspaces.jgsa),
    ):
        yield _race(name, "64 channels", physionet, 1, partial(_subspace, mean, method))
    yield _race("SS-SCM", "2a, ten draws", graz, 2, _subject_selection, calibration=[10])
    yield _race("MSTJM", "2a, ten draws", graz, 2, _mstjm, calibration=[10])


def _race(
    name: str, what: str, cohort: list[Source], targets: int, baseline: Baseline, **protocol: Any
) -> list[str]:
    seconds, same = np.zeros(2), []
    for target in cohort[:targets]:
        # Taking all trials drops the cached means, which the reference implementation lacks too.
        sources = [source.take(np.arange(len(source))) for source in cohort if source is not target]
        target = target.take(np.arange(len(target)))
        pairs = [(one.covariances, one.labels) for one in (target, *sources)]
        draws = [
            d.trials
            for d in draw_calibration(target.labels, Protocol(HANDS, **protocol), target.subject)
        ]
        memoisation.forget()
        slow, theirs = timed(partial(baseline, pairs, draws))
        fast, ours = timed(partial(predictions, name, {}, sources, target, **protocol))
        seconds += slow, fast
        for known, their, (_, our) in zip(draws, theirs, ours, strict=True):
            same += list(np.delete(their, known) == our)
    slow, fast = seconds / targets
    return [
        f"`{name}`, {what}",
        f"{slow:.1f}",
        f"{fast:.2f}",
        f"{slow / fast:.1f}x",
        f"{np.mean(same):.1%}",
    ]


def _trial_selection(pairs: list[plain.Subject], draws: list[Array]) -> list[Array]:
    return [plain.trial_selection(*plain.pooled(pairs[1:]), pairs[0][0])]


def _subspace(
    mean: Any, method: Any, pairs: list[plain.Subject], draws: list[Array]
) -> list[Array]:
    target, *sources = plain.tangents(plain.aligned(pairs, mean))
    return [method(*plain.pooled(sources), target[0])]


def _subject_selection(pairs: list[plain.Subject], draws: list[Array]) -> list[Array]:
    (target, labels), *sources = pairs

    def predict(subset: tuple[int, ...], trials: Array) -> Array:
        return plain.mdm(*plain.pooled([sources[index] for index in subset]), trials)

    def accuracy(known: Array, subset: tuple[int, ...]) -> float:
        return float(np.mean(predict(subset, target[known]) == labels[known]))

    return [predict(floating_search(len(sources), partial(accuracy, d)), target) for d in draws]


def _mstjm(pairs: list[plain.Subject], draws: list[Array]) -> list[Array]:
    (target, labels), *sources = plain.tangents(plain.aligned(pairs, mean_euclid))
    return [plain_subspaces.mstjm(sources, target, known, labels[known]) for known in draws]
