"""What a section of the report is made of, and how it is saved: as CSV, LaTeX, PNG and PDF."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.evaluation.statistics import Estimate
from mitransfer.storage import replacing, write_text

_LATEX = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "−": "$-$",
    "µ": r"$\mu$",
    "†": r"\dag{}",
    "±": r"$\pm$",
    "λ": r"$\lambda$",
    "\n": " ",
}


@dataclass(frozen=True)
class Number:
    """A cell that sorts by its value and shows its text."""

    value: float
    text: str


Cell = str | Number
BLANK = "–"


def percent(fraction: float) -> Number:
    """A score from 0 to 1, in per cent to one decimal."""
    return Number(100 * fraction, f"{100 * fraction:.1f}")


def points(difference: float) -> Number:
    """A difference of scores in percentage points, always with its sign."""
    # The format's `z` turns -0.0 into +0.0.
    return Number(100 * difference, f"{round(100 * difference, 1):+z.1f}")


def number(value: float | None, digits: int = 2) -> Cell:
    """A dash for None."""
    return BLANK if value is None else Number(float(value), f"{value:.{digits}f}")


def p_value(value: float | None) -> Cell:
    """To three decimals, or as `<0.001`. A dash for None."""
    if value is None:
        return BLANK
    return Number(value, "<0.001" if value < 0.001 else f"{value:.3f}")


def count(value: int) -> Number:
    """A whole number. It may be NumPy's, which JSON would refuse."""
    return Number(int(value), str(value))


def interval(ends: tuple[float, float] | None, show: Callable[[float], Number] = percent) -> str:
    """`[low, high]`, or a dash for None."""
    # Brackets first, or a spreadsheet would take a leading minus for a formula.
    return BLANK if ends is None else f"[{show(ends[0]).text}, {show(ends[1]).text}]"


def mean_and_interval(difference: Estimate) -> list[Cell]:
    """The two cells of a difference, in percentage points."""
    return [points(difference.mean), interval(difference.interval, points)]


@dataclass(frozen=True)
class Table:
    """It is saved as CSV and LaTeX. On the page, one that is `folded` opens on a click."""

    name: str  # of its files
    title: str
    caption: str
    columns: list[str]  # the header of the CSV file, on which users' scripts rely
    rows: list[list[Cell]]
    folded: bool = False
    headings: Mapping[str, str] = field(default_factory=dict)  # by column, for the page and LaTeX

    @property
    def shown_columns(self) -> list[str]:
        """The header of the page and of the LaTeX file."""
        headings = {"95 % interval": "95 % CI", **self.headings}
        return [headings.get(column, column) for column in self.columns]


@dataclass(frozen=True)
class Plot:
    """A Matplotlib figure, which is saved as `name`.png and `name`.pdf."""

    name: str
    title: str
    caption: str
    figure: Any = field(repr=False)


@dataclass(frozen=True)
class Omission:
    """Why something that a reader may look for is not there."""

    title: str
    caption: str


Block = Table | Plot | Omission
# All that the report says of one experiment, as it is stored in `section.json`.
Section = dict[str, Any]


def as_csv(table: Table) -> str:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    text.write("\ufeff")
    rows: list[list[Cell]] = [list(table.columns), *table.rows]
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return f"{cell.value:.6g}"
    # A spreadsheet would run text that starts like a formula.
    return f"'{cell}" if re.match(r"\s*[=+\-@\t\r]", cell) else cell


def as_latex(table: Table) -> str:
    """A `table` for the booktabs package."""
    alignments = "".join(
        "r" if any(isinstance(cell, Number) for cell in column) else "l"
        for column in zip(*table.rows, strict=True)
    )
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_escaped(table.title)}. {_escaped(table.caption)}}}",
        rf"\begin{{tabular}}{{{alignments}}}",
        r"\toprule",
        _latex_row(table.shown_columns),
        r"\midrule",
        *map(_latex_row, table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _latex_row(cells: list[Cell] | list[str]) -> str:
    texts = (cell.text if isinstance(cell, Number) else cell for cell in cells)
    return " & ".join(map(_escaped, texts)) + r" \\"


def _escaped(text: str) -> str:
    """The text with the characters escaped that LaTeX treats as markup or cannot typeset."""
    return "".join(_LATEX.get(character, character) for character in text)


def save_block(block: Block, figures: Path, tables: Path) -> dict[str, Any]:
    """Write a table or a plot into its folder. The record that is returned is fit for JSON."""
    if isinstance(block, Table):
        write_text(tables / f"{block.name}.csv", as_csv(block))
        write_text(tables / f"{block.name}.tex", as_latex(block))
        return {"kind": "table", **asdict(block), "columns": block.shown_columns}
    record = {"title": block.title, "caption": block.caption}
    if not isinstance(block, Plot):
        return {"kind": "omission", **record}
    with replacing(figures / f"{block.name}.png") as scratch:
        block.figure.savefig(scratch)
    # The layout is settled now, and working it out is most of the cost of saving.
    block.figure.set_layout_engine("none")
    with replacing(figures / f"{block.name}.pdf") as scratch:
        block.figure.savefig(scratch, metadata={"CreationDate": None})
    return {"kind": "plot", "name": block.name, "inches": block.figure.get_figwidth(), **record}
