"""The tasks, from three data sets, on which Auto's hyperparameters are chosen and tested."""

from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from inputs import FOUR, predictions, subjects
from mitransfer.preprocessing.subject import channel_indices, common_channels
from mitransfer.stages.task import Source

FAMILIES = ("2a", "2b", "PhysioNet")
Cases = list[tuple[list[Source], Source]]  # sources and their target


@dataclass(frozen=True, eq=False)
class Problem:
    """One task: a list of targets, each with its sources."""

    name: str
    family: str  # the targets' data set
    cases: Cases
    source_family: str = ""  # the source data set, in cross-dataset transfer
    stress: bool = False  # the targets' classes were made imbalanced or sorted into blocks

    def accuracy(self, method: str, params: dict[str, Any], **protocol: Any) -> float:
        """The mean accuracy over targets and calibration draws, in per cent."""
        draws = (d for case in self.cases for d in predictions(method, params, *case, **protocol))
        return 100 * float(np.mean([np.mean(truth == guess) for truth, guess in draws]))


def problems(data: Path | None) -> list[Problem]:
    """All tasks, followed by an imbalanced and a blocked form of each data set's first task."""
    first, second, hands = (subjects(name, data) for name in ("T", "E", "four"))
    early, late = subjects("1", data), subjects("2", data)
    imagined, executed = subjects("physionet", data), subjects("executed", data)
    pairs = {
        f"{one} / {other}".replace("_hand", ""): subjects("four", data, [one, other])
        for one, other in combinations(FOUR, 2)
    }
    tasks = [
        Problem("8-35 Hz, T", "2a", _from_the_others(first)),
        Problem("8-35 Hz, E", "2a", _from_the_others(second)),
        *(
            Problem(f"10-30 Hz, {classes}", "2a", _from_the_others(cohort))
            for classes, cohort in pairs.items()
        ),
        Problem("10-30 Hz, four classes", "2a", _from_the_others(subjects("four", data, FOUR))),
        Problem("session T to E", "2a", _within_subjects(first, second)),
        Problem("10-30 Hz, from PhysioNet", "2a", _borrowed(imagined, hands), "PhysioNet"),
        Problem("session 1", "2b", _from_the_others(early)),
        Problem("session 2", "2b", _from_the_others(late)),
        Problem("session 1 to 2", "2b", _within_subjects(early, late)),
        Problem("session 1, from 2a", "2b", _borrowed(hands, early), "2a"),
        Problem("imagined", "PhysioNet", _from_the_others(imagined)),
        Problem("executed", "PhysioNet", _from_the_others(executed)),
        Problem("executed to imagined", "PhysioNet", _within_subjects(executed, imagined)),
        Problem("imagined, from 2a", "PhysioNet", _borrowed(hands, imagined), "2a"),
        Problem("executed, from 2a", "PhysioNet", _borrowed(hands, executed), "2a"),
    ]
    for family in FAMILIES:
        plain = next(problem for problem in tasks if problem.family == family)
        for name, alter in (("targets 70:30", _skewed), ("targets in two blocks", _in_blocks)):
            cases = [(sources, alter(target)) for sources, target in plain.cases]
            tasks.append(Problem(f"{plain.name}, {name}", family, cases, stress=True))
    return tasks


def _from_the_others(cohort: list[Source]) -> Cases:
    return [([source for source in cohort if source is not target], target) for target in cohort]


def _within_subjects(earlier: list[Source], later: list[Source]) -> Cases:
    return [([source], target) for source, target in zip(earlier, later, strict=True)]


def _borrowed(sources: list[Source], targets: list[Source]) -> Cases:
    shared = tuple(common_channels([list(targets[0].channels), list(sources[0].channels)]))

    def narrowed(session: Source) -> Source:
        kept = session.keep_channels(channel_indices(list(session.channels), shared))
        return replace(kept, channels=shared)

    source_cohorts = list(map(narrowed, sources))
    return [(source_cohorts, narrowed(target)) for target in targets]


def _skewed(source: Source) -> Source:
    rare = np.flatnonzero(source.labels == int(source.subject) % 2)
    lost = np.random.default_rng(1).permutation(rare)[round(len(rare) * 3 / 7) :]
    return source.take(np.delete(np.arange(len(source)), lost))


def _in_blocks(source: Source) -> Source:
    return source.take(np.argsort(source.labels, kind="stable"))
