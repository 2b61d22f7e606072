"""The calibration trials that each method saves, in a figure and a table."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from mitransfer.evaluation.labels_saved import REPEATS
from mitransfer.report.data.blocks import BLANK, Block, Cell, Number, Omission, Plot, Table, count
from mitransfer.report.data.results import SWEEP_NOTE, Results
from mitransfer.report.data.wording import clipped, sentences
from mitransfer.report.figures import style
from mitransfer.report.text.labels_saved import (
    TOO_FEW_TRIALS,
    amount,
    minutes_saved,
    read_savings,
    saved_interval,
)

_TITLE = "Calibration trials saved"
_MOST_LEVELS = 8


def labels_saved(results: Results) -> Iterator[Block]:
    """The curve of `Own-only` with each method's level on it, and the same as a table."""
    savings = read_savings(results)
    if not savings["labels"][-1]:
        yield Omission(_TITLE, TOO_FEW_TRIALS)
    elif savings["rows"]:
        yield _figure(results, savings)
        yield _table(results, savings)


def _figure(results: Results, savings: Mapping[str, Any]) -> Plot:
    n_labels, means = np.array(savings["labels"]), 100 * np.mean(savings["accuracies"], axis=0)
    figure, axis = style.canvas(3.6)
    axis.plot(
        n_labels, means, color=style.INK, marker="o", zorder=3, label="Own-only (no transfer)"
    )
    axis.legend(loc="lower right")
    titles = results.leading
    if len(titles) > _MOST_LEVELS:
        titles = [*titles[: _MOST_LEVELS - 1], titles[-1]]  # The worst shows the range.
    levels = 100 * results.matrix(column="accuracy")[titles].mean().sort_values()
    bottom, top = min(*means, *levels) - 2, max(*means, *levels) + 3
    places = _apart(levels.to_numpy(), 0.055 * (top - bottom))
    for (title, level), place in zip(levels.items(), places, strict=True):
        colour = style.COLOURS[titles.index(title) % (len(style.COLOURS) - 1)]
        axis.hlines(level, 0, n_labels[-1], color=colour, linewidth=1.2)
        row = savings["rows"][title, results.size]
        if "labels_saved" not in row["more_than"]:
            axis.plot(row["labels_saved"] + results.size, level, "D", color=colour, zorder=4)
        text = f"{clipped(results.shown(title), 30)}: {amount(row, 'labels_saved')}"
        link = {"arrowstyle": "-", "color": colour, "linewidth": 0.6, "relpos": (0, 0.5)}
        ends = ((n_labels[-1], level), (1.06 * n_labels[-1], place))
        axis.annotate(text, *ends, va="center", arrowprops=link, annotation_clip=False)
    axis.set(xlim=(0, 1.01 * n_labels[-1]), ylim=(bottom, max(top, *places)))
    axis.set(xlabel="Calibration trials", ylabel="Accuracy (%)")
    axis.set_title("Each method, with the calibration trials that it saves", loc="right")
    axis.grid()
    draws = "the first trials of each class" if results.settings["online"] else f"{REPEATS} draws"
    caption = _caption(
        results,
        "The curve is the mean over subjects of Own-only, which is trained on the target's "
        f"calibration trials alone ({draws}).",
        f"Each line is a method's mean accuracy {results.at_size}.",
        "The table has the other methods." if len(titles) < results.n_ranked else "",
    )
    return Plot("labels-saved", _TITLE, caption, figure)


def _caption(results: Results, *parts: str) -> str:
    """Without the note on balanced accuracy, since savings are always of plain accuracy."""
    return sentences(*parts, SWEEP_NOTE if results.sweeps else "", results.data)


def _apart(rising: Any, gap: float) -> Any:
    """The nearest heights that are at least `gap` apart."""
    steps = gap * np.arange(len(rising))
    return isotonic_regression(rising - steps).x + steps


def _table(results: Results, savings: Mapping[str, Any]) -> Table:
    rows: list[list[Cell]] = []
    for (title, size), row in savings["rows"].items():
        minutes, interval = row["minutes_saved"], saved_interval(row)
        rows.append(
            [
                results.shown(title),
                count(size),
                Number(row["labels_saved"], amount(row, "labels_saved")),
                f"[{interval}]" if interval else BLANK,
                BLANK if minutes is None else Number(minutes, minutes_saved(row)),
            ]
        )
    pace = savings["seconds_per_trial"]
    caption = _caption(
        results,
        "The number of calibration trials that Own-only needs to reach the method's mean accuracy, "
        f"minus those that the method had. The curve ends at {savings['labels'][-1]} trials and is "
        "not extrapolated. The confidence interval (CI) is over subjects.",
        f"A trial takes {pace:.1f} s, from cue to cue." if pace else "The cues' times are unknown.",
    )
    columns = ["Method", "Calibration", "Labels saved", "95 % interval", "Minutes"]
    headings = {"Calibration": "Calibration trials", "Labels saved": "Trials saved"}
    title = f"{_TITLE}, in numbers"
    return Table("labels-saved", title, caption, columns, rows, folded=True, headings=headings)
