"""Statistics over subjects or trials. What the data cannot support is None, never NaN."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats

from mitransfer.arrays import Array

ALPHA = 0.05
FEWEST_SUBJECTS = 3
RESAMPLES = 9999
# Means of the same counts differ by rounding error, which must not count as a difference.
_DIGITS = 12


@dataclass(frozen=True)
class Estimate:
    """A mean over subjects. Its `sd` needs two of them, and its confidence interval three."""

    mean: float
    sd: float | None
    interval: tuple[float, float] | None  # 95 %, Student's t


@dataclass(frozen=True)
class Comparison:
    """A paired difference with its tests. `better` and `worse` count subjects."""

    difference: Estimate
    better: int
    worse: int
    remark: str = ""  # why a value is missing
    t: float | None = None
    p_t: float | None = None
    p_permutation: float | None = None
    p_holm: float | None = None  # of the permutation test
    effect_size: float | None = None  # Cohen's d_z


def estimates(scores: Array) -> list[Estimate]:
    """One for each row of (methods, subjects), with the interval mean +- t(n - 1) sd / sqrt(n)."""
    count = scores.shape[1]
    intervals: list[tuple[float, float] | None] = [None] * len(scores)
    if count >= FEWEST_SUBJECTS and len(scores):
        means = scores.mean(axis=1)
        margins = stats.t.ppf(1 - ALPHA / 2, count - 1) * scores.std(axis=1, ddof=1) / count**0.5
        intervals = list(zip((means - margins).tolist(), (means + margins).tolist(), strict=True))
    return [
        Estimate(float(row.mean()), float(row.std(ddof=1)) if count > 1 else None, interval)
        for row, interval in zip(scores, intervals, strict=True)
    ]


def compare(differences: Array, seed: int = 0) -> list[Comparison]:
    """Two-sided paired tests for each row of (pairs, subjects). The rows are one family."""
    differences = np.where(np.abs(differences) < 10**-_DIGITS, 0, differences)
    enough = differences.shape[1] >= FEWEST_SUBJECTS
    tested = np.flatnonzero(differences.any(axis=1) & enough)
    raw = _sign_flip(differences[tested], seed)
    p_values = dict(zip(tested.tolist(), zip(raw, holm(raw), strict=True), strict=True))
    comparisons = []
    for index, (row, estimate) in enumerate(zip(differences, estimates(differences), strict=True)):
        comparison = Comparison(estimate, better=int(np.sum(row > 0)), worse=int(np.sum(row < 0)))
        if index in p_values:
            p_permutation, p_holm = p_values[index]
            comparison = replace(comparison, p_permutation=p_permutation, p_holm=p_holm)
            comparisons.append(_with_t_test(comparison, row))
        else:
            remark = "identical scores" if enough else "too few subjects"
            comparisons.append(replace(comparison, remark=remark))
    return comparisons


def _with_t_test(comparison: Comparison, differences: Array) -> Comparison:
    if np.ptp(differences) < 10 ** (2 - _DIGITS):
        return replace(comparison, remark="the same difference for all")
    t, p = map(float, stats.ttest_1samp(differences, 0))
    effect_size = float(differences.mean() / differences.std(ddof=1))
    return replace(comparison, t=t, p_t=p, effect_size=effect_size)


def _sign_flip(differences: Array, seed: int) -> list[float]:
    """Exact for up to 13 subjects."""
    if not len(differences):
        return []
    return stats.permutation_test(
        (differences,),
        _rounded_mean,
        permutation_type="samples",
        n_resamples=RESAMPLES,
        batch=500,
        axis=1,
        rng=seed,
    ).pvalue.tolist()


def _rounded_mean(values: Array, axis: int) -> Array:
    return values.mean(axis=axis).round(_DIGITS)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: the i-th smallest of m is multiplied by m - i + 1, and none may fall."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1).tolist()


def smallest_holm_p(subjects: int, comparisons: int) -> float:
    """The smallest Holm-corrected p that a permutation test can give: all subjects agree."""
    return min(1.0, comparisons * 2 / min(2**subjects, RESAMPLES + 1))


def chance_threshold(trials: int, chance: float, tries: int = 1) -> float:
    """The accuracy that the best of `tries` guessers exceeds with probability ALPHA at most."""
    return float(stats.binom.ppf(1 - ALPHA / tries, trials, chance) / trials)


def effective_trials(counts: Array) -> int:
    """The effective sample size of an unweighted mean over sessions of `counts` trials each.

    For S sessions that is S^2 / sum(1 / n): their sum if they are equal, and else fewer.
    """
    return max(1, round(len(counts) ** 2 / np.sum(1 / counts)))


def trials_interval(earned: Array, weights: Array, strata: Array) -> tuple[float, float]:
    """The Clopper-Pearson 95 % confidence interval of the score p = sum(earned).

    All arguments are (trials,). The weights sum to one, and a trial earns between nothing and its
    weight. They count as 1 / sum(weights^2) trials, or as p (1 - p) / variance if that is fewer,
    where the variance is that of p with so many trials in each of the `strata`.
    """
    score = float(np.clip(earned.sum().round(_DIGITS), 0, 1))
    rates = np.bincount(strata, earned) / np.bincount(strata, weights)
    variance = np.sum((earned - weights * rates[strata]) ** 2)
    count = 1 / np.sum(weights**2)
    if variance > 10**-_DIGITS:
        count = min(count, score * (1 - score) / variance)
    right, wrong = count * score, count * (1 - score)
    low = stats.beta.ppf(ALPHA / 2, right, wrong + 1) if right else 0
    high = stats.beta.ppf(1 - ALPHA / 2, right + 1, wrong) if wrong else 1
    return float(low), float(high)


def paired_trials_p(differences: Array) -> float:
    """Two-sided McNemar test of the weighted differences d (trials,) between two methods.

    z = (|sum(d)| - max|d|) / sqrt(sum(d^2)), which for equal weights is the usual statistic with
    its continuity correction.
    """
    step = np.abs(differences).max()
    if step < 10**-_DIGITS:
        return 1.0
    z = max(0, abs(differences.sum()) - step) / np.linalg.norm(differences)
    return float(2 * stats.norm.sf(z))


def best_on_others(scores: Array) -> Array:
    """Each row's score in (subjects, methods) by the method that is best in the other rows.

    Of equally good methods the first is taken.
    """
    picked = (scores.sum(axis=0) - scores).round(_DIGITS).argmax(axis=1)
    return scores[np.arange(len(scores)), picked]


def mean_ranks(scores: Array) -> Array:
    """Of each row of (methods, subjects); the best method of a subject has rank 1."""
    return stats.rankdata(-scores.round(_DIGITS), axis=0).mean(axis=1)


def friedman(scores: Array) -> tuple[float, float] | None:
    """Chi-square and p for (methods, subjects)."""
    scores = scores.round(_DIGITS)
    if len(scores) < 3 or scores.shape[1] < FEWEST_SUBJECTS or not np.ptp(scores, axis=0).any():
        return None
    statistic, p = stats.friedmanchisquare(*scores)
    return float(statistic), float(p)
