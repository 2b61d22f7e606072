"""What a section of the report is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Number:
    """A cell that sorts by its value and shows its text."""

    value: float
    text: str


Cell = str | Number
BLANK = "–"
# The `headings` of a table that has a column of confidence intervals.
CI_HEADING = {"95 % interval": "95 % CI"}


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


def interval(ends: tuple[float, float] | None, signed: bool = False) -> str:
    """`[low, high]` in per cent, or if `signed` in points. A dash for None."""
    show = points if signed else percent
    # Brackets first, or a spreadsheet would take a leading minus for a formula.
    return BLANK if ends is None else f"[{show(ends[0]).text}, {show(ends[1]).text}]"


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
        return [self.headings.get(column, column) for column in self.columns]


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
