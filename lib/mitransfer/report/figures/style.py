"""The one look of all figures."""

import math
import textwrap
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from mitransfer.report.data.wording import clipped

# Okabe and Ito's palette, which stays distinct under the common colour blindnesses.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#222222")
BLUE, ORANGE, GREEN, RED, _, SKY, INK = COLOURS
GREY = "#9A9A9A"
CHANCE_LINE: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 0.8}
MARKERS = "os^Dv<>PX"
WIDTH = 8  # inches

_SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "lines.markersize": 4,
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
    # A dollar sign in a user's name is a dollar sign.
    "text.parse_math": False,
}


def styled() -> AbstractContextManager[None]:
    """Figures must be made and saved in this context. A user's Matplotlib is left as it was."""
    return matplotlib.rc_context(_SETTINGS)


def canvas(
    height: float, rows: int = 1, columns: int = 1, width: float = WIDTH, **shared: Any
) -> tuple[Any, Any]:
    """A figure, in inches, and its axes as `subplots` gives them. It bypasses pyplot."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **shared)


def panels(count: int, columns: int, height: float, **shared: Any) -> tuple[Any, list[Any]]:
    """`count` panels, each `height` inches high, in at most `columns` columns."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure, grid = canvas(rows * height + 0.6, rows, columns, squeeze=False, **shared)
    axes = list(grid.ravel())
    for spare in range(count, len(axes)):
        axes[spare].set_visible(False)
        axes[spare - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def rows_canvas(names: Sequence[str], width: float = WIDTH) -> tuple[Any, Any]:
    """One named row per method, the first on top. It grows with their number."""
    figure, axis = canvas(1.3 + 0.22 * len(names), width=width)
    axis.set_yticks(np.arange(len(names)), map(clipped, names))
    axis.set_ylim(len(names) - 0.5, -0.5)
    axis.tick_params(axis="y", length=0)
    return figure, axis


def marked_rows(
    names: Sequence[str], entries: Sequence[str], values: Any, label: str, joined: bool = True
) -> tuple[Any, Any]:
    """Named rows with a marker for each of the legend's entries. `values` is (rows, entries)."""
    figure, axis = rows_canvas(names)
    rows = range(len(names))
    if joined:
        axis.hlines(rows, np.nanmin(values, 1), np.nanmax(values, 1), color="#DDDDDD")
    for index, column in enumerate(np.transpose(values)):
        axis.plot(column, rows, linestyle="none", markersize=6, **line_style(index))
    axis.set_xlabel(label)
    legend(figure, list(axis.lines), entries)
    return figure, axis


def row_notes(axis: Any, notes: Sequence[str]) -> None:
    """A word to the right of each row."""
    right = axis.secondary_yaxis("right")
    right.set_yticks(range(len(notes)), notes)
    right.tick_params(length=0)
    right.spines["right"].set_visible(False)


def line_style(index: int) -> dict[str, Any]:
    """Lines differ in marker as well as colour."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def legend(figure: Any, handles: Sequence[Any], entries: Sequence[str], **look: Any) -> None:
    """Entries are passed outright, since Matplotlib hides those that start with an underscore."""
    shown = [clipped(entry) for entry in entries]
    columns = max(1, min(len(shown), 100 // (max(map(len, shown)) + 8)))
    figure.set_figheight(figure.get_figheight() + 0.2 * math.ceil(len(shown) / columns))
    figure.legend(handles, shown, loc="outside upper center", ncols=columns, **look)


def subject_ticks(axis: Any, subjects: Sequence[str]) -> None:
    """Name the subjects along the x axis, turned and smaller if they are many."""
    crowded = len(subjects) * max(map(len, subjects)) > 45
    axis.set_xticks(
        np.arange(len(subjects)),
        [clipped(subject, 16) for subject in subjects],
        rotation=90 if crowded else 0,
        fontsize=6 if len(subjects) > 40 else 9,
    )
    axis.set_xlabel("Target subject")


def wrapped(text: str, width: int = 28) -> str:
    """The text, clipped, in lines of at most `width` characters."""
    return textwrap.fill(clipped(text), width)
