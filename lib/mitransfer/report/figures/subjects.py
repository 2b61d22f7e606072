"""Each method's accuracy, subject by subject."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import Block, Plot
from mitransfer.report.data.results import LEAK_MARK, Results
from mitransfer.report.data.statistics import CHANCE, chance_percent, not_significantly_worse
from mitransfer.report.data.wording import clipped
from mitransfer.report.figures import style

_MOST_BARS = 130
_MOST_LEADERS = 8


def per_subject(results: Results) -> Iterator[Block]:
    """Grouped bars as in the papers; with too many for that, a row of dots per method."""
    matrix = 100 * results.all_rows
    if matrix.shape[1] <= 7 and matrix.size <= _MOST_BARS:
        figure, shown = _bars(results, matrix), ""
    else:
        figure = _dots(results, matrix)
        shown = " Each dot is a subject, and the diamond is their mean."
    caption = results.caption(
        f"Accuracy of each target subject {results.conditions}.{shown} {CHANCE} The dashed line "
        "is its mean over subjects.",
        leaked=True,
    )
    yield Plot("subjects", "Accuracy per subject", caption, figure)


def _bars(results: Results, matrix: pd.DataFrame) -> object:
    figure, axis = style.canvas(3.2)
    width, look = 0.8 / matrix.shape[1], {"edgecolor": "white", "linewidth": 0.3}
    for index, (title, values) in enumerate(matrix.items()):
        places = np.arange(len(values) + 1) - 0.4 + width * (index + 0.5)
        hatch = "////" if title.endswith(LEAK_MARK) else ""
        heights = [*values, values.mean()]
        axis.bar(places, heights, width, color=style.COLOURS[index], hatch=hatch, **look)
    axis.axhline(chance_percent(results), **style.CHANCE_LINE)
    style.subject_ticks(axis, [*results.subjects, "Mean"])
    axis.set(ylabel=results.score_heading, ylim=(0, 100))
    axis.grid(axis="y")
    style.legend(figure, axis.containers, list(matrix))
    return figure


def _dots(results: Results, matrix: pd.DataFrame) -> object:
    figure, axis = style.rows_canvas(list(matrix))
    spread = np.linspace(-0.25, 0.25, len(matrix))
    for row, (title, values) in enumerate(matrix.items()):
        colour = style.ORANGE if title.endswith(LEAK_MARK) else style.BLUE
        axis.plot(
            values, row + spread, "o", color=colour, alpha=0.55, markeredgewidth=0, markersize=3.5
        )
        axis.plot(values.mean(), row, "D", color=style.INK)
    axis.axvline(chance_percent(results), **style.CHANCE_LINE)
    axis.set_xlabel(results.score_heading)
    axis.grid()
    return figure


def heat_map(results: Results) -> Iterator[Block]:
    """Methods by subjects, if there are two or more of each."""
    matrix = 100 * results.all_rows
    if min(matrix.shape) < 2:
        return
    width = max(style.WIDTH, 3.5 + 0.1 * len(matrix))
    figure, axis = style.rows_canvas(list(matrix), width)
    chance = chance_percent(results)
    image = axis.imshow(matrix.T, cmap="cividis", vmin=chance, vmax=100, aspect="auto")
    if len(matrix) <= 20:
        for (column, row), value in np.ndenumerate(matrix):
            colour = "white" if value < (chance + 100) / 2 else "black"
            axis.text(column, row, f"{value:.0f}", ha="center", va="center", color=colour, size=7)
    style.subject_ticks(axis, results.subjects)
    bar = {"aspect": 10 + matrix.shape[1], "pad": 0.02, "extend": "min"}
    figure.colorbar(image, label=results.score_heading, **bar)
    caption = results.caption(
        f"Accuracy {results.conditions}; the colour scale starts at chance.", leaked=True
    )
    yield Plot("heat-map", "Accuracy by method and subject", caption, figure)


def leaders(results: Results) -> Iterator[Block]:
    """For the first screen: the best few methods, each with its confidence interval."""
    titles = list(results.unbiased)[:_MOST_LEADERS]
    if not titles:
        return
    names = [clipped(results.shown(title), 26) for title in titles]
    figure, axis = style.rows_canvas(names, 4.6)
    figure.set_figheight(0.8 + 0.19 * max(len(titles), 3))
    close = not_significantly_worse(results)
    for row, title in enumerate(titles):
        behind = style.BLUE if title in close else style.GREY
        colour = style.GREEN if title == results.best else behind
        scores = 100 * results.unbiased[title].to_numpy()
        low, high = statistics.possible_interval(results, title)
        axis.plot(scores, [row] * len(scores), "|", color=colour, alpha=0.6, markersize=7)
        axis.hlines(row, 100 * low, 100 * high, color=colour, linewidth=2)
        axis.plot(scores.mean(), row, "o", color=colour, markersize=6)
    axis.axvline(chance_percent(results), **style.CHANCE_LINE)
    style.row_notes(axis, [f"{100 * results.unbiased[title].mean():.1f}" for title in titles])
    axis.set_xlabel(results.score_heading)
    axis.grid(axis="x")
    heading = "All methods"
    if results.n_ranked > len(titles):
        heading = f"The best {len(titles)} of {results.n_ranked} methods"
    caption = "Bars are 95 % confidence intervals of the mean, ticks are subjects,"
    if len(results.subjects) == 1:
        caption = "Bars are 95 % confidence intervals over trials,"
    caption += " and the dashed line is chance."
    if set(titles[1:]) - set(close):
        caption += " Grey methods are significantly worse than the best."
    if any(map(results.is_best_of_sweep, titles)):
        caption += " † marks the best setting of a sweep."
    yield Plot("leaders", heading, caption, figure)
