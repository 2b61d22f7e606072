"""The settings of preprocessing, and the notes that it leaves."""

from dataclasses import dataclass, field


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

    The text is for people. Code tells notes apart by their `fields`, such as `kind`.
    """

    where: str = ""
    entries: list[dict[str, str]] = field(default_factory=list)

    def about(self, where: str) -> "Notes":
        """Notes on another place, which join the same entries."""
        return Notes(where, self.entries)

    def add(self, level: str, text: str, **fields: str) -> None:
        """Note `text` at a `level`: info, warning or fault."""
        self.entries.append({"level": level, "where": self.where, "text": text, **fields})

    def info(self, text: str, **fields: str) -> None:
        """Note something that was done and needs no attention."""
        self.add("info", text, **fields)

    def warn(self, text: str, **fields: str) -> None:
        """Note something that may change a result."""
        self.add("warning", text, **fields)

    def fault(self, text: str) -> None:
        """Note why the file or subject cannot be used."""
        self.add("fault", text)
