"""How many calibration trials a method saves, against training on a subject's own alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import isotonic_regression

from mitransfer.arrays import Array
from mitransfer.evaluation.statistics import ALPHA, FEWEST_SUBJECTS

REPEATS = 10  # draws for each point of the curve
_METHOD = ["method", "params", "calibration"]
COLUMNS = (*_METHOD, "labels_saved", "low", "high", "more_than", "minutes_saved")


@dataclass(frozen=True)
class Worth:
    """A number of calibration trials. If `beyond`, the curve ends there, and more are needed."""

    labels: float
    beyond: bool


@dataclass(frozen=True)
class Curve:
    """Each subject's accuracy against its number of calibration trials, without transfer."""

    labels: Array  # (sizes,), rising from 0
    accuracies: Array  # (subjects, sizes)

    @classmethod
    def of(cls, subjects: Sequence[Sequence[Mapping[str, Any]]]) -> "Curve":
        """From each subject's sessions' curves, as far as all of them reach."""
        sizes = [session["labels"] for sessions in subjects for session in sessions]
        end = min(each[-1] for each in sizes)
        labels = np.array(sorted({size for each in sizes for size in each if size <= end}))
        accuracies = [
            np.mean([np.interp(labels, own["labels"], own["accuracy"]) for own in sessions], axis=0)
            for sessions in subjects
        ]
        return cls(labels, np.array(accuracies))

    def worth(self, accuracies: Array) -> tuple[Worth, tuple[Worth, Worth] | None]:
        """Where the mean curve reaches the mean of `accuracies` (subjects,), and the uncertainty.

        With d(n) each subject's curve at n calibration trials less its accuracy, the estimate
        solves mean d(n) = 0. The 95 % confidence interval holds the n at which a paired t-test does
        not reject that: its ends solve mean d(n) +- t sd(n) / sqrt(subjects) = 0.
        """
        differences, count = self.accuracies - accuracies[:, None], len(accuracies)
        mean = differences.mean(axis=0)
        if count < FEWEST_SUBJECTS:
            return self._zero_of(mean), None
        margin = stats.t.ppf(1 - ALPHA / 2, count - 1) * stats.sem(differences, axis=0)
        return self._zero_of(mean), (self._zero_of(mean + margin), self._zero_of(mean - margin))

    def _zero_of(self, values: Array) -> Worth:
        """Calibration cannot harm, so a dip is noise: the nearest rising curve is read."""
        rising = isotonic_regression(values).x.round(12)
        if rising[-1] < 0:
            return Worth(float(self.labels[-1]), beyond=True)
        first = int(np.argmax(rising >= 0))
        around = slice(max(first - 1, 0), first + 1)
        return Worth(float(np.interp(0, rising[around], self.labels[around])), beyond=False)


def savings(scores: Path, measured: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """`measured` has each target's `curves` and `seconds_per_trial`. Unbiased rows only."""
    text = dict.fromkeys(("target", "session", "method", "params"), str)
    table = pd.read_csv(scores, dtype=text, keep_default_na=False)
    targets = list(dict.fromkeys(table["target"]))
    curve = Curve.of([measured[target]["curves"] for target in targets])
    paces = [measured[target]["seconds_per_trial"] for target in targets]
    paces = [pace for pace in paces if pace]
    seconds = float(np.median(paces)) if paces else None
    unbiased = table[table["selection"] != "test-labels"]
    return {
        "labels": curve.labels.tolist(),
        "accuracies": curve.accuracies.tolist(),
        "seconds_per_trial": seconds,
        "rows": list(_rows(unbiased, targets, curve, seconds)),
    }


def _rows(
    scores: pd.DataFrame, targets: list[str], curve: Curve, seconds: float | None
) -> Iterator[dict[str, Any]]:
    for (method, params, used), rows in scores.groupby(_METHOD, sort=False):
        sessions = rows.groupby(["target", "session"])["accuracy"].mean()
        estimate, interval = curve.worth(sessions.groupby("target").mean()[targets].to_numpy())
        worths = {"labels_saved": estimate}
        if interval:
            worths["low"], worths["high"] = interval
        saved = {name: round(worth.labels - int(used), 1) for name, worth in worths.items()}
        minutes = round(saved["labels_saved"] * seconds / 60, 1) if seconds else None
        yield {
            "method": method,
            "params": params,
            "calibration": int(used),
            **{name: saved.get(name) for name in ("low", "high", "labels_saved")},
            "more_than": " ".join(name for name, worth in worths.items() if worth.beyond),
            "minutes_saved": minutes,
        }
