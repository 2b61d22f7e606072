"""Accuracy against the number of labelled or unlabelled target trials, and against time."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import (
    BLANK,
    Block,
    Cell,
    Plot,
    Table,
    mean_and_interval,
    percent,
)
from mitransfer.report.data.results import LEAK_MARK, STUDENT_NOTE, Results
from mitransfer.report.data.wording import clipped
from mitransfer.report.figures import style
from mitransfer.report.text.paragraph import trial_order

_LINES_IN_A_PANEL = 7
_PARTS_OF_A_SESSION = 6


def calibration_curve(results: Results) -> Iterator[Block]:
    """Each method's mean at each calibration size, if there are several."""
    if len(results.sizes) > 1:
        means = _means(results, results.scores, "calibration", results.sizes)
        caption = results.caption(
            "Mean over subjects. Calibration trials are not scored, so each size is scored on "
            "other trials, the same for all methods.",
            "Predictions are online." if results.settings["online"] else "",
            leaked=True,
        )
        yield from _curves(
            "calibration", "Calibration trials", results.score_heading, caption, means
        )


def unlabelled_curve(results: Results) -> Iterator[Block]:
    """Figure 9 of Li et al. 2021."""
    if results.settings["unlabelled"]:
        rows = pd.concat([results.control("unlabelled", leaked) for leaked in (False, True)])
        rows["unlabelled"] = pd.to_numeric(rows["unlabelled"])
        means = _means(results, rows, "unlabelled", results.settings["unlabelled"])
        scored = "and are scored on them"
        if results.settings["split"] == "kfold":
            scored = "besides the labelled folds; each is scored in its own fold"
        caption = results.caption(
            "Methods see only this number of random unlabelled trials of the target, or all if it "
            f"has fewer, {scored}. Mean over subjects, {results.at_size}.",
            leaked=True,
        )
        yield from _curves(
            "unlabelled", "Unlabelled target trials", results.score_heading, caption, means
        )


def online(results: Results) -> Iterator[Block]:
    """Online against offline accuracy, and accuracy in the course of a session."""
    if not results.settings["online"]:
        return
    offline = results.by_subject(results.control("offline", leaked=False))[list(results.unbiased)]
    costs = statistics.summarise(results.unbiased - offline)
    rows: list[list[Cell]] = [
        [
            results.shown(title),
            percent(offline[title].mean()),
            percent(results.unbiased[title].mean()),
            *mean_and_interval(cost),
        ]
        for title, cost in costs.items()
    ]
    caption = results.caption(
        f"{results.score_heading} on the same trials, {results.at_size}. Offline, a method sees "
        "all of the target's trials; online, it sees none after the one that it predicts. The "
        "difference is online minus offline, in percentage points.",
        STUDENT_NOTE if any(cost.interval for cost in costs.values()) else "",
        trial_order(results),
    )
    columns = ["Method", "Offline", "Online", "Difference", "95 % interval"]
    yield Table("online", "Online against offline accuracy", caption, columns, rows)

    # Predictions are stored in the order in which their trials arrived.
    trials = results.predictions
    runs = trials.groupby(["series", "target", "session", "repeat"])["trial"]
    parts = min(_PARTS_OF_A_SESSION, runs.size().min())
    part = parts * runs.cumcount() // runs.transform("size")
    # A part may lack a class, so this score is never balanced.
    is_right = trials["label"] == trials["predicted"]
    ends = (100 * (part + 1) / parts).round().astype(int)
    means = _means(results, trials.assign(end=ends, **{results.metric: is_right}), "end", set(ends))
    caption = results.caption(
        f"Plain accuracy within each of {parts} successive parts of a session's scored trials, "
        f"{results.at_size}. Mean over subjects.",
        trial_order(results),
    )
    heading = "Accuracy over time"
    if results.sessions_in_order("shuffled"):
        heading = "Accuracy as trials arrive"
    yield from _curves(
        "over-time", "Position among the scored trials (%)", "Accuracy (%)", caption, means, heading
    )


def _means(
    results: Results, rows: pd.DataFrame, column: str, values: Iterable[int]
) -> pd.DataFrame:
    """Methods x these values of `column`. The methods are those that have the largest value."""
    means = {}
    for value in sorted(values):
        part = rows[rows[column] == value]
        unbiased = results.by_subject(part[part["leaked"].eq(False)]).mean()
        leaked = results.by_subject(part[part["leaked"].eq(True)]).mean()
        ranked = unbiased[[title for title in results.unbiased if title in unbiased]]
        means[value] = pd.concat([ranked.rename(results.shown), leaked.add_suffix(LEAK_MARK)])
    return pd.DataFrame(means, index=means[max(means)].index)


def _curves(
    name: str, across: str, upward: str, caption: str, table: pd.DataFrame, heading: str = ""
) -> Iterator[Block]:
    heading = heading or f"Accuracy against {across.lower()}"
    yield Plot(name, heading, caption, _lines(table, across, upward))
    rows: list[list[Cell]] = [
        [title, *(BLANK if np.isnan(value) else percent(value) for value in row)]
        for title, row in table.iterrows()
    ]
    columns = ["Method", *map(str, table)]
    yield Table(name, f"{heading}, in numbers", caption, columns, rows, folded=True)


def _lines(table: pd.DataFrame, across: str, upward: str) -> Any:
    """Panels of a few lines each, on one scale."""
    groups = np.array_split(np.arange(len(table)), math.ceil(len(table) / _LINES_IN_A_PANEL))
    figure, axes = style.panels(len(groups), 1, 2.6, sharex=True, sharey=True)
    for axis, group in zip(axes, groups, strict=True):
        for index, (title, means) in enumerate(table.iloc[group].iterrows()):
            dashes = ":" if title.endswith(LEAK_MARK) else "-"
            axis.plot(table.columns, 100 * means, linestyle=dashes, **style.line_style(index))
        entries = [clipped(title, 40) for title in table.index[group]]
        axis.legend(list(axis.lines), entries, loc="center left", bbox_to_anchor=(1, 0.5))
        axis.set_ylabel(upward)
        axis.grid()
    axes[-1].set_xlabel(across)
    axes[-1].locator_params(axis="x", integer=True)
    return figure
