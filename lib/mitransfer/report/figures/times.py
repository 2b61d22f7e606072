"""Each method's run time (He and Wu 2019, Table II; Li et al. 2022, Table 6)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.report.data.blocks import BLANK, Block, Cell, Plot, Table, number, percent
from mitransfer.report.data.results import Results
from mitransfer.report.data.wording import clipped
from mitransfer.report.figures import style

_MOST_POINTS = 10  # beyond which their numbers overlap


def run_times(results: Results) -> Iterator[Block]:
    """Each unbiased method's seconds for one target, beside its score."""
    if not results.n_ranked:
        return
    rows = results.reported(results.timings)
    # Later draws reuse the work of the first, so the slowest is what a user would wait for.
    slowest = rows.groupby(["series", "target", "session"], as_index=False)["seconds"].max()
    seconds, accuracy = results.by_subject(slowest, "seconds"), results.unbiased.mean()
    unit = "fold" if results.settings["split"] == "kfold" else "target session"
    caption = results.caption(
        f"Seconds to train and predict one {unit} from its prepared trials on one core, "
        f"{results.conditions}: the slowest of a session's runs, averaged over sessions and "
        "subjects. Workers reuse what an earlier method computed, so short times are approximate."
    )
    titles = results.leading
    if len(titles) > 1:
        names, scores = list(map(results.shown, titles)), 100 * accuracy[titles].to_numpy()
        times = seconds[titles].mean().clip(lower=1e-4).to_numpy()
        if len(titles) <= _MOST_POINTS:
            figure = _scatter(names, times, scores, results.score_heading)
        else:
            figure = _rows(names, times, scores)
        yield Plot("times", "Accuracy against run time", caption, figure)
    cells: list[list[Cell]] = [
        [
            results.shown(title),
            number(seconds[title].mean(), 3),
            number(seconds[title].std(), 3) if len(seconds) > 1 else BLANK,
            percent(accuracy[title]),
        ]
        for title in results.unbiased
    ]
    columns = ["Method", "Seconds", "SD", results.score_heading]
    yield Table("times", "Run times", caption, columns, cells, folded=True)


def _scatter(titles: list[str], times: Array, accuracies: Array, score_heading: str) -> Any:
    figure, axis = style.canvas(3)
    handles = []
    for place, point in enumerate(zip(times, accuracies, strict=True), start=1):
        handles += axis.plot(*point, "o", color=style.BLUE)
        axis.annotate(str(place), point, xytext=(3, 3), textcoords="offset points", size=8)
    names = [f"{place}  {clipped(title, 30)}" for place, title in enumerate(titles, start=1)]
    figure.legend(handles, names, loc="outside right center", handlelength=0, markerscale=0)
    axis.set_ylabel(score_heading)
    _time_axis(axis, times)
    return figure


def _rows(titles: list[str], times: Array, accuracies: Array) -> Any:
    figure, axis = style.rows_canvas(titles)
    axis.plot(times, range(len(titles)), "o", color=style.BLUE)
    style.row_notes(axis, [f"{accuracy:.1f} %" for accuracy in accuracies])
    _time_axis(axis, times)
    return figure


def _time_axis(axis: Any, times: Array) -> None:
    ends = np.floor(np.log10(times.min())), np.ceil(np.log10(1.2 * times.max()))
    axis.set(xscale="log", xlabel="Run time per target (s)", xlim=10 ** np.array(ends))
    axis.xaxis.set_major_formatter("{x:g}")
    axis.xaxis.set_minor_formatter("")
    axis.grid()
