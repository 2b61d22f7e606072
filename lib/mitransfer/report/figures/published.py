"""Published accuracies beside measured ones, where the data and protocol are a paper's."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from mitransfer.report.data.blocks import Block, Cell, Plot, Table, percent, points
from mitransfer.report.data.results import LEAK_MARK, LEAK_NOTE, Results
from mitransfer.report.data.wording import sentences
from mitransfer.report.figures import style

_FILE = Path(__file__).parents[1] / "data" / "published.yaml"
# What all the papers with public data have in common.
_USUAL = {
    "band": [8, 30],
    "online": False,
    "reference": None,
    "ica": False,
    "reject": None,
    "covariance": "sample",
}


def published_tables() -> list[dict[str, Any]]:
    """The papers' tables, each with the data and settings that it is for."""
    return yaml.safe_load(_FILE.read_text(encoding="utf-8"))


def published_against_measured(results: Results) -> Iterator[Block]:
    """A figure and a table, if the experiment matches a table of `published.yaml`."""
    rows = [row for table in published_tables() for row in _matched(results, table)]
    if not rows:
        return
    caption = (
        "Mean accuracy (%) as published and as measured here. Nothing was tuned towards the "
        "published values, some of which were selected on the test labels."
    )
    if len(results.sizes) > 1:
        caption += " Measured values are for the calibration size that fits each paper's table."
    caption = sentences(caption, LEAK_NOTE if results.leaked.shape[1] else "", results.data)
    titles, values = [row[0] for row in rows], [(ours, theirs) for _, _, theirs, ours in rows]
    figure, _ = style.marked_rows(titles, ["Measured", "Published"], values, "Accuracy (%)")
    heading = "Published and measured accuracy"
    yield Plot("printed", heading, caption, figure)
    cells: list[list[Cell]] = [
        [title, where, percent(theirs / 100), percent(ours / 100), points((ours - theirs) / 100)]
        for title, where, theirs, ours in rows
    ]
    columns = ["Method", "Printed in", "Printed", "Measured", "Difference"]
    headings = {"Printed in": "Published in", "Printed": "Published"}
    heading += ", in numbers"
    yield Table("printed", heading, caption, columns, cells, folded=True, headings=headings)


def _matched(results: Results, table: dict[str, Any]) -> Iterator[tuple[str, str, float, float]]:
    about, settings = results.about, results.settings
    sizes = [size for size in table["calibration"] if size in results.sizes]
    sessions = [name.casefold() for name in about["dataset"]["sessions"] or ()]
    same_data = (
        about["published"] == table["data"]
        and not results.source_datasets
        and len(results.subjects) == table["subjects"]
        and not about["dataset"]["channels"]
        and sessions == table.get("sessions", sessions)
    )
    actual = {**settings, "classes": sorted(settings["classes"])}
    wanted = {**_USUAL, **table["settings"]}
    wanted["classes"] = sorted(wanted.get("classes", []))
    if not (sizes and same_data and all(actual[key] == value for key, value in wanted.items())):
        return
    scores = results.scores[results.scores["calibration"] == sizes[0]]
    means = {
        mark: results.by_subject(scores[scores["leaked"] == leaked], "accuracy").mean()
        for mark, leaked in (("", False), (LEAK_MARK, True))
    }
    for heading, value in table["accuracies"].items():
        name, _, params = heading.partition(" ")
        title = results.titles.get((name, params or "{}"))
        for mark, measured in means.items():
            if title in measured:
                where = f"{table['paper']}, {table['table']}"
                yield f"{title}{mark}", where, value, 100 * measured[title]
