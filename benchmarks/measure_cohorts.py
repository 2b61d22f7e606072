"""Time and memory of whole cross-subject experiments on large simulated cohorts, on one core."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from inputs import command, write_study

METHODS = ("EA-CSP", "RA", "Auto")
# Subjects, channels and trials of each class.
COHORTS = [(25, 64, 23), (100, 64, 23), (109, 64, 23), (1000, 22, 23)]


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of the largest process

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s, {self.gigabytes:.1f} GB"


def rows(data: Path | None) -> Iterator[list[str]]:
    """Each method starts from the checked covariances, and shares nothing with the others."""
    header = ["Subjects", "Channels", "Simulating and preparing", *(f"`{m}`" for m in METHODS)]
    yield from (header, ["---"] * len(header))
    costs = {}
    for subjects, channels, trials in COHORTS:
        design = {"subjects": subjects, "channels": channels, "trials": trials}
        costs[subjects] = list(_experiments({"simulated": design}))
        yield [str(subjects), str(channels), *map(str, costs[subjects])]
    pairs = zip(costs[100], costs[25], strict=True)
    yield ["100 against 25", "64", *(f"{big.seconds / small.seconds:.1f}x" for big, small in pairs)]


def _experiments(dataset: dict) -> Iterator[Cost]:
    yield _run(write_study(dataset, "cohort").experiments["main"].checks)
    for method in METHODS:
        write_study(dataset, "cohort", methods=[method])
        yield _run("scores")
        for shared in ("common_channels", "contributions", "totals"):
            shutil.rmtree(Path("cohort", "_cache", shared))
    shutil.rmtree("cohort")


def _run(target: str) -> Cost:
    start = time.perf_counter()
    with Path("log").open("wb") as log:
        process = subprocess.Popen(command(target, cores=1), stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(Path("log").read_text()[-3000:])
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1e6)
