"""Choose Auto's hyperparameters on two data sets, so that they can be tested on the third."""

from typing import Any

import numpy as np

from auto_tasks import Problem

# In the order in which they are chosen. Ties go to the first value, which is the cheapest.
SWITCHES: dict[str, list[Any]] = {"views": [False, True], "fewest": [16, 1000]}
SCALES: dict[str, list[Any]] = {
    "blocks": [0.025, 0.05, 0.1, 0.2, 0.4],
    "drift": [2.5, 5, 10, 20, 40],
    "ridge": [0.0025, 0.005, 0.01, 0.02, 0.04],
    "share": [0.2, 0.3, 0.4, 0.5, 0.6, 0.7],
    "rounds": [1, 2, 4, 6, 10],
}
LABEL_WEIGHTS = [0.5, 1, 2, 4, 8, 16]
WITH_LABELS = {"calibration": [10, 20], "repeats": 2}
# Imbalanced or blocked targets are rare in practice, so their tasks get less weight.
STRESS_WEIGHT = 0.25
# The search starts in the middle of each range, with both switches off.
START = {"views": False, "fewest": 1000, "blocks": 0.1, "drift": 10}
START |= {"ridge": 0.01, "share": 0.4, "rounds": 4}


class Chooser:
    """Scores each variant on each task once, however many choices need it."""

    def __init__(self, problems: list[Problem]) -> None:
        self._problems = problems
        self._scores: dict[tuple[Problem, str, bool], float] = {}

    @property
    def variants_tried(self) -> int:
        """How many distinct sets of hyperparameters have been scored so far."""
        return len({params for _, params, _ in self._scores})

    def constants(self, without: str) -> dict[str, Any]:
        """Choose one hyperparameter at a time, on the tasks that do not use that data set."""
        used = [
            problem
            for problem in self._problems
            if without not in (problem.family, problem.source_family)
        ]
        chosen = dict(START)
        for name, values in SWITCHES.items():
            scores = [self._merit(used, {**chosen, name: value}) for value in values]
            chosen[name] = values[int(np.argmax(scores))]
        for name, values in SCALES.items():
            chosen[name] = _flattest(
                values, [self._merit(used, {**chosen, name: value}) for value in values]
            )
        weighted = [{**chosen, "label_weight": weight} for weight in LABEL_WEIGHTS]
        return _flattest(
            weighted, [self._merit(used, params, with_labels=True) for params in weighted]
        )

    def _merit(
        self, used: list[Problem], params: dict[str, Any], with_labels: bool = False
    ) -> float:
        """The mean accuracy over tasks, which is more stable than a mean over so few data sets."""
        used = [problem for problem in used if not (with_labels and problem.stress)]
        scores = []
        for problem in used:
            key = (problem, str(sorted(params.items())), with_labels)
            if key not in self._scores:
                protocol = WITH_LABELS if with_labels else {}
                self._scores[key] = problem.accuracy("Auto", params, **protocol)
            scores.append(self._scores[key])
        return float(
            np.average(scores, weights=[STRESS_WEIGHT if problem.stress else 1 for problem in used])
        )


def _flattest(values: list[Any], scores: list[float]) -> Any:
    """The interior value with the best score when its two neighbours are given half weight."""
    smoothed = np.convolve(scores, [0.25, 0.5, 0.25], "valid")
    return values[1 + int(np.argmax(smoothed.round(9)))]
