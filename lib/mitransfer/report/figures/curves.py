"""Accuracy against the number of labelled or unlabelled target trials, and against time."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import (
    BLANK,
    CI_HEADING,
    Block,
    Cell,
    Plot,
    Table,
    interval,
    percent,
    points,
)
from mitransfer.report.data.results import LEAK_MARK, STUDENT_NOTE, Results
from mitransfer.report.data.wording import clipped
from mitransfer.report.figures import style
from mitransfer.report.text.protocol import order

_LINES_IN_A_PANEL = 7
_PARTS_OF_A_SESSION = 6


def calibration_curve(results: Results) -> Iterator[Block]:
    """Each method's mean at each calibration size, if there are several."""
    if len(results.sizes) > 1:
        means = {
            size: _means(results, results.scores, "calibration", size) for size in results.sizes
        }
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
    if counts := results.settings["unlabelled"]:
        rows = pd.concat([results.control("unlabelled", leaked) for leaked in (False, True)])
        rows["unlabelled"] = pd.to_numeric(rows["unlabelled"])
        means = {count: _means(results, rows, "unlabelled", count) for count in sorted(counts)}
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
            points(cost.mean),
            interval(cost.interval, signed=True),
        ]
        for title, cost in costs.items()
    ]
    caption = results.caption(
        f"{results.score_heading} on the same trials, {results.at_size}. Offline, a method sees "
        "all of the target's trials; online, it sees none after the one that it predicts. The "
        "difference is online minus offline, in percentage points.",
        STUDENT_NOTE if any(cost.interval for cost in costs.values()) else "",
        order(results),
    )
    columns = ["Method", "Offline", "Online", "Difference", "95 % interval"]
    yield Table(
        "online", "Online against offline accuracy", caption, columns, rows, headings=CI_HEADING
    )

    # Predictions are stored in the order in which their trials arrived.
    trials = results.predictions
    runs = trials.groupby(["series", "target", "session", "repeat"])["trial"]
    parts = min(_PARTS_OF_A_SESSION, runs.size().min())
    part = parts * runs.cumcount() // runs.transform("size")
    # A part may lack a class, so this score is never balanced.
    is_right = trials["label"] == trials["predicted"]
    trials = trials.assign(part=part, **{results.metric: is_right})
    means = {
        round(100 * (index + 1) / parts): _means(results, trials, "part", index)
        for index in range(parts)
    }
    caption = results.caption(
        f"Plain accuracy within each of {parts} successive parts of a session's scored trials, "
        f"{results.at_size}. Mean over subjects.",
        order(results),
    )
    heading = "Accuracy over time"
    if results.sessions_in_order("shuffled"):
        heading = "Accuracy as trials arrive"
    yield from _curves(
        "over-time", "Position among the scored trials (%)", "Accuracy (%)", caption, means, heading
    )


def _means(results: Results, rows: pd.DataFrame, column: str, value: int) -> pd.Series:
    rows = rows[rows[column] == value]
    unbiased = results.by_subject(rows[rows["leaked"].eq(False)]).mean()
    leaked = results.by_subject(rows[rows["leaked"].eq(True)]).mean()
    ranked = [title for title in results.unbiased if title in unbiased]
    return pd.concat([unbiased[ranked].rename(results.shown), leaked.add_suffix(LEAK_MARK)])


def _curves(
    name: str,
    across: str,
    upward: str,
    caption: str,
    means: Mapping[int, pd.Series],
    heading: str = "",
) -> Iterator[Block]:
    heading = heading or f"Accuracy against {across.lower()}"
    table = pd.DataFrame(means, index=means[max(means)].index)
    yield Plot(name, heading, caption, _lines(table, across, upward))
    rows: list[list[Cell]] = [
        [title, *(BLANK if np.isnan(value) else percent(value) for value in row)]
        for title, row in table.iterrows()
    ]
    yield Table(
        name, f"{heading}, in numbers", caption, ["Method", *map(str, means)], rows, folded=True
    )


def _lines(table: pd.DataFrame, across: str, upward: str) -> Any:
    """Panels of a few lines each, on one scale."""
    groups = np.array_split(np.arange(len(table)), math.ceil(len(table) / _LINES_IN_A_PANEL))
    figure, axes = style.panels(len(groups), 1, 2.6, sharex=True, sharey=True)
    for axis, group in zip(axes, groups, strict=True):
        titles = list(table.index[group])
        handles = [
            axis.plot(
                table.columns,
                100 * table.loc[title],
                linestyle=":" if title.endswith(LEAK_MARK) else "-",
                **style.line_style(index),
            )[0]
            for index, title in enumerate(titles)
        ]
        axis.legend(
            handles,
            [clipped(title, 40) for title in titles],
            loc="center left",
            bbox_to_anchor=(1, 0.5),
        )
        axis.set_ylabel(upward)
        axis.grid()
    axes[-1].set_xlabel(across)
    axes[-1].locator_params(axis="x", integer=True)
    return figure
