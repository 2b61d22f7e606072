"""Paired tests: against the best method, against baselines, and between all pairs."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from mitransfer.errors import listing
from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import (
    Block,
    Cell,
    Omission,
    Table,
    count,
    mean_and_interval,
    number,
    p_value,
    points,
)
from mitransfer.report.data.results import STUDENT_NOTE, TOO_FEW_SUBJECTS, Results
from mitransfer.report.data.statistics import against_best_over_trials, too_few_for_tests

_MOST_FOR_ALL_PAIRS = 15


def best_table(results: Results) -> Iterator[Block]:
    """Tests over subjects of each method against the best."""
    if pairs := statistics.against_best(results):
        what = "The best method was selected on these same scores, which favours it slightly."
        yield _table(results, pairs, "against-best", "Tests against the best method", what)


def trials_table(results: Results) -> Iterator[Block]:
    """The same over trials, where the subjects are too few."""
    if not results.few_subjects or results.n_ranked < 2:
        return
    best, means = results.best, results.unbiased.mean()
    rows: list[list[Cell]] = [
        [results.shown(title), results.shown(best), points(means[title] - means[best]), p_value(p)]
        for title, p in against_best_over_trials(results).items()
    ]
    caption = results.caption(
        f"Differences are in percentage points, {results.conditions}. McNemar's test is two-sided "
        "and counts each trial once, however many calibration draws scored it. It holds for these "
        "subjects only."
    )
    columns = ["Method", "Against", "Difference", "p (Holm)"]
    yield Table("over-trials", "Tests over trials", caption, columns, rows)


def baseline_table(results: Results) -> Iterator[Block]:
    """Tests of each method against its baseline, and the baselines that were not run."""
    if pairs := statistics.against_baselines(results):
        what = (
            "A baseline has the method's values of the hyperparameters that they share, and is "
            "scored on the same trials. Worse counts the subjects who score below it, which is "
            "negative transfer only where the two differ in transfer alone."
        )
        table = _table(results, pairs, "against-baseline", "Tests against baselines", what, "Hurt")
        # A baseline is matched by its settings, so it has no mark of being picked by its score.
        rows = [
            [row[0], other, *row[2:], *_contrast(results, title, other)]
            for row, (title, other) in zip(table.rows, pairs, strict=True)
        ]
        yield replace(table, columns=[*table.columns, "Transfer alone", "The method"], rows=rows)
    if missing := _missing_baselines(results):
        caption = f"To compare each method with its baseline, also run {'; '.join(missing)}."
        yield Omission("Missing baselines", caption)


def _contrast(results: Results, title: str, other: str) -> list[Cell]:
    baseline = results.baselines[title]
    difference = baseline.difference
    if results.alone_is_calibrated(title, other):
        difference += ", and alone is given the calibration labels"
    return ["yes" if baseline.transfer_alone else "no", difference]


def _missing_baselines(results: Results) -> list[str]:
    waiting: dict[str, list[str]] = {}
    for title in results.unbiased:
        baseline = results.baselines.get(title)
        if baseline and not results.baseline_of(title):
            to_run = baseline.to_run
            if baseline.needs_labels and not results.size:
                to_run += " with `calibration` above 0"
            waiting.setdefault(to_run, []).append(title)
    return [f"{to_run} for {listing(titles, 3)}" for to_run, titles in sorted(waiting.items())]


def all_pairs_table(results: Results) -> Iterator[Block]:
    """Tests between all pairs of the leading methods, if there are three or more."""
    titles = results.leading[:_MOST_FOR_ALL_PAIRS]
    if len(titles) > 2:
        pairs = statistics.compare_pairs(results, list(itertools.combinations(titles, 2)))
        what = f"These are the {len(titles)} best methods"
        what += ", each sweep by its best setting." if results.sweeps else "."
        yield _table(results, pairs, "all-pairs", "Tests between all pairs", what)


def _table(
    results: Results,
    pairs: statistics.Pairs,
    name: str,
    heading: str,
    what: str,
    worse: str = "Worse",
) -> Table:
    columns = ["Method", "Against", "Difference", "95 % interval", "Better", worse, "t", "p (t)"]
    columns += ["p (perm.)", "p (Holm)", "Effect size", "Remark"]
    rows: list[list[Cell]] = [
        [
            results.shown(title),
            results.shown(other),
            *mean_and_interval(test.difference),
            count(test.better),
            count(test.worse),
            number(test.t),
            *map(p_value, (test.p_t, test.p_permutation, test.p_holm)),
            number(test.effect_size),
            test.remark,
        ]
        for (title, other), test in pairs.items()
    ]
    if not any(test.remark for test in pairs.values()):
        columns, rows = columns[:-1], [row[:-1] for row in rows]
    tests = (
        f"{STUDENT_NOTE} It and the t-test are uncorrected, as in the papers; Holm's correction "
        "applies to this table's sign-flip permutation tests (perm.). All tests are two-sided, and "
        "the effect size is Cohen's dz."
    )
    if results.few_subjects:
        tests = TOO_FEW_SUBJECTS
    caption = results.caption(
        f"Differences are in percentage points and paired by subject, {results.conditions}.",
        what,
        tests,
        too_few_for_tests(results, pairs),
    )
    return Table(name, heading, caption, columns, rows, folded=True, headings={"Hurt": "Worse"})
