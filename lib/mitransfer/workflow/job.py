"""A rule and one of its jobs, as plain data."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Any

from mitransfer.workflow.digests.fingerprints import Fingerprint, Seen

# By name. Each module of `workflow.jobs` declares its own, and `plan.all_rules` loads them all.
RULES: dict[str, "Rule"] = {}


class Phase(StrEnum):
    """The lines of a run's progress, in their order."""

    DOWNLOAD = "Download"
    SIMULATE = "Simulate"
    PREPARE = "Prepare"
    PREDICT = "Predict"
    SCORE = "Score"
    CONFOUNDS = "Confound checks"
    REPORT = "Report"


@dataclass(frozen=True)
class Rule:
    """All that the workflow knows of a rule in `rules/`, whose script is `scripts/NAME.py`."""

    name: str
    # Patterns under the results folder, in the order of the script's arguments. The rule spells
    # them out again for its readers, and the workflow refuses to start if the two differ.
    outputs: list[str]
    phase: Phase
    product: str = ""  # what a dry run calls its outputs, unless it counts subjects or targets
    group: str | None = None  # on a cluster, the jobs of a group share submissions
    runs_method: bool = False  # which may be a network that needs a GPU and a submission of its own
    quotes_names: bool = True  # of the recordings' files, so renaming these reruns it

    @cached_property
    def is_cached(self) -> bool:
        """Whether its output is named by a digest. Otherwise it has a fixed name."""
        return self.outputs[0].startswith("_cache/")

    @cached_property
    def key(self) -> str:
        """The part of the first output that tells its jobs apart, as in `{subject}-{digest}`."""
        if self.is_cached:
            name = self.outputs[0].split("/", 2)[2]
            return name[: name.rindex("}") + 1]
        return self.outputs[0].rpartition("/")[0]

    @property
    def log(self) -> str:
        """The pattern of its logs under the results folder."""
        return f"_logs/{self.name}/{self.key}.log" if self.key else f"_logs/{self.name}.log"

    def declare(self) -> str:
        """Add the rule to the workflow, and return its name."""
        if RULES.setdefault(self.name, self) is not self:
            raise ValueError(f"The rule {self.name} is declared twice.")
        return self.name


@dataclass(frozen=True, eq=False)
class Listing:
    """Outputs that jobs reach by way of another, as a prediction finds its sources in the check.

    All targets share one listing. As inputs of each, a thousand subjects would be a million edges.
    """

    by: str  # the output that was made from them, and that these jobs wait for
    paths: list[str]


@dataclass(frozen=True)
class Job:
    """One call of a rule's script: its arguments, the files it needs, and what it costs."""

    rule: str
    title: str
    settings: dict[str, Any]  # the arguments of the rule's script
    inputs: list[str] = field(default_factory=list)  # outputs of other jobs
    code: Fingerprint | None = None  # what it runs beyond what the script imports
    # Expected on a warm worker, without a margin:
    megabytes: float = 0  # beyond the idle worker's
    minutes: float = 1  # on one core
    threads: int = 1
    gpu: bool = False
    alone: bool = False  # too long, or too demanding, to share a cluster's submission
    recordings: list[Seen] = field(default_factory=list)  # the user's files that it reads
    listed: Listing | None = None  # further outputs that it reads
    after: list[str] = field(default_factory=list)  # outputs that it waits for, but does not read
    # Set when it joins a plan:
    outputs: list[str] = field(default_factory=list)
    log: str = ""
    digest: str = ""  # of all that its outputs are made from
    script: Fingerprint | None = None  # the rule's script, with all that it imports

    @property
    def is_cached(self) -> bool:
        """Whether its output is named by a digest. Otherwise it has a fixed name."""
        return RULES[self.rule].is_cached

    @property
    def fingerprints(self) -> list[Fingerprint]:
        """Of all the code that it runs."""
        return [each for each in (self.script, self.code) if each]

    @property
    def user_modules(self) -> list[Path]:
        """The user's Python files that it may import."""
        return self.code.user_modules if self.code else []
