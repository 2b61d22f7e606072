"""The optimistic bias that selection on the test labels adds to a score."""

from collections.abc import Iterator

import numpy as np

from mitransfer.evaluation.statistics import best_on_others
from mitransfer.report.data.blocks import BLANK, Block, Cell, Omission, Plot, Table, percent, points
from mitransfer.report.data.results import Results
from mitransfer.report.data.statistics import CHANCE, chance_percent, trial_weights
from mitransfer.report.figures import style
from mitransfer.seeds import generator

_TITLE = "Bias from selection on the test labels"
_WAYS = ["Selected fairly", "On the test labels", "On shuffled test labels"]
_HEADINGS = {"Selected fairly": "Unbiased selection", "Optimism": "Optimistic bias"}
# Mean accuracy for each of the ways; a method may have no unbiased one.
Row = tuple[float | None, float, float]


def optimism(results: Results) -> Iterator[Block]:
    """Each search and sweep selected without bias, on the test labels, and on shuffled ones."""
    rows = _searches(results) | _sweeps(results)
    searching = [title for title, series in results.series.items() if series.searches]
    if searching and not results.settings["oracle"] and not results.settings["online"]:
        yield Omission(
            "No rows selected on the test labels",
            f"The selection in {', '.join(searching[:5])} is unbiased here, whereas the papers "
            "select on the test labels. Set `oracle: true` to measure the bias that this adds.",
        )
    if not rows:
        return
    caption = (
        f"Mean {results.measure} (%) {results.at_size}. Only the unbiased value estimates "
        "performance. Shuffled labels hold no information, so a score above chance on them is due "
        f"to leakage alone. {CHANCE} "
    )
    if results.sweeps:
        caption += (
            "In a hyperparameter sweep, the unbiased value scores each subject with the setting "
            "that is best on the other subjects; the other two are of the setting with the best "
            "mean. "
        )
    caption += results.data
    values = 100 * np.array(list(rows.values()), dtype=float)
    entries = [_HEADINGS.get(way, way) for way in _WAYS]
    label = f"{results.score_heading}; the dashed line is chance"
    figure, axis = style.marked_rows(list(rows), entries, values, label)
    axis.axvline(chance_percent(results), **style.CHANCE_LINE)
    yield Plot("optimism", _TITLE, caption, figure)
    cells: list[list[Cell]] = [
        [
            title,
            BLANK if unbiased is None else percent(unbiased),
            percent(leaked),
            percent(shuffled),
            BLANK if unbiased is None else points(leaked - unbiased),
        ]
        for title, (unbiased, leaked, shuffled) in rows.items()
    ]
    columns = ["Method", *_WAYS, "Optimism"]
    yield Table("optimism", f"{_TITLE}, in numbers", caption, columns, cells, headings=_HEADINGS)


def _searches(results: Results) -> dict[str, Row]:
    shuffled = results.by_subject(results.control("shuffled", leaked=True)).mean()
    unbiased = results.unbiased.mean()
    return {
        title: (unbiased.get(title), results.leaked[title].mean(), shuffled[title])
        for title in results.leaked
    }


def _sweeps(results: Results) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for name, titles in results.sweeps.items():
        # In the study's order, so that ties are not settled by the test labels.
        matrix = results.unbiased[[title for title in results.series if title in titles]]
        unbiased = float(best_on_others(matrix.to_numpy()).mean()) if len(matrix) > 1 else None
        shuffled = _best_on_shuffled_labels(results, titles)
        rows[f"{name}, best of {len(titles)} settings"] = unbiased, matrix.mean().max(), shuffled
    return rows


def _best_on_shuffled_labels(results: Results, titles: list[str]) -> float:
    rows = results.predictions[results.predictions["series"].isin(titles)]
    trial = ["target", "session", "repeat", "trial"]
    truths = rows.drop_duplicates(trial)[[*trial, "label"]]
    shuffle = generator(results.seed, "sweep").permutation
    truths["shuffled"] = truths.groupby(trial[:-1])["label"].transform(shuffle)
    rows = rows.merge(truths, on=trial)
    earned = trial_weights(results, rows, "shuffled") * (rows["predicted"] == rows["shuffled"])
    return earned.groupby(rows["series"]).sum().max()
