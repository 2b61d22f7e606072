"""Saving blocks: tables as CSV and LaTeX, with users' text kept as text, and figures as images."""

import csv
import io
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mitransfer.report.data.blocks import Block, Cell, Number, Plot, Table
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
        rf"\caption{{{latex_text(table.title)}. {latex_text(table.caption)}}}",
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
    return " & ".join(map(latex_text, texts)) + r" \\"


def latex_text(text: str) -> str:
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
        return {"kind": "remark", **record}
    with replacing(figures / f"{block.name}.png") as scratch:
        block.figure.savefig(scratch)
    # The layout is settled now, and working it out is most of the cost of saving.
    block.figure.set_layout_engine("none")
    with replacing(figures / f"{block.name}.pdf") as scratch:
        block.figure.savefig(scratch, metadata={"CreationDate": None})
    return {"kind": "plot", "name": block.name, "inches": block.figure.get_figwidth(), **record}
