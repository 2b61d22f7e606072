"""The statistics of one experiment's unbiased rows, computed once for text, tables and figures.

They are over subjects or, where the subjects are too few, over trials.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from mitransfer.arrays import Array
from mitransfer.evaluation.statistics import (
    ALPHA,
    Comparison,
    Estimate,
    best_on_others,
    chance_threshold,
    compare,
    effective_trials,
    estimates,
    holm,
    paired_trials_p,
    smallest_holm_p,
    trials_interval,
)
from mitransfer.report.data.results import Results
from mitransfer.report.data.wording import counted

Pairs = dict[tuple[str, str], Comparison]
PARTS = 5
CHANCE = (
    "The chance level is the share of the largest class among the scored trials or, for balanced "
    "accuracy, one over the number of classes."
)
_TRIAL = ["target", "session", "label", "trial"]


def summarise(matrix: pd.DataFrame) -> dict[str, Estimate]:
    """Each column's mean and confidence interval, from a table of subjects x methods."""
    return dict(zip(matrix, estimates(matrix.to_numpy(float).T), strict=True))


def compare_pairs(results: Results, pairs: list[tuple[str, str]]) -> Pairs:
    """The first of each pair minus the second. Only unbiased rows can be named."""
    if not pairs:
        return {}
    differences = np.array(
        [results.unbiased[title] - results.unbiased[other] for title, other in pairs]
    )
    return dict(zip(pairs, compare(differences, results.seed), strict=True))


@lru_cache(1)
def accuracies(results: Results) -> dict[str, Estimate]:
    """Each method's mean. With too few subjects, its confidence interval is over their trials."""
    means = summarise(results.unbiased)
    if results.few_subjects and means:
        trials = distinct_trials(results)
        for title in means:
            interval = trials_interval(trials.of(title), trials.weights, trials.strata)
            means[title] = replace(means[title], interval=interval)
    return means


def possible_interval(results: Results, title: str) -> tuple[float, float]:
    """A method's confidence interval, cut off at 0 and 1."""
    interval = accuracies(results)[title].interval
    assert interval
    return max(0, interval[0]), min(1, interval[1])


@lru_cache(1)
def against_best(results: Results) -> Pairs:
    """Each other unbiased method minus the best, corrected together."""
    titles = list(results.unbiased)
    return compare_pairs(results, [(title, titles[0]) for title in titles[1:]])


def too_few_for_tests(results: Results, pairs: Pairs) -> str:
    """A sentence if no corrected test of these pairs could be significant; else empty."""
    tested = sum(test.p_holm is not None for test in pairs.values())
    subjects = len(results.subjects)
    if not tested or smallest_holm_p(subjects, tested) <= ALPHA:
        return ""
    return (
        f"With {subjects} subjects and {counted(tested, 'comparison')}, no corrected test "
        f"can reach p < {ALPHA}."
    )


def maybe_as_good(pairs: Pairs) -> list[str]:
    """The first of each pair, if the uncorrected interval of its difference reaches up to zero."""
    return [
        title
        for (title, _), test in pairs.items()
        if test.difference.interval and test.difference.interval[1] >= 0
    ]


@lru_cache(1)
def against_baselines(results: Results) -> Pairs:
    """Each unbiased method minus its baseline, if the experiment has that, corrected together."""
    pairs = [(title, results.baseline_of(title)) for title in results.unbiased]
    return compare_pairs(results, [(title, other) for title, other in pairs if other])


@dataclass(frozen=True)
class Trials:
    """Each trial stands once, however many draws scored it, since those are not new evidence."""

    titles: list[str]  # of the unbiased methods, in the study's order
    weights: Array  # (trials,): its share of the score; they sum to one
    earned: Array  # (methods, trials): the part of that share that the method got right
    strata: Array  # (trials,): a number for its subject, session and class

    def of(self, title: str) -> Array:
        """One method's row of `earned`."""
        return self.earned[self.titles.index(title)]


def trial_weights(results: Results, rows: pd.DataFrame, truth: str = "label") -> pd.Series:
    """Each prediction's share of its method's mean score. `truth` is the column of classes."""
    levels = ["series", "target", "session", "repeat"]
    levels += [truth, "trial"] if results.unequal_classes else ["trial"]
    weights = pd.Series(1.0, index=rows.index)
    for depth in range(1, len(levels)):
        weights /= rows.groupby(levels[:depth])[levels[depth]].transform("nunique")
    return weights


@lru_cache(1)
def distinct_trials(results: Results) -> Trials:
    """The unbiased predictions at the reported size, summed over the draws of each trial."""
    rows = results.predictions
    weight = trial_weights(results, rows)
    rows = rows.assign(weight=weight, earned=weight * (rows["label"] == rows["predicted"]))
    sums = rows.groupby([*_TRIAL, "series"])[["weight", "earned"]].sum().unstack(fill_value=0)
    titles = results.in_study_order
    strata = sums.groupby(level=_TRIAL[:-1]).ngroup().to_numpy()
    return Trials(
        titles, sums["weight"][titles[0]].to_numpy(), sums["earned"][titles].to_numpy().T, strata
    )


def against_best_over_trials(results: Results) -> dict[str, float]:
    """Holm-corrected p of each other method against the best."""
    trials = distinct_trials(results)
    best, *others = results.unbiased
    raw = [paired_trials_p(trials.of(title) - trials.of(best)) for title in others]
    return dict(zip(others, holm(raw), strict=True))


@lru_cache(2)
def chance_levels(results: Results, tries: int = 1) -> pd.DataFrame:
    """For each subject: the trials scored in one draw, chance, and the threshold above it."""
    sessions = results.scored_trials.groupby(["target", "session"])
    # The folds of a session are numbered as repeats, but together they score it once.
    folds = results.settings["folds"] if results.settings["split"] == "kfold" else 1
    counts = sessions["label"].value_counts().mul(folds / sessions["repeat"].nunique())
    levels = {}
    for subject in results.subjects:
        by_class = counts[subject]
        by_session = by_class.groupby("session")
        if results.unequal_classes:
            trials, chance = by_class, (1 / by_session.size()).mean()
        else:
            trials, chance = by_session.sum(), (by_session.max() / by_session.sum()).mean()
        threshold = chance_threshold(effective_trials(trials.to_numpy()), chance, tries)
        levels[subject] = round(trials.sum()), chance, threshold
    columns = ["trials", "chance", "threshold"]
    return pd.DataFrame.from_dict(levels, orient="index", columns=columns)


def at_chance(results: Results, title: str | None = None) -> list[str]:
    """The subjects for whom `title`, or else every method, is not above the corrected threshold."""
    thresholds = chance_levels(results, results.n_ranked)["threshold"]
    scores = results.unbiased[title] if title else results.unbiased.max(axis=1)
    return list(thresholds.index[scores <= thresholds + 1e-12])


def chance_percent(results: Results) -> float:
    """The chance level, as the mean over subjects."""
    return 100 * float(chance_levels(results)["chance"].mean())


def above_chance(results: Results, title: str) -> int:
    """For how many subjects a method exceeds the chance threshold, without correction."""
    return int((results.unbiased[title] > chance_levels(results)["threshold"] + 1e-12).sum())


@lru_cache(1)
def not_significantly_worse(results: Results) -> list[str]:
    """The methods that the corrected tests do not put behind the best, in their order."""
    if results.few_subjects:
        p_values = against_best_over_trials(results)
        return [title for title, p in p_values.items() if p > ALPHA]
    tests = against_best(results).items()
    return [title for (title, _), test in tests if test.p_holm is None or test.p_holm > ALPHA]


def expected_score(results: Results) -> float:
    """The score of selecting the best method, on data that played no part in the selection.

    Each subject is held out in turn or, if there is only one, each of PARTS interleaved parts.
    """
    if len(results.subjects) == 1:
        earned = distinct_trials(results).earned
        parts = np.array([earned[:, start::PARTS].sum(axis=1) for start in range(PARTS)])
        return float(best_on_others(parts).sum())
    matrix = results.unbiased[results.in_study_order]
    return float(best_on_others(matrix.to_numpy(float)).mean())
