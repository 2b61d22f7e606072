"""`mitransfer run`: Snakemake on the packaged workflow, in the current folder."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from mitransfer.workflow.layout import WORKFLOW

if TYPE_CHECKING:
    from mitransfer.workflow.plan import Plan


def run(study: Path, arguments: list[str]) -> None:
    """Replace this process with Snakemake, which gets the `arguments`."""
    # `--profile slurm` and `--profile profiles/slurm` find the packaged one in any folder.
    for place, argument in enumerate(arguments[1:], start=1):
        packaged = WORKFLOW / "profiles" / Path(argument).name
        if (
            arguments[place - 1] == "--profile"
            and packaged.is_dir()
            and not Path(argument).exists()
        ):
            arguments[place] = str(packaged)
    os.execv(sys.executable, snakemake_command(study, arguments))


def load_plan(study: Path) -> "Plan":
    """The plan that `run` would follow."""
    from mitransfer.workflow.plan import Plan, with_local_packages

    return with_local_packages(lambda: Plan.load([study]))


def snakemake_command(study: Path, arguments: list[str]) -> list[str]:
    """The command line that runs a study. It holds in this process and its children only."""
    # Not --configfile: Snakemake would read the file first, and fail on some encodings.
    os.environ["MITRANSFER_STUDY"] = str(study)
    options = ["--snakefile", str(WORKFLOW / "Snakefile")]
    options += ["--workflow-profile", str(WORKFLOW / "profiles" / "default")]
    # Without -P, Python would import a signal.py from the current folder in place of its own.
    return [sys.executable, "-P", "-m", "mitransfer.workflow.adapter.launch", *options, *arguments]
