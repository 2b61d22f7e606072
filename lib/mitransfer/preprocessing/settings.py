"""The settings of preprocessing, and the notes that it leaves."""

from dataclasses import dataclass, field
from typing import Literal

# What a note is about.
Kind = Literal[
    "channels_dropped",
    "cues_left_out",
    "no_cues",
    "order",
    "paired_cues",
    "reader",
    "regularised",
    "shared_signal",
    "shrinkage",
    "trials_dropped",
    "unit",
    "unknown_channels",
]


@dataclass(frozen=True)
class Epoching:
    """The keys of an experiment that say how to clean, filter and cut. Times are in seconds."""

    band: list[float] | None
    window: list[float]
    filter: str = "butterworth"
    filter_order: int | None = None
    rest: list[float] | None = None
    reference: list[str] | None = None
    interpolate: bool = False
    ica: bool = False
    baseline: list[float] | None = None
    reject: float | None = None


@dataclass
class Notes:
    """What was done to a file or found in it. A `fault` stops the run unless bad files are skipped.

    The text is for people. Code tells notes apart by their `kind`, and notes of one kind by their
    `reason`.
    """

    where: str = ""
    entries: list[dict[str, str]] = field(default_factory=list)

    def about(self, where: str) -> "Notes":
        """Notes on another place, which join the same entries."""
        return Notes(where, self.entries)

    def info(self, text: str, kind: Kind | None = None) -> None:
        """Note something that was done and needs no attention."""
        self._add("info", text, kind)

    def warn(self, text: str, kind: Kind | None = None, reason: str | None = None) -> None:
        """Note something that may change a result."""
        self._add("warning", text, kind, reason)

    def fault(self, text: str, kind: Kind | None = None) -> None:
        """Note why the file or subject cannot be used."""
        self._add("fault", text, kind)

    def _add(self, level: str, text: str, kind: Kind | None, reason: str | None = None) -> None:
        entry = {"level": level, "where": self.where, "text": text, "kind": kind, "reason": reason}
        self.entries.append({key: value for key, value in entry.items() if value is not None})
