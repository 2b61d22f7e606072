"""A study in the making."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.cli.init.probe import Glance


@dataclass
class Draft:
    """What the steps of `init` have settled so far. Each step changes it in place."""

    folder: Path
    glances: list[Glance] = field(default_factory=list)  # of the files that are still in
    left_out: dict[Path, str] = field(default_factory=dict)  # reasons read on from the name
    unknown: list[Path] = field(default_factory=list)
    dataset: dict[str, Any] = field(default_factory=dict)
    experiment: dict[str, Any] = field(default_factory=dict)
    checks: list[tuple[str, str]] = field(default_factory=list)  # the key, and the doubt
    notes: list[tuple[str, str]] = field(default_factory=list)  # the key, and a plain fact
    trials: dict[Path, Counter[str]] = field(default_factory=dict)  # by class
    people: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # as a run finds them

    def check(self, key: str, doubt: str) -> None:
        """Add a CHECK on a key of the study, unless it has this one already."""
        if (key, doubt) not in self.checks:
            self.checks.append((key, doubt))

    def leave_out(self, reasons: dict[Path, str]) -> None:
        """Take files out of the draft. A reason reads on from the file's name."""
        self.left_out |= reasons
        self.glances = [glance for glance in self.glances if glance.path not in reasons]

    def short(self, path: Path) -> str:
        """A path for messages: relative to the folder, if it lies inside."""
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()
