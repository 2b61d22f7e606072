"""What methods chose or measured on the way: lambdas, sources, trials, channels and shifts."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from mitransfer.report.data.blocks import BLANK, Block, Cell, Table, number, percent, points
from mitransfer.report.data.results import LEAK_MARK, Results
from mitransfer.report.data.wording import sentences

# The key in `choices.csv.gz`: the table's title, and how to make a number of the choice.
_COUNTED: dict[str, tuple[str, Callable[[Any], float]]] = {
    "lambda": ("Lambda of hybrid alignment", float),
    "sources": ("Number of source subjects chosen", len),
    "trials": ("Number of source trials kept", lambda kept: sum(map(len, kept.values()))),
}


def chosen_values(results: Results) -> Iterator[Block]:
    """A table for each of lambda, sources and trials that some method chose, by subject."""
    for key, (heading, measure) in _COUNTED.items():
        rows: list[list[Cell]] = []
        for leaked in (False, True):
            matrix = _by_subject(results, key, measure, leaked)
            for title in matrix:
                values = [*matrix[title], matrix[title].mean()]
                name = title + LEAK_MARK if leaked else results.shown(title)
                digits = 2 if key == "lambda" else 1
                rows.append([name, *(number(value, digits) for value in values)])
        if rows:
            caption = results.caption(
                f"Each target's mean over its runs, {results.conditions}.", leaked=True
            )
            columns = ["Method", *results.subjects, "Mean"]
            yield Table(f"chosen-{key}", heading, caption, columns, rows, folded=True)


def chosen_channels(results: Results) -> Iterator[Block]:
    """The channels that each method kept, the most often kept first."""
    rows: list[list[Cell]] = []
    for title, runs in _with(results, "channels", leaked=False).groupby("series", sort=False):
        counts = Counter(name for kept in runs["value"] for name in kept)
        shares = (f"{name} ({percent(n / len(runs)).text})" for name, n in counts.most_common())
        rows.append([results.shown(title), ", ".join(shares).replace(" (100.0)", "")])
    if rows:
        caption = results.caption(
            "Unless every run kept a channel, the percentage that did is in brackets."
        )
        columns = ["Method", "Channels"]
        yield Table("chosen-channels", "Channels kept", caption, columns, rows, folded=True)


def shifts(results: Results) -> Iterator[Block]:
    """Table 5 of Li et al. 2022."""
    means = _by_subject(results, "mean_shift", float, leaked=False)
    if not means.shape[1]:
        return
    # The plainest method that measured it, and one with a baseline if there is any.
    with_baseline = [title for title in means if results.baseline_of(title)]
    title = min(with_baseline or means, key=lambda title: len(results.series[title].recipe))
    baseline = results.baseline_of(title)
    measurer, covariances = _covariance_shifts(results, title)
    rows: list[list[Cell]] = []
    for subject in means[title].sort_values(ascending=False, kind="stable").index:
        gain: Cell = BLANK
        if baseline:
            gain = points(results.unbiased[title][subject] - results.unbiased[baseline][subject])
        mean_shift, covariance_shift = means[title][subject], covariances.get(subject)
        rows.append([subject, gain, number(mean_shift), number(covariance_shift)])
    caption = sentences(
        f"The gain is {title} minus {baseline}, in percentage points, {results.conditions}."
        if baseline
        else "",
        "The mean shift is the distance between the source's and target's mean features in "
        f"{title}, before their alignment.",
        "The covariance shift is the Frobenius distance between their class covariances, averaged "
        f"over the classes by the pseudo-labels of {measurer}."
        if measurer
        else "",
        results.data,
    )
    columns = ["Subject", "Gain", "Mean shift", "Covariance shift"]
    yield Table("shifts", "Shift between source and target", caption, columns, rows, folded=True)


def _covariance_shifts(results: Results, title: str) -> tuple[str | None, pd.Series]:
    """From the first method that measured them on the same features as `title` has."""

    features = results.series[title].before("aligns_feature_means")
    rows = _with(results, "covariance_shift", leaked=False)
    for name, runs in rows.groupby("series", sort=False):
        if results.series[name].before("aligns_feature_means") == features:
            sessions = runs.groupby(["target", "session"])["value"].mean()
            return name, sessions.groupby("target").mean()
    return None, pd.Series()


def _with(results: Results, key: str, leaked: bool) -> pd.DataFrame:
    """The runs that noted `key`, with what they noted in the column `value`."""
    rows = results.reported(results.choices, leaked)
    if len(rows):
        # A look at the text spares most rows the parsing.
        rows = rows[[f'"{key}":' in text for text in rows["chosen"]]]
    values = pd.Series([json.loads(text).get(key) for text in rows["chosen"]], rows.index, object)
    return rows.assign(value=values)[values.notna()]


def _by_subject(
    results: Results, key: str, measure: Callable[[Any], float], leaked: bool
) -> pd.DataFrame:
    rows = _with(results, key, leaked)
    return results.by_subject(rows.assign(value=rows["value"].map(measure)), "value")
