"""The draft of a study, which the steps of `init` fill in."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.cli.probing.probe import Probe

USUAL_WINDOW = (0.5, 3.5)  # seconds after the cue


@dataclass
class Draft:
    """What the steps of `init` have settled so far. Each step changes it in place."""

    folder: Path
    probes: list[Probe] = field(default_factory=list)  # of the files that are still in
    left_out: dict[Path, str] = field(default_factory=dict)  # each reason follows the name
    unknown: list[Path] = field(default_factory=list)
    dataset: dict[str, Any] = field(default_factory=dict)
    experiment: dict[str, Any] = field(default_factory=dict)
    checks: list[tuple[str, str]] = field(default_factory=list)  # the key, and what to check
    notes: list[tuple[str, str]] = field(default_factory=list)  # the key, and a plain fact
    trials: dict[Path, Counter[str]] = field(default_factory=dict)  # by class
    subjects: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # as a run finds them

    @property
    def markers(self) -> Counter[str]:
        """How often each marker occurs in the files that are still in."""
        return sum((probe.markers for probe in self.probes), Counter[str]())

    def trials_in(self, files: list[dict[str, Any]]) -> Counter[str]:
        """The trials of each class that occurs in these files of `subjects`."""
        return sum((self.trials[Path(file["path"])] for file in files), Counter[str]())

    def check(self, key: str, check: str) -> None:
        """Add a CHECK on a key of the study, unless it has this one already."""
        if (key, check) not in self.checks:
            self.checks.append((key, check))

    def leave_out(self, reasons: dict[Path, str]) -> None:
        """Take files out of the draft. Each reason is worded to follow the file's name."""
        self.left_out |= reasons
        self.probes = [probe for probe in self.probes if probe.path not in reasons]

    def short(self, path: Path) -> str:
        """A path for messages: relative to the folder, if it lies inside."""
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()
