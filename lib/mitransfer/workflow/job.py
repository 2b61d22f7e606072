"""One job of the workflow, as plain data."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mitransfer.workflow.digests.fingerprints import Fingerprint, Seen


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
    megabytes: float = 0  # of data that it holds in memory
    minutes: float = 1
    threads: int = 1
    gpu: bool = False
    alone: bool = False  # too long, or too demanding, to share a cluster's submission
    recordings: list[Seen] = field(default_factory=list)  # the user's files that it reads
    listed: Listing | None = None  # further outputs that it reads
    after: list[str] = field(default_factory=list)  # outputs that it waits for, but does not read
    # Set when it joins a plan:
    outputs: list[str] = field(default_factory=list)
    digest: str = ""  # of all that its outputs are made from
    watched: tuple[list[Seen], ...] = ()  # must stay as they are while it runs

    @property
    def user_modules(self) -> list[Path]:
        """The user's Python files that it may import."""
        return self.code.user_modules if self.code else []

    def mem_mb(self, attempt: int) -> int:
        """Libraries and the worker's memory of earlier jobs come on top; a retry gets double."""
        return int(1500 + self.megabytes) * 2 ** (attempt - 1)

    def gpus(self) -> int | None:
        """None leaves the resource out, where a 0 would reach `sbatch` beside a `gpu_model`."""
        return 1 if self.gpu else None

    def group(self) -> str | None:
        """Snakemake adds up a group's GPUs, and would keep them idle through its other jobs."""
        return None if self.alone else self.rule

    def runtime(self, attempt: int) -> int:
        """In minutes, with more for each retry."""
        return int(2 + self.minutes) * attempt
